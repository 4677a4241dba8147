"""What the file formats of Latin-square puzzles share."""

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
