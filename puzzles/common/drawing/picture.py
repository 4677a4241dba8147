"""What a board looks like, whatever it is drawn on."""

from collections.abc import Collection, Mapping, Sequence

from attrs import field, frozen

from puzzles.common.geometry import Board, Cell

CHESS_SYMBOLS = dict(zip("QRBNK", "\u265b\u265c\u265d\u265e\u265a"))


@frozen
class Picture:
    """A board and what is drawn on it.

    With `chess`, Q, R, B, N and K are pieces on named squares, joined by `arrows`. Otherwise "*"
    is a mine, `given` cells stand out, `edges` are clues just outside the board, `less` pairs of
    neighbours of which the first is smaller, and `heat` chances from 0 to 1. `legend` pairs
    symbols with their meanings.
    """

    board: Board
    chess: bool = False
    given: Collection[Cell] = ()
    edges: Mapping[Cell, str] = field(factory=dict)
    less: Sequence[tuple[Cell, Cell]] = ()
    arrows: Sequence[tuple[Cell, Cell]] = ()
    heat: Mapping[Cell, float] = field(factory=dict)
    legend: Sequence[tuple[str, str]] = ()


def file_name(col: int) -> str:
    """a to z, then aa, ab and so on."""
    return (file_name(col // 26 - 1) if col >= 26 else "") + chr(ord("a") + col % 26)
