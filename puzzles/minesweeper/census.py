"""Exact counts over a whole position: its parts' tallies, joined by the total of mines.

The tallies are generating functions in the number of mines, so those of independent parts multiply.
The *interior*, which no clue sees, takes whatever mines are left, in a binomial number of ways.

Say that the parts together can be laid in 2 ways with one mine and in 1 way with two, that the
interior has 4 cells, and that there are 3 mines. That makes 2 * C(4, 2) + 1 * C(4, 1) layouts:

>>> a, b, c, d, *_ = cells = [(0, column) for column in range(8)]
>>> Census([Equation((a, b, c), 1), Equation((b, c, d), 1)], cells, 3, Deadline()).layouts
16

For Burnside's lemma it also counts the layouts that a symmetry keeps. The cells of each orbit then
become one cell, which weighs as many mines as the orbit has cells.
"""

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
    """The product of two polynomials."""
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
        self._parts = [
            Part(linked, weights, mines is not None, MOST_MOVES, deadline)
            for linked in independent_parts(equations)
        ]
        touched = set(cells_in(equations))
        self._interior = [cell for cell in weights if cell not in touched]
        # The ways to lay the parts before each one, by their mines.
        self._before: list[dict[int, int]] = [{0: 1}]
        if mines is None:
            self.layouts = prod(part.ways[0] for part in self._parts) << len(self._interior)
            return
        for part in self._parts:
            self._before.append(_times(self._before[-1], part.ways))
            self._check_time()
        self.layouts = self._join_interior(Counter(weights[cell] for cell in self._interior), mines)

    def _join_interior(self, cells_by_weight: Counter[int], mines: int) -> int:
        """Count the layouts. `_interior_ways` and `_whole` keep the steps, less a common factor."""
        (weight, cells), *on_an_axis = cells_by_weight.most_common() or [(1, 0)]
        elsewhere = self._before[-1]
        for own_weight, few in on_an_axis:
            ways = [_choose(few, k, own_weight) for k in range(few * own_weight + 1)]
            elsewhere = _times(elsewhere, ways)
        binomials, factor = _binomials(cells, [(mines - k) // weight for k in elsewhere])
        self._interior_ways = {}  # By the number of mines elsewhere.
        for k in elsewhere:
            chosen, left_over = divmod(mines - k, weight)
            self._interior_ways[k] = 0 if left_over else binomials.get(chosen, 0)
        self._whole = sum(ways * self._interior_ways[k] for k, ways in elsewhere.items())
        return int(self._whole * factor)

    def chances(self) -> Iterator[tuple[Sequence[Cell], Fraction]]:
        """Groups of cells, each with its chance of a mine. For a census without a transform."""
        if self._mines is None:
            yield self._interior, Fraction(1, 2)
            for part in self._parts:
                yield from ((cells, Fraction(n, *part.ways)) for cells, n in part.mine_counts([1]))
            return
        n, mines, after = len(self._interior), self._mines, self._interior_ways
        if n:
            inside = sum(ways * after[k] * (mines - k) for k, ways in self._before[-1].items())
            yield self._interior, Fraction(inside, n * self._whole)
        # Last part first. `after[m]` ways complete a layout whose parts so far hold m mines.
        for part, before in self._backwards():
            own = [k for k, ways in enumerate(part.ways) if ways]
            elsewhere = [0] * len(part.ways)
            for k in own:
                elsewhere[k] = sum(ways * after[m + k] for m, ways in before.items())
            for cells, with_mine in part.mine_counts(elsewhere):
                yield cells, Fraction(with_mine, self._whole)
            after = {m: sum(part.ways[k] * after[m + k] for k in own) for m in before}
            self._check_time()

    def draw(self, rng: Random) -> list[Cell]:
        """The mines of a random layout. For a census without a transform."""
        self._check_time()
        if self._mines is None:
            laid = [cell for cell in self._interior if rng.getrandbits(1)]
            return laid + [cell for part in self._parts for cell in part.draw(0, rng)]
        left = pick({k: n * self._interior_ways[k] for k, n in self._before[-1].items()}, rng)
        laid = rng.sample(self._interior, self._mines - left)
        for part, before in self._backwards():
            own = pick({k: n * before.get(left - k, 0) for k, n in enumerate(part.ways)}, rng)
            laid += part.draw(own, rng)
            left -= own
        return laid

    def _backwards(self) -> Iterator[tuple[Part, dict[int, int]]]:
        """Each part, last first, with the ways to lay those before it."""
        return zip(self._parts[::-1], self._before[-2::-1])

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
