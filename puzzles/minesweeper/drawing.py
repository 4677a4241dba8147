"""A position as a picture, with each cell's chance of a mine if that is known."""

from fractions import Fraction
from itertools import groupby

from puzzles.common.drawing.picture import Picture
from puzzles.common.geometry import Cell
from puzzles.minesweeper.rules import DIGITS, HIDDEN, MINE, Position

_OPEN = "@"


def _percent(chance: Fraction) -> str:
    """Rounded, but never to a certainty that it is not."""
    if chance in (0, 1):
        return MINE if chance else "ok"
    return f"{min(max(round(100 * chance), 1), 99)}%"


def draw_guess(position: Position, cell: Cell) -> Picture:
    shown = {other: position[other].replace(HIDDEN, ".") for other in position.grid}
    board = position.grid.board(shown | {cell: _OPEN})
    legend = [(_OPEN, "open this cell")]
    return Picture(board, given=set(position.cells(DIGITS)), legend=legend, marked=[cell])


def draw(position: Position, chances: dict[Cell, Fraction] | None = None) -> Picture:
    chances = chances or {}
    shown = {cell: position[cell].replace(HIDDEN, ".") for cell in position.grid}
    heat = {}
    for chance, run in groupby(chances, chances.__getitem__):  # Most cells of a large board agree.
        cells = list(run)
        shown.update(dict.fromkeys(cells, _percent(chance)))
        heat.update(dict.fromkeys(cells, float(chance)))
    return Picture(
        position.grid.board(shown),
        given=set(position.cells(DIGITS)),
        heat=heat,
        legend=[("ok", "safe"), (MINE, "mine"), ("%", "chance of a mine")] if chances else (),
    )
