"""CP-SAT on one core, in each of its stock settings. It is imported when first used."""

from typing import Any

SETTINGS: dict[str, dict[str, int]] = {
    "default": {},
    "core": {"optimize_with_core": True},
    "no LP": {"linearization_level": 0},
    "full LP": {"linearization_level": 2},
}


def configured(setting: str) -> Any:
    from ortools.sat.python.cp_model import CpSolver

    solver = CpSolver()
    for name, value in {"num_workers": 1, **SETTINGS[setting]}.items():
        setattr(solver.parameters, name, value)
    return solver


def optimum(model: Any, setting: str) -> int | None:
    """The objective's best value, 0 if there is no objective, or None if there is no solution."""
    from ortools.sat.python.cp_model import OPTIMAL

    solver = configured(setting)
    return round(solver.objective_value) if solver.solve(model) == OPTIMAL else None


def count_solutions(model: Any, setting: str) -> int:
    from ortools.sat.python.cp_model import CpSolverSolutionCallback

    found = []
    callback = type(
        "Tally", (CpSolverSolutionCallback,), {"on_solution_callback": lambda _: found.append(1)}
    )
    solver = configured(setting)
    solver.parameters.enumerate_all_solutions = True
    solver.solve(model, callback())
    return len(found)
