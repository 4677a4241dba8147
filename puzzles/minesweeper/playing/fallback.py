"""A guess from the exact chances, where a player's `Knowledge` cannot hold the position.

That is so on a huge or entangled board, and where the solver holds further rules.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from incsat import Deadline
from puzzles.common.geometry import Cell
from puzzles.minesweeper.encoding import Encoding
from puzzles.minesweeper.playing.guessing import FEW_LAYOUTS, WON, Guess, safest, searched


def from_chances(
    encoding: Encoding,
    chances: Mapping[Cell, Fraction],
    total: int,
    given: Sequence[int],
    deadline: Deadline,
) -> Guess:
    """The best cell if the `total` of layouts is small, and otherwise the safest."""
    cells = [cell for cell, chance in chances.items() if chance < 1]
    if not cells:
        return WON
    layouts = encoding.layouts(chances, given, deadline) if total <= FEW_LAYOUTS else None
    if layouts and (best := searched(layouts, cells, encoding.position.grid, deadline)):
        return best
    cell = min(cells, key=chances.__getitem__)
    return safest(cell, 1 - chances[cell])
