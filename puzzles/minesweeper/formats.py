"""Minesweeper files: sized, plain grids and .mine."""

import re
from collections.abc import Callable

from attrs import frozen

from incsat import InputError
from puzzles.common.puzzle import File
from puzzles.common.text import FILLER, Line, data_lines, filled_lines, has_words, raw_lines
from puzzles.minesweeper.layouts import from_chat, from_lists, padded
from puzzles.minesweeper.legend import CELL, Legend, named_legend, translate
from puzzles.minesweeper.rules import DIGITS, HIDDEN, MAX_CELLS, Position

_FORMS = (
    "rows of 0-8, with . or ? hidden and !, F or * a mine, or with the characters given in "
    "--hidden, --mine and --zero; 'ROWS COLS MINES' or 'WIDTHxHEIGHTxMINES' may come first"
)
_STATED_TOTAL = r"(?i)\b(mines|bombs)\W{1,3}[0-9]|[0-9] ?(mines|bombs)\b"


@frozen
class _Header:
    """What the first `length` lines declare."""

    length: int
    rows: int
    cols: int
    mines: int | None = None
    is_sized: bool = False


def read(
    source: File,
    mines: int | None = None,
    hidden: str | None = None,
    *,
    mine: str | None = None,
    zero: str | None = None,
) -> Position:
    """Read a position in any of the formats from a file, or from standard input for "-".

    `mines` overrides the file's total. `hidden`, `mine` and `zero` name the characters of hidden
    cells, known mines and open zeros. A character may also be a negative number, as in "-1",
    and `zero` may be one space.
    """
    named, raw = named_legend(hidden, mine, zero), raw_lines(source)
    if not {"|", ":"} & {*named}:
        raw = from_chat(raw, next((mark for mark in named if named[mark] == HIDDEN), HIDDEN))
    filled, alphabet = filled_lines(raw), "#xhf" + "".join(named).lower()
    listed = None if "[" in named else from_lists(filled)
    lines = data_lines(listed or filled, "Minesweeper", _FORMS, alphabet)
    if listed:
        header, rows = None, _rows(lines, None, Line.fields)
    elif " " in named:
        header, lines = _spaced(lines, raw)
        rows = _rows(lines, header, lambda line: list(line.text))
    else:
        header = _header(lines, named)
        rows = _rows(lines, header)
    body = lines[header.length if header else 0 :]
    is_sized, total = (header.is_sized, header.mines) if header else (False, None)
    mines, kept = total if mines is None else mines, {line.number for line in lines}
    for skipped in (line for line in listed or filled if line.number not in kept):
        if header is None:  # A header would show that a row is missing.
            _check_is_no_row(skipped, len(rows[0]), alphabet)
        if mines is None and re.search(_STATED_TOTAL, skipped.text):
            skipped.warn("a total in a title or comment is not read; pass it with --mines")
    return Position(translate(body, rows, named, is_sized, total), mines)


def write(position: Position) -> str:
    grid, mines = position.grid, -1 if position.mines is None else position.mines
    rows = [" ".join(row).replace(HIDDEN, "-") for row in position.rows]
    return "\n".join([f"{grid.rows} {grid.cols} {mines}", *rows])


def _check_is_no_row(skipped: Line, cols: int, alphabet: str) -> None:
    """Refuse a comment that would pass for a row, and warn of any other line that looks so."""
    text = skipped.text.strip(FILLER)
    fields = re.split(r"[\s,;]+", text)
    fits = len(text) == cols if len(fields) == 1 else [*map(len, fields)] == [1] * cols
    if fits and text.startswith("//") and not has_words(text.lower(), {*alphabet}):
        cure = "name its characters, as in --zero /, or put words in the comment"
        raise skipped.error(f"this may be a comment or a row; {cure}")
    if fits or re.fullmatch(r"//+[0-8.?][/0-8.?]*", text):
        skipped.warn("this looks like a row, but is skipped as a title or comment")


def _spaced(lines: list[Line], raw: list[Line]) -> tuple[_Header | None, list[Line]]:
    """The header and lines of a grid with spaces for zeros, where "1 2 1" can be a row."""
    header = _declared(lines)
    if header and (body := lines[header.length :]):
        rows = padded(body, raw, header.cols)
        if len(rows) == header.rows or not re.fullmatch("[1-8 ]+", lines[0].text):
            return header, [*lines[: header.length], *rows]
    return None, padded(lines, raw, None)


def _header(lines: list[Line], named: Legend) -> _Header | None:
    header = _declared(lines)
    if header is None:
        return None
    # The first rows of a grid can be all digits, and look just like a header.
    cells = [line.cells() for line in lines]
    above, below = (set().union(*part) for part in (cells[: header.length], cells[header.length :]))
    is_numeric = any(re.fullmatch("-[1-9]", cell) for cell in [*below, *named])
    marks = {*DIGITS, "-1", *named} if is_numeric else {*DIGITS}
    if len({*map(len, cells)}) > 1 or not above <= marks or "-" in below:
        return header
    try:
        _rows(lines, header)
    except InputError:
        if header.cols == len(cells[0]) and header.rows >= len(lines):
            lines[0].warn("this is read as a row of clues; if it is a header, rows are missing")
        return None
    cure = "put a line like 'WIDTHxHEIGHTxMINES' or 'ROWS COLS -1' above the grid alone"
    raise lines[0].error(f"this may be a header or a row of clues; {cure}")


def _declared(lines: list[Line]) -> _Header | None:
    first, second = (" ".join(line.fields()) for line in [*lines, lines[0]][:2])
    number = "([0-9]{1,9})"
    if match := re.fullmatch(" ?[xX\u00d7] ?".join([number] * 3), first):
        return _Header(1, int(match[2]), int(match[1]), int(match[3]))
    if match := re.fullmatch(f"{number} {number}(?: (?:-1|{number}))?", first):
        return _Header(1, int(match[1]), int(match[2]), int(match[3]) if match[3] else None, True)
    if len(lines) > 1 and re.fullmatch(number, first) and re.fullmatch(number, second):
        return _Header(2, int(first), int(second))
    return None


def _rows(
    lines: list[Line], header: _Header | None, cells_of: Callable[[Line], list[str]] = Line.cells
) -> list[list[str]]:
    rows, cols = (header.rows, header.cols) if header else (len(lines), len(cells_of(lines[0])))
    if not 1 <= rows * cols <= MAX_CELLS:
        raise lines[0].error(f"a position has from 1 to {MAX_CELLS:,} cells, not {rows}x{cols}")
    body, table = lines[header.length if header else 0 :], []
    for line in body[:rows]:
        cells = cells_of(line)
        if odd := [cell for cell in cells if len(cell) != 1 and not re.fullmatch(CELL, cell)]:
            raise line.error(f"expected one character for each cell, found {odd[0][:20]!r}")
        if len(cells) != cols:
            raise line.error(f"expected {cols} cells, found {len(cells)}")
        table.append(cells)
    if len(body) != rows:
        raise (body[: rows + 1] or lines)[-1].error(f"expected {rows} rows, found {len(body)}")
    _check_columns(body, cols)
    return table


def _check_columns(lines: list[Line], cols: int) -> None:
    """In a table, an empty cell would let those after it slip into the wrong columns."""
    first = None
    for line in lines:
        used = [i for i, cell in enumerate(re.split("[\t,;]", line.text)) if cell.strip()]
        if len(used) == cols > 1 and used != (first := first or used):
            raise line.error("these cells are not under those above; fill in the empty ones")
