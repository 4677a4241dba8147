"""The answers to a question about a chessboard."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cached_property, partial
from math import ceil, floor
from typing import Literal

import incsat
from incsat import Counter, Histogram, Model, Optimum, Solver, Symmetry, UsageError, Workers
from puzzles.chess.placing import Placing
from puzzles.chess.question import Question
from puzzles.chess.rules import check, free_squares, standing_on, tour_of
from puzzles.chess.touring import Touring
from puzzles.common import chess
from puzzles.common.answers import Best
from puzzles.common.chessboard import Chessboard
from puzzles.common.drawing.picture import HOLE, Picture
from puzzles.common.geometry import Board, cells_of
from puzzles.common.puzzle import File, TimeLimit, on_workers, require

Strategy = Literal["auto", "linear", "binary", "core"]

_FREE = "o"  # In a picture, an empty square that is not attacked.


class Chess(Chessboard):
    """The boards that answer a `Question`.

    >>> Chess(Question(5, "queen", cover=True)).minimize().value
    3
    >>> Chess(Question(5, {"queen": 5}, torus=True)).count().total
    10
    """

    def __init__(self, question: Question, solver: Solver | None = None) -> None:
        super().__init__(solver)
        self.question, self._grid = question, question.surface.grid
        self._encoding = (Touring if question.tour else Placing)(self.solver, question)
        for piece, square in question.standing:
            words = chess.placed_words(piece, square, self._grid)
            self.clues[words] = self._placing.on[piece][square]

    def on(self, piece: str, square: str) -> int:
        """The literal for "this piece stands on this square", as in `on("queen", "c3")`."""
        layer = self._placing.on[self.question._kind(piece)]
        if (cell := chess.square(square, self._grid)) not in layer:
            raise UsageError(f"the square {square} is removed")
        return layer[cell]

    def maximize(
        self,
        strategy: Strategy = "auto",
        assumptions: Iterable[int] = (),
        time_limit: TimeLimit = None,
        *,
        on_progress: Callable[[Best], object] | None = None,
        workers: Workers | None = None,
        checkpoint: File | None = None,
    ) -> Best:
        """The most pieces whose number is open or, if that is the goal, free squares.

        >>> Chess(Question(4, "bishop")).maximize()
        <Best: 6 on a checked 4x4 board (proved optimal)>
        """
        how = strategy, assumptions, time_limit, on_progress, workers, checkpoint
        return self._optimum("maximize", *how)

    def minimize(
        self,
        strategy: Strategy = "auto",
        assumptions: Iterable[int] = (),
        time_limit: TimeLimit = None,
        *,
        on_progress: Callable[[Best], object] | None = None,
        workers: Workers | None = None,
        checkpoint: File | None = None,
    ) -> Best:
        """Like `maximize`, for the fewest.

        >>> Chess(Question(4, "king", cover=True)).minimize().value
        4
        """
        how = strategy, assumptions, time_limit, on_progress, workers, checkpoint
        return self._optimum("minimize", *how)

    def histogram(self, piece: str, time_limit: TimeLimit = None) -> Histogram:
        """The `Count` of the boards with each number of a piece.

        >>> Chess(Question(3, "rook")).histogram("rook")[2].total
        18
        """
        return self._by_number(self._placing.on[self.question._kind(piece)].values(), time_limit)

    def variables(self) -> list[int]:
        return self._encoding.variables

    @cached_property
    def symmetry(self) -> Symmetry:
        return self._encoding.symmetry()

    def decode(self, model: Model) -> Board:
        holes = dict.fromkeys(self.question.surface.removed, HOLE)
        return self._grid.board(self._encoding.content(model) | holes)

    def check(self, board: Board) -> None:
        check(self.question, board)

    def picture(self, board: Board) -> Picture:
        if self.question.tour:
            tour, [piece] = tour_of(board), self.question.numbers
            moves = zip(tour, tour[1:] + tour[:1])
            inner = [move for move in moves if piece.reaches(*move)]  # Not over a torus's edge.
            return Picture(board, chess=True, lines=inner)
        legend = chess.legend_of(board, self.question.numbers)
        free = free_squares(self.question, board) if self.question.is_about_squares else set()
        if free:
            board = self._grid.board(cells_of(board) | dict.fromkeys(free, _FREE))
            legend.append((_FREE, f"{len(free)} free"))
        return Picture(board, chess=True, legend=legend, tinted=free)

    @property
    def _placing(self) -> Placing:
        if not isinstance(self._encoding, Placing):
            raise UsageError("a tour places no pieces, so they have no number; solve or count it")
        return self._encoding

    @cached_property
    def _objective(self) -> tuple[Counter, Fraction]:
        """A counter, and by how much it grows with each piece or free square."""
        placing = self._placing
        if self.question.goal == "free":
            return placing.free, Fraction(1)
        layers = [placing.on[x] for x, number in self.question.numbers.items() if number is None]
        if not layers:
            raise UsageError("every number of pieces is given; drop an =N, or add --goal free")
        if placing.lines_per_piece:
            return self.solver.counter(placing.occupied_lines()), placing.lines_per_piece
        return self.solver.counter(x for on in layers for x in on.values()), Fraction(1)

    def _value_of(self, board: Board) -> int:
        if self.question.goal == "free":
            return len(free_squares(self.question, board))
        return len(standing_on(board)) - sum(number or 0 for _, number in self.question.pieces)

    def _optimum(
        self,
        verb: Literal["maximize", "minimize"],
        strategy: Strategy,
        assumptions: Iterable[int],
        time_limit: TimeLimit,
        on_progress: Callable[[Best], object] | None,
        workers: Workers | None,
        checkpoint: File | None,
    ) -> Best:
        counter, step = self._objective
        inwards = floor if verb == "maximize" else ceil

        def best(found: Optimum) -> Best:
            board = self._checked(found.model) if found.model else None
            value = self._value_of(board) if board else None
            require(value is None or value * step == found.value, "the count is right")
            bound = None if found.bound is None else inwards(found.bound / step)
            verdict = "optimal" if board and value == bound else found.verdict
            result = Best(verdict, value, bound, board, found.solver_calls)
            return result._shown_as(self._drawn(board))

        def report(found: Optimum) -> None:
            if on_progress:
                on_progress(best(found))

        if not on_workers(workers, checkpoint):
            search = partial(getattr(incsat, verb), strategy=strategy)
        elif strategy == "auto":
            search = partial(getattr(workers, verb), checkpoint=checkpoint)
        else:
            raise UsageError("workers have a strategy of their own; drop the strategy or them")
        found = search(
            self.solver,
            counter,
            assumptions=self._for_one_board(assumptions),
            time_limit=time_limit,
            on_progress=report,
        )
        return best(found)
