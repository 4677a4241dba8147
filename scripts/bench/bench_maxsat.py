"""Weighted optimisation against RC2: once, and as a series of what-if questions."""

from argparse import Namespace
from collections.abc import Iterator
from itertools import combinations
from random import Random
from statistics import geometric_mean
from typing import Any

from harness import agreed, call, table
from pysat.examples.rc2 import RC2Stratified
from pysat.formula import WCNF

from incsat import Formula, Solver, minimize


def vertex_cover(n: int, rng: Random) -> Formula:
    edges = [rng.sample(range(1, n + 1), 2) for _ in range(3 * n)]
    return Formula(n, edges, [(rng.randint(1, 100), [-v]) for v in range(1, n + 1)])


def set_cover(n: int, rng: Random) -> Formula:
    covers = [rng.sample(range(1, n + 1), rng.randint(4, 8)) for _ in range(n)]
    return Formula(n, covers, [(rng.randint(1, 100), [-v]) for v in range(1, n + 1)])


def auction(n: int, rng: Random) -> Formula:
    bids = {bid: set(rng.sample(range(n // 2), rng.randint(2, 4))) for bid in range(1, n + 1)}
    clashes = [[-a, -b] for a, b in combinations(bids, 2) if bids[a] & bids[b]]
    return Formula(n, clashes, [(rng.randint(500, 1500) * len(bids[b]), [b]) for b in bids])


FAMILIES = {make.__name__: make for make in (vertex_cover, set_cover, auction)}
_HEADER = ["problem", "seconds, incsat", "seconds, RC2", "times ours"]
_SIZES = {"vertex_cover": 200, "set_cover": 230, "auction": 70}


def _problem(family: str, n: int, seed: int, what_ifs: int) -> tuple[Formula, list[list[int]]]:
    """A formula, and assumptions: none at first, then three random variables forced."""
    rng = Random(seed)
    formula = FAMILIES[family](n, rng)
    choices = [rng.sample(range(1, n + 1), 3) for _ in range(what_ifs)]
    return formula, [[], *([v * rng.choice((1, -1)) for v in chosen] for chosen in choices)]


def ours(family: str, n: int, seed: int, what_ifs: int, strategy: Any = "core") -> list[int | None]:
    formula, questions = _problem(family, n, seed, what_ifs)
    cost = formula.load(solver := Solver("minisat22"))
    return [minimize(solver, cost, strategy, assumed).value for assumed in questions]


def rc2(family: str, n: int, seed: int, what_ifs: int) -> list[int | None]:
    formula, questions = _problem(family, n, seed, what_ifs)
    costs = []
    for assumed in questions:
        wcnf = WCNF()
        wcnf.extend([*formula.clauses, *([literal] for literal in assumed)])
        for weight, clause in formula.soft or ():
            wcnf.append(clause, weight)
        with RC2Stratified(wcnf, adapt=True, exhaust=True, minz=True) as solver:
            costs.append(None if solver.compute() is None else solver.cost)
    return costs


def _compare(what_ifs: int, cases: list[tuple[str, int, int]]) -> Iterator[list[object]]:
    ratios, cap = [], 120 if what_ifs else 30
    for case in cases:
        mine, theirs = call(ours, *case, what_ifs, cap=cap), call(rc2, *case, what_ifs, cap=cap)
        agreed([mine.answer, theirs.answer])
        ratios.append(None if mine.capped or theirs.capped else theirs.seconds / mine.seconds)
        yield ["{}, {} variables, seed {}".format(*case), mine, theirs, theirs.times(mine)]
    if all(ratios):
        yield ["geometric mean", "", "", f"{geometric_mean(filter(None, ratios)):.1f}"]


def _cases(args: Namespace, *seeds: int) -> list[tuple[str, int, int]]:
    return [(f, n if args.full else n // 2, seed) for f, n in _SIZES.items() for seed in seeds]


def what_if(args: Namespace) -> None:
    table("One optimisation and 50 what-if questions", _HEADER, _compare(50, _cases(args, 2)))


def maxsat(args: Namespace) -> None:
    table("One weighted optimisation", _HEADER, _compare(0, _cases(args, 1, 2)))
    strategies = ["core", "linear", "binary"]
    rows = ([c[0], *(call(ours, *c, 0, s, cap=5) for s in strategies)] for c in _cases(args, 1))
    table("Strategies on weighted problems, in seconds", ["problem", *strategies], rows)
