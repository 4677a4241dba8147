"""The names of squares and of the orthodox pieces, and pieces that are placed on a board."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable

from incsat import UsageError
from puzzles.common.drawing.picture import Picture, file_name
from puzzles.common.fen import fen_letters, is_fen
from puzzles.common.geometry import Board, Cell, Grid
from puzzles.common.pieces import ORTHODOX, Piece

NAMES = {letter: piece.name for letter, piece in ORTHODOX.items()}
SLIDERS = [letter for letter, piece in ORTHODOX.items() if piece.rides]
MOVES = {letter: piece.ride_moves + piece.leap_moves for letter, piece in ORTHODOX.items()}
# Stored checkpoints depend on this order of a knight's moves.
MOVES["N"].sort(key=lambda move: (move[1] < 0, move[0] < 0, abs(move[0])))

_PLACE_FORMS = "Q:a1, several such parted by commas, or a FEN board"


def piece_letter(name: str) -> str:
    """The letter of a piece given as "N", "knight" or "Knights"."""
    for letter, word in NAMES.items():
        if str(name).strip().lower() in (letter.lower(), word, f"{word}s"):
            return letter
    known = ", ".join(f"{word} ({letter})" for letter, word in NAMES.items())
    raise UsageError(f"unknown piece {name!r}; choose from {known}")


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


def as_texts(texts: str | Iterable[str]) -> tuple[str, ...]:
    return (texts,) if isinstance(texts, str) else tuple(texts)


def placements(
    texts: Iterable[str], grid: Grid, default: str = "", symbol: Callable[[str], str] = piece_letter
) -> list[tuple[str, Cell]]:
    """Pieces and cells from texts in `_PLACE_FORMS`; a bare square takes the `default` piece.

    `symbol` reads the name of a piece. Both colours of a FEN board are the same piece.
    """
    found: list[tuple[str, Cell]] = []
    for text in as_texts(texts):
        try:
            if is_fen(text):
                found += [(symbol(letter), cell) for letter, cell in fen_letters(text, grid)]
                continue
            for part in text.split(","):
                piece, _, place = part.rpartition(":")
                if not piece and not default:
                    raise UsageError(f"write a placed piece as PIECE:SQUARE, not {part!r}")
                found.append((symbol(piece or default), square(place, grid)))
        except UsageError as error:
            raise UsageError(f"{error}. Place pieces as {_PLACE_FORMS}") from None
    return found


def placed_words(piece: Piece, cell: Cell, grid: Grid) -> str:
    article = "an" if piece.name[0] in "aeiou" else "a"
    return f"{article} {piece.name} on {square_name(cell, grid)}"


def pieces_on(board: Board) -> dict[Cell, str]:
    return {
        (r, c): piece
        for r, row in enumerate(board)
        if row.count(".") < len(row)  # Quick on large, sparse boards.
        for c, piece in enumerate(row)
        if piece != "."
    }


def legend_of(board: Board, pieces: Iterable[Piece]) -> list[tuple[str, str]]:
    numbers = Counter(pieces_on(board).values())
    return [(x.symbol, x.counted(numbers[x.symbol])) for x in pieces if numbers[x.symbol]]


def chess_picture(board: Board, arrows: Collection[tuple[Cell, Cell]] = ()) -> Picture:
    legend = legend_of(board, ORTHODOX.values())
    return Picture(board, chess=True, arrows=list(arrows), legend=legend)
