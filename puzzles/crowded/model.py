"""The questions that a crowded board answers."""

from collections.abc import Callable, Iterable
from functools import cached_property, partial
from typing import Literal

from attrs import evolve

from incsat import (
    Formula,
    Histogram,
    Model,
    Optimum,
    Solver,
    Symmetry,
    UsageError,
    Workers,
    maximize,
)
from puzzles.common import chess
from puzzles.common.answers import Best
from puzzles.common.chessboard import Chessboard
from puzzles.common.drawing.picture import Picture
from puzzles.common.geometry import Board
from puzzles.common.pieces import ORTHODOX
from puzzles.common.puzzle import File, TimeLimit, on_workers, require, started
from puzzles.crowded.colours import add_colour_lemmas
from puzzles.crowded.encoding import CounterEncoding, Encoding
from puzzles.crowded.rules import Setup, check


class Crowded(Chessboard):
    """A crowded board, built once. `encoding` is that of its counters.

    >>> board = Crowded(Setup.named("inst1"))
    >>> bool(board.solve([board.at_least(3, "kings"), board.on("rook", "a1")]))
    True
    """

    def __init__(
        self, setup: Setup, encoding: CounterEncoding = "totalizer", solver: Solver | None = None
    ) -> None:
        super().__init__(solver)
        self.setup = setup
        self._encoding = Encoding(self.solver, setup, encoding)
        self._grid, self._on = self._encoding.grid, self._encoding.on
        add_colour_lemmas(self._encoding)
        self._break = self._encoding.symmetry_break()
        self._halves = self._encoding.queen_halves()
        self._numbers: set[int] = set()
        for letter, cell in chess.placements(setup.placed, self._grid):
            words = chess.placed_words(ORTHODOX[letter], cell, self._grid)
            self.clues[words] = self._on[letter][cell]

    def at_least(self, number: int, piece: str) -> int:
        """The literal for "there are at least this many of the piece"."""
        literal = self._encoding.counters[chess.piece_letter(piece)].at_least(number)
        self._numbers.add(abs(literal))
        return literal

    def on(self, piece: str, square: str) -> int:
        """The literal for "this piece stands on this square", as in `on("queen", "c3")`."""
        return self._on[chess.piece_letter(piece)][chess.square(square, self._grid)]

    def maximize(
        self,
        piece: str = "kings",
        strategy: Literal["linear", "binary", "core"] = "linear",
        assumptions: Iterable[int] = (),
        time_limit: TimeLimit = None,
        *,
        on_progress: Callable[[Best], object] | None = None,
        workers: Workers | None = None,
        checkpoint: File | None = None,
    ) -> Best:
        """The most of a piece whose number the setup leaves open.

        >>> Crowded(Setup.named("inst1")).maximize("kings").value
        3
        """
        letter, deadline = chess.piece_letter(piece), started(time_limit)
        if self.setup.numbers[letter] is not None:
            raise UsageError(f"the number of {chess.NAMES[letter]}s is given, so it has no maximum")
        if workers and strategy != "linear":
            raise UsageError("workers climb linearly; drop the strategy or the workers")
        assumed = self._for_one_board(assumptions)
        counter = self._encoding.objective(letter, self._break[-1] in assumed)

        def best(found: Optimum) -> Best:
            board = self._checked(found.model) if found.model else None
            if board:
                require(
                    sum(row.count(letter) for row in board) == found.value, "the count is right"
                )
            calls = found.solver_calls + (0 if workers else 1)  # One more finds the warm start.
            result = Best(found.verdict, found.value, found.bound, board, calls)
            return result._shown_as(self._drawn(board))

        def report(found: Optimum) -> None:
            if on_progress:
                on_progress(best(found))

        search: Callable[..., Optimum]
        if on_workers(workers, checkpoint):
            search = partial(workers.maximize, split=self._split(), checkpoint=checkpoint)
        else:
            without = self.solver.solve([*assumed, counter.at_most(0)], deadline).model
            held = self._pieces_but(letter, without) if without else None
            search = partial(maximize, strategy=strategy, warm_start=held)
        return best(
            search(
                self.solver, counter, assumptions=assumed, time_limit=deadline, on_progress=report
            )
        )

    def formula_for(self, number: int, piece: str) -> Formula:
        """CNF that is satisfiable exactly when this many of the piece fit, up to symmetry."""
        assumed = [*self._for_one_board(()), self.at_least(number, piece)]
        return evolve(Formula.from_solver(self.solver, assumed), projection=None)

    def variables(self) -> list[int]:
        return [variable for layer in self._on.values() for variable in layer.values()]

    @cached_property
    def symmetry(self) -> Symmetry:
        return self._grid.symmetry(*self._on.values())

    def decode(self, model: Model) -> Board:
        return self._grid.board(
            {cell: x for x, layer in self._on.items() for cell in model.true_keys(layer)}
        )

    def check(self, board: Board) -> None:
        check(self.setup, board)

    def picture(self, board: Board) -> Picture:
        return chess.chess_picture(board)

    def _histogram(self, letter: str, time_limit: TimeLimit) -> Histogram:
        """The boards with each number of a piece."""
        return self._by_number(self._on[letter].values(), time_limit)

    def _symmetry_break(self, assumed: list[int]) -> list[int]:
        # Any assumption but a number of pieces may tell a board from its mirror image.
        return self._break if self._numbers.issuperset(map(abs, assumed)) else []

    def _split(self) -> list[int]:
        return self._halves + self.variables()

    def _pieces_but(self, letter: str, model: Model) -> list[int]:
        layers = (layer for other, layer in self._on.items() if other != letter)
        return [variable for layer in layers for variable in layer.values() if model[variable]]
