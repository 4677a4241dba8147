"""Counting queens against CP-SAT and clingo, and placing many under each encoding."""

from argparse import Namespace
from collections.abc import Iterator

import clingo
from cp_sat import count_solutions, cp_model
from harness import agreed, call, median, table
from queens_ours import count_ours, place

from incsat import Solver

_ASP = """
{ q(R, 1..n) } = 1 :- R = 1..n.      { q(1..n, C) } = 1 :- C = 1..n.
:- D = 2..2*n, 2 { q(R, D - R) : R = 1..n }.
:- D = 1-n..n-1, 2 { q(R, R - D) : R = 1..n }.
"""


def count_clingo(n: int) -> int:
    control = clingo.Control(["0", "-c", f"n={n}"])
    control.add(_ASP)
    control.ground([("base", [])])
    control.solve()
    return int(control.statistics["summary"]["models"]["enumerated"])


def count_cp_sat(n: int) -> int:
    model = cp_model.CpModel()
    files = [model.new_int_var(0, n - 1, "") for _ in range(n)]
    for slope in (-1, 0, 1):
        model.add_all_different(file + slope * rank for rank, file in enumerate(files))
    return count_solutions(model)


def queens(args: Namespace) -> None:
    sizes = (12, 13, 14) if args.full else (10, 11)
    ours = {n: median(call(count_ours, n) for _ in range(3 if n < 13 else 1)) for n in sizes}
    first = ours[sizes[0]]
    peers = {"clingo": call(count_clingo, sizes[0]), "CP-SAT": call(count_cp_sat, sizes[0])}
    agreed([first.answer[0], *(run.answer for run in peers.values())])
    rows: list[list[object]] = [
        ["incsat", n, *run.answer, run, 1e6 * run.seconds / run.answer[0], "", round(run.megabytes)]
        for n, run in ours.items()
    ]
    for name, run in peers.items():
        each = round(1e6 * run.seconds / run.answer)
        rows.append(
            [name, sizes[0], run.answer, "", run, each, run.times(first), round(run.megabytes)]
        )
    header = [
        "method",
        "n",
        "total",
        "distinct",
        "seconds",
        "\u00b5s a solution",
        "times ours",
        "MB",
    ]
    table("Counting queens", header, rows)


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
