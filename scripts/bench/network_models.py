"""Counting problems on graphs as plain data, which each contender states in its own way."""

from collections.abc import Callable, Sequence
from itertools import combinations, product
from math import dist
from random import Random
from typing import Literal, NamedTuple

Pair = tuple[int, int]


class Network(NamedTuple):
    """What to count. A path or a link is between the first vertex and the last."""

    kind: Literal["loops", "tours", "regions", "paths", "reliability"]
    edges: Sequence[Pair]

    @property
    def vertices(self) -> list[int]:
        return sorted({end for edge in self.edges for end in edge})


def lattice(rows: int, columns: int, moves: Sequence[Pair], wraps: bool = False) -> list[Pair]:
    """Its vertices are numbered row by row, and its edges come in that order."""
    edges = set()
    for r, c, (down, right) in product(range(rows), range(columns), moves):
        i, j = ((r + down) % rows, (c + right) % columns) if wraps else (r + down, c + right)
        if 0 <= i < rows and 0 <= j < columns:
            a, b = sorted((r * columns + c, i * columns + j))
            edges.add((a, b))
    return sorted(edges)


def grid(n: int) -> list[Pair]:
    return lattice(n, n, [(0, 1), (1, 0)])


def neighbouring_towns(size: int, seed: int) -> list[Pair]:
    """Random points, from west to east. Two are joined if none lies in the circle between them."""
    rng = Random(seed)
    towns = sorted((rng.random(), rng.random()) for _ in range(size))

    def are_neighbours(a: int, b: int) -> bool:
        middle = [(x + y) / 2 for x, y in zip(towns[a], towns[b])]
        radius = dist(towns[a], towns[b]) / 2
        return all(dist(middle, towns[c]) > radius for c in range(size) if c not in (a, b))

    return [pair for pair in combinations(range(size), 2) if are_neighbours(*pair)]


def cubic(size: int, seed: int) -> list[Pair]:
    """A ring, with random chords that give each vertex a third edge."""
    ends = Random(seed).sample(range(size), size)
    pairs = [*zip(range(size), [*range(1, size), 0]), *zip(ends[::2], ends[1::2])]
    return sorted({(min(pair), max(pair)) for pair in pairs})


_KNIGHT = [(1, 2), (2, 1), (1, -2), (2, -1)]

# The sweep was tuned on the first set, and the second is for the headline figure.
TUNED: dict[str, Callable[[], Network]] = {
    "loops on 12x12 points": lambda: Network("loops", grid(12)),
    "tours of 12x12 points": lambda: Network("tours", grid(12)),
    "tours of 14x14 points": lambda: Network("tours", grid(14)),
    "regions of 10x10 squares": lambda: Network("regions", grid(10)),
    "regions of 12x12 squares": lambda: Network("regions", grid(12)),
    "paths across 13x13 points": lambda: Network("paths", grid(13)),
    "knight's tours of 6x8": lambda: Network("tours", lattice(8, 6, _KNIGHT)),
    "reliability of 9x9 points": lambda: Network("reliability", grid(9)),
}
FRESH: dict[str, Callable[[], Network]] = {
    "loops on a torus of 6x9": lambda: Network("loops", lattice(9, 6, [(0, 1), (1, 0)], True)),
    "paths across 10x10 points with diagonals": lambda: Network(
        "paths", lattice(10, 10, [(0, 1), (1, 0), (1, 1)])
    ),
    "regions of a map of 160 towns": lambda: Network("regions", neighbouring_towns(160, 1)),
    "loops in a random cubic graph of 80": lambda: Network("loops", cubic(80, 1)),
}
