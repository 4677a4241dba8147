"""Skyscrapers files: listed, drawn, bare clues, and game IDs of Towers."""

import re
from collections.abc import Sequence

from attrs import evolve

from incsat import UsageError
from puzzles.common.puzzle import File
from puzzles.common.text import FILLER, Line
from puzzles.latin.formats import clue_values, givens_in, size_of
from puzzles.latin.game_ids import game_id, puzzle_lines
from puzzles.latin.rules import Clue, Clues, Given
from puzzles.skyscrapers.model import Skyscrapers
from puzzles.skyscrapers.rules import SIDES, Seen

ORDERS = {"sides": "top, bottom, left, right", "clockwise": "round the board from the top left"}

_FORMS = (
    "a drawn square with its clues around it; a size and lines for G, D, L and P; 4n bare clues "
    "on one line, on four or in brackets; a Towers game ID, link or save file; "
    "or a puzz.link address"
)
_SIDE_LETTERS = dict(zip("GDLP", SIDES))


def read(source: File, order: str | None = None) -> Clues:
    """Read a puzzle in any of the formats from a file, or from standard input for "-".

    A `source` that names no file may be the puzzle itself, on one line. `order` is that of bare
    clues: "sides" or "clockwise". Without it both are solved, and if just one has a solution it
    is taken, with a warning.

    >>> read("3:3///////////").items
    (Seen(side='top', index=0, towers=3),)
    """
    if order not in (None, *ORDERS):
        raise UsageError(f"unknown order {order!r}; choose from {', '.join(ORDERS)}")
    return parse(puzzle_lines(source, "Skyscrapers", _FORMS), order)


def parse(lines: list[Line], order: str | None = None) -> Clues:
    if found := game_id(lines):
        size, _, description = found
        return _from_game_id(lines[0], size, description)
    if lines[0].text.lstrip(FILLER).startswith(("[", "(")):
        return _from_bare_clues(_bracketed(lines), order)
    if len(lines) == 1:
        return _from_bare_clues(lines, order)
    if lines[1].text.strip().lower().startswith("start"):
        raise lines[1].error("this is a Futoshiki file; use `puzzles futoshiki`")
    if lines[1].fields()[0].isalpha():
        return _from_list(lines)
    # In a drawing, the second line is two longer than the first.
    if len(lines) == 4 and len(lines[0].cells()) == len(lines[1].cells()):
        return _from_bare_clues(lines, order)
    return _from_drawing(lines)


def _seen_from(side: str, values: Sequence[int]) -> list[Seen]:
    return [Seen(side, index, towers) for index, towers in enumerate(values) if towers]


def _in_order(values: Sequence[int], order: str) -> list[Clue]:
    n = len(values) // 4
    sides = [values[start : start + n] for start in range(0, 4 * n, n)]
    if order == "clockwise":
        top, right, bottom, left = sides
        sides = [top, bottom[::-1], left[::-1], right]
    return [clue for side, towers in zip(SIDES, sides) for clue in _seen_from(side, towers)]


def _bracketed(lines: list[Line]) -> list[Line]:
    """A line for each innermost list."""
    text = " ".join(line.text.strip(FILLER) for line in lines).replace("(", "[").replace(")", "]")
    if text.count("[") != text.count("]"):
        raise lines[-1].error("the brackets do not match; is the file cut short?")
    lists = [part for part in re.split(r"[][]", text) if part.strip(FILLER)]
    if len(lists) not in (1, 4):
        raise lines[0].error(f"expected one list of clues or four, found {len(lists)}")
    return [evolve(lines[0], text=part) for part in lists]


def _from_bare_clues(lines: list[Line], order: str | None) -> Clues:
    first, count = lines[0], len(lines[0].cells())
    if gapped := [line for line in lines if re.search(r"\t *\t", line.text.strip(FILLER))]:
        gapped[0].warn("an empty cell is skipped; write 0 if it is a place without a clue")
    if count * len(lines) % 4:
        raise first.error(f"expected as many clues for each of four sides, found {count} in all")
    n = size_of(first, str(count * len(lines) // 4))
    values = [value for line in lines for value in clue_values(line, line.cells(), count, n)]
    readings = {name: Clues(n, _in_order(values, name)) for name in ORDERS}
    if order or readings["sides"] == readings["clockwise"]:
        return readings[order or "sides"]
    solvable = [name for name, clues in readings.items() if Skyscrapers(clues).solve()]
    if len(solvable) != 1:
        which = "both orders" if solvable else "neither order"
        choices = " or ".join(f"--order {name} ({words})" for name, words in ORDERS.items())
        raise first.error(f"these clues have a solution in {which}; pass {choices}")
    (order,) = solvable
    first.warn(f"read as --order {order} ({ORDERS[order]}), the only order with a solution")
    return readings[order]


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
    clues = _in_order(values, "sides")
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
