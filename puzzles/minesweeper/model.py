"""The questions that a Minesweeper position answers."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from copy import copy
from fractions import Fraction
from functools import cached_property
from itertools import islice
from random import Random

from attrs import evolve

from incsat import (
    Count,
    Deadline,
    Model,
    Solver,
    Status,
    Symmetry,
    UsageError,
    Workers,
    chances,
    explain,
    solutions,
)
from puzzles.common.answers import Answer, Conflict, DrawnBoard, RandomBoards
from puzzles.common.drawing.picture import Picture
from puzzles.common.geometry import Board, Cell, Transform, board_symmetry
from puzzles.common.hints import Hints
from puzzles.common.puzzle import Puzzle, TimeLimit, started
from puzzles.minesweeper.additions import PositionBaseline, has_lazy_constraints
from puzzles.minesweeper.analysis import (
    Analysis,
    Chances,
    chances_of,
    count_of,
    random_layouts,
    total_is_needless,
)
from puzzles.minesweeper.clues import conflict
from puzzles.minesweeper.drawing import draw, draw_guess
from puzzles.minesweeper.encoding import Encoding, Frontier
from puzzles.minesweeper.playing.fallback import from_chances
from puzzles.minesweeper.playing.field import MAX_PLAYED_CELLS, Field
from puzzles.minesweeper.playing.guessing import Guess, choose, safest
from puzzles.minesweeper.playing.knowledge import Contradiction, Knowledge, Tallies
from puzzles.minesweeper.rules import DIGITS, FLAG, HIDDEN, MINE, NO_MINE, SAFE, Position, check
from puzzles.minesweeper.tally import GaveUp
from puzzles.minesweeper.teaching import lesson, wrong_entries

_MOST_CASES = 256  # Each takes a census; beyond them, a general count is the better bet.


class Minesweeper(Puzzle):
    """A game in progress: `reveal` or `flag` cells, and ask again.

    >>> Minesweeper(Position(["1??", "???"], mines=2)).count().total
    6
    """

    baseline: PositionBaseline

    def __init__(self, position: Position, solver: Solver | None = None) -> None:
        super().__init__(solver)
        self._came_with_lazy = solver is not None and has_lazy_constraints(solver)
        self._is_shared = self._came_with_lazy or self.solver.stats.variables > 0
        self._encoding = Encoding(self.solver, position)

    @property
    def position(self) -> Position:
        """The position as it stands."""
        return self._encoding.position

    def reveal(self, cell: Cell, number: int | None = None) -> None:
        """Open a hidden cell, (row, column) from 0, which shows this number of mines around it.

        >>> game = Minesweeper(Position(["???"], mines=1))
        >>> game.reveal((0, 0), 1)
        >>> game.position.rows
        ('1??',)
        """
        if number is not None and str(number) not in list(DIGITS):
            raise UsageError(f"a cell shows a number from 0 to 8, not {number}")
        self._uncover(cell, SAFE if number is None else str(number))

    def flag(self, cell: Cell) -> None:
        """Mark a hidden cell as a mine.

        >>> game = Minesweeper(Position(["?1?"]))
        >>> game.flag((0, 0))
        >>> game.analyze().safe
        [(0, 2)]
        """
        self._uncover(cell, FLAG)

    def analyze(self, time_limit: TimeLimit = None) -> Analysis:
        """Every hidden cell's chance of a mine, all layouts being equally likely.

        >>> Minesweeper(Position(["1??", "???"], mines=1)).analyze().safe
        [(0, 2), (1, 2)]
        """
        deadline, hidden = started(time_limit), list(self.position.cells(HIDDEN))
        try:
            frontiers = self._frontiers(deadline)
            if frontiers is None:
                total, odds = self._chances_by_counting(hidden, deadline)
            else:
                total, odds = chances_of(frontiers, deadline)
        except GaveUp:
            return Analysis(Status.UNKNOWN, None, {})
        if not total:
            return Analysis(Status.UNSAT, 0, {})
        odds = {cell: odds[cell] for cell in hidden}
        return Analysis(Status.SAT, total, odds)._shown_as(draw(self.position, odds))

    def guess(self, time_limit: TimeLimit = None) -> Guess:
        """The best cell to open, and why. With up to 200 layouts it is proved to be the best.

        >>> best = Minesweeper(Position(["???"], mines=1)).guess()
        >>> best.cell, best.safety, best.win
        ((0, 0), Fraction(2, 3), Fraction(2, 3))
        """
        deadline = started(time_limit)
        found = self._guess_as_a_player(deadline) or self._guess_from_chances(deadline)
        return found._shown_as(draw_guess(self.position, found.cell)) if found.cell else found

    def sample(
        self,
        n: int,
        *,
        distinct: bool = False,
        seed: int | None = None,
        time_limit: TimeLimit = None,
    ) -> RandomBoards:
        deadline, boards = started(time_limit), list[Board]()
        try:
            moves = self._moves_left() if distinct else []
            if n < 1 or moves is None or (frontiers := self._frontiers(deadline)) is None:
                return super().sample(n, distinct=distinct, seed=seed, time_limit=deadline)
            hidden = list(self.position.cells(HIDDEN))
            for mines in islice(
                random_layouts(frontiers, hidden, moves, Random(seed), deadline), n
            ):
                self.check(board := self._board(mines))
                boards.append(DrawnBoard.of(board, self.picture))
        except GaveUp:
            return RandomBoards(tuple(boards), complete=False)
        return RandomBoards(tuple(boards), complete=True)

    def explain(self, time_limit: TimeLimit = None) -> Conflict:
        """If there is no layout, a minimal set of numbers, flags and the total that conflict.

        >>> Minesweeper(Position(["0?1"])).explain().clues
        ('row 1 column 1 shows 0', 'row 1 column 3 shows 1')
        """
        deadline = started(time_limit)
        if (status := self.solve((), deadline).status) is not Status.UNSAT:
            return Conflict(status, (), minimal=status is Status.SAT)
        return self._conflict(self._known(()), deadline)

    def hints(self, assumptions: Iterable[int] = (), time_limit: TimeLimit = None) -> Hints:
        """The mines and safe cells that logic settles, the simplest first, each with its reasons.

        >>> for step in Minesweeper(Position(["1?1?"])).hints():
        ...     print(step)
        row 1 column 2 is a mine, because of: row 1 column 1 shows 1
        row 1 column 4 is safe, because of: row 1 column 3 shows 1; row 1 column 2 is a mine
        """
        assumptions, deadline = list(assumptions), started(time_limit)
        status, known = self.solve(assumptions, deadline).status, self._known(assumptions)
        if status is Status.UNKNOWN:
            return Hints(Conflict(status, (), minimal=False), deadline)
        if status is Status.SAT:
            position = self._as_taught(known, deadline)
            return Hints(lesson(position, *self._unclued(known), known), deadline)
        found = evolve(self._conflict(known, deadline), status=status)
        wrong = wrong_entries(self.position, *self._unclued(known), known, deadline)
        picture = evolve(draw(self.position), marked=[cell for cell, _ in wrong])
        return Hints(found, deadline, wrong)._shown_as(picture)

    def variables(self) -> list[int]:
        return [self._encoding.mine[cell] for cell in self.position.cells(HIDDEN)]

    @cached_property
    def symmetry(self) -> Symmetry:
        hidden = dict(zip(self.position.cells(HIDDEN), self.variables()))
        return board_symmetry(self.position.transforms(), hidden)

    def decode(self, model: Model) -> Board:
        return self._board(model.true_keys(self._encoding.mine))

    def check(self, board: Board) -> None:
        check(self.position, board)

    def picture(self, board: Board) -> Picture:
        return Picture(board, given=set(self.position.cells(DIGITS)))

    def _as_taught(self, known: Mapping[int, str], deadline: Deadline) -> Position:
        """Without the total if that settles nothing, since it makes every step far slower."""
        if self.position.mines is not None and self._is_as_built() and not known:
            frontier = self._encoding.settled_frontier([], deadline)
            if frontier and total_is_needless(frontier, deadline):
                return evolve(self.position, mines=None)
        return self.position

    def _unclued(self, known: Mapping[int, str]) -> tuple[Solver, Mapping[Cell, int]]:
        """A second solver with the additions, for rules with names, and its cells' variables."""
        if self._is_as_built() and not known:
            return Solver(), {}
        if self._is_shared:  # What it came with may bear on the additions. Hints then say less.
            return copy(self.solver), self._encoding.mine
        return self.baseline.additions_alone(), self._encoding.mine

    def _conflict(self, known: Mapping[int, str], time_limit: TimeLimit) -> Conflict:
        deadline = started(time_limit)
        with self.baseline.additions_alone() as solver:  # Ours has hard clues.
            found = conflict(self.position, solver, self._encoding.mine, known, deadline)
        if found.clues or found.status is Status.UNKNOWN:
            return found
        # The fault lies with named rules, or with what a shared solver held before.
        whole = explain(self.solver, [*self._given(), *known], deadline)
        words = whole.rules + tuple(known[x] for x in whole.literals if x in known)
        return Conflict(whole.status, words, whole.complete and found.status is Status.UNSAT)

    def _marked(self) -> PositionBaseline:
        return PositionBaseline(self.solver)

    def _is_as_built(self) -> bool:
        return super()._is_as_built() and not self._came_with_lazy

    def _given(self) -> list[int]:
        return super()._given() + self._encoding.total()

    def _up_to(
        self, symmetry: Symmetry | None, time_limit: TimeLimit = None
    ) -> tuple[Solver, list[int], Symmetry | None, list[int]]:
        return super()._up_to(None if self._came_with_lazy else symmetry, time_limit)

    def _solve_directly(self, deadline: Deadline) -> Answer:
        status, mines = self._encoding.layout(deadline)
        return Answer(status, self._board(mines) if status is Status.SAT else None)

    def _count_directly(self, deadline: Deadline, workers: Workers | None) -> Count | None:
        """Tally the layouts without listing them."""
        if workers:
            raise UsageError("layouts are counted by formula, which takes no workers")
        try:
            moves = self._moves_left()
            if moves is None or (frontiers := self._frontiers(deadline)) is None:
                return None
            return count_of(frontiers, moves, deadline)
        except GaveUp:
            return Count(0, 0, complete=False)

    @cached_property
    def _tallies(self) -> Tallies:
        return Tallies(Field(self.position.grid))

    def _guess_as_a_player(self, deadline: Deadline) -> Guess | None:
        """None if the position is too large or too entangled, or is not all that holds."""
        grid = self.position.grid
        if grid.rows * grid.cols > MAX_PLAYED_CELLS or self.clues or not self._is_as_built():
            return None
        if (status := self.solver.solve((), deadline).status) is not Status.SAT:
            return Guess(status)  # A shared solver may have come with a conflict.
        self._tallies.deadline = deadline
        with suppress(GaveUp, Contradiction):
            return choose(Knowledge.of(self.position, self._tallies))
        return None

    def _guess_from_chances(self, deadline: Deadline) -> Guess:
        found = self.analyze(deadline)
        if found.total:
            given = super()._given()
            return from_chances(self._encoding, found.probabilities, found.total, given, deadline)
        # Where there is no counting the layouts, one number may still show a cell to be safe.
        plain = self._encoding.frontier() if found.status is Status.UNKNOWN else None
        for cell, is_mine in plain.known.items() if plain else ():
            if not is_mine and self.position[cell] == HIDDEN:
                status = self.solve((), deadline).status
                return safest(cell, Fraction(1)) if status is Status.SAT else Guess(status)
        return Guess(found.status)

    def _moves_left(self) -> list[Transform] | None:
        """The symmetries that keep the additions, identity aside; None if that is hard to see."""
        moves, cell_of = self.position.transforms()[1:], self._encoding.cell_of
        added = self.baseline.added_literals() if moves else []
        if added is None or not all(abs(literal) in cell_of for literal in added):
            return None
        facts = {(cell_of[abs(literal)], literal > 0) for literal in added}
        facts = {(cell, is_mine) for cell, is_mine in facts if self.position[cell] == HIDDEN}
        return [move for move in moves if facts == {(move(cell), mine) for cell, mine in facts}]

    def _frontiers(self, deadline: Deadline) -> list[Frontier] | None:
        """One for each way to lay the cells that the additions speak of; None if too many."""
        variables = self.baseline.added_variables()
        if variables is None or self.clues or self._came_with_lazy:
            return None
        cells = sorted(variables & self._encoding.cell_of.keys())
        ways = solutions(self.solver, cells, limit=_MOST_CASES + 1, time_limit=deadline)
        if len(cases := sorted(map(list, ways))) > _MOST_CASES:
            return None
        if not ways.complete:
            raise GaveUp
        return list(filter(None, (self._encoding.settled_frontier(c, deadline) for c in cases)))

    def _chances_by_counting(self, hidden: list[Cell], deadline: Deadline) -> tuple[int, Chances]:
        found = chances(self.solver, over := self.variables(), self._given(), deadline)
        if not found.complete:
            raise GaveUp
        return int(found.total), {cell: found[v] for cell, v in zip(hidden, over) if found}

    def _uncover(self, cell: Cell, shown: str) -> None:
        with self.baseline.moving():
            self._encoding.uncover(cell, shown)
        vars(self).pop("symmetry", None)

    def _board(self, hidden_mines: Iterable[Cell]) -> Board:
        rows = [
            list(row.replace(HIDDEN, NO_MINE).replace(FLAG, MINE)) for row in self.position.rows
        ]
        for r, c in hidden_mines:
            rows[r][c] = MINE
        return tuple(map(tuple, rows))
