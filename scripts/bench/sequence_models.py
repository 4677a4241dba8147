"""Plain models of integer sequences, in names that every release since c409269 has."""

import sys
from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from itertools import product
from typing import Any

from incsat import Solver, Symmetry, count, minimize

sys.modules["pyganak"] = None  # type: ignore[assignment]
import_module("numpy")  # No import is timed.

Square = tuple[int, int]
Board = tuple[Solver, Mapping[Any, int]]

WAZIR, KING, KNIGHT, ZEBRA = [(0, 1)], [(0, 1), (1, 1)], [(1, 2)], [(2, 3)]


def _attacks(
    n: int, leaps: Sequence[Square], reach: int, wraps: bool
) -> dict[Square, list[Square]]:
    turned = [leap[::way] for leap in leaps for way in (1, -1)]
    steps = {(i * a, j * b) for a, b in turned for i, j in product((1, -1), repeat=2)}
    attacks = {}
    for r, c in product(range(n), repeat=2):
        ends = {(r + k * a, c + k * b) for a, b in steps for k in range(1, reach + 1)}
        ends = {(i % n, j % n) for i, j in ends if wraps or (0 <= i < n and 0 <= j < n)}
        attacks[r, c] = sorted(ends - {(r, c)})
    return attacks


def _apart(n: int, leaps: Sequence[Square], k: int | None, wraps: bool = False) -> Board:
    s, attacks = Solver(), _attacks(n, leaps, 1, wraps)
    on = s.new_map(attacks)
    for square, others in attacks.items():
        for other in others:
            if square < other:
                s.add([-on[square], -on[other]])
    if k is not None:
        s.exactly(on, k)
    return s, on


def _covered(n: int, leaps: Sequence[Square], reach: int = 1) -> Board:
    s, attacks = Solver(), _attacks(n, leaps, reach, False)
    on = s.new_map(attacks)
    for square, others in attacks.items():
        s.add([on[one] for one in (square, *others)])
    return s, on


def _total(board: Board) -> int:
    return count(*board).total


def _distinct(board: Board) -> int:
    last = max(board[1])[0]
    turns = Symmetry.of(board[1], lambda p: (p[1], p[0]), lambda p: (p[0], last - p[1]))
    return count(*board, turns).distinct


def _fewest(board: Board) -> int:
    return int(minimize(board[0], board[0].counter(board[1])).value)


def _least_covers(board: Board) -> int:
    board[0].exactly(board[1], _fewest(board))
    return _distinct(board)


def _matrices(n: int, k: int) -> int:
    s = Solver()
    x = s.new_map(product(range(n), repeat=2))
    for i in range(n):
        s.exactly([x[i, j] for j in range(n)], k)
        s.exactly([x[j, i] for j in range(n)], k)
    return count(s).total


# Each has an n that takes well under ten seconds, and its term for any n.
Sequences = dict[str, tuple[int, Callable[[int], int]]]
TUNED: Sequences = {
    "A279117, n kings": (20, lambda n: _distinct(_apart(n, KING, n))),
    "A319096, n² kings on 2n x 2n": (11, lambda n: _distinct(_apart(2 * n, KING, n * n))),
    "A244284, n zebras": (11, lambda n: _total(_apart(n, ZEBRA, n))),
    "A201540, n knights": (13, lambda n: _total(_apart(n, KNIGHT, n))),
    "A133515, dominating sets of the grid": (13, lambda n: _total(_covered(n, WAZIR))),
    "A287071, dominating sets of knights": (8, lambda n: _total(_covered(n, KNIGHT))),
    "A006075, fewest knights that cover": (13, lambda n: _fewest(_covered(n, KNIGHT))),
    "A002563, least covers by queens": (8, lambda n: _least_covers(_covered(n, KING, n))),
}
FRESH: Sequences = {
    "independent sets of the grid": (20, lambda n: _total(_apart(n, WAZIR, None))),
    "dominating sets of kings": (11, lambda n: _total(_covered(n, KING))),
    "n wazirs on a torus": (10, lambda n: _total(_apart(n, WAZIR, n, wraps=True))),
    "matrices with three 1s in each line": (10, lambda n: _matrices(n, 3)),
}


def term(name: str, n: int) -> int:
    return {**TUNED, **FRESH}[name][1](n)
