"""The solver itself: its backends, its cost over raw PySAT, and its growth over a long life."""

import resource
from argparse import Namespace
from collections.abc import Iterator
from random import Random
from statistics import geometric_mean
from time import perf_counter
from typing import Any

from harness import call, table
from pysat.solvers import Solver as RawSolver

from incsat import BACKENDS, Formula, Solver, count, maximize
from puzzles import futoshiki
from puzzles.crowded import Crowded, Setup
from puzzles.queens import Queens


def _random_clauses(variables: int, clauses: int, seed: int = 0) -> list[list[int]]:
    rng, literals = Random(seed), [*range(-variables, 0), *range(1, variables + 1)]
    return [rng.choices(literals, k=3) for _ in range(clauses)]


def load_and_query(is_raw: bool, variables: int, clauses: int, queries: int) -> list[float]:
    """The seconds to add the clauses, and for each query with its model."""
    formula, backend = _random_clauses(variables, clauses), Solver().backend
    started = perf_counter()
    solver: Any = RawSolver(backend) if is_raw else Solver(backend)
    if not is_raw:
        solver.new_vars(variables)
    add = solver.add_clause if is_raw else solver.add
    for clause in formula:
        add(clause)
    loaded = perf_counter()
    for query in range(queries):
        assumed = [query % variables + 1]
        _ = solver.solve(assumed) and solver.get_model() if is_raw else solver.solve(assumed).model
    return [loaded - started, (perf_counter() - loaded) / max(1, queries)]


def overhead(args: Namespace) -> None:
    clauses = 10**6 if args.full else 10**5
    jobs = {
        f"load {clauses:,} clauses": (0, (clauses // 4, clauses, 0)),
        "easy query, 20 variables": (1, (20, 40, 20_000)),
        "easy query, 200 variables": (1, (200, 400, 10_000)),
        "easy query, 10,000 variables": (1, (10_000, 20_000, 300)),
    }

    def rows() -> Iterator[list[object]]:
        for name, (part, size) in jobs.items():
            ours, raw = (
                min(call(load_and_query, is_raw, *size).answer[part] for _ in range(3))
                for is_raw in (False, True)
            )
            yield [name, ours, raw, ours / raw]

    table("Cost over raw PySAT", ["job", "seconds, incsat", "seconds, PySAT", "ratio"], rows())


def mixed_queries(steps: int) -> list[list[int]]:
    """At each tenth of a long life: queries so far, microseconds for each, variables, MB."""
    rng, solver, marks = Random(0), Solver(), []
    Formula(200, _random_clauses(200, 400)).load(solver)
    counter, started = solver.counter(range(1, 21)), perf_counter()
    for step in range(1, steps + 1):
        [clause], kind = _random_clauses(200, 1, step), rng.random()
        if kind < 0.7:
            solver.solve([*clause, counter.at_least(rng.randrange(20))])
        elif kind < 0.98:
            with solver.scope():
                solver.add(clause)
                solver.solve()
        elif kind < 0.99:
            count(solver, [1, 2], assumptions=clause)
        else:
            maximize(solver, counter, assumptions=clause)
        if step % (steps // 10) == 0:
            each = 1e6 * (perf_counter() - started) / (steps // 10)
            memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
            marks.append([step, round(each), solver.stats.variables, memory])
            started = perf_counter()
    return marks


def strain(args: Namespace) -> None:
    marks = call(mixed_queries, 10**6 if args.full else 20_000, cap=1800).answer
    rows = [marks[tenth] for tenth in (0, 4, 9)]
    table("A long life of mixed queries", ["queries", "\u00b5s each", "variables", "MB"], rows)


def workload(name: str, backend: Any) -> None:
    solver = Solver(backend)
    if name == "kings":
        Crowded(Setup.named("inst5"), solver=solver).maximize()
    elif name == "counting":
        Queens(12, solver=solver).count()
    elif name == "generating":
        futoshiki.generate(10, solver)
    elif name == "placing":
        Queens(100, solver=solver).solve()
    else:
        Formula(230, _random_clauses(230, 1020)).load(solver)
        solver.solve()


def backends(args: Namespace) -> None:
    names = ["kings", "counting", "generating", "placing", "3-SAT"]

    def rows() -> Iterator[list[object]]:
        for backend in (
            BACKENDS if args.full else ("cadical195", "glucose42", "minisat22", "minicard")
        ):
            runs = [call(workload, name, backend, cap=5) for name in names]
            yield [backend, *runs, geometric_mean(run.seconds for run in runs)]

    table("Backends, in seconds", ["backend", *names, "geometric mean"], rows())
