"""What the characters of a Minesweeper file stand for, where that is beyond doubt."""

import re
from collections.abc import Mapping, Sequence
from itertools import chain

from incsat import UsageError
from puzzles.common.geometry import AROUND, Grid
from puzzles.common.text import FILLER, Line, plain
from puzzles.minesweeper.rules import DIGITS, FLAG, HIDDEN, OFF_BOARD, SAFE

Legend = Mapping[str, str]
Rows = Sequence[Sequence[str]]

CELL = r"-[1-9]|."  # One character, or a negative number.
BLANK = " "  # A space, or an empty cell of a spreadsheet.

_FLAGS = "!Ff*\N{TRIANGULAR FLAG ON POST}\N{BOMB}\N{COLLISION SYMBOL}"
_SQUARE = r"[\u25a0-\u25ab\u25fb-\u25fe\u2b1b\u2b1c\U0001f532\U0001f533\U0001f7e5-\U0001f7eb]"
_SIZED = {"x": SAFE, "X": SAFE, "#": OFF_BOARD}
_ONLY_SIZED = "X is safe and # off the board only under 'ROWS COLS MINES', with - for hidden"
_CURE = "say what each is with --hidden, --mine or --zero CHARS"


def named_legend(hidden: str | None, mine: str | None, zero: str | None) -> Legend:
    """What the caller says of the characters."""
    legend: dict[str, str] = {}
    for characters, meaning in ((hidden, HIDDEN), (mine, FLAG), (zero, "0")):
        marks = [mark for mark in re.findall(CELL, plain(characters or "")) if mark not in FILLER]
        if (characters, meaning) == (BLANK, "0"):
            marks = [BLANK]
        elif characters and not marks:
            raise UsageError(f"{characters!r} cannot be a cell; replace it in the file")
        for mark in marks:
            if legend.setdefault(mark, meaning) != meaning:
                raise UsageError(f"{mark!r} is in more than one of --hidden, --mine and --zero")
    if hidden == "":  # No cell is hidden, so no dot is.
        legend.setdefault(".", "0")
    return legend


def check_cells(line: Line, cells: Sequence[str]) -> None:
    if odd := [cell for cell in cells if len(cell) != 1 and not re.fullmatch(CELL, cell)]:
        raise line.error(f"expected one character for each cell, found {odd[0][:20]!r}")


def translate(
    lines: Sequence[Line], rows: Rows, named: Legend, is_sized: bool, mines: int | None
) -> list[str]:
    """The rows in the characters of a `Position`. `is_sized` and `mines` come from the header."""
    shown = set(chain.from_iterable(rows))
    # Letter case makes no difference, unless the file has a named letter in both.
    named = {mark.swapcase(): to for mark, to in named.items() if mark not in shown} | {**named}
    legend = {digit: digit for digit in DIGITS} | dict.fromkeys(_FLAGS, FLAG) | named
    if HIDDEN not in named.values():
        legend |= _hidden_marks(lines, rows, legend, is_sized)
    elif "." in shown - {*legend} and not _marks(shown, legend, "0"):
        legend["."] = "0"
        _check_zero(lines, rows, ".", _marks(shown, legend, HIDDEN + FLAG))
    if BLANK in shown:  # It may be a stray one, or an indent.
        _check_zero(lines, rows, BLANK, _marks(shown, legend, HIDDEN + FLAG))
    # Elsewhere, x and # are as often mines or hidden cells. Where the flags are all the mines
    # that there are, that comes to the same.
    flags = sum(row.count(mark) for row in rows for mark in _marks(shown, legend, FLAG))
    dashes_are_hidden = "-" in shown and legend.get("-") == HIDDEN
    if is_sized and (dashes_are_hidden or flags == mines):
        legend = _SIZED | legend
    for line, text in zip(lines, rows):
        if mark := next((mark for mark in text if mark not in legend), None):
            aside = f" ({_ONLY_SIZED})" if mark in _SIZED else ""
            raise line.error(f"{mark.upper()!r} is no cell of a known kind{aside}; {_CURE}")
    return ["".join(map(legend.__getitem__, row)) for row in rows]


def _check_zero(lines: Sequence[Line], rows: Rows, mark: str, covered: set[str]) -> None:
    if (row := _row_beside(rows, mark, covered)) is not None:
        lines[row].warn(f"{mark!r} is read as 0, though one touches a covered cell; {_CURE}")


def _marks(shown: set[str], legend: Legend, meanings: str) -> set[str]:
    return {mark for mark in shown & {*legend} if legend[mark] in meanings}


def _row_beside(rows: Rows, mark: str, others: set[str]) -> int | None:
    """The first row in which `mark` touches one of the `others`."""
    grid = Grid(len(rows), len(rows[0]))
    for r, c in grid:
        if rows[r][c] == mark and any(rows[i][j] in others for i, j in grid.steps((r, c), AROUND)):
            return r
    return None


def _hidden_marks(lines: Sequence[Line], rows: Rows, legend: Legend, is_sized: bool) -> Legend:
    """Which of the characters outside the `legend` are hidden, and whether a dot is a zero."""
    shown = set(chain.from_iterable(rows))
    unknown = shown - {*legend}
    usual, crosses = unknown & {*".?-Hh"}, unknown & {*_SIZED}
    covered = _marks(shown, legend, FLAG) | usual | crosses

    def could_be_zero(mark: str) -> bool:
        """A game opens every cell around a zero."""
        return not _marks(shown, legend, "0") and _row_beside(rows, mark, covered - {mark}) is None

    # Other programs have -1 for a mine, and a square for a zero.
    lone = min(unknown) if len(unknown) == 1 else ""
    if lone == "-1" or (re.fullmatch(_SQUARE, lone) and not could_be_zero(lone)):
        lines[0].warn(f"{lone!r} is read as hidden; {_CURE}")
        return {lone: HIDDEN}
    if crosses and not is_sized and usual <= {"."}:
        if len(crosses) == 1 and (not usual or could_be_zero(".")):
            return dict.fromkeys(crosses, HIDDEN) | dict.fromkeys(usual, "0")
        doubtful = crosses | usual
    else:
        # A question mark may stand beside one other hidden character, but so may a zero.
        rivals = {mark.upper() for mark in usual - {"?"}}
        may_have_zeros = "?" in usual and any(map(could_be_zero, usual & {*".-"}))
        if len(rivals) < 2 and not may_have_zeros:
            return dict.fromkeys(usual, HIDDEN)
        doubtful = usual
    line = next(line for line, row in zip(lines, rows) if doubtful.intersection(row))
    marks = " and ".join(map(repr, sorted(doubtful)))
    raise line.error(f"cannot tell which characters are hidden, of {marks}; {_CURE}")
