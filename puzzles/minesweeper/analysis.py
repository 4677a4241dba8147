"""Counts, chances and draws over *cases*: frontiers that exclude each other.

A plain position is one case. With additions, there is one for each way to lay the cells they name.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from random import Random

from attrs import evolve, frozen

from incsat import Count, Deadline, Status
from puzzles.common.answers import Drawn
from puzzles.common.geometry import Cell, Transform
from puzzles.minesweeper.census import Census
from puzzles.minesweeper.encoding import Frontier
from puzzles.minesweeper.tally import GaveUp, pick

Chances = dict[Cell, Fraction]


@frozen(repr=False)
class Analysis(Drawn):
    """If `status` is SAT, each hidden cell's exact chance of a mine, over `total` layouts.

    UNKNOWN means that the time ran out, or that the position is too entangled to count.

    >>> from puzzles.minesweeper import Minesweeper, Position
    >>> Minesweeper(Position(["?1?"])).analyze().probabilities
    {(0, 0): Fraction(1, 2), (0, 2): Fraction(1, 2)}
    """

    status: Status
    total: int | None
    probabilities: dict[Cell, Fraction]

    @property
    def safe(self) -> list[Cell]:
        """The hidden cells that are certainly safe."""
        return [cell for cell, chance in self.probabilities.items() if chance == 0]

    @property
    def mines(self) -> list[Cell]:
        """The hidden cells that are certainly mines."""
        return [cell for cell, chance in self.probabilities.items() if chance == 1]

    def __repr__(self) -> str:
        if self.status is Status.UNKNOWN:
            return "<Analysis: unknown, stopped by a limit>"
        certain = f"{len(self.safe):,} safe cells, {len(self.mines):,} mines"
        return f"<Analysis: exact, {Decimal(self.total or 0):.20g} layouts, {certain}>"


def count_of(cases: Sequence[Frontier], moves: Sequence[Transform], deadline: Deadline) -> Count:
    """`distinct` is by Burnside's lemma. The `moves` are the symmetries, identity aside."""
    total = sum(_census(case, deadline).layouts for case in cases)
    if not total:
        return Count(0, 0, complete=True)
    fixed = sum(_census(case, deadline, move).layouts for case in cases for move in moves)
    return Count(total, (total + fixed) // (len(moves) + 1), complete=True)


def chances_of(cases: Iterable[Frontier], deadline: Deadline) -> tuple[int, Chances]:
    """The number of layouts, and each cell's chance of a mine."""
    total, mean = 0, Chances()
    for case in cases:
        if (census := _census(case, deadline)).layouts:
            own = {cell: Fraction(is_mine) for cell, is_mine in case.known.items()}
            for cells, chance in census.chances():
                own.update(dict.fromkeys(cells, chance))
            total += census.layouts
            share = Fraction(census.layouts, total)
            mean = {cell: p + share * (own[cell] - p) for cell, p in mean.items()} or own
    return total, mean


def total_is_needless(case: Frontier, deadline: Deadline) -> bool:
    """Whether it is proved that the total of mines makes no further cell certain."""
    try:
        _, with_total = chances_of([case], deadline)
        _, without = chances_of([evolve(case, mines=None)], deadline)
    except GaveUp:
        return False
    return all(without[cell] == chance for cell, chance in with_total.items() if chance in (0, 1))


def random_layouts(
    cases: Iterable[Frontier],
    hidden: Collection[Cell],
    moves: Sequence[Transform],
    rng: Random,
    deadline: Deadline,
) -> Iterator[set[Cell]]:
    """The `hidden` mines of layouts, without end. Each orbit of the moves is as likely."""
    known = {_census(case, deadline): case.known for case in cases}
    ways = {census: census.layouts for census in known if census.layouts}
    while ways:
        census = pick(ways, rng)
        mines = {cell for cell in hidden if known[census].get(cell)}.union(census.draw(rng))
        move = rng.choice([None, *moves])  # In an orbit of k layouts, one move in k fixes each.
        if move is None or mines == set(map(move, mines)):
            yield mines


def _census(case: Frontier, deadline: Deadline, move: Transform | None = None) -> Census:
    return Census(case.equations, case.unknown, case.mines, deadline, move)
