"""The questions that a Chess Loop answers."""

from collections.abc import Iterator
from functools import cached_property
from math import isqrt
from random import Random

from attrs import evolve

from incsat import Deadline, Formula, Model, Solver, Status, Symmetry, UsageError
from puzzles.chessloop.encoding import Encoding, is_hopeless
from puzzles.chessloop.rules import Loop, attacks, check
from puzzles.common.answers import Answer
from puzzles.common.chess import NAMES, chess_picture
from puzzles.common.chessboard import Chessboard
from puzzles.common.drawing.picture import Picture
from puzzles.common.generate import Generated
from puzzles.common.geometry import Board, Grid
from puzzles.common.puzzle import TimeLimit, started

MAX_MODELLED_SQUARES = 10_000
_MAX_EXPORTED_SQUARES = 900
_MAX_EXPORTED_WALK = 10_000  # Pairs times squares: each step has clauses for each square.


class ChessLoop(Chessboard):
    """A Chess Loop. The whole board is modelled only when a question needs it.

    >>> ChessLoop(Loop(2, 3, 2, "knight", "king")).count().distinct
    1
    """

    def __init__(self, loop: Loop, solver: Solver | None = None) -> None:
        super().__init__(solver)
        self.loop, self._grid = loop, Grid(loop.rows, loop.cols)

    @cached_property
    def _encoding(self) -> Encoding:
        self._check_area(MAX_MODELLED_SQUARES, "searched whole")
        with self.baseline.own_rules():
            encoding = Encoding(self.solver, self.loop)
            self.solver.add_lazy(encoding.short_cycles)
            if is_hopeless(self.loop):
                self.solver.add([])
        return encoding

    def _given(self) -> list[int]:
        self.variables()  # Builds the model.
        return super()._given()

    def _solve_directly(self, deadline: Deadline) -> Answer | None:
        """Find a loop in a corner of the board, if the board is roomy."""
        if is_hopeless(self.loop):
            return Answer(Status.UNSAT)
        for window in self._windows():
            with self.solver.scope():
                corner = Encoding(self.solver, window)
                self.solver.add_lazy(corner.short_cycles)
                found = self.solver.solve((), deadline)
            if found.status is not Status.UNSAT:
                board = self._grid.board(corner.standing(found.model)) if found else None
                return Answer(found.status, board)
        return None

    def _windows(self) -> Iterator[Loop]:
        """Growing corners of the board: a loop in one is a loop on the board."""
        rows, cols = self.loop.rows, self.loop.cols
        area = 32 * self.loop.pairs  # Tight boards are the hard ones, so start roomy.
        while 2 * area <= rows * cols and area <= MAX_MODELLED_SQUARES:
            height = min(rows, max(isqrt(area), area // cols))
            yield evolve(self.loop, rows=height, cols=min(cols, area // height))
            area *= 4

    def formula(self) -> Formula:
        self._check_area(_MAX_EXPORTED_SQUARES, "exported")
        most = _MAX_EXPORTED_WALK // (self.loop.rows * self.loop.cols)
        if self.loop.pairs > most:
            raise UsageError(f"on this board, a loop of more than {most} pairs cannot be exported")
        if self.baseline.is_extended:
            raise UsageError("to export a loop, state further rules outside baseline.extend()")
        # A file cannot hold a lazy constraint, so the rules are stated anew.
        named = self.variables() if self.clues or self.baseline.has_additions else []
        with self.baseline.additions_alone() if named else Solver() as solver:
            for literal in self.clues.values():
                solver.add(literal)
            encoding = Encoding(solver, self.loop)
            encoding.forbid_short_cycles()
            for old, new in zip(named, encoding.variables):
                solver.add([-old, new])
                solver.add([old, -new])
            return evolve(Formula.from_solver(solver), projection=encoding.variables)

    def variables(self) -> list[int]:
        return self._encoding.variables

    @cached_property
    def symmetry(self) -> Symmetry:
        return self._grid.symmetry(*self._encoding.on.values())

    def decode(self, model: Model) -> Board:
        return self._grid.board(self._encoding.standing(model))

    def check(self, board: Board) -> None:
        check(self.loop, board)

    def picture(self, board: Board) -> Picture:
        return chess_picture(board, [(cell, target) for cell, [target] in attacks(board).items()])

    def _check_area(self, most: int, done: str) -> None:
        if self.loop.rows * self.loop.cols > most:
            raise UsageError(f"a board of more than {most:,} squares cannot be {done}")


def generate(seed: int = 0, time_limit: TimeLimit = None) -> Generated[Loop]:
    """A random small loop that has a solution.

    >>> bool(ChessLoop(generate(seed=1).puzzle).solve())
    True
    """
    rng, deadline = Random(seed), started(time_limit)
    while not deadline.expired:
        first, second = rng.sample(list(NAMES), 2)
        loop = Loop(rng.randint(3, 5), rng.randint(4, 7), rng.randint(2, 4), first, second)
        if ChessLoop(loop).solve((), deadline):
            return Generated(loop, minimal=True)
    return Generated(None)
