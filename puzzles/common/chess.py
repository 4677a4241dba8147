"""Chess pieces, their moves and the names of squares."""

import re
from collections.abc import Collection, Iterable, Iterator

from incsat import UsageError
from puzzles.common.drawing.picture import Picture, file_name
from puzzles.common.geometry import AROUND, DIAGONAL, STRAIGHT, Board, Cell, Grid

NAMES = {"Q": "queen", "R": "rook", "B": "bishop", "N": "knight", "K": "king"}
LEAPS = ((1, 2), (2, 1), (-1, 2), (-2, 1), (1, -2), (2, -1), (-1, -2), (-2, -1))
MOVES = {"Q": AROUND, "R": STRAIGHT, "B": DIAGONAL, "N": LEAPS, "K": AROUND}
SLIDERS = "QRB"

_PLACE_FORMS = "Q:a1, several such parted by commas, or a FEN board"
# The side to move, castling rights, en passant square and clocks say nothing of the pieces.
_FEN = r"(\S+)(?: [wb](?: [-KQkq]+(?: (?:-|[a-z][0-9]+)(?: [0-9]+){0,2})?)?)?"


def piece_letter(name: str) -> str:
    """The letter of a piece given as "N", "knight" or "Knights"."""
    for letter, word in NAMES.items():
        if str(name).strip().lower() in (letter.lower(), word, f"{word}s"):
            return letter
    known = ", ".join(f"{word} ({letter})" for letter, word in NAMES.items())
    raise UsageError(f"unknown piece {name!r}; choose from {known}")


def pieces(number: int, letter: str) -> str:
    return f"1 {NAMES[letter]}" if number == 1 else f"{number} {NAMES[letter]}s"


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
    """Pieces and cells from texts in `_PLACE_FORMS`; a bare square takes the `default` piece."""
    found: list[tuple[str, Cell]] = []
    for text in [texts] if isinstance(texts, str) else texts:
        try:
            if "/" in text:
                found += _from_fen(text, grid)
            else:
                found += [_placement(part, grid, default) for part in text.split(",")]
        except UsageError as error:
            raise UsageError(f"{error}. Place pieces as {_PLACE_FORMS}") from None
    return found


def _placement(text: str, grid: Grid, default: str) -> tuple[str, Cell]:
    piece, _, place = text.rpartition(":")
    if not piece and not default:
        raise UsageError(f"write a placed piece as PIECE:SQUARE, not {text!r}")
    return piece_letter(piece or default), square(place, grid)


def _from_fen(text: str, grid: Grid) -> Iterator[tuple[str, Cell]]:
    """Forsyth-Edwards Notation, for any size of board. Both colours are the same piece."""
    if not (fen := re.fullmatch(_FEN, " ".join(text.split()))):
        raise UsageError(f"{text!r} is no FEN board")
    ranks = fen[1].split("/")
    if len(ranks) != grid.rows:
        raise UsageError(f"the FEN board has {len(ranks)} ranks, not {grid.rows}")
    for row, rank in enumerate(ranks):
        col = 0
        for empty, piece in re.findall(r"([1-9][0-9]{0,5})|(.)", rank):
            if piece:
                yield piece_letter(piece), (row, col)
            col += int(empty or 1)
        if col != grid.cols:
            raise UsageError(f"the FEN rank {rank!r} has {col} squares, not {grid.cols}")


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
