"""Scores a guess by the chance of surviving both it and the next move.

For each number that a cell could show, it tallies the position that would follow, and takes the
safety of the best cell there. Say a cell is safe in 80 layouts of 100. In 50 of those its number
proves other cells safe, and in the other 30 the next guess is 70% safe. It scores
(50 + 30 * 0.7) / 100 = 0.71, and beats a cell that is 83% safe but always leaves an 83% guess.

The method and its numbers are those of David Hill's solver, which calls this secondary safety.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from attrs import frozen

from puzzles.minesweeper.playing.field import Bit, Cells, bits
from puzzles.minesweeper.playing.knowledge import Contradiction, Knowledge
from puzzles.minesweeper.playing.twins import Twins

_RUNNER_UP = 0.2  # The weight of the second safest cell, in the safety of the next move.
_FORGIVEN = 0.9  # The worth of a layout that a fifty-fifty would lose anyway.
_PROGRESS = 0.001  # The worth of a safe cell to follow: just enough to break ties.
_NEARLY_AS_SAFE = 0.9  # Of the safest cell's safety. Riskier cells are not scored.
_FEW_INSIDE = 30  # In a smaller interior, every cell is scored.
_CORNER = 3  # The most unknown neighbours of a cell that is likely to show nothing new.


@frozen
class Scored:
    """`progress` is the chance that the cell is safe, and shows another to be so."""

    bit: Bit
    score: float
    progress: float


def best_guess(known: Knowledge, risk: Mapping[Bit, int], twins: Twins) -> Scored | None:
    """Of a position without a certain cell. None if every likely cell is dead."""
    layouts, best = known.layouts, None
    worth = {
        bit: (layouts - risk[bit]) / layouts + _FORGIVEN * (twins.forgiven(bit) / layouts)
        for bit in _candidates(known, risk)
    }
    for bit in sorted(worth, key=lambda bit: (-worth[bit], bit)):
        best = _scored(known, risk, bit, worth[bit], best.score if best else 0) or best
    return best


def _scored(
    known: Knowledge, risk: Mapping[Bit, int], bit: Bit, worth: float, to_beat: float
) -> Scored | None:
    """None if the cell is dead, or cannot beat that score. `worth` stands for its safety."""
    safe_layouts = unseen = known.layouts - risk[bit]
    hoped, progress = worth * (1 + _PROGRESS), 0.0  # As if each unseen number showed safe cells.
    for number in _likeliest_numbers(known, risk, bit):
        if hoped <= to_beat or not unseen:
            break
        with suppress(Contradiction):
            after = known.seeing([(bit, number)])
            if after.layouts == safe_layouts:
                return None
            if after.layouts:
                unseen -= after.layouts
                share = after.layouts / safe_layouts
                safest, runner_up = _two_safest(after)
                next_safety = safest + _RUNNER_UP * (runner_up - safest)
                hoped -= worth * share * (1 - next_safety + _PROGRESS * (safest < 1))
                progress += after.layouts / known.layouts * (safest == 1)
    return Scored(bit, hoped, progress) if hoped > to_beat else None


def _likeliest_numbers(known: Knowledge, risk: Mapping[Bit, int], bit: Bit) -> list[int]:
    around = known.field.around(bit)
    unknown, flags = around & known.unknown, (around & known.mined).bit_count()
    expected = flags + sum(map(risk.__getitem__, bits(unknown))) / known.layouts
    numbers = range(flags, flags + unknown.bit_count() + 1)
    return sorted(numbers, key=lambda number: abs(number - expected))


def _two_safest(known: Knowledge) -> tuple[float, float]:
    """The safeties of the two safest living cells."""
    safeties = (1 - risk / known.layouts for _, risk in _living(known))
    safest = next(safeties, 1.0)
    return safest, next(safeties, safest)


def _living(known: Knowledge) -> Iterator[tuple[Bit, int]]:
    """The covered cells that are not plainly dead, safest first, each with its risk."""
    undecided = known.unknown - sum(known.certain())
    clued = [cells & undecided for part in known.parts for cells, _ in part.clues]
    for risk, cells in [(0, known.safe), *known.risks()]:
        for bit in bits(cells) if risk < known.layouts else ():
            if not _is_plainly_dead(bit, known.field.around(bit) & undecided, clued):
                yield bit, risk


def _is_plainly_dead(bit: Bit, around: Cells, clued: list[Cells]) -> bool:
    """Whether the cells around are just those of some clues, so that its number is known."""
    outside = ~(around | bit)
    for cells in clued:
        if not cells & outside:
            outside |= cells & ~bit
            around &= ~cells
    return not around


def _candidates(known: Knowledge, risk: Mapping[Bit, int]) -> list[Bit]:
    """The living cells that are nearly as safe as any."""
    likely, enough = 0, 0.0
    for bit, own in _living(known):
        safety = 1 - own / known.layouts
        enough = enough or _NEARLY_AS_SAFE * safety
        if safety < enough:
            break
        likely |= bit
    return list(bits(likely & (~known.interior | _promising_interior(known))))


def _promising_interior(known: Knowledge) -> Cells:
    """Corners, and cells that face a clue across the frontier."""
    field, interior = known.field, known.interior
    if interior.bit_count() < _FEW_INSIDE:
        return interior
    opened = field.everything ^ known.unknown ^ known.mined
    facing = 0
    for step in (1, field.stride):
        facing |= (opened << step & known.unknown) << step | (
            opened >> step & known.unknown
        ) >> step
    neighbours = {bit: (field.around(bit) & known.unknown).bit_count() for bit in bits(interior)}
    fewest = max(_CORNER, min(neighbours.values()))
    corners = [bit for bit, n in neighbours.items() if n <= fewest]
    return facing & interior | sum(corners if fewest == _CORNER else corners[:1])
