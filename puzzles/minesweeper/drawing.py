"""A position as a picture, with each cell's chance of a mine if that is known."""

from fractions import Fraction

from puzzles.common.drawing.picture import Picture
from puzzles.common.geometry import Cell
from puzzles.minesweeper.rules import DIGITS, HIDDEN, MINE, Position


def _percent(chance: Fraction) -> str:
    """Rounded, but never to a certainty that it is not."""
    if chance in (0, 1):
        return MINE if chance else "ok"
    return f"{min(max(round(100 * chance), 1), 99)}%"


def draw(position: Position, chances: dict[Cell, Fraction] | None = None) -> Picture:
    chances = chances or {}
    shown = {cell: position[cell].replace(HIDDEN, ".") for cell in position.grid}
    shown.update((cell, _percent(chance)) for cell, chance in chances.items())
    return Picture(
        position.grid.board(shown),
        given=set(position.cells(DIGITS)),
        heat={cell: float(chance) for cell, chance in chances.items()},
        legend=[("ok", "safe"), (MINE, "mine"), ("%", "chance of a mine")] if chances else (),
    )
