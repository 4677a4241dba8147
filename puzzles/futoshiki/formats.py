"""Futoshiki files: listed, drawn, in three blocks, on one line, and game IDs of Unequal."""

import re
from collections.abc import Iterator
from itertools import islice

from puzzles.common.geometry import Cell, Grid
from puzzles.common.puzzle import File
from puzzles.common.text import FILLER, Line, check_columns
from puzzles.futoshiki.rules import Less
from puzzles.latin.formats import BLANKS, clue_values, givens_in, size_of
from puzzles.latin.game_ids import game_id, puzzle_lines
from puzzles.latin.rules import MAX_SIZE, Clue, Clues, Given

_FORMS = (
    "drawn rows like '0 < 0   3' with ^ and v between them; a size, START:, rows, REL: and pairs "
    "like A2;A1; three blocks (cells, signs across, signs down); one line like 0<0->0-2; "
    "or an Unequal game ID, link or save file"
)
_ACROSS, _DOWN = (0, 1), (1, 0)
_GREATER_THAN = {"u": (-1, 0), "r": (0, 1), "d": (1, 0), "l": (0, -1)}
_VERTICAL_SIGNS = re.compile(r"[\s,;^vV]+")
# As a spreadsheet may write it. Elsewhere, 1.0 is three cells.
_DECIMAL_CELL = r"(?<![^\t,;])([0-9]{1,2}(?:\.0+|E\+00))[\t,;]"
_CLEAR_DISTANCE = 3  # A sign may miss its cell by a character, if the next cell is this far off.


def read(source: File) -> Clues:
    """Read a puzzle in any of the formats from a file, or from standard input for "-".

    A `source` that names no file may be the puzzle itself, on one line.

    >>> read("2:0,0L,0,0,").items
    (Less(small=(0, 0), large=(0, 1)),)
    """
    return parse(puzzle_lines(source, "Futoshiki", _FORMS, alphabet="v"))


def parse(lines: list[Line]) -> Clues:
    if found := game_id(lines):
        return _from_game_id(lines[0], *found)
    second = lines[:2][-1]
    if _is_keyword(second, "start"):
        return _from_list(lines)
    if re.match(r"\s*[GDLP]\b", second.text, re.IGNORECASE):
        raise second.error("this is a Skyscrapers file; use `puzzles skyscrapers`")
    if re.fullmatch(r"\s*[2-9][\s,;]*", lines[0].text):
        raise second.error("expected 'START:' after the size")
    rows = [[token[0] for token in _tokens(line)] for line in lines]
    if _is_compact(rows):
        return _from_compact(lines, rows)
    if _is_in_blocks(rows):
        return _from_blocks(lines, rows)
    return _from_drawing(lines)


def _is_keyword(line: Line, word: str) -> bool:
    return line.text.strip(" \t,;:").lower() == word


def _from_list(lines: list[Line]) -> Clues:
    n = size_of(lines[0], " ".join(lines[0].fields()))
    clues: list[Clue] = []
    for row, line in enumerate(lines[2 : n + 2]):
        if _is_keyword(line, "rel"):
            raise line.error(f"expected {n} rows before 'REL:', found {row}")
        clues += givens_in(row, clue_values(line, line.fields(), n, n))
    if len(lines) < n + 3 or not _is_keyword(lines[n + 2], "rel"):
        raise lines[: n + 3][-1].error(f"expected {n} rows and then 'REL:'")
    for line in lines[n + 3 :]:
        if len(names := line.fields()) != 2:
            raise line.error("expected two cells, the smaller first, like A2;A1")
        clues.append(Less(_cell(line, names[0], n), _cell(line, names[1], n)))
    return Clues(n, clues)


def _cell(line: Line, name: str, n: int) -> Cell:
    match = re.fullmatch(r"([A-Za-z])([0-9]{1,2})", name)
    if match and (cell := (ord(match[1].upper()) - ord("A"), int(match[2]) - 1)) in Grid(n, n):
        return cell
    raise line.error(f"{name[:20]!r} is no cell from A1 to {chr(ord('A') + n - 1)}{n}")


def _from_game_id(line: Line, n: int, parameters: str, description: str) -> Clues:
    if parameters.startswith("a"):
        raise line.error("this is an ID of Adjacent, which is another puzzle")
    if "/" in description:
        raise line.error("this is an ID of Towers; use `puzzles skyscrapers`")
    entries = re.split("[,;]", description)
    if len(entries) != n * n:
        raise line.error(f"expected {n * n} cells, found {len(entries)}")
    clues: list[Clue] = []
    for (r, c), entry in zip(Grid(n, n), entries):
        number = entry.rstrip("urdl")
        clues += [Given((r, c), value) for value in clue_values(line, [number], 1, n) if value]
        for letter in entry[len(number) :]:
            if not (neighbour := Grid(n, n).steps((r, c), [_GREATER_THAN[letter]])):
                raise line.error(f"{entry.upper()!r} in row {r + 1} points off the board")
            clues.append(Less(neighbour[0], (r, c)))
    return Clues(n, clues)


def _tokens(line: Line) -> list[re.Match[str]]:
    """Numbers and signs with their columns. A separator moves on to a tab stop, as in a table."""
    return list(re.finditer(r"[0-9]+|\S", re.sub("[,;]", "\t", line.text).expandtabs()))


def _signs(line: Line, marks: list[str], row: int, step: Cell, signs: str) -> Iterator[Less]:
    """A mark for each cell and the one a `step` on. `signs` has pairs: for less, for greater."""
    for col, mark in enumerate(marks):
        if mark in BLANKS:
            continue
        if mark.lower() not in signs:
            raise line.error(f"expected {', '.join(signs)} or no sign, found {mark[:20]!r}")
        cell, other = (row, col), (row + step[0], col + step[1])
        yield Less(cell, other) if mark in signs[::2] else Less(other, cell)


def _is_compact(rows: list[list[str]]) -> bool:
    """Cells and signs alternate, on one line or with a line for the signs below each row."""
    first, n = rows[0], (len(rows[0]) + 1) // 2
    if len(rows) == 1:
        return len(first) > 1 and first[1] in "<>-"
    is_shaped = [len(row) for row in rows] == [2 * n - 1, n] * (n - 1) + [2 * n - 1]
    return is_shaped and set(first[1::2]).union(*rows[1::2]) <= {*"<>^vV-"}


def _from_compact(lines: list[Line], rows: list[list[str]]) -> Clues:
    marks = [mark for row in rows for mark in row]
    sizes = {n * n + 2 * n * (n - 1): n for n in range(1, MAX_SIZE + 1)}  # By cells and signs.
    if (n := sizes.get(len(marks))) is None:
        raise lines[0].error(f"expected 8, 21, 40, 65, ... cells and signs, found {len(marks)}")
    clues: list[Clue] = []
    unread, last = iter(marks), len(lines) - 1
    for row in range(n):
        line, below = lines[min(2 * row, last)], lines[min(2 * row + 1, last)]
        across, down = list(islice(unread, 2 * n - 1)), list(islice(unread, n))
        cells = ["0" if cell in "xX" else cell for cell in across[::2]]
        clues += givens_in(row, clue_values(line, cells, n, n))
        clues += _signs(line, across[1::2], row, _ACROSS, "<>")
        clues += _signs(below, down, row, _DOWN, "<>^v")
    return Clues(n, clues)


def _is_in_blocks(rows: list[list[str]]) -> bool:
    """A whole square without a sign, and then a row that is one shorter."""
    n = len(rows[0])
    is_bare = all(mark not in "<>^vV" for row in rows[:n] for mark in row)
    return is_bare and len(rows) > n and len(rows[n]) == n - 1


def _from_blocks(lines: list[Line], rows: list[list[str]]) -> Clues:
    n = size_of(lines[0], str(len(rows[0])))
    if len(rows) != 3 * n - 1:
        cause = f"expected {n} rows of cells, {n} of signs across and {n - 1} of signs down"
        raise lines[: 3 * n][-1].error(cause)
    clues: list[Clue] = []
    for index, (line, marks) in enumerate(zip(lines, rows)):
        block, row = divmod(index, n)
        if block == 0:
            clues += givens_in(row, clue_values(line, marks, n, n))
            continue
        count, step, signs = (n - 1, _ACROSS, "<>") if block == 1 else (n, _DOWN, "^v")
        if len(marks) != count:
            raise line.error(f"expected {count} signs, with 0 for none, found {len(marks)}")
        clues += _signs(line, marks, row, step, signs)
    return Clues(n, clues)


def _from_drawing(lines: list[Line]) -> Clues:
    if decimal := re.search(_DECIMAL_CELL, lines[0].text.strip(FILLER)):
        raise lines[0].error(f"expected a whole number in each cell, found {decimal[1]!r}")
    n = size_of(lines[0], str(sum(token[0] not in "<>" for token in _tokens(lines[0]))))
    clues: list[Clue] = []
    row, above = 0, None
    for line in lines:
        if not _VERTICAL_SIGNS.fullmatch(line.text):
            if row == n:
                raise line.error(f"expected {n} rows, as the first has {n} cells")
            above = [token for token in _tokens(line) if token[0] not in "<>"]
            clues += givens_in(row, clue_values(line, [token[0] for token in above], n, n))
            clues += _signs_within(line, row)
            row += 1
        elif above and row < n:
            clues += _signs_below(line, row - 1, above)
            above = None
        else:
            raise line.error("signs like ^ and v belong on one line between two rows")
    if row < n:
        raise lines[-1].error(f"expected {n} rows, found {row}")
    if not any(re.search("[<>^vV]", line.text) for line in lines):  # Signs take columns too.
        check_columns(lines)
    return Clues(n, clues)


def _signs_within(line: Line, row: int) -> Iterator[Less]:
    shape = "".join(token[0] if token[0] in "<>" else "0" for token in _tokens(line))
    if not re.fullmatch("0([<>]?0)*", shape):
        raise line.error("a < or > must stand between two cells")
    for sign in re.finditer("[<>]", shape):
        col = shape.count("0", 0, sign.start())
        left, right = (row, col - 1), (row, col)
        yield Less(left, right) if sign[0] == "<" else Less(right, left)


def _signs_below(line: Line, row: int, cells: list[re.Match[str]]) -> Iterator[Less]:
    for sign in _tokens(line):
        offsets = [max(c.start() - sign.start(), sign.end() - c.end(), 0) for c in cells]
        nearest, second = sorted(offsets)[:2]
        is_close = nearest == 1 and second >= _CLEAR_DISTANCE
        if nearest and not is_close:
            raise line.error(f"the {sign[0]} in column {sign.end()} is not under a cell")
        col = offsets.index(nearest)
        upper, lower = (row, col), (row + 1, col)
        yield Less(upper, lower) if sign[0] == "^" else Less(lower, upper)
