"""Minesweeper files: sized, plain grids and .mine."""

from __future__ import annotations

import re
from collections.abc import Callable

from attrs import frozen

from incsat import InputError
from puzzles.common.puzzle import File
from puzzles.common.text import (
    FILLER,
    Line,
    check_columns,
    data_lines,
    filled_lines,
    has_words,
    raw_lines,
    unfenced,
)
from puzzles.minesweeper.layouts import from_chat, from_lists, padded
from puzzles.minesweeper.legend import BLANK, CELL, Legend, check_cells, named_legend, translate
from puzzles.minesweeper.rules import DIGITS, HIDDEN, MAX_CELLS, Position
from puzzles.minesweeper.sheets import sheet_of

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


@frozen
class _Table:
    """The cells of a position as the file has them, and the line of each row."""

    header: _Header | None
    lines: list[Line]
    rows: list[list[str]]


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
    and `zero` may be one space, which also stands for the blank cells of a spreadsheet.

    >>> from pathlib import Path
    >>> _ = Path("game.mine").write_text("3x1x1\\n1HH")
    >>> read("game.mine")
    Position(rows=('1??',), mines=1)
    """
    named, raw = named_legend(hidden, mine, zero), raw_lines(source)
    if "`" not in named:
        raw = unfenced(raw)
    if not {"|", ":"} & {*named}:
        raw = from_chat(raw, next((mark for mark in named if named[mark] == HIDDEN), HIDDEN))
    filled, alphabet = filled_lines(raw), "#xhf" + "".join(named).lower()
    listed = None if "[" in named else from_lists(filled)
    lines = data_lines(listed or filled, "Minesweeper", _FORMS, alphabet)
    if listed:
        table = _table(lines, None, Line.fields)
    elif sheet := _from_sheet(lines, raw, named):
        table, named = sheet, {**named, BLANK: "0"}
    elif BLANK in named:
        table = _from_spaced(lines, raw)
    else:
        table = _table(lines, _header(lines, named))
    header = table.header
    is_sized, total = (header.is_sized, header.mines) if header else (False, None)
    mines = total if mines is None else mines
    kept = {line.number for line in lines}
    for skipped in (line for line in listed or filled if line.number not in kept):
        if header is None:  # A header would show that a row is missing.
            _check_is_no_row(raw[skipped.number - 1], len(table.rows[0]), alphabet)
        if mines is None and re.search(_STATED_TOTAL, skipped.text):
            skipped.warn("a total in a title or comment is not read; pass it with --mines")
    return Position(translate(table.lines, table.rows, named, is_sized, total), mines)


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
    if not text.startswith(("//", "# ")) and _is_damaged_row(skipped, cols):
        raise skipped.error("this is either a damaged row or a title; start a title with //")
    if fits or re.fullmatch(r"//+[0-8.?][/0-8.?]*", text):
        skipped.warn("this looks like a row, but is skipped as a title or comment")


def _is_damaged_row(line: Line, cols: int) -> bool:
    """Whether it is a row of a table with one word among its cells, such as NaN or #REF!."""
    fields = [field.strip() for field in re.split("[\t,;]", line.text)]
    cells = [field for field in fields if re.fullmatch(CELL, field)]
    words = len(fields) - len(cells) - fields.count("")
    return words == 1 and 2 <= len(cells) < cols <= len(fields)


def _from_sheet(lines: list[Line], raw: list[Line], named: Legend) -> _Table | None:
    """The grid of a spreadsheet with blanks, where "1,2,1,," can be a header or a row."""
    header = _declared(lines)
    if header and (body := lines[header.length :]):
        sheet, size = sheet_of(body, raw, named), (header.rows, header.cols)
        if not sheet or (sheet.is_only_padded(size) and BLANK not in named):
            return None
        could_be_row = re.fullmatch(r"[0-8](?:[\t,;]+ ?(?:[0-8]|-1))*", lines[0].text.strip(FILLER))
        if sheet.has_size(size):
            if could_be_row:
                lines[0].warn("this is read as a header, since the grid has that size")
            return _Table(header, *sheet.read(size))
        if sheet.has_blanks and not could_be_row:
            cause = f"the grid below does not have {header.rows} rows of {header.cols} cells"
            raise lines[0].error(cause)
    sheet = sheet_of(lines, raw, named)
    if not sheet or not sheet.has_blanks:
        return None
    table = _Table(None, *sheet.read())
    if header:
        _warn_if_cut_short(header, table.lines, len(table.rows[0]))
    return table


def _from_spaced(lines: list[Line], raw: list[Line]) -> _Table:
    """A grid with spaces for zeros, where "1 2 1" can be a row."""

    def characters(line: Line) -> list[str]:
        return list(line.text)

    header = _declared(lines)
    if header and (body := lines[header.length :]):
        rows = padded(body, raw, header.cols)
        if len(rows) == header.rows or not re.fullmatch("[1-8 ]+", lines[0].text):
            return _table([*lines[: header.length], *rows], header, characters)
    return _table(padded(lines, raw, None), None, characters)


def _warn_if_cut_short(header: _Header, lines: list[Line], cols: int) -> None:
    if header.cols == cols and header.rows >= len(lines):
        lines[0].warn("this is read as a row of clues; if it is a header, rows are missing")


def _header(lines: list[Line], named: Legend) -> _Header | None:
    header = _declared(lines)
    if header is None:
        return None
    # The first rows of a grid can be all digits, and look just like a header.
    cells = [line.cells() for line in lines]
    above, below = set().union(*cells[: header.length]), set().union(*cells[header.length :])
    is_numeric = any(re.fullmatch("-[1-9]", cell) for cell in [*below, *named])
    marks = {*DIGITS, "-1", *named} if is_numeric else {*DIGITS}
    could_be_rows = len({*map(len, cells)}) == 1 and above <= marks and "-" not in below
    if not could_be_rows:
        return header
    try:
        _table(lines, header)
    except InputError:
        _warn_if_cut_short(header, lines, len(cells[0]))
        return None
    cure = "put a line like 'WIDTHxHEIGHTxMINES' or 'ROWS COLS -1' above the grid alone"
    raise lines[0].error(f"this may be a header or a row of clues; {cure}")


def _declared(lines: list[Line]) -> _Header | None:
    """What the first lines say if they are a header: WxHxM, 'ROWS COLS [MINES]', or a size each."""
    first, *rest = (" ".join(re.split(r"[\s,;]+", line.text.strip(FILLER))) for line in lines[:2])
    number = "([0-9]{1,9})"
    if match := re.fullmatch(" ?[xX\u00d7] ?".join([number] * 3), first):
        return _Header(1, int(match[2]), int(match[1]), int(match[3]))
    if match := re.fullmatch(f"{number} {number}(?: (?:-1|{number}))?", first):
        return _Header(1, int(match[1]), int(match[2]), int(match[3]) if match[3] else None, True)
    if rest and re.fullmatch(number, first) and re.fullmatch(number, rest[0]):
        return _Header(2, int(first), int(rest[0]))
    return None


def _table(
    lines: list[Line], header: _Header | None, cells_of: Callable[[Line], list[str]] = Line.cells
) -> _Table:
    rows, cols = (header.rows, header.cols) if header else (len(lines), len(cells_of(lines[0])))
    if not 1 <= rows * cols <= MAX_CELLS:
        raise lines[0].error(f"a position has from 1 to {MAX_CELLS:,} cells, not {rows}x{cols}")
    body, table = lines[header.length if header else 0 :], []
    for line in body[:rows]:
        cells = cells_of(line)
        check_cells(line, cells)
        if len(cells) != cols:
            raise line.error(f"expected {cols} cells, found {len(cells)}")
        table.append(cells)
    if len(body) != rows:
        raise (body[: rows + 1] or lines)[-1].error(f"expected {rows} rows, found {len(body)}")
    check_columns(body)
    return _Table(header, body, table)
