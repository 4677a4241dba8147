"""A position as a picture, with each cell's chance of a mine if that is known."""

from collections.abc import Mapping
from fractions import Fraction
from itertools import groupby

from attrs import evolve

from puzzles.common.drawing.picture import Picture
from puzzles.common.geometry import Cell
from puzzles.minesweeper.rules import DIGITS, HIDDEN, MINE, Position

_OPEN, _OK = "@", "ok"


def _percent(chance: Fraction) -> str:
    """Rounded, but never to a certainty that it is not."""
    if chance in (0, 1):
        return MINE if chance else _OK
    return f"{min(max(round(100 * chance), 1), 99)}%"


def draw_guess(position: Position, cell: Cell) -> Picture:
    return evolve(_with(position, {cell: _OPEN}, [(_OPEN, "open this cell")]), marked=[cell])


def draw_settled(position: Position, settled: Mapping[Cell, str]) -> Picture:
    """With the hidden cells that hints have settled so far."""
    hidden = (cell for cell in settled if position[cell] == HIDDEN)
    shown = {cell: MINE if settled[cell] == MINE else _OK for cell in hidden}
    return _with(position, shown, [(_OK, "safe"), (MINE, "mine")])


def _with(position: Position, shown: dict[Cell, str], legend: list[tuple[str, str]]) -> Picture:
    plain = {cell: position[cell].replace(HIDDEN, ".") for cell in position.grid}
    board = position.grid.board(plain | shown)
    return Picture(board, given=set(position.cells(DIGITS)), legend=legend)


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
        legend=[(_OK, "safe"), (MINE, "mine"), ("%", "chance of a mine")] if chances else (),
    )
