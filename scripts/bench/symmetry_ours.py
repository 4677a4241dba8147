"""Our side of the symmetry benchmarks, apart so that the peers' imports add no memory to it."""

import runpy
from collections.abc import Callable
from itertools import combinations, product
from pathlib import Path
from typing import Any

from incsat import Solver, Symmetry, break_symmetry, count, find_symmetry, minimize

COLOURING = runpy.run_path(str(Path(__file__).parents[2] / "docs/examples/colouring.py"))


def _two_generators(n: int) -> list[Callable[[int], int]]:
    return [lambda i: {0: 1, 1: 0}.get(i, i), lambda i: (i + 1) % n]


def graphs(n: int, triangle_free: bool) -> int:
    s = Solver()
    edge = s.new_map(combinations(range(n), 2))
    for triple in combinations(range(n), 3) if triangle_free else ():
        s.add(-edge[pair] for pair in combinations(triple, 2))

    def renumbering(f: Callable[[int], int]) -> Callable[[Any], Any]:
        return lambda pair: tuple(sorted(map(f, pair)))

    symmetry = Symmetry.of(edge, *map(renumbering, _two_generators(n)))
    return count(s, edge, symmetry, method="list").distinct


def latin_squares(n: int) -> int:
    s = Solver()
    holds = s.new_map(product(range(n), repeat=3))
    for a, b in product(range(n), repeat=2):
        s.exactly_one(holds[a, b, i] for i in range(n))
        s.exactly_one(holds[a, i, b] for i in range(n))
        s.exactly_one(holds[i, a, b] for i in range(n))

    def along(axis: int, f: Callable[[int], int]) -> Callable[[Any], Any]:
        return lambda key: (*key[:axis], f(key[axis]), *key[axis + 1 :])

    isotopy = Symmetry.of(holds, *(along(i, f) for i in range(3) for f in _two_generators(n)))
    return count(s, holds, isotopy, method="list").distinct


def colours(name: str, is_broken: bool) -> int:
    s, used = COLOURING["colourings"](COLOURING["GRAPHS"][name], 10)
    assumed = [break_symmetry(s, find_symmetry(s, keep=[used]))] if is_broken else []
    return int(minimize(s, used, assumptions=assumed).value)


def pigeons(holes: int, is_broken: bool) -> bool:
    s = Solver()
    sits = s.new_map(product(range(holes + 1), range(holes)))
    for pigeon in range(holes + 1):
        s.add(sits[pigeon, hole] for hole in range(holes))
    for hole, (a, b) in product(range(holes), combinations(range(holes + 1), 2)):
        s.add([-sits[a, hole], -sits[b, hole]])
    return bool(s.solve([break_symmetry(s, find_symmetry(s))] if is_broken else []))
