"""What the file formats of Latin-square puzzles share."""

import re
from collections.abc import Sequence

from puzzles.common.text import Line
from puzzles.latin.rules import MAX_SIZE, Given

BLANKS = ("0", ".", "_", "-")


def size_of(line: Line, field: str) -> int:
    return line.integer(field, 1, MAX_SIZE, "the size")


def clue_values(line: Line, fields: Sequence[str], count: int, size: int) -> list[int]:
    """Exactly `count` numbers from 1 to `size`, with 0 for a blank."""
    if len(fields) != count:
        raise line.error(f"expected {count} values, found {len(fields)}")
    return [0 if text in BLANKS else line.integer(text, 0, size, "a value") for text in fields]


def givens_in(row: int, values: Sequence[int]) -> list[Given]:
    return [Given((row, col), value) for col, value in enumerate(values) if value]


def game_id(lines: Sequence[Line]) -> tuple[int, str, str] | None:
    """The size, parameters and description of an ID from Simon Tatham's collection."""
    text = "".join("".join(line.text.split()) for line in lines).lower()
    match = re.fullmatch(r"([0-9]+)([a-z]*):(.*)", text)
    if not match or ":" not in lines[0].text:
        return None
    return size_of(lines[0], match[1]), match[2], match[3].rstrip(",;")
