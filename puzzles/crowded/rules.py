"""What is asked for, and whether a board has it."""

import re
from itertools import combinations
from typing import Any, Self

from attrs import evolve, field, frozen

from incsat import UsageError
from puzzles.common.chess import NAMES, as_texts, pieces_on, placements
from puzzles.common.geometry import Board, Grid
from puzzles.common.pieces import ORTHODOX
from puzzles.common.puzzle import require

MAX_SIZE = 50

# By size: the named instances, inst0 to inst11, are defined by these numbers of knights.
_KNIGHTS = dict(enumerate((5, 9, 15, 21, 29, 37, 47, 57, 69, 81, 94, 109), start=5))
INSTANCES = {f"inst{index}": size for index, size in enumerate(_KNIGHTS)}


@frozen
class Setup:
    """A board's size and its numbers of pieces; None leaves a number open.

    `placed` pieces, such as "Q:a1", are among those numbers.

    >>> Setup.named("inst0").numbers
    {'Q': 5, 'R': 5, 'B': 8, 'N': 5, 'K': None}
    """

    size: int
    queens: int | None = 0
    rooks: int | None = 0
    bishops: int | None = 0
    knights: int | None = 0
    kings: int | None = 0
    placed: tuple[str, ...] = field(default=(), converter=as_texts)

    def __attrs_post_init__(self) -> None:
        if not 1 <= self.size <= MAX_SIZE:
            raise UsageError(f"the size is from 1 to {MAX_SIZE}, not {self.size}")
        for letter, number in self.numbers.items():
            if number is not None and number < 0:
                raise UsageError(f"the number of {NAMES[letter]}s is 0 or more, not {number}")
        placements(self.placed, Grid(self.size, self.size))

    @classmethod
    def of_size(cls, size: int, **changes: Any) -> Self:
        """n queens, n rooks, 2n-2 bishops, the named instance's knights, and kings left open."""
        setup = cls(size, size, size, 2 * size - 2, _KNIGHTS.get(size), None)
        if size not in _KNIGHTS and "knights" not in changes:
            raise UsageError(f"no named instance has size {size}, so give the knights (--knights)")
        return evolve(setup, **changes)

    @classmethod
    def named(cls, name: str, **changes: Any) -> Self:
        """An instance from "inst0" (5x5) to "inst11" (16x16), as for `of_size`."""
        return cls.of_size(INSTANCES[instance_name(name)], **changes)

    @property
    def numbers(self) -> dict[str, int | None]:
        """The numbers by piece letter."""
        return dict(zip("QRBNK", (self.queens, self.rooks, self.bishops, self.knights, self.kings)))


def instance_name(text: str) -> str:
    name = re.sub(r"^(inst)?", "inst", str(text).strip().lower())
    if name not in INSTANCES:
        known = ", ".join(f"{name} ({size}x{size})" for name, size in INSTANCES.items())
        raise UsageError(f"unknown instance {text!r}; choose from {known}")
    return name


def check(setup: Setup, board: Board) -> None:
    n, standing = setup.size, pieces_on(board)
    require([len(row) for row in board] == [n] * n, f"it is {n}x{n}")
    require(set(standing.values()) <= set(NAMES), "it holds only chess pieces")
    for letter, cell in placements(setup.placed, Grid(n, n)):
        require(standing.get(cell) == letter, "placed pieces stay")
    for letter, number in setup.numbers.items():
        piece, cells = ORTHODOX[letter], [cell for cell, x in standing.items() if x == letter]
        require(number in (None, len(cells)), f"it holds {piece.counted(number or 0)}")
        attacks = any(piece.reaches(*pair) for pair in combinations(cells, 2))
        require(not attacks, f"no {piece.name} attacks another")
