"""Exact counts over a whole position: its parts' tallies, joined by the total of mines."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from math import comb, prod
from random import Random

from incsat import Deadline
from puzzles.common.geometry import Cell, Transform
from puzzles.minesweeper.frontier import Equation, cells_in, independent_parts, merged
from puzzles.minesweeper.parts import Part
from puzzles.minesweeper.tally import MOST_MOVES, GaveUp, pick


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
            Part(part, weights, mines is not None, MOST_MOVES, deadline)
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
        # The ways to lay the interior, by the mines elsewhere, and all layouts: both in `unit`s.
        binomials, unit = _binomials(n, [(mines - k) // weight for k in laid])
        self._interior_ways = {
            k: 0 if (mines - k) % weight else binomials.get((mines - k) // weight, 0) for k in laid
        }
        self._whole = sum(ways * self._interior_ways[k] for k, ways in laid.items())
        self.layouts = int(self._whole * unit)

    def chances(self) -> Iterator[tuple[Sequence[Cell], Fraction]]:
        """Groups of cells, each with its chance of a mine. For a census without a transform."""
        if self._mines is None:
            yield self._interior, Fraction(1, 2)
            for tally in self._tallies:
                yield from (
                    (cells, Fraction(n, *tally.ways)) for cells, n in tally.mine_counts([1])
                )
            return
        n, mines, after = len(self._interior), self._mines, self._interior_ways
        if n:
            inside = sum(ways * after[k] * (mines - k) for k, ways in self._before[-1].items())
            yield self._interior, Fraction(inside, n * self._whole)
        for tally, before in zip(self._tallies[::-1], self._before[-2::-1]):
            own = [k for k, ways in enumerate(tally.ways) if ways]
            elsewhere = [0] * len(tally.ways)
            for k in own:
                elsewhere[k] = sum(ways * after[m + k] for m, ways in before.items())
            for cells, with_mine in tally.mine_counts(elsewhere):
                yield cells, Fraction(with_mine, self._whole)
            after = {m: sum(tally.ways[k] * after[m + k] for k in own) for m in before}
            self._check_time()

    def draw(self, rng: Random) -> list[Cell]:
        """The mines of a random layout. For a census without a transform."""
        self._check_time()
        if self._mines is None:
            laid = [cell for cell in self._interior if rng.getrandbits(1)]
            return laid + [cell for tally in self._tallies for cell in tally.draw(0, rng)]
        left = pick({k: n * self._interior_ways[k] for k, n in self._before[-1].items()}, rng)
        laid = rng.sample(self._interior, self._mines - left)
        for tally, before in zip(self._tallies[::-1], self._before[-2::-1]):
            own = pick({k: n * before.get(left - k, 0) for k, n in enumerate(tally.ways)}, rng)
            laid += tally.draw(own, rng)
            left -= own
        return laid

    def _check_time(self) -> None:
        if self._deadline.expired:
            raise GaveUp


def _choose(n: int, mines: int, weight: int) -> int:
    return 0 if mines % weight else comb(n, mines // weight)


def _binomials(n: int, ks: Sequence[int]) -> tuple[dict[int, int], Fraction]:
    """Each `comb(n, k)` as a multiple of one unit. The multiples have far fewer digits."""
    low, high = max(0, min(ks, default=0)), min(n, max(ks, default=0))
    multiples = {low: prod(range(low + 1, high + 1))}
    for k in range(low, high):
        multiples[k + 1] = multiples[k] * (n - k) // (k + 1)
    return multiples, Fraction(comb(n, low), multiples[low])


def _orbit(cell: Cell, transform: Transform) -> list[Cell]:
    orbit = [cell]
    while (cell := transform(cell)) != orbit[0]:
        orbit.append(cell)
    return orbit
