"""Counting queens against CP-SAT and clingo, and placing many under each encoding."""

from argparse import Namespace
from collections.abc import Callable, Iterator

import clingo
from cp_sat import SETTINGS, count_solutions
from harness import Measured, agreed, call, fastest, median, table
from ortools.sat.python import cp_model
from queens_ours import count_ours, place
from symmetry_peers import CONFIGURATIONS

from incsat import Solver

_ASP = """
{ q(R, 1..n) } = 1 :- R = 1..n.      { q(1..n, C) } = 1 :- C = 1..n.
:- D = 2..2*n, 2 { q(R, D - R) : R = 1..n }.
:- D = 1-n..n-1, 2 { q(R, R - D) : R = 1..n }.
"""


def count_clingo(n: int, configuration: str) -> int:
    control = clingo.Control(["0", "-c", f"n={n}", f"--configuration={configuration}"])
    control.add(_ASP)
    control.ground([("base", [])])
    control.solve()
    return int(control.statistics["summary"]["models"]["enumerated"])


def count_cp_sat(n: int, setting: str) -> int:
    model = cp_model.CpModel()
    files = [model.new_int_var(0, n - 1, "") for _ in range(n)]
    for slope in (-1, 0, 1):
        model.add_all_different(file + slope * rank for rank, file in enumerate(files))
    return count_solutions(model, setting)


def queens(args: Namespace) -> None:
    sizes = (12, 13, 14) if args.full else (10, 11)

    def timed(n: int, jobs: dict[str, tuple[Callable[..., object], str]]) -> dict[str, Measured]:
        """They take turns, so that a slow minute of the machine falls on all alike."""
        rounds = [[call(job, n, option) for job, option in jobs.values()] for _ in range(5)]
        return dict(zip(jobs, map(median, zip(*rounds))))

    tried = timed(sizes[0], {name: (count_clingo, name) for name in CONFIGURATIONS})
    best = min(tried, key=lambda name: tried[name].seconds)
    jobs: dict[str, tuple[Callable[..., object], str]] = {
        "incsat": (count_ours, "auto"),
        'incsat, `method="list"`': (count_ours, "list"),
        f"clingo, `{best}`": (count_clingo, best),
    }

    def rows() -> Iterator[list[object]]:
        for n in sizes:
            runs = timed(n, jobs)
            ours = runs["incsat"]
            if n == sizes[0]:
                runs["CP-SAT"] = fastest(count_cp_sat, n, settings=SETTINGS)
            for name, run in runs.items():
                total, distinct = run.answer if name.startswith("incsat") else (run.answer, "")
                each = round(1e6 * run.seconds / agreed([total, ours.answer[0]]))
                yield [name, n, total, distinct, run, each, run.times(ours), round(run.megabytes)]

    header = ["method", "n", "total", "distinct", "seconds", "\u00b5s a solution", "times ours"]
    table("Counting queens", [*header, "MB"], rows())


def encodings(args: Namespace) -> None:
    default, sizes = Solver().backend, (50, 100, 200) if args.full else (30, 60)

    def rows() -> Iterator[list[object]]:
        ways = [(name, default) for name in ("pairwise", "log", "sequential", "product")]
        for encoding, backend in [*ways, ("auto", "minicard")]:
            runs = [call(place, n, encoding, backend, cap=20) for n in sizes]
            cells = (f"{run.answer or '?'} / {run.megabytes:.0f} / {run}" for run in runs)
            yield [f"{encoding}, {backend}", *cells]

    header = ["encoding, backend", *(f"n = {n}" for n in sizes)]
    table("At-most-one encodings on queens: clauses / MB / seconds", header, rows())
    n = 1000 if args.full else 200
    ours = call(place, n, "auto", "minicard")
    log = call(place, n, "log", default, cap=11 * ours.seconds)
    results = {"auto, minicard": ours, f"log, {default}": log}
    lines = [(name, run, run.times(ours), round(run.megabytes)) for name, run in results.items()]
    table(f"{n} queens, solved and checked", [header[0], "seconds", "times ours", "MB"], lines)
