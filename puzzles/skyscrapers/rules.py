"""Skyscrapers' own clue."""

from itertools import accumulate

from attrs import frozen

from puzzles.common.geometry import Cell, Grid
from puzzles.latin.rules import Clue, Numbers

SIDES = {"top": (1, 0), "bottom": (-1, 0), "left": (0, 1), "right": (0, -1)}
_BESIDE = {
    "top": "above column",
    "bottom": "below column",
    "left": "left of row",
    "right": "right of row",
}


def viewpoint(side: str, index: int, size: int) -> Cell:
    """The place just outside the square from which a line is seen."""
    edge = -1 if side in ("top", "left") else size
    return (edge, index) if side in ("top", "bottom") else (index, edge)


def sight_line(side: str, index: int, size: int) -> list[Cell]:
    return list(Grid(size, size).ray(viewpoint(side, index, size), SIDES[side]))


def towers_seen(numbers: Numbers, side: str, index: int, size: int) -> int:
    return len(set(accumulate((numbers[cell] for cell in sight_line(side, index, size)), max)))


@frozen
class Seen(Clue):
    """From the "top", "bottom", "left" or "right" of line `index` (from 0), `towers` are seen.

    >>> print(Seen("top", 1, 4))
    column 2 shows 4 from the top
    """

    side: str
    index: int
    towers: int

    def fits(self, size: int) -> bool:
        return self.side in SIDES and 0 <= self.index < size and 1 <= self.towers <= size

    def holds(self, numbers: Numbers, size: int) -> bool:
        return towers_seen(numbers, self.side, self.index, size) == self.towers

    def cells(self, size: int) -> list[Cell]:
        """The clue's own place, and its line."""
        return [viewpoint(self.side, self.index, size), *sight_line(self.side, self.index, size)]

    def quoted(self) -> str:
        """Its words in a hint, such as "the clue 4 above column 2"."""
        return f"the clue {self.towers} {_BESIDE[self.side]} {self.index + 1}"

    def __str__(self) -> str:
        line = "column" if self.side in ("top", "bottom") else "row"
        return f"{line} {self.index + 1} shows {self.towers} from the {self.side}"
