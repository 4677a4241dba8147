"""Chess pieces, their moves and the names of squares."""

import re
from collections.abc import Collection, Iterable

from incsat import UsageError
from puzzles.common.drawing.picture import Picture, file_name
from puzzles.common.geometry import AROUND, DIAGONAL, STRAIGHT, Board, Cell, Grid

NAMES = {"Q": "queen", "R": "rook", "B": "bishop", "N": "knight", "K": "king"}
LEAPS = ((1, 2), (2, 1), (-1, 2), (-2, 1), (1, -2), (2, -1), (-1, -2), (-2, -1))
MOVES = {"Q": AROUND, "R": STRAIGHT, "B": DIAGONAL, "N": LEAPS, "K": AROUND}
SLIDERS = "QRB"


def piece_letter(name: str) -> str:
    """The letter of a piece given as "N", "knight" or "Knights"."""
    for letter, word in NAMES.items():
        if str(name).strip().lower() in (letter.lower(), word, f"{word}s"):
            return letter
    known = ", ".join(f"{word} ({letter})" for letter, word in NAMES.items())
    raise UsageError(f"unknown piece {name!r}; choose from {known}")


def pieces(number: int, letter: str) -> str:
    return f"{number} {NAMES[letter]}{'s' * (number != 1)}"


def square_name(cell: Cell, grid: Grid) -> str:
    return f"{file_name(cell[1])}{grid.rows - cell[0]}"


def square(name: str, grid: Grid) -> Cell:
    """The cell of a square such as "c3"; a1 is the bottom left."""
    if match := re.fullmatch(r"([a-z]{1,3})([0-9]{1,6})", str(name).strip().lower()):
        col = 0
        for letter in match[1]:
            col = 26 * col + ord(letter) - ord("a") + 1
        if (cell := (grid.rows - int(match[2]), col - 1)) in grid:
            return cell
    last = square_name((0, grid.cols - 1), grid)
    raise UsageError(f"there is no square {name!r}; this board runs from a1 to {last}")


def placements(texts: Iterable[str], grid: Grid, default: str = "") -> list[tuple[str, Cell]]:
    """Pieces and cells from texts such as "Q:a1"; a bare square takes the `default` piece."""
    found = []
    for text in [texts] if isinstance(texts, str) else texts:
        piece, _, place = text.rpartition(":")
        if not piece and not default:
            raise UsageError(f"write a placed piece as PIECE:SQUARE, like Q:a1, not {text!r}")
        found.append((piece_letter(piece or default), square(place, grid)))
    return found


def placed_words(letter: str, cell: Cell, grid: Grid) -> str:
    return f"a {NAMES[letter]} on {square_name(cell, grid)}"


def pieces_on(board: Board) -> dict[Cell, str]:
    return {
        (r, c): piece
        for r, row in enumerate(board)
        if row.count(".") < len(row)  # Quick on large, sparse boards.
        for c, piece in enumerate(row)
        if piece != "."
    }


def chess_picture(board: Board, arrows: Collection[tuple[Cell, Cell]] = ()) -> Picture:
    present = list(pieces_on(board).values())
    legend = [(x, pieces(present.count(x), x)) for x in NAMES if x in present]
    return Picture(board, chess=True, arrows=list(arrows), legend=legend)
