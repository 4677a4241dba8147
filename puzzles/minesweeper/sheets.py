"""Reads a grid from a spreadsheet, where a zero is often left blank: `?,1,,1,?` is `?101?`.

A blank can also be padding, a spacer or a hidden cell. What tells them apart is that a game
opens every cell around a zero, so no zero touches a covered cell.
"""

import re
from collections.abc import Iterable
from itertools import chain, pairwise, product

from puzzles.common.geometry import AROUND, Cell, Grid
from puzzles.common.text import FILLER, Line, check_columns
from puzzles.minesweeper.legend import BLANK, CELL, Legend, check_cells
from puzzles.minesweeper.rules import DIGITS, MAX_CELLS

Size = tuple[int, int]

_KEEP = 'pass --zero " " if blanks are zeros'


def sheet_of(body: list[Line], raw: list[Line], named: Legend) -> "Sheet | None":
    """The table that holds the `body`, if it is one. `raw` has all lines."""
    if not (separator := _separator_of([raw[line.number - 1] for line in body])):
        return None

    def is_blank_row(line: Line) -> bool:
        return separator in line.text and not line.text.strip(FILLER)

    start, end = body[0].number - 1, body[-1].number
    while start and is_blank_row(raw[start - 1]):
        start -= 1
    while end < len(raw) and is_blank_row(raw[end]):
        end += 1
    numbers = {line.number for line in body}
    lines = [x for x in raw[start:end] if x.number in numbers or not x.text.strip(FILLER)]
    table = [[text.strip(FILLER) or BLANK for text in x.text.split(separator)] for x in lines]
    odd = {mark for mark in set(chain.from_iterable(table)) if not re.fullmatch(CELL, mark)}
    if not odd:
        return Sheet(lines, table, named)
    if any(re.search(r"[,;]\s*[,;]", line.text.strip(FILLER)) for line in body):
        # Only a spreadsheet has such gaps, so the fault lies with the cell.
        for line, cells in zip(lines, table):
            check_cells(line, cells)
    return None


def _separator_of(lines: list[Line]) -> str:
    """One that stands between cells or, failing that, beside them."""
    inner = "".join(line.text.strip(FILLER) for line in lines)
    whole = "".join(line.text for line in lines)
    return next((mark for text in (inner, whole) for mark in ",;\t" if mark in text), "")


class Sheet:
    """A table of cells, and which of its rows and columns are the position."""

    def __init__(self, lines: list[Line], table: list[list[str]], named: Legend) -> None:
        self._lines, self._lengths = lines, list(map(len, table))
        self._grid = grid = Grid(len(table), max(self._lengths))
        if grid.rows * grid.cols > MAX_CELLS:
            cause = f"a position has up to {MAX_CELLS:,} cells, not {grid.rows}x{grid.cols}"
            raise lines[0].error(cause)
        self._table = [row + [BLANK] * (grid.cols - len(row)) for row in table]
        self._filled_rows = [r for r, row in enumerate(self._table) if {*row} != {BLANK}]
        self._filled_cols = [c for c, col in enumerate(zip(*self._table)) if {*col} != {BLANK}]
        self._blanks_are_zeros = BLANK in named
        marks = set(chain.from_iterable(table))
        self.has_blanks = BLANK in marks or self._blanks_are_zeros
        marks.discard(BLANK)
        zeros = {"0", *(mark for mark in named if named[mark] == "0")}
        self._writes_zeros = bool(marks & zeros)
        self._covered = marks - zeros - {*DIGITS}

    def is_only_padded(self, size: Size) -> bool:
        """Whether a position of this size has no blank as a cell."""
        rows, cols = self._filled_rows, self._filled_cols
        return size == (len(rows), len(cols)) and not self._blanks_in(rows, cols)

    def has_size(self, size: Size) -> bool:
        return all(self._part_of_size(size))

    def read(self, size: Size | None = None) -> tuple[list[Line], list[list[str]]]:
        """The lines and cells of the position, of the `size` that a header gives, if any."""
        if size:
            rows, cols = self._part_of_size(size)
        elif self._blanks_are_zeros:
            rows, cols = [*range(self._grid.rows)], [*range(self._grid.cols)]
        else:
            rows, cols = self._rows_in_use(), self._cols_in_use()
        if not self._blanks_are_zeros:
            self._check_blanks(rows, cols)
            if not size:
                self._warn_of_margins(rows, cols)
        return [self._lines[r] for r in rows], [[self._table[r][c] for c in cols] for r in rows]

    def _part_of_size(self, size: Size) -> tuple[list[int], list[int]]:
        rows = _stretch(self._filled_rows, size[0], self._grid.rows)
        return rows, _stretch(self._filled_cols, size[1], self._grid.cols)

    def _rows_in_use(self) -> list[int]:
        filled, gaps = self._filled_rows, []
        for r in _gaps(filled):
            if self._lengths[r] > 1:
                gaps.append(r)
            elif not _is_spaced(filled) and self._hides_zeros(product([r], self._filled_cols)):
                self._lines[r].warn(f"this empty line is skipped; {_KEEP}")
        if gaps and self._are_spacers(product(gaps, self._filled_cols), filled):
            self._lines[gaps[0]].warn(f"this blank row is skipped as a spacer; {_KEEP}")
            return filled
        return sorted(filled + gaps)

    def _cols_in_use(self) -> list[int]:
        filled, gaps = self._filled_cols, _gaps(self._filled_cols)
        if gaps and self._are_spacers(product(self._filled_rows, gaps), filled):
            self._lines[0].warn(f"blank column {gaps[0] + 1} is skipped as a spacer; {_KEEP}")
            return filled
        return sorted(filled + gaps)

    def _are_spacers(self, blanks: Iterable[Cell], filled: list[int]) -> bool:
        """Whether blank rows or columns only set the `filled` ones apart."""
        return (self._writes_zeros or _is_spaced(filled)) and not self._could_be_zeros(blanks)

    def _could_be_zeros(self, blanks: Iterable[Cell]) -> bool:
        """Without any covered cell, the blanks are sooner the hidden ones."""
        around = (cell for blank in blanks for cell in self._grid.steps(blank, AROUND))
        touches_covered = any(self._table[r][c] in self._covered for r, c in around)
        return bool(self._covered) and not touches_covered

    def _hides_zeros(self, skipped: Iterable[Cell]) -> bool:
        return not self._writes_zeros and self._could_be_zeros(skipped)

    def _blanks_in(self, rows: list[int], cols: list[int]) -> list[Cell]:
        return [(r, c) for r, c in product(rows, cols) if self._table[r][c] == BLANK]

    def _check_blanks(self, rows: list[int], cols: list[int]) -> None:
        blanks = self._blanks_in(rows, cols)
        for r, c in blanks:
            if not self._could_be_zeros([(r, c)]):
                check_columns([self._lines[row] for row in self._filled_rows])
                cause = f"the blank in column {c + 1} may be a zero or a hidden cell"
                raise self._lines[r].error(f"{cause}; fill it in, or {_KEEP}")
        if blanks and self._writes_zeros:
            self._lines[blanks[0][0]].warn("a blank is read as 0, though other zeros are written")
        if short := [r for r, c in blanks if c >= self._lengths[r]]:
            self._lines[short[0]].warn("this short row is filled up with zeros")

    def _warn_of_margins(self, rows: list[int], cols: list[int]) -> None:
        """One above or on the left moves every cell, so it is named even if it is no zeros."""
        below, right = rows[-1] + 1, cols[-1] + 1
        has_lost = {
            "above": rows[0] > 0,
            "on the left": cols[0] > 0,
            "on the right": right < self._grid.cols and self._hides_zeros(product(rows, [right])),
            "below": below < self._grid.rows and self._hides_zeros(product([below], cols)),
        }
        if sides := " and ".join(side for side, is_lost in has_lost.items() if is_lost):
            cause = f"the blank margin {sides} is left out as padding, and cells count from within"
            self._lines[rows[0]].warn(f"{cause}; {_KEEP}")


def _gaps(filled: list[int]) -> list[int]:
    """The rows or columns between the `filled` ones."""
    return [index for before, after in pairwise(filled) for index in range(before + 1, after)]


def _is_spaced(filled: list[int]) -> bool:
    return all(after - before > 1 for before, after in pairwise(filled))


def _stretch(filled: list[int], wanted: int, available: int) -> list[int]:
    """The `wanted` rows or columns that hold the `filled` ones, or none if that is in doubt."""
    first, last = filled[0], filled[-1]
    if wanted == len(filled):
        return filled
    if wanted == last - first + 1:
        return [*range(first, last + 1)]
    if wanted == available or (first == 0 and last < wanted < available):
        return [*range(wanted)]
    return []
