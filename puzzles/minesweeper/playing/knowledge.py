"""What a player knows of a position, and what would follow from one more fact.

The clues fall into independent parts. A new fact changes only the parts that it touches, and each
part is tallied once, however many moves and imagined positions it turns up in.

A corner shows 1, on a board of 2x3 with one mine. Three layouts fit, and none uses the far column:

>>> from puzzles import Grid
>>> field = Field(Grid(2, 3))
>>> known = Knowledge.at_start(Tallies(field), mines=1).seeing([(field.bit((0, 0)), 1)])
>>> known.layouts, [field.cell(bit) for bit in bits(known.settled().safe)]
(3, [(0, 2), (1, 2)])
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import combinations, product
from math import comb
from operator import mul
from typing import Self

from incsat import Deadline
from puzzles.minesweeper.playing.field import Bit, Cells, Field, bits
from puzzles.minesweeper.rules import DIGITS, FLAG, HIDDEN, Position
from puzzles.minesweeper.tally import Group, Tally

Clue = tuple[Cells, int]
"""Exactly so many of these cells are mines."""

_MOST_MOVES = 200_000  # In the tally of one part. Those of an expert game take about 100.
_MOST_KEPT_MOVES = 200_000  # In all kept tallies: about 50 MB.

_binomial = lru_cache(maxsize=4096)(comb)


class Contradiction(Exception):
    """No layout fits."""


class Tallied:
    """`ways[k]` layouts of a part have `fewest + k` mines."""

    def __init__(self, clues: Sequence[Clue], deadline: Deadline) -> None:
        from_far_end, _, _ = _connected(clues[::-1])
        self.groups, shares = _grouped(from_far_end)
        sized = [Group(cells.bit_count(), own) for cells, own in zip(self.groups, shares)]
        self._tally = Tally(sized, [n for _, n in from_far_end], True, _MOST_MOVES, deadline)
        self.moves = self._tally.moves
        self.fewest = next((k for k, ways in enumerate(self._tally.ways) if ways), 0)
        self.ways = self._tally.ways[self.fewest :]
        self._with_a_mine: list[tuple[Cells, list[int]]] = []

    def with_a_mine(self) -> list[tuple[Cells, list[int]]]:
        """Each group, with the `ways` in which any one of its cells is a mine."""
        if not self._with_a_mine:
            last_first = self._tally.ways_with_a_mine(self.fewest)
            self._with_a_mine = list(zip(reversed(self.groups), last_first))
        return self._with_a_mine

    def layouts(self, mines: int) -> Iterator[Cells]:
        for spread in self._tally.spreads(mines):
            yield from map(sum, product(*map(_subsets, self.groups, spread)))


class Tallies:
    """The tallies made so far on one board, kept from move to move."""

    def __init__(self, field: Field, deadline: Deadline | None = None) -> None:
        self.field, self.deadline = field, deadline or Deadline()
        self._kept: dict[frozenset[Clue], Tallied] = {}
        self._kept_moves = 0

    def of(self, clues: Sequence[Clue]) -> Tallied:
        key = frozenset(clues)
        if (tallied := self._kept.get(key)) is None:
            if self._kept_moves > _MOST_KEPT_MOVES:
                self._kept, self._kept_moves = {}, 0
            tallied = self._kept[key] = Tallied(clues, self.deadline)
            self._kept_moves += tallied.moves
        return tallied


class Part:
    """Clues that are linked by shared cells, in breadth-first order. They are tallied on demand."""

    __slots__ = ("cells", "clues", "tallied")

    def __init__(self, cells: Cells, clues: list[Clue]) -> None:
        self.cells, self.clues = cells, clues
        self.tallied: Tallied | None = None


class Knowledge:
    """Covered cells are `mined`, `safe` or `unknown`. It never changes: a new fact makes a new one.

    The unknown cells hold `mines` mines, if the total is known. Those in no part are the interior.
    """

    def __init__(
        self,
        tallies: Tallies,
        mined: Cells,
        safe: Cells,
        unknown: Cells,
        mines: int | None,
        parts: list[Part],
    ) -> None:
        self.tallies, self.field = tallies, tallies.field
        self.mined, self.safe, self.unknown = mined, safe, unknown
        self.mines, self.parts = mines, parts
        self.interior: Cells = unknown - sum([part.cells for part in parts])
        self._layouts: int | None = None
        self._risks: list[tuple[int, Cells]] | None = None

    @classmethod
    def at_start(cls, tallies: Tallies, mines: int | None) -> Self:
        return cls(tallies, 0, 0, tallies.field.everything, mines, [])

    @classmethod
    def of(cls, position: Position, tallies: Tallies) -> "Knowledge":
        field = tallies.field
        flags, hidden = field.set_of(position.cells(FLAG)), field.set_of(position.cells(HIDDEN))
        mines = None if position.mines is None else position.mines - flags.bit_count()
        numbers = [(field.bit(cell), int(position[cell])) for cell in position.cells(DIGITS)]
        return cls(tallies, flags, 0, hidden, mines, []).seeing(numbers)

    def seeing(self, numbers: Iterable[tuple[Bit, int]]) -> "Knowledge":
        """After these cells are opened, and show these numbers."""
        opened, clues, around = 0, [], self.field.around
        for bit, number in numbers:
            opened |= bit
            near = around(bit)
            clues.append((near & self.unknown, number - (near & self.mined).bit_count()))
        return self.given(opened=opened, clues=clues)

    def given(
        self, mined: Cells = 0, safe: Cells = 0, opened: Cells = 0, clues: Sequence[Clue] = ()
    ) -> "Knowledge":
        """With more facts, and all that single clues then force. It may raise `Contradiction`."""
        touched = mined | safe | opened
        for cells, _ in clues:
            touched |= cells
        untouched, affected = [], list(clues)
        for part in self.parts:
            if part.cells & touched:
                affected += part.clues
            else:
                untouched.append(part)
        left, mined, decided = _propagated(affected, mined, mined | safe | opened)
        return Knowledge(
            self.tallies,
            self.mined | mined,
            (self.safe | decided ^ mined) & ~opened,
            self.unknown & ~decided,
            None if self.mines is None else self.mines - mined.bit_count(),
            untouched + _split(left),
        )

    def settled(self) -> "Knowledge":
        """With every cell decided that is the same in all layouts."""
        mined, safe = self.certain()
        return self.given(mined, safe) if mined or safe else self

    def certain(self) -> tuple[Cells, Cells]:
        """The unknown cells that are mines in all layouts, and those that are in none."""
        risks, layouts = self.risks(), self.layouts
        mined = sum([cells for risk, cells in risks if risk == layouts])
        return mined, sum([cells for risk, cells in risks if not risk])

    def tallied(self, part: Part) -> Tallied:
        if part.tallied is None:
            part.tallied = self.tallies.of(part.clues)
        return part.tallied

    @property
    def layouts(self) -> int:
        if self._layouts is None:
            self._layouts = self._count()
        return self._layouts

    def risks(self) -> list[tuple[int, Cells]]:
        """The unknown cells in groups, safest first, each with the layouts that mine one of it."""
        if self._risks is None:
            if not self.layouts:
                raise Contradiction
            self._risks = sorted(self._weigh())
        return self._risks

    def every_layout(self) -> list[Cells]:
        """The mines among the unknown cells, in each layout."""
        partial = [(0, 0)] if self.layouts else []  # The mines so far, and those above the fewest.
        for part, rest in zip(self.parts, self._completions()[1:]):
            tallied, extended = self.tallied(part), list[tuple[Cells, int]]()
            for k, ways in enumerate(tallied.ways):
                fitting = [(laid, extra + k) for laid, extra in partial if ways and rest[extra + k]]
                for own in tallied.layouts(tallied.fewest + k) if fitting else ():
                    extended += [(laid | own, extra) for laid, extra in fitting]
            partial = extended
        return [laid | inside for laid, _ in partial for inside in self._interiors(laid)]

    def _interiors(self, laid: Cells) -> Iterator[Cells]:
        any_number = range(self.interior.bit_count() + 1)
        for mines in any_number if self.mines is None else [self.mines - laid.bit_count()]:
            yield from _subsets(self.interior, mines)

    def _count(self) -> int:
        # `_before[i][k]` counts the layouts of the parts before i, with k mines above their fewest.
        self._before, self._fewest = [[1]], 0
        for part in self.parts:
            tallied = self.tallied(part)
            if not tallied.ways:
                return 0
            self._before.append(_times(self._before[-1], tallied.ways))
            self._fewest += tallied.fewest
        self._inside = self._interior_ways(self.interior.bit_count(), 0)
        return sum(map(mul, self._before[-1], self._inside))

    def _interior_ways(self, cells: int, set_aside: int) -> list[int]:
        """The ways to lay so many cells with what the parts leave, by the parts' extra mines."""
        extras = range(len(self._before[-1]))
        if self.mines is None:
            return [1 << cells] * len(extras)
        spare = self.mines - self._fewest - set_aside
        return [_binomial(cells, spare - k) if k <= spare else 0 for k in extras]

    def _completions(self) -> list[list[int]]:
        """`[i][k]`: the ways to lay all from part i on, after k extra mines in those before."""
        after = [self._inside]
        for part, before in zip(self.parts[::-1], self._before[-2::-1]):
            after.append(_slid(self.tallied(part).ways, after[-1], len(before)))
        return after[::-1]

    def _weigh(self) -> Iterator[tuple[int, Cells]]:
        if self.interior:
            others = self._interior_ways(self.interior.bit_count() - 1, 1)
            yield sum(map(mul, self._before[-1], others)), self.interior
        for part, before, after in zip(self.parts, self._before, self._completions()[1:]):
            tallied = self.tallied(part)
            elsewhere = _slid(before, after, len(tallied.ways))
            for cells, ways in tallied.with_a_mine():
                yield sum(map(mul, ways, elsewhere)), cells


def _propagated(clues: list[Clue], mined: Cells, decided: Cells) -> tuple[list[Clue], Cells, Cells]:
    """Decide the cells of each clue that needs all or none of them, until there is no such clue."""
    while True:
        left, decided_before = [], decided
        for cells, mines in clues:
            if cells & decided:
                mines -= (cells & mined).bit_count()
                cells &= ~decided
            size = cells.bit_count()
            if 0 < mines < size:
                left.append((cells, mines))
            elif mines == size:
                mined |= cells
                decided |= cells
            elif mines == 0:
                decided |= cells
            else:
                raise Contradiction
        if decided == decided_before:
            return list(dict.fromkeys(left)), mined, decided
        clues = left


def _connected(clues: Sequence[Clue]) -> tuple[list[Clue], Cells, Sequence[Clue]]:
    """The clues linked to the first, breadth first; their cells; and the other clues."""
    linked, reach, rest = [clues[0]], clues[0][0], clues[1:]
    while rest:
        further, reached = [], reach
        for clue in rest:
            if clue[0] & reached:
                linked.append(clue)
                reach |= clue[0]
            else:
                further.append(clue)
        rest = further
        if reach == reached:
            break
    return linked, reach, rest


def _split(clues: Sequence[Clue]) -> list[Part]:
    parts = []
    while clues:
        linked, cells, clues = _connected(clues)
        parts.append(Part(cells, linked))
    return parts


def _grouped(clues: Sequence[Clue]) -> tuple[list[Cells], list[list[tuple[int, int]]]]:
    """The cells that are in the same clues, in the order of those, and each group's shares."""
    groups: list[Cells] = []
    shares: list[list[tuple[int, int]]] = []
    seen = 0
    for index, (cells, _) in enumerate(clues):
        share, shared, place = (index, 1), cells & seen, len(groups)
        while shared:  # Split the earlier groups by this clue. Those that it meets are recent.
            place -= 1
            if inside := groups[place] & shared:
                if outside := groups[place] ^ inside:
                    groups[place : place + 1] = outside, inside
                    shares.insert(place + 1, [*shares[place], share])
                else:
                    shares[place].append(share)
                shared ^= inside
        if new := cells & ~seen:
            groups.append(new)
            shares.append([share])
            seen |= new
    return groups, shares


def _subsets(cells: Cells, size: int) -> Iterable[Cells]:
    return map(sum, combinations(bits(cells), size)) if size else [0]


def _times(left: list[int], right: list[int]) -> list[int]:
    """The product of two polynomials."""
    if len(right) == 1:
        return [a * right[0] for a in left]
    result = [0] * (len(left) + len(right) - 1)
    for i, a in enumerate(left):
        for j, b in enumerate(right, i):
            result[j] += a * b
    return result


def _slid(short: list[int], long: list[int], length: int) -> list[int]:
    """`[k]` is the sum of `short[j] * long[j + k]`."""
    return [sum(map(mul, short, long[k:])) for k in range(length)]
