"""Pictures as text."""

import os
from typing import TextIO

from puzzles.common.drawing.picture import CHESS_SYMBOLS, Picture, file_name
from puzzles.common.geometry import Cell

_TERMINAL_SYMBOLS = CHESS_SYMBOLS | {"^": "\u2227", "v": "\u2228", ".": "\u00b7"}
_ON_SQUARES = CHESS_SYMBOLS | {".": " "}
_BOLD, _CYAN, _GREEN, _RED = "1", "36", "32", "31"
_SQUARES = ("30;48;5;223", "30;48;5;180")


def can_be_fancy(stream: TextIO) -> bool:
    """Whether a stream is a terminal that takes colour and chess symbols."""
    if not stream.isatty() or os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        return False
    # Python writes UTF-8 even in the C locale, whatever the terminal can show.
    is_c_locale = os.environ.get("LC_ALL") in ("C", "POSIX")
    return not is_c_locale and (stream.encoding or "").lower().startswith("utf")


def as_text(picture: Picture, fancy: bool = False) -> str:
    """ASCII or, if `fancy`, symbols and colours."""
    draw = _chess_lines if picture.chess else _grid_lines
    lines = [line.rstrip() for line in draw(picture, fancy)]
    if picture.legend:
        lines += ["", "   ".join(f"{_symbol(k, fancy)} {text}" for k, text in picture.legend)]
    return "\n".join(lines)


def _symbol(text: str, fancy: bool) -> str:
    return _TERMINAL_SYMBOLS.get(text, text) if fancy else text


def _paint(text: str, colour: str) -> str:
    return f"\x1b[{colour}m{text}\x1b[0m" if colour else text


def _chess_lines(picture: Picture, fancy: bool) -> list[str]:
    rows, margin = len(picture.board), len(str(len(picture.board)))
    files = [file_name(col) for col in range(len(picture.board[0]))]
    lines = []
    for r, row in enumerate(picture.board):
        squares = " " + " ".join(row)
        if fancy:
            squares = " " + "".join(
                _paint(f" {_ON_SQUARES.get(piece, piece)} ", _SQUARES[(rows - r + c) % 2])
                for c, piece in enumerate(row)
            )
        lines.append(f"{rows - r:>{margin}} {squares}")
    if len(files) <= 26:
        gap = "  " if fancy else " "
        lines.append(" " * (margin + 1) + gap + gap.join(files))
    return lines


def _grid_lines(picture: Picture, fancy: bool) -> list[str]:
    board, edges = picture.board, picture.edges
    width = max(len(text) for row in (*board, edges.values()) for text in row)
    margin = 1 if edges else 0
    rows, cols = range(-margin, len(board) + margin), range(-margin, len(board[0]) + margin)
    signs = {}
    for small, large in picture.less:
        marks = "<>" if small[0] == large[0] else "^v"
        signs[min(small, large), max(small, large)] = _symbol(marks[small > large], fancy)

    def cell(r: int, c: int) -> str:
        inside = 0 <= r < len(board) and 0 <= c < len(board[0])
        text = _symbol(board[r][c] if inside else edges.get((r, c), ""), fancy).rjust(width)
        return _paint(text, _colour(picture, (r, c), text.strip())) if fancy else text

    lines = []
    for r in rows:
        gaps = [f" {signs.get(((r, c), (r, c + 1)), ' ')} " if signs else " " for c in cols]
        lines.append("".join(cell(r, c) + gap for c, gap in zip(cols, gaps)))
        if signs and r != rows[-1]:
            below = (signs.get(((r, c), (r + 1, c)), "").rjust(width) for c in cols)
            lines.append("   ".join(below))
    return lines


def _colour(picture: Picture, cell: Cell, text: str) -> str:
    if cell in picture.heat:
        return {0.0: _GREEN, 1.0: _RED}.get(picture.heat[cell], _CYAN)
    if cell in picture.edges:
        return _CYAN
    return _RED if text == "*" else _BOLD if cell in picture.given else ""
