"""How long a unit of work takes in each method. `incsat/costs.py` wants about a microsecond."""

import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from importlib import import_module
from itertools import combinations, pairwise, product
from random import Random
from statistics import geometric_mean

from harness import call, table

from incsat import Counter, Solver, count, maximize
from incsat.turns import favouring

_SECONDS, _FULL_SECONDS = 2, 5
_LEAST_WORK = 300_000  # In less, what is charged for imports and setting up would decide.


def _kings(n: int) -> tuple[Solver, Counter]:
    """Kings that attack no other, each of a random worth."""
    s, rng = Solver(), Random(0)
    on = s.new_map(product(range(n), repeat=2))
    for a, b in combinations(on, 2):
        if max(abs(a[0] - b[0]), abs(a[1] - b[1])) == 1:
            s.add([-on[a], -on[b]])
    return s, s.counter(on.values(), [rng.randint(1, 9) for _ in on])


def _covers(n: int) -> tuple[Solver, Counter]:
    """Leave out as many of n sets as can be spared."""
    s, rng = Solver(), Random(0)
    taken = s.new_vars(n)
    for _ in range(3 * n):
        s.add(rng.sample(taken, 4))
    return s, s.counter([-x for x in taken])


def _knapsacks(n: int) -> tuple[Solver, Counter]:
    s, rng = Solver(), Random(0)
    packed = s.new_vars(n)
    for _ in range(5):
        s.at_most(packed, 5 * n, weights=[rng.randint(1, 20) for _ in packed])
    return s, s.counter(packed, [rng.randint(1, 20) for _ in packed])


def _ruler(marks: int, length: int) -> Solver:
    """Golomb's: no two distances between its marks are equal."""
    s = Solver()
    places = [s.new_int(0, length) for _ in range(marks)]
    for a, b in pairwise(places):
        s.add((b - a).at_least(1))
    s.all_different([b - a for a, b in combinations(places, 2)])
    return s


def _counting(problem: tuple[Solver, Counter], seconds: float) -> object:
    return count(problem[0], time_limit=seconds, threads=1)


def _reaching(problem: tuple[Solver, Counter], worth: int, seconds: float) -> object:
    solver, counter = problem
    return solver.solve([counter.at_least(worth)], time_limit=seconds)


_QUERIES: dict[str, dict[str, Callable[[float], object]]] = {
    "count": {
        "kings": lambda seconds: _counting(_kings(24), seconds),
        "covers": lambda seconds: _counting(_covers(60), seconds),
        "knapsacks": lambda seconds: _counting(_knapsacks(40), seconds),
    },
    "maximize": {
        "kings": lambda seconds: maximize(*_kings(40), time_limit=seconds),
        "covers": lambda seconds: maximize(*_covers(300), time_limit=seconds),
        "knapsacks": lambda seconds: maximize(*_knapsacks(100), time_limit=seconds),
    },
    "solve": {
        "a ruler": lambda seconds: _ruler(12, 84).solve(time_limit=seconds),
        "knapsacks": lambda seconds: _reaching(_knapsacks(100), 750, seconds),
    },
}
_METHODS = {
    "count": ["listing", "components", "sweep"],
    "maximize": [
        "cores",
        "branch and cut",
        "linear search",
        "hitting sets",
        "Polosat",
        "swaps",
        "clause weighting",
    ],
    "solve": ["clause learning", "branch and cut", "order encoding"],
}


def spending(query: str, problem: str, method: str, seconds: float) -> tuple[float, int]:
    """The CPU seconds and the work of a method that has the query to itself."""
    sys.modules["pyganak"] = None  # type: ignore[assignment]
    for library in ("numpy", "highspy"):  # No import is timed.
        import_module(library)
    outer = ["compiling"] if method in ("components", "sweep") else []
    with favouring(method, *outer) as seen:
        _QUERIES[query][problem](seconds)
    return seen.seconds[method], seen.work[method]


def _rows(seconds: float) -> Iterator[list[object]]:
    for query, methods in _METHODS.items():
        for method in methods:
            prices = {}
            for problem in _QUERIES[query]:
                spent, work = call(spending, query, problem, method, seconds).answer
                if work >= _LEAST_WORK or spent >= seconds / 2:
                    prices[problem] = 1e6 * spent / max(1, work)
            each = ", ".join(f"{problem} {price:.2g}" for problem, price in prices.items())
            yield [query, method, geometric_mean(prices.values()) if prices else "too short", each]


def costs(args: Namespace) -> None:
    header = ["query", "method", "geometric mean", "by problem"]
    rows = _rows(_FULL_SECONDS if args.full else _SECONDS)
    table("A unit of work: CPU microseconds", header, rows)
