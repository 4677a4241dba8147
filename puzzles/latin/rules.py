"""Latin squares and their clues, judged without a solver."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence

from attrs import field, frozen

from incsat import UsageError
from puzzles.common.geometry import Board, Cell, Grid
from puzzles.common.hints import cell_words
from puzzles.common.puzzle import require

MAX_SIZE = 26

Numbers = Mapping[Cell, int]


class Clue(ABC):
    """Its `str` says it in words."""

    @abstractmethod
    def fits(self, size: int) -> bool:
        """Whether it makes sense in a square of this size."""

    @abstractmethod
    def holds(self, numbers: Numbers, size: int) -> bool:
        """Whether it is true of a filled square."""

    def cells(self, size: int) -> list[Cell]:
        """Those that a hint marks when it quotes the clue."""
        return []

    def quoted(self) -> str:
        """Its words in a hint."""
        return str(self)


@frozen
class Given(Clue):
    """The cell (row, column), counted from 0, holds this value.

    >>> print(Given((0, 2), 4))
    row 1 column 3 is 4
    """

    cell: Cell
    value: int

    def fits(self, size: int) -> bool:
        return self.cell in Grid(size, size) and 1 <= self.value <= size

    def holds(self, numbers: Numbers, size: int) -> bool:
        return numbers[self.cell] == self.value

    def __str__(self) -> str:
        return f"{cell_words(self.cell)} is {self.value}"


def _distinct(clues: Iterable[Clue]) -> tuple[Clue, ...]:
    return tuple(dict.fromkeys(clues))


@frozen
class Clues:
    """A puzzle as data: the size of its square, and its clues.

    >>> Clues(3, [Given((0, 2), 1)]).givens
    {(0, 2): '1'}
    """

    size: int
    items: tuple[Clue, ...] = field(default=(), converter=_distinct)

    def __attrs_post_init__(self) -> None:
        if not 1 <= self.size <= MAX_SIZE:
            raise UsageError(f"the size is from 1 to {MAX_SIZE}, not {self.size}")
        for clue in self.items:
            if not clue.fits(self.size):
                raise UsageError(f'"{clue}" does not fit a square of size {self.size}')

    @property
    def givens(self) -> dict[Cell, str]:
        return {clue.cell: str(clue.value) for clue in self.items if isinstance(clue, Given)}


def check(clues: Clues, board: Board) -> None:
    n = clues.size
    digits = sorted(str(value) for value in range(1, n + 1))
    lines: Sequence[Sequence[str]] = [*board, *zip(*board)]
    require(len(board) == n, f"it has {n} rows")
    require(all(sorted(line) == digits for line in lines), f"each line holds 1 to {n} once")
    numbers = {(r, c): int(board[r][c]) for r, c in Grid(n, n)}
    for clue in clues.items:
        require(clue.holds(numbers, n), str(clue))
