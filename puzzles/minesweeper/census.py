"""Exact counts over a whole position: its parts' tallies, joined by the total of mines."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from math import comb, prod

from incsat import Deadline
from puzzles.common.geometry import Cell, Transform
from puzzles.minesweeper.frontier import Equation, cells_in, independent_parts, merged
from puzzles.minesweeper.tally import GaveUp, Tally

MOST_MOVES = 3_000_000  # About 500 MB.


def _times(left: Mapping[int, int], right: Sequence[int]) -> dict[int, int]:
    product = Counter[int]()
    for k, b in enumerate(right):
        for mines, a in left.items() if b else ():
            product[mines + k] += a * b
    return product


class Census:
    """The layouts of the `unknown` cells that fit the equations and, if given, hold `mines`.

    With a `transform`, only those that it maps onto themselves.
    """

    def __init__(
        self,
        equations: Sequence[Equation],
        unknown: Sequence[Cell],
        mines: int | None,
        deadline: Deadline,
        transform: Transform | None = None,
    ) -> None:
        weights = Counter(unknown)
        if transform:
            stand_in = {cell: min(_orbit(cell, transform)) for cell in unknown}
            equations, weights = merged(equations, stand_in), Counter(stand_in.values())
        self._mines, self._deadline = mines, deadline
        self._tallies = [
            Tally(part, weights, mines is not None, MOST_MOVES, deadline)
            for part in independent_parts(equations)
        ]
        touched = set(cells_in(equations))
        self._interior = [cell for cell in weights if cell not in touched]
        # The ways to lay the parts before each one, by their mines.
        self._before: list[dict[int, int]] = [{0: 1}]
        if mines is None:
            self.layouts = prod(tally.ways[0] for tally in self._tallies) << len(self._interior)
            return
        for tally in self._tallies:
            self._before.append(_times(self._before[-1], tally.ways))
            self._check_time()
        sizes = Counter(weights[cell] for cell in self._interior).most_common() or [(1, 0)]
        laid = self._before[-1]
        for weight, n in sizes[1:]:  # The few cells on a mirror's axis, or at the centre.
            laid = _times(laid, [_choose(n, k, weight) for k in range(n * weight + 1)])
        weight, n = sizes[0]
        self.layouts = sum(ways * _choose(n, mines - k, weight) for k, ways in laid.items())

    def chances(self) -> Iterator[tuple[Sequence[Cell], Fraction]]:
        """Groups of cells, each with its chance of a mine. For a census without a transform."""
        if self._mines is None:
            yield self._interior, Fraction(1, 2)
            for tally in self._tallies:
                yield from (
                    (cells, Fraction(n, *tally.ways)) for cells, n in tally.mine_counts([1])
                )
            return
        n, mines = len(self._interior), self._mines
        after = {k: _choose(n, mines - k) for k in self._before[-1]}
        if n:
            inside = sum(ways * after[k] * (mines - k) for k, ways in self._before[-1].items())
            yield self._interior, Fraction(inside, n * self.layouts)
        for tally, before in zip(self._tallies[::-1], self._before[-2::-1]):
            own = [k for k, ways in enumerate(tally.ways) if ways]
            elsewhere = [0] * len(tally.ways)
            for k in own:
                elsewhere[k] = sum(ways * after[m + k] for m, ways in before.items())
            for cells, with_mine in tally.mine_counts(elsewhere):
                yield cells, Fraction(with_mine, self.layouts)
            after = {m: sum(tally.ways[k] * after[m + k] for k in own) for m in before}
            self._check_time()

    def _check_time(self) -> None:
        if self._deadline.expired:
            raise GaveUp


def _choose(n: int, mines: int, weight: int = 1) -> int:
    return comb(n, mines // weight) if mines >= 0 and mines % weight == 0 else 0


def _orbit(cell: Cell, transform: Transform) -> list[Cell]:
    orbit = [cell]
    while (cell := transform(cell)) != orbit[0]:
        orbit.append(cell)
    return orbit
