"""Textbook counting problems as plain data, which each contender states in its own way."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import combinations, product
from random import Random
from typing import Any

from attrs import evolve, field, frozen

Cell = tuple[int, int]

_LEAPS = {
    "king": [(0, 1), (1, -1), (1, 0), (1, 1)],
    "knight": [(1, 2), (2, 1), (1, -2), (2, -1)],
}
_LINES = {"rook": [(1, 0), (0, 1)], "bishop": [(1, 1), (1, -1)]}
_LINES["queen"] = _LINES["rook"] + _LINES["bishop"]
_PENTOMINOES = """.xx/xx./.x. xxxxx xxxx/x... xx../.xxx xx/xx/x. xxx/.x./.x.
    x.x/xxx x../x../xxx x../xx./.xx .x./xxx/.x. xxxx/.x.. xx./.x./.xx"""


@frozen
class Sum:
    keys: Sequence[Hashable]
    low: int
    high: int
    weights: Sequence[int] | None = None


@frozen
class Problem:
    """A variable for each key. No pair in `apart` is true, and `moves` generate the symmetry."""

    keys: Sequence[Hashable]
    sums: Sequence[Sum]
    apart: Sequence[tuple[Hashable, Hashable]] = ()
    moves: Sequence[Callable[[Any], Hashable]] = field(default=())

    def shuffled(self, seed: int) -> "Problem":
        """With the variables, the constraints and their terms all in a random order."""
        rng = Random(seed)

        def mixed(items: Sequence[Any]) -> list[Any]:
            return rng.sample(items, len(items))

        sums = [s if s.weights else evolve(s, keys=mixed(s.keys)) for s in self.sums]
        return Problem(mixed(self.keys), mixed(sums), mixed(self.apart), self.moves)


def _alike(keys: Iterable[Any], by: Callable[[Any], Iterable[Hashable]]) -> list[list[Any]]:
    groups: dict[Hashable, list[Any]] = {}
    for key in keys:
        for label in by(key):
            groups.setdefault(label, []).append(key)
    return list(groups.values())


def pieces(n: int, numbers: dict[str, int | None]) -> Problem:
    """No piece attacks one of its own type."""
    cells = list(product(range(n), repeat=2))
    keys = [(r, c, name) for r, c in cells for name in numbers]
    apart = [((*cell, a), (*cell, b)) for cell in cells for a, b in combinations(numbers, 2)]
    apart += [
        ((r, c, name), (r + i, c + j, name))
        for r, c, name in keys
        for i, j in _LEAPS.get(name, ())
        if 0 <= r + i < n and 0 <= c + j < n
    ]

    def lines(key: tuple[int, int, str]) -> list[Hashable]:
        return [(key[2], i, j, i * key[0] + j * key[1]) for i, j in _LINES.get(key[2], ())]

    sums = [Sum(line, 0, 1) for line in _alike(keys, lines) if len(line) > 1]
    for name, k in numbers.items():
        if k is not None:
            sums.append(Sum([key for key in keys if key[2] == name], k, k))
    moves = [lambda k: (k[1], k[0], k[2]), lambda k: (k[0], n - 1 - k[1], k[2])]
    return Problem(keys, sums, apart, moves)


def choose(n: int, k: int) -> Problem:
    return Problem(range(n), [Sum(range(n), k, k)])


def matrices(rows: int, columns: int, in_row: list[int], in_column: list[int]) -> Problem:
    """Of 0 and 1, with the sum of each line between two numbers."""
    cells = list(product(range(rows), range(columns)))
    sums = [Sum(line, in_row[0], in_row[1]) for line in _alike(cells, lambda c: c[:1])]
    sums += [Sum(line, in_column[0], in_column[1]) for line in _alike(cells, lambda c: c[1:])]
    return Problem(cells, sums)


def knapsacks(n: int, seed: int) -> Problem:
    rng = Random(seed)
    weights = [rng.randint(10, 1000) for _ in range(n)]
    return Problem(range(n), [Sum(range(n), 0, sum(weights) // 3, weights)])


def latin_squares(n: int) -> Problem:
    keys = list(product(range(n), repeat=3))
    lines = _alike(keys, lambda k: [(0, k[0], k[1]), (1, k[0], k[2]), (2, k[1], k[2])])
    return Problem(keys, [Sum(line, 1, 1) for line in lines])


def _placements(picture: str, rows: int, columns: int) -> list[frozenset[Cell]]:
    lines = picture.split("/")
    cells = [(r, c) for r, line in enumerate(lines) for c, x in enumerate(line) if x == "x"]
    found = set()
    for turn in range(8):
        cells = [(c, r) if turn % 2 else (r, -c) for r, c in cells]
        top, left = map(min, zip(*cells))
        for i, j in product(range(rows), range(columns)):
            placed = frozenset((r - top + i, c - left + j) for r, c in cells)
            if all(r < rows and c < columns for r, c in placed):
                found.add(placed)
    return sorted(found, key=sorted)


def dominoes(n: int) -> Problem:
    keys = _placements("xx", n, n)
    return Problem(keys, [Sum(group, 1, 1) for group in _alike(keys, lambda key: key)])


def pentominoes(rows: int, columns: int) -> Problem:
    shapes = [_placements(picture, rows, columns) for picture in _PENTOMINOES.split()]
    keys = [key for placements in shapes for key in placements]
    moves = [
        lambda key: frozenset((rows - 1 - r, c) for r, c in key),
        lambda key: frozenset((r, columns - 1 - c) for r, c in key),
    ]
    groups = [*shapes, *_alike(keys, lambda key: key)]
    return Problem(keys, [Sum(group, 1, 1) for group in groups], (), moves)


# The counters were tuned on the first set, and the second is for the headline figures.
TUNED: dict[str, Callable[[], Problem]] = {
    "8 knights on 8x8": lambda: pieces(8, {"knight": 8}),
    "10 knights on 10x10": lambda: pieces(10, {"knight": 10}),
    "12 rooks on 12x12": lambda: pieces(12, {"rook": 12}),
    "9 bishops on 9x9": lambda: pieces(9, {"bishop": 9}),
    "3 kings on 20x20": lambda: pieces(20, {"king": 3}),
    "36 kings on 12x12": lambda: pieces(12, {"king": 36}),
    "6 queens on 10x10": lambda: pieces(10, {"queen": 6}),
    "3 knights and 3 kings on 6x6": lambda: pieces(6, {"knight": 3, "king": 3}),
    "12 knights on 12x12": lambda: pieces(12, {"knight": 12}),
    "81 kings on 18x18": lambda: pieces(18, {"king": 81}),
    "exactly 20 of 60": lambda: choose(60, 20),
    "8x8 matrices, three in each line": lambda: matrices(8, 8, [3, 3], [3, 3]),
    "light subsets of 50 weights": lambda: knapsacks(50, 1),
    "dominoes on 12x12": lambda: dominoes(12),
    "10 nurses on 7 days": lambda: matrices(10, 7, [0, 3], [4, 4]),
    "Latin squares of order 5": lambda: latin_squares(5),
    "pentominoes on 6x10": lambda: pentominoes(6, 10),
}
FRESH: dict[str, Callable[[], Problem]] = {
    "15 knights on 9x9": lambda: pieces(9, {"knight": 15}),
    "20 kings on 13x13": lambda: pieces(13, {"king": 20}),
    "7 rooks on 13x13": lambda: pieces(13, {"rook": 7}),
    "5 queens on 11x11": lambda: pieces(11, {"queen": 5}),
    "4 bishops and 2 kings on 6x6": lambda: pieces(6, {"bishop": 4, "king": 2}),
    "9x9 matrices, two in each line": lambda: matrices(9, 9, [2, 2], [2, 2]),
    "dominoes on 16x16": lambda: dominoes(16),
    "pentominoes on 5x12": lambda: pentominoes(5, 12),
}
