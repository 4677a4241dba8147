"""Whole games. A `Game` keeps the layout to itself, and a player sees only what it has shown."""

from collections.abc import Callable
from random import Random

from incsat import Deadline
from puzzles.minesweeper.playing.field import Bit, Cells, Field, bits
from puzzles.minesweeper.playing.guessing import choose
from puzzles.minesweeper.playing.knowledge import Knowledge, Tallies
from puzzles.minesweeper.tally import GaveUp

Player = Callable[[Knowledge], Bit]
"""Names a cell to open, when none is certainly safe."""

CORNER = (0, 0)  # The best first click: it is the likeliest to show 0.


class Game:
    """`known` is all that the open cells and the total of mines have told."""

    def __init__(self, field: Field, layout: Cells, deadline: Deadline) -> None:
        self._layout, self._field, self._deadline = layout, field, deadline
        self.known = Knowledge.at_start(Tallies(field, deadline), layout.bit_count())

    @property
    def is_won(self) -> bool:
        """Whether no cell is left in doubt."""
        return not self.known.unknown

    def open(self, bit: Bit) -> bool:
        """Open a cell, and then all that logic shows to be safe. False if it is a mine."""
        if bit & self._layout:
            return False
        safe, around = bit, self._field.around
        while safe:
            if self._deadline.expired:
                raise GaveUp
            numbers = [(bit, (around(bit) & self._layout).bit_count()) for bit in bits(safe)]
            self.known = self.known.seeing(numbers)
            if not self.known.safe:  # Single clues settle most cells, with no tally.
                self.known = self.known.settled()
            safe = self.known.safe
        return True


def best_cell(known: Knowledge) -> Bit:
    cell = choose(known).cell
    assert cell is not None
    return known.field.bit(cell)


def seeded_layout(field: Field, mines: int, seed: int, number: int) -> Cells:
    """The layout of one game in a series. Any cell but the corner may be a mine."""
    cells = [cell for cell in field.grid if cell != CORNER]
    return field.set_of(Random(f"{seed} {number}").sample(cells, mines))


def wins(field: Field, layout: Cells, deadline: Deadline, player: Player = best_cell) -> bool:
    """Play from the corner to the end. It raises `GaveUp` when the time is up."""
    game, bit = Game(field, layout, deadline), field.bit(CORNER)
    while game.open(bit):
        if game.is_won:
            return True
        bit = player(game.known)
    return False
