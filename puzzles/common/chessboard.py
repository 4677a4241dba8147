"""What the puzzles on a chessboard share: a symmetry and shortcuts that rest on their own rules."""

from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager

import incsat
from incsat import Baseline, Histogram, Solver, Symmetry, SymmetryError
from puzzles.common.puzzle import Puzzle, TimeLimit, started


class WatchedBaseline(Baseline):
    """A baseline that notices when a caller extends it, since no shortcut knows of such rules.

    To `as_built`, whatever was stated after the constructor is an addition.
    """

    def __init__(self, solver: Solver) -> None:
        super().__init__(solver)
        self.as_built, self.is_extended = Baseline(solver), False

    @contextmanager
    def extend(self) -> Iterator[None]:
        self.is_extended = True
        with super().extend():
            yield

    def own_rules(self) -> AbstractContextManager[None]:
        """`extend`, for a puzzle that has put off stating its rules."""
        return super().extend()


class Chessboard(Puzzle):
    """A puzzle of pieces on a board that can be turned and mirrored."""

    baseline: WatchedBaseline

    def _marked(self) -> Baseline:
        return WatchedBaseline(self.solver)

    def _is_as_built(self) -> bool:
        return super()._is_as_built() and not self.baseline.is_extended

    def _by_number(self, literals: Iterable[int], time_limit: TimeLimit) -> Histogram:
        """The boards in which so many of the literals are true, for each number."""
        deadline = started(time_limit)
        solver, over, symmetry, assumed = self._up_to(self.symmetry, deadline)
        return incsat.histogram(solver, solver.counter(literals), over, symmetry, assumed, deadline)

    def _up_to(
        self, symmetry: Symmetry | None, time_limit: TimeLimit = None
    ) -> tuple[Solver, list[int], Symmetry | None, list[int]]:
        question = solver, over, symmetry, assumed = super()._up_to(symmetry)
        if symmetry is None or not self.baseline.is_extended:
            return question
        try:
            incsat.solutions(*question, limit=0, time_limit=time_limit)  # Tries the symmetry.
        except SymmetryError:
            extensions = self.baseline.as_built.added_literals()
            if extensions is None:
                return solver, over, None, assumed
            return solver, over, symmetry, assumed + extensions
        return question
