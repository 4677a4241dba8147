"""Which cell to open, and why. The first of these that applies decides:

1. With few layouts, a search of the whole game (`endgame`).
2. A cell that is certainly safe.
3. A closed pocket, which nothing outside can help with: the same search, on the pocket alone.
4. A fifty-fifty that nothing can resolve (`twins`).
5. The best chance of surviving two moves (`lookahead`).
6. The safest cell.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction

from attrs import frozen

from incsat import Deadline, Status
from puzzles.common.answers import Drawn
from puzzles.common.geometry import Cell, Grid
from puzzles.minesweeper.playing.endgame import Endgame
from puzzles.minesweeper.playing.field import Bit, Cells, bits
from puzzles.minesweeper.playing.knowledge import Knowledge
from puzzles.minesweeper.playing.lookahead import best_guess
from puzzles.minesweeper.playing.twins import Twins
from puzzles.minesweeper.tally import GaveUp

FEW_LAYOUTS = 200  # So many are searched in full, unless the position is built to defeat that.
_WORK_FOR_FEW = 50_000_000  # About half a minute.
_MOST_SEARCHED = 2000  # Up to so many, a short search is tried.
_WORK_FOR_MORE = 300_000

_CERTAIN = "it is certainly safe"
_SAFEST = "it is the safest cell"


@frozen
class Guess(Drawn):
    """If `status` is SAT: the `cell` to open, the chance that it is safe, and the `reason` for it.

    `win` is the exact chance of winning by best play, which starts with this cell, or None if the
    game was not searched to its end. A game that is won already has no `cell`.

    >>> from puzzles.minesweeper import Minesweeper, Position
    >>> Minesweeper(Position(["?1?"], mines=1)).guess().win
    Fraction(1, 2)
    """

    status: Status
    cell: Cell | None = None
    safety: Fraction | None = None
    win: Fraction | None = None
    reason: str = ""


WON = Guess(Status.SAT, win=Fraction(1), reason="the game is won: only mines are left")


def searched(
    layouts: Sequence[Sequence[Cell]], cells: Iterable[Cell], grid: Grid, deadline: Deadline
) -> Guess | None:
    """The best of `cells`, by a search of the whole game. None if that takes too long."""
    total = len(layouts)
    work = _WORK_FOR_FEW if total <= FEW_LAYOUTS else _WORK_FOR_MORE
    try:
        cell, wins = Endgame(layouts, cells, grid).best(work, deadline)
    except (GaveUp, RecursionError):
        return None
    safety = Fraction(sum(cell not in layout for layout in layouts), total)
    reason = (
        _CERTAIN if safety == 1 else f"it wins {wins} of the {total} layouts, and none wins more"
    )
    return Guess(Status.SAT, cell, safety, Fraction(wins, total), reason)


def choose(known: Knowledge) -> Guess:
    """It raises `Contradiction`, or `GaveUp` if not even the chances can be had."""
    known = known.settled()
    if not known.unknown | known.safe:
        return WON
    if known.layouts <= _MOST_SEARCHED and (best := _search(known, known.unknown | known.safe)):
        return best
    if known.safe:
        return safest(known.field.cell(next(bits(known.safe))), Fraction(1))
    risk = {bit: own for own, cells in known.risks() for bit in bits(cells)}
    bit, reason = min(risk, key=lambda bit: (risk[bit], bit)), _SAFEST
    with suppress(GaveUp):
        bit, reason = _in_a_pocket(known) or _by_judgement(known, risk) or (bit, reason)
    safety = 1 - Fraction(risk[bit], known.layouts)
    return Guess(Status.SAT, known.field.cell(bit), safety, None, reason)


def safest(cell: Cell, safety: Fraction) -> Guess:
    return Guess(Status.SAT, cell, safety, None, _CERTAIN if safety == 1 else _SAFEST)


def _search(known: Knowledge, cells: Cells) -> Guess | None:
    field = known.field
    place = {bit: field.cell(bit) for bit in bits(cells)}
    layouts = [[place[bit] for bit in bits(layout)] for layout in known.every_layout()]
    return searched(layouts, place.values(), field.grid, known.tallies.deadline)


def _in_a_pocket(known: Knowledge) -> tuple[Bit, str] | None:
    """The best cell of a part that touches no other unknown cell, and whose mines are counted."""
    for part in sorted(known.parts, key=lambda part: part.cells):
        tallied = known.tallied(part)
        is_closed = known.field.widened(part.cells) & known.unknown == part.cells
        if is_closed and len(tallied.ways) == 1 and tallied.ways[0] <= FEW_LAYOUTS:
            pocket = Knowledge(known.tallies, 0, 0, part.cells, tallied.fewest, [part])
            if (best := _search(pocket, part.cells)) and best.cell:
                reason = f"nothing outside its pocket can help, and there {best.reason}"
                return known.field.bit(best.cell), reason
    return None


def _by_judgement(known: Knowledge, risk: dict[Bit, int]) -> tuple[Bit, str] | None:
    twins = Twins(known, risk)
    if bit := twins.free_guess():
        return (
            bit,
            "it is safe, or in a fifty-fifty that nothing can resolve, so waiting is no help",
        )
    if best := best_guess(known, risk, twins):
        reason = "it has the best chance of surviving this move and the next"
        return best.bit, f"{reason}, and a {best.progress:.0%} chance of showing a safe cell"
    return None
