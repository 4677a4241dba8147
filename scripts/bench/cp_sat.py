"""Counting solutions with CP-SAT on one core."""

from typing import Any

from ortools.sat.python import cp_model

__all__ = ["count_solutions", "cp_model"]


def count_solutions(model: Any) -> int:
    found = []
    callback = type(
        "Tally",
        (cp_model.CpSolverSolutionCallback,),
        {"on_solution_callback": lambda _: found.append(1)},
    )
    solver = cp_model.CpSolver()
    solver.parameters.enumerate_all_solutions = True
    solver.parameters.num_workers = 1
    solver.solve(model, callback())
    return len(found)
