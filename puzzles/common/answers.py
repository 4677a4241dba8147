"""What a puzzle's questions return."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Self, overload

from attrs import frozen

import incsat
from incsat import Model, Status
from puzzles.common.drawing.picture import Picture
from puzzles.common.drawing.svg import as_svg
from puzzles.common.geometry import Board

_MOST_DRAWN_CELLS = 10_000  # A larger picture stalls a notebook.
_GALLERY_SIZE = 12


Drawing = Picture | Callable[[], Picture] | None


class Drawn:
    """A result that a notebook shows as a picture, which is no part of its value."""

    __slots__ = ("_picture",)

    def _shown_as(self, picture: Drawing) -> Self:
        """A function puts off the drawing until it is wanted."""
        if callable(picture) or (picture and _is_small(picture.board)):
            object.__setattr__(self, "_picture", picture)
        return self

    def _drawing(self) -> Picture | None:
        picture: Drawing = getattr(self, "_picture", None)
        return picture() if callable(picture) else picture

    def _repr_svg_(self) -> str | None:
        picture = self._drawing()
        return as_svg(picture, repr(self)) if picture and _is_small(picture.board) else None


class DrawnBoard(Board):
    """A board like any other, which a notebook shows as a picture."""

    _draw: Callable[[Board], Picture]

    @classmethod
    def of(cls, board: Board, draw: Callable[[Board], Picture]) -> Self:
        drawn = cls(board)
        drawn._draw = draw
        return drawn

    def __reduce__(self) -> tuple[type, tuple[Board]]:
        return tuple, (tuple(self),)  # A copy leaves the puzzle behind.

    def _repr_svg_(self) -> str | None:
        return as_svg(self._draw(self)) if hasattr(self, "_draw") and _is_small(self) else None


def _is_small(board: Board) -> bool:
    return sum(map(len, board)) <= _MOST_DRAWN_CELLS


def _gallery(boards: Sequence[Board]) -> str | None:
    """HTML for the first of some boards, side by side."""
    shown = boards[:_GALLERY_SIZE]
    pictures = [board._repr_svg_() for board in shown if isinstance(board, DrawnBoard)]
    if not any(pictures):
        return None
    more = f"<p>These are the first {len(shown)}.</p>" if len(boards) > len(shown) else ""
    return f"<div>{''.join(filter(None, pictures))}</div>{more}"


def size_of(board: Board) -> str:
    return f"{len(board)}x{max(map(len, board), default=0)}"


@frozen(repr=False)
class Answer(Drawn):
    """A checked `board` if `status` is SAT; truthy then.

    >>> from puzzles.queens import Queens
    >>> Queens(4).solve(), Queens(3).solve()
    (<Answer: sat, a checked 4x4 board>, <Answer: unsat (proved)>)
    """

    status: Status
    board: Board | None = None

    def __bool__(self) -> bool:
        return self.board is not None

    def __repr__(self) -> str:
        if self.board is not None:
            return f"<Answer: sat, a checked {size_of(self.board)} board>"
        proof = "proved" if self.status is Status.UNSAT else "stopped by a limit"
        return f"<Answer: {self.status} ({proof})>"


@frozen(repr=False)
class Best(Drawn):
    """The checked `board` with the best `value` found; no board is better than `bound`.

    `status` is "optimal", "feasible", "unsat" or "unknown".

    >>> from puzzles.chess import Chess, Question
    >>> best = Chess(Question(3, "queen")).maximize()
    >>> best.status, best.value, best.bound
    ('optimal', 2, 2)
    """

    status: str
    value: int | None
    bound: int | None
    board: Board | None
    solver_calls: int

    def __repr__(self) -> str:
        if self.board is None:
            return f"<Best: {self.status}>"
        side = "least" if (self.bound or 0) < (self.value or 0) else "most"
        proof = "proved optimal" if self.status == "optimal" else f"at {side} {self.bound}"
        return f"<Best: {self.value} on a checked {size_of(self.board)} board ({proof})>"


@frozen
class Conflict:
    """If `status` is UNSAT, `clues` cannot all hold; with `minimal`, any fewer of them can.

    >>> from puzzles.queens import Queens
    >>> conflict = Queens(5, placed=["a1", "c2", "e5"]).explain()
    >>> conflict.clues, conflict.minimal
    (('a queen on a1', 'a queen on e5'), True)
    """

    status: Status
    clues: tuple[str, ...]
    minimal: bool


class Boards(Iterator[Board]):
    """A lazy iterator of checked boards.

    >>> from puzzles.queens import Queens
    >>> boards = Queens(5).boards()
    >>> len(list(boards)), boards.complete
    (2, True)
    """

    def __init__(self, models: incsat.Solutions, decode: Callable[[Model], Board]) -> None:
        self._models, self._decode = models, decode
        self._ahead = deque[Board]()  # A notebook has shown these, but they are still to come.

    def __next__(self) -> Board:
        return self._ahead.popleft() if self._ahead else self._decode(next(self._models))

    def _repr_html_(self) -> str | None:
        wanted = _GALLERY_SIZE + 1 - len(self._ahead)
        self._ahead.extend(map(self._decode, islice(self._models, wanted)))
        return _gallery(list(self._ahead))

    @property
    def complete(self) -> bool:
        """Whether it has run out with a proof that there are no more."""
        return self._models.complete and not self._ahead

    @property
    def verified(self) -> bool:
        """Whether the symmetry, if there is one, is proved to keep the puzzle."""
        return self._models.verified


@frozen(repr=False)
class RandomBoards(Sequence[Board]):
    """Checked boards. `complete` is false if a limit left fewer than were asked for."""

    _boards: Sequence[Board]
    complete: bool

    @overload
    def __getitem__(self, index: int) -> Board: ...

    @overload
    def __getitem__(self, index: slice) -> Sequence[Board]: ...

    def __getitem__(self, index: int | slice) -> Board | Sequence[Board]:
        return self._boards[index]

    def __len__(self) -> int:
        return len(self._boards)

    def _repr_html_(self) -> str | None:
        return _gallery(self._boards)

    def __repr__(self) -> str:
        return f"<RandomBoards: {len(self):,}{'' if self.complete else ', stopped by a limit'}>"
