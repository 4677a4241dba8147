"""Skyscrapers files: listed, drawn, and game IDs of Towers."""

import re
from collections.abc import Sequence

from puzzles.common.puzzle import File
from puzzles.common.text import Line, read_lines
from puzzles.latin.formats import clue_values, game_id, givens_in, size_of
from puzzles.latin.rules import Clue, Clues, Given
from puzzles.skyscrapers.rules import SIDES, Seen

_SIDE_LETTERS = dict(zip("GDLP", SIDES))


def read(source: File) -> Clues:
    """Read a puzzle in any of the formats from a file, or from standard input for "-"."""
    return parse(read_lines(source, "Skyscrapers"))


def parse(lines: list[Line]) -> Clues:
    if found := game_id(lines):
        size, _, description = found
        return _from_game_id(lines[0], size, description)
    if len(lines) == 1:
        raise lines[0].error("a puzzle needs more than this line; is the file cut short?")
    if lines[1].text.strip().lower().startswith("start"):
        raise lines[1].error("this is a Futoshiki file; use `puzzles futoshiki`")
    return _from_list(lines) if lines[1].fields()[0].isalpha() else _from_drawing(lines)


def _seen_from(side: str, values: Sequence[int]) -> list[Seen]:
    return [Seen(side, index, towers) for index, towers in enumerate(values) if towers]


def _from_list(lines: list[Line]) -> Clues:
    n = size_of(lines[0], " ".join(lines[0].fields()))
    missing = dict(_SIDE_LETTERS)
    clues: list[Clue] = []
    for line in lines[1:]:
        letter, *fields = line.fields()
        if (side := missing.pop(letter.upper(), None)) is None:
            raise line.error(f"expected one line each for G, D, L and P, found {letter[:20]!r}")
        clues += _seen_from(side, clue_values(line, fields, n, n))
    if missing:
        raise lines[-1].error(f"the line for {' and '.join(missing)} is missing")
    return Clues(n, clues)


def _from_drawing(lines: list[Line]) -> Clues:
    top, *rows, bottom = lines
    n = size_of(top, str(len(top.cells())))
    clues: list[Clue] = [*_seen_from("top", clue_values(top, top.cells(), n, n))]
    table = [clue_values(line, line.cells(), n + 2, n) for line in rows[:n]]
    if len(rows) != n:
        raise lines[: n + 3][-1].error(f"expected {n} rows between the top and bottom clues")
    clues += _seen_from("bottom", clue_values(bottom, bottom.cells(), n, n))
    clues += _seen_from("left", [values[0] for values in table])
    clues += _seen_from("right", [values[-1] for values in table])
    for row, values in enumerate(table):
        clues += givens_in(row, values[1:-1])
    return Clues(n, clues)


def _from_game_id(line: Line, n: int, description: str) -> Clues:
    if "/" not in description:
        raise line.error("this is no ID of Towers; for Unequal use `puzzles futoshiki`")
    edges, _, cells = description.replace(";", ",").partition(",")
    values = clue_values(line, [field or "0" for field in edges.split("/")], 4 * n, n)
    clues: list[Clue] = []
    for number, side in enumerate(SIDES):
        clues += _seen_from(side, values[number * n : (number + 1) * n])
    position = 0
    for token in re.findall(r"[0-9]+|[^_]", cells):
        if "a" <= token <= "z":
            position += ord(token) - ord("a") + 1
        else:
            clues.append(Given(divmod(position, n), line.integer(token, 1, n, "a given")))
            position += 1
    if cells and position != n * n:
        raise line.error(f"the givens cover {position} cells, not {n * n}")
    return Clues(n, clues)
