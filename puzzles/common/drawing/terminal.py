"""Pictures as text."""

import os
from typing import TextIO

from puzzles.common.drawing.picture import CHESS_SYMBOLS, HOLE, Picture, borders, file_name, margins
from puzzles.common.geometry import Cell, Grid

_TERMINAL_SYMBOLS = CHESS_SYMBOLS | {"^": "\u2227", "v": "\u2228", ".": "\u00b7"}
_ON_SQUARES = CHESS_SYMBOLS | {".": " "}
_BOLD, _CYAN, _GREEN, _RED = "1", "36", "32", "31"
_SQUARES = ("30;48;5;223", "30;48;5;180")
_TINT, _MARK, _SHADE = "30;48;5;153", "1;30;48;5;214", "7"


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
    return "\n".join(lines).rstrip("\n")


def _symbol(text: str, fancy: bool) -> str:
    return _TERMINAL_SYMBOLS.get(text, text) if fancy else text


def _paint(text: str, colour: str) -> str:
    return f"\x1b[{colour}m{text}\x1b[0m" if colour else text


def _chess_lines(picture: Picture, fancy: bool) -> list[str]:
    rows, margin = len(picture.board), len(str(len(picture.board)))
    files = [file_name(col) for col in range(len(picture.board[0]))]
    width = max(1, *(max(map(len, row)) for row in picture.board))

    def square(r: int, c: int, text: str) -> str:
        if not fancy:
            return _plain(picture, (r, c), text).rjust(width)
        if text == HOLE:
            return " " * (width + 2)
        colour = _highlight(picture, (r, c)) or _SQUARES[(rows - r + c) % 2]
        return _paint(f" {_ON_SQUARES.get(text, text):>{width}} ", colour)

    lines = []
    for r, row in enumerate(picture.board):
        squares = [square(r, c, text) for c, text in enumerate(row)]
        lines.append(f"{rows - r:>{margin}}  {('' if fancy else ' ').join(squares)}")
    if len(files[-1]) <= width:
        gap = "  " if fancy else " "
        lines.append(" " * (margin + 1) + gap + gap.join(file.rjust(width) for file in files))
    return lines


def _plain(picture: Picture, cell: Cell, text: str) -> str:
    return HOLE if text == "." and cell in picture.shaded else text


def _grid_lines(picture: Picture, fancy: bool) -> list[str]:
    board, edges = picture.board, picture.edges
    width = max(len(text) for row in (*board, edges.values()) for text in row)
    above, below, left, right = margins(picture)
    rows, cols = range(-above, len(board) + below), range(-left, len(board[0]) + right)
    inner = Grid(len(board), len(board[0]))
    walls = [(a, b) for a, b in borders(picture) if a in inner and b in inner]
    signs = {(a, b): "|" if a[0] == b[0] else "-" * width for a, b in walls}
    for small, large in picture.less:
        marks = "<>" if small[0] == large[0] else "^v"
        signs[min(small, large), max(small, large)] = _symbol(marks[small > large], fancy)

    def cell(r: int, c: int) -> str:
        text = _plain(picture, (r, c), board[r][c]) if (r, c) in inner else edges.get((r, c), "")
        text = _symbol(text, fancy).rjust(width)
        return _paint(text, _colour(picture, (r, c), text.strip())) if fancy else text

    lines = []
    for r in rows:
        gaps = [f" {signs.get(((r, c), (r, c + 1)), ' ')} " if signs else " " for c in cols]
        lines.append("".join(cell(r, c) + gap for c, gap in zip(cols, gaps)))
        if signs and r != rows[-1]:
            between = (signs.get(((r, c), (r + 1, c)), "").rjust(width) for c in cols)
            lines.append("   ".join(between))
    return lines


def _highlight(picture: Picture, cell: Cell) -> str:
    layers = (picture.marked, _MARK), (picture.tinted, _TINT), (picture.shaded, _SHADE)
    return next((colour for cells, colour in layers if cell in cells), "")


def _colour(picture: Picture, cell: Cell, text: str) -> str:
    if highlight := _highlight(picture, cell):
        return highlight
    if cell in picture.heat:
        return {0.0: _GREEN, 1.0: _RED}.get(picture.heat[cell], _CYAN)
    if cell in picture.edges:
        return _CYAN
    return _RED if text == "*" else _BOLD if cell in picture.given else ""
