"""Minesweeper files: sized, plain grids and .mine."""

import re

from attrs import evolve, frozen

from incsat import InputError
from puzzles.common.geometry import AROUND
from puzzles.common.puzzle import File
from puzzles.common.text import Line, plain, read_lines
from puzzles.minesweeper.rules import DIGITS, FLAG, HIDDEN, MAX_CELLS, OFF_BOARD, SAFE, Position

_FLAGS = "!F*"
_USUAL_HIDDEN = ".?-H"


@frozen
class _Header:
    """What the first `length` lines declare."""

    length: int
    rows: int
    cols: int
    mines: int | None = None
    is_sized: bool = False


def read(source: File, mines: int | None = None, hidden: str | None = None) -> Position:
    """Read a position in any of the formats from a file, or from standard input for "-".

    `mines` overrides the file's total. `hidden` names the characters of hidden cells.
    """
    hidden = hidden and plain(hidden)
    position = parse(read_lines(source, "Minesweeper", alphabet="#xhf" + (hidden or "")), hidden)
    return position if mines is None else evolve(position, mines=mines)


def write(position: Position) -> str:
    grid, mines = position.grid, -1 if position.mines is None else position.mines
    rows = [" ".join(row).replace(HIDDEN, "-") for row in position.rows]
    return "\n".join([f"{grid.rows} {grid.cols} {mines}", *rows])


def parse(lines: list[Line], hidden: str | None = None) -> Position:
    header = _header(lines)
    if header is None:
        return _position(lines, None, hidden)
    # The first rows of a grid can be all digits, and look just like a header.
    could_be_grid = len({len(line.cells()) for line in lines}) == 1 and not any(
        set(line.cells()) - {*DIGITS} if index < header.length else "-" in line.text
        for index, line in enumerate(lines)
    )
    try:
        declared = _position(lines, header, hidden)
    except InputError:
        if could_be_grid:
            return _position(lines, None, hidden)
        raise
    if could_be_grid:
        cure = "put a line like 'WIDTHxHEIGHTxMINES' or 'ROWS COLS -1' above the grid alone"
        raise lines[0].error(f"this may be a header or a row of clues; {cure}")
    return declared


def _header(lines: list[Line]) -> _Header | None:
    first, second = (" ".join(line.fields()) for line in [*lines, lines[0]][:2])
    number = "([0-9]{1,9})"
    if match := re.fullmatch(" ?[xX\u00d7] ?".join([number] * 3), first):
        return _Header(1, int(match[2]), int(match[1]), int(match[3]))
    if match := re.fullmatch(f"{number} {number}(?: (?:-1|{number}))?", first):
        return _Header(1, int(match[1]), int(match[2]), int(match[3]) if match[3] else None, True)
    if len(lines) > 1 and re.fullmatch(number, first) and re.fullmatch(number, second):
        return _Header(2, int(first), int(second))
    return None


def _position(lines: list[Line], header: _Header | None, hidden: str | None) -> Position:
    rows, cols = (header.rows, header.cols) if header else (len(lines), len(lines[0].cells()))
    if not 1 <= rows * cols <= MAX_CELLS:
        raise lines[0].error(f"a position has from 1 to {MAX_CELLS:,} cells, not {rows}x{cols}")
    body, texts = lines[header.length if header else 0 :], []
    for line in body[:rows]:
        cells = [cell.upper() for cell in line.cells()]
        if long := next((cell for cell in cells if len(cell) != 1), None):
            raise line.error(f"expected one character for each cell, found {long[:20]!r}")
        if len(cells) != cols:
            raise line.error(f"expected {cols} cells, found {len(cells)}")
        texts.append("".join(cells))
    if len(body) != rows:
        raise (body[: rows + 1] or lines)[-1].error(f"expected {rows} rows, found {len(body)}")

    shown = set("".join(texts))
    is_guess = hidden is None and not ((header and header.is_sized) or "-" in shown)
    if is_guess and shown & {SAFE, OFF_BOARD}:
        meaning = _meaning(SAFE + OFF_BOARD)
    else:
        is_guess, meaning = False, _meaning(_USUAL_HIDDEN if hidden is None else hidden.upper())
    for line, text in zip(body, texts):
        if unknown := [character for character in text if character not in meaning]:
            raise line.error(
                f"{unknown[0]!r} is no cell; if it is a hidden one, pass --hidden CHARS"
            )
    table = str.maketrans(meaning)
    position = Position([text.translate(table) for text in texts], header.mines if header else None)
    if is_guess:
        _confirm_guess(position, body, texts)
    return position


def _meaning(hidden: str) -> dict[str, str]:
    itself = {character: character for character in DIGITS + SAFE + OFF_BOARD}
    return itself | {".": "0"} | dict.fromkeys(_FLAGS, FLAG) | dict.fromkeys(hidden, HIDDEN)


def _confirm_guess(position: Position, lines: list[Line], texts: list[str]) -> None:
    """Reading x or # as hidden and a dot as 0 is certain only if the dots behave as zeros do."""
    shown = set("".join(texts))
    is_mixed = shown >= {SAFE, OFF_BOARD} or shown >= {".", "0"}
    for r, c in position.grid:
        around = (position[cell] for cell in position.grid.steps((r, c), AROUND))
        is_open_zero = texts[r][c] != "." or not {HIDDEN, FLAG}.intersection(around)
        if not is_open_zero or (is_mixed and position[r, c] == HIDDEN):
            raise lines[r].error("cannot tell which characters are hidden; pass --hidden CHARS")
