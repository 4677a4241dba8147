"""What every puzzle can do, given its clauses, a decoder and a checker."""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property, partial, wraps
from random import Random
from typing import Any, Literal, TypeGuard

from attrs import evolve

import incsat
from incsat import (
    Baseline,
    Count,
    Deadline,
    Formula,
    IncsatError,
    Model,
    Solver,
    Status,
    Symmetry,
    UsageError,
    Workers,
)
from puzzles.common.answers import Answer, Boards, Conflict, DrawnBoard, RandomBoards
from puzzles.common.drawing.picture import Picture
from puzzles.common.entries import observed_entries
from puzzles.common.generate import Generated, new_puzzle
from puzzles.common.geometry import Board, Cell
from puzzles.common.hints import Entry, Hints, Lesson
from puzzles.common.lessons import lesson_of, mistakes, unfinished

TimeLimit = float | Deadline | None
File = str | os.PathLike[str]

_SHORTCUTS = "_solve_directly", "_count_directly", "_symmetry_break"


class RuleError(IncsatError):
    """A board breaks a rule of its puzzle."""


def require(holds: object, rule: str) -> None:
    """For checkers: raise a `RuleError` that quotes the rule, unless it holds.

    >>> require(1 + 1 == 3, "it holds three kings")
    Traceback (most recent call last):
    puzzles.common.puzzle.RuleError: the board breaks a rule: it holds three kings
    """
    if not holds:
        raise RuleError(f"the board breaks a rule: {rule}")


def started(limit: TimeLimit) -> Deadline:
    """One deadline for a question that takes several queries."""
    return limit if isinstance(limit, Deadline) else Deadline(limit)


def on_workers(workers: Workers | None, checkpoint: File | None) -> TypeGuard[Workers]:
    if checkpoint is not None and workers is None:
        raise UsageError("a checkpoint needs workers; Workers(1) will do")
    return workers is not None


class Puzzle(ABC):
    """A puzzle on one solver, to be asked any number of questions.

    A subclass adds its rules to `solver`, and lists in `clues` the literals that every question
    assumes, each under the words that `explain` uses for it. To count boards up to turns and
    mirror images, it sets `symmetry`.

    The rules are what `solver` holds when the constructor ends, and what is stated later within
    `baseline.extend()`. Every question obeys whatever else a caller adds to it.

    >>> class Lamps(Puzzle):
    ...     def __init__(self):
    ...         super().__init__()
    ...         self.lit = self.solver.new_vars(3)
    ...         self.solver.exactly_one(self.lit)
    ...     def variables(self):
    ...         return self.lit
    ...     def decode(self, model):
    ...         return (tuple("o" if model[lamp] else "." for lamp in self.lit),)
    ...     def check(self, board):
    ...         require(board[0].count("o") == 1, "one lamp is lit")
    >>> Lamps().count().total
    3
    """

    def __init_subclass__(cls, **options: Any) -> None:
        """Have a subclass's constructor end by taking the `baseline`.

        Only then is it known which constraints are the rules, and a puzzle of one's own makes no
        call to say so. A subclass of a puzzle with shortcuts keeps its parent's baseline: they know
        nothing of what it states, so that must count as an addition.
        """
        super().__init_subclass__(**options)
        parents = [base for base in cls.__mro__[1:] if base is not Puzzle]
        inherits_shortcuts = any(name in vars(base) for base in parents for name in _SHORTCUTS)
        if (construct := vars(cls).get("__init__")) and not inherits_shortcuts:

            @wraps(construct)
            def construct_and_mark(self: "Puzzle", *args: Any, **kwargs: Any) -> None:
                construct(self, *args, **kwargs)
                self.baseline = self._marked()

            cls.__init__ = construct_and_mark  # type: ignore[method-assign]

    def __init__(self, solver: Solver | None = None) -> None:
        self.solver = solver or Solver()
        self.clues: dict[str, int] = {}
        self.baseline = self._marked()

    @abstractmethod
    def variables(self) -> list[int]:
        """The variables that tell boards apart."""

    @abstractmethod
    def decode(self, model: Model) -> Board:
        """The board of a model, not yet checked."""

    @abstractmethod
    def check(self, board: Board) -> None:
        """Raise `RuleError` unless the board is a solution. It must not use the SAT model."""

    def picture(self, board: Board) -> Picture:
        """How to draw a board."""
        return Picture(board)

    def cell_literals(self) -> Mapping[tuple[Cell, str], int] | None:
        """For hints: the literal for each pair of a cell and a text that it may show.

        By default, they are found by watching `decode`.
        """
        return None

    def possible_clues(self, solution: Model) -> Mapping[Any, int]:
        """For `generate`: facts of this solution that may serve as clues, each with its literal."""
        raise UsageError(f"to generate, {type(self).__name__} needs the method possible_clues")

    @cached_property
    def symmetry(self) -> Symmetry | None:
        """The symmetries of the rules, or None if boards are not counted up to any."""
        return None

    def solve(
        self,
        assumptions: Iterable[int] = (),
        time_limit: TimeLimit = None,
        *,
        workers: Workers | None = None,
        checkpoint: File | None = None,
    ) -> Answer:
        """Find a board in which these literals of `solver` hold too.

        >>> from puzzles.queens import Queens
        >>> Queens(4, placed=["b4"]).solve().board[1]
        ('.', '.', '.', 'Q')
        """
        assumptions, deadline = list(assumptions), started(time_limit)
        on_workers(workers, checkpoint)
        is_plain = not assumptions and not self.clues and self._is_as_built()
        if is_plain and (answer := self._solve_directly(deadline)) is not None:
            if answer.board:
                self.check(answer.board)
            return answer._shown_as(self._drawn(answer.board))
        assumed = self._for_one_board(assumptions)
        if workers:
            result = workers.solve(
                self.solver, assumed, deadline, split=self._split(), checkpoint=checkpoint
            )
        else:
            result = self.solver.solve(assumed, deadline)
        board = self._checked(result.model) if result.model else None
        return Answer(result.status, board)._shown_as(self._drawn(board))

    def boards(
        self, *, every: bool = False, limit: int | None = None, time_limit: TimeLimit = None
    ) -> Boards:
        """One board of each orbit or, with `every`, all.

        >>> from puzzles.queens import Queens
        >>> len(list(Queens(6).boards())), len(list(Queens(6).boards(every=True)))
        (1, 4)
        """
        deadline = started(time_limit)
        question = self._up_to(None if every else self.symmetry, deadline)
        models = incsat.solutions(*question, limit, deadline)
        return Boards(models, self._checked_and_drawn)

    def count(
        self,
        time_limit: TimeLimit = None,
        *,
        on_progress: Callable[[Count], object] | None = None,
        workers: Workers | None = None,
        checkpoint: File | None = None,
        method: Literal["auto", "list", "compile"] = "auto",
    ) -> Count:
        """The number of boards, in all and up to the symmetries that clues and additions leave.

        >>> from puzzles.queens import Queens
        >>> found = Queens(5).count()
        >>> found.total, found.distinct
        (10, 2)
        """
        deadline = started(time_limit)
        count: Callable[..., Count] = incsat.count
        if on_workers(workers, checkpoint):
            count = partial(workers.count, checkpoint=checkpoint)
        is_direct = method in ("auto", "compile")
        if is_direct and (found := self._count_directly(deadline, workers)) is not None:
            return found
        question = self._up_to(self.symmetry, deadline)
        return count(*question, method=method, time_limit=deadline, on_progress=on_progress)

    def sample(
        self,
        n: int,
        *,
        distinct: bool = False,
        seed: int | None = None,
        time_limit: TimeLimit = None,
    ) -> RandomBoards:
        """`n` independent boards, each as likely as any other or, with `distinct`, each orbit.

        >>> from puzzles.queens import Queens
        >>> len(Queens(5).sample(3, seed=1))
        3
        """
        deadline = started(time_limit)
        solver, over, symmetry, assumed = self._up_to(self.symmetry if distinct else None, deadline)
        models = incsat.sample(solver, n, over, symmetry, assumed, deadline, seed=seed)
        return RandomBoards(tuple(map(self._checked_and_drawn, models)), models.complete)

    def explain(self, time_limit: TimeLimit = None) -> Conflict:
        """If there is no board, a minimal set of clues and named rules that conflict.

        >>> from puzzles.queens import Queens
        >>> Queens(4, placed=["a1", "c4"]).explain().clues
        ('a queen on a1',)
        """
        return self._conflict(self._known(()), time_limit)

    def hints(self, assumptions: Iterable[int] = (), time_limit: TimeLimit = None) -> Hints:
        """The cells that logic settles, the simplest first, each after the steps that lead to it.

        The assumptions are the player's entries, as literals of `solver`.

        >>> from puzzles.futoshiki import Clues, Futoshiki, Given
        >>> print(next(Futoshiki(Clues(2, [Given((0, 0), 1)])).hints()))  # doctest: +ELLIPSIS
        row ... because of: ...; row 1 column 1 is 1
        """
        assumptions, deadline = list(assumptions), started(time_limit)
        found = self.solver.solve([*self._given(), *assumptions], deadline)
        if found.status is Status.UNSAT:
            return self._faults(assumptions, deadline)
        lesson = found.model and self._lesson(assumptions, found.model, deadline)
        return Hints(lesson or Conflict(Status.UNKNOWN, (), False), deadline)

    def generate(self, seed: int = 0, time_limit: TimeLimit = None) -> Generated[list[Any]]:
        """The keys of some `possible_clues` that leave one solution, none of them needless.

        >>> from puzzles.queens import Queens
        >>> class Riddle(Queens):
        ...     def possible_clues(self, solution):
        ...         return {divmod(i, 4): x for i, x in enumerate(self.variables()) if solution[x]}
        >>> len(Riddle(4).generate().puzzle)  # One queen tells the two solutions apart.
        1
        """
        how = self.variables(), self._given(), self.possible_clues
        return new_puzzle(self.solver, *how, Random(seed), started(time_limit))

    def formula(self) -> Formula:
        """The puzzle as CNF, whose projected models are its boards.

        >>> from puzzles.queens import Queens
        >>> len(Queens(4).formula().projection)
        16
        """
        projection = self.variables()
        return evolve(Formula.from_solver(self.solver, self._given()), projection=projection)

    def _known(self, assumptions: Iterable[int]) -> dict[int, str]:
        """The clues and assumptions, with their words."""
        clues = {literal: words for words, literal in self.clues.items()}
        return clues | {x: self.solver.name(x) for x in assumptions if x not in clues}

    def _conflict(self, known: Mapping[int, str], time_limit: TimeLimit) -> Conflict:
        assumed = list(dict.fromkeys([*self._given(), *known]))
        found = incsat.explain(self.solver, assumed, time_limit)
        clues = tuple(known[literal] for literal in found.literals)
        return Conflict(found.status, found.rules + clues, found.complete)

    def _entries(self, solution: Model, deadline: Deadline) -> Mapping[Entry, int] | None:
        if (entries := self.cell_literals()) is not None:
            return entries
        return observed_entries(self.solver, self.decode, solution, deadline)

    def _lesson(self, assumptions: list[int], solution: Model, deadline: Deadline) -> Lesson | None:
        """What hints are deduced from, or None if the time runs out."""
        if (entries := self._entries(solution, deadline)) is None:
            return None
        draw = partial(unfinished, self.picture, self.decode(solution), entries)
        return lesson_of(self.solver, entries, self._known(assumptions), draw)

    def _faults(self, assumptions: list[int], deadline: Deadline) -> Hints:
        """The hints when there is no solution. Without assumptions, any given may be an entry."""
        known = self._known(assumptions)
        conflict = self._conflict(known, deadline)
        if conflict.status is Status.UNKNOWN:
            conflict = Conflict(Status.UNSAT, tuple(known.values()), minimal=False)
        blank = self.solver.solve((), deadline).model
        if not blank or not (entries := self._entries(blank, deadline)):
            return Hints(conflict, deadline)
        entered = {entry: x for entry, x in entries.items() if x in known}
        suspects = {entry: x for entry, x in entered.items() if not assumptions or x in assumptions}
        wrong = mistakes(self.solver, suspects, known, deadline, self.variables())
        picture = unfinished(self.picture, self.decode(blank), entries, dict(list(entered)))
        marked = evolve(picture, marked=[cell for cell, _ in wrong])
        return Hints(conflict, deadline, wrong)._shown_as(marked)

    def _checked_and_drawn(self, model: Model) -> Board:
        return DrawnBoard.of(self._checked(model), self.picture)

    def _marked(self) -> Baseline:
        """A baseline of what the solver holds now."""
        return Baseline(self.solver)

    def _is_as_built(self) -> bool:
        """Whether the solver holds only the rules that the shortcuts know."""
        return not self.baseline.has_additions

    def _given(self) -> list[int]:
        return list(self.clues.values())

    def _for_one_board(self, assumptions: Iterable[int]) -> list[int]:
        """What to assume when any one board will do, so that symmetry may be broken."""
        assumed = [*self._given(), *assumptions]
        return assumed + self._symmetry_break(assumed) if self._is_as_built() else assumed

    def _up_to(
        self, symmetry: Symmetry | None, time_limit: TimeLimit = None
    ) -> tuple[Solver, list[int], Symmetry | None, list[int]]:
        """The arguments that list or count boards. Only what keeps their assumptions applies."""
        over, assumed = self.variables(), self._given()
        added = None if symmetry is None else self.baseline.added_literals()
        if added is None:
            return self.solver, over, None, assumed
        return self.solver, over, symmetry, assumed + added

    def _solve_directly(self, deadline: Deadline) -> Answer | None:
        """A shortcut, tried only while the solver holds nothing but the rules."""
        return None

    def _symmetry_break(self, assumed: list[int]) -> list[int]:
        """Further assumptions that lose only copies, while the solver holds just the rules."""
        return []

    def _count_directly(self, deadline: Deadline, workers: Workers | None) -> Count | None:
        """A shortcut that takes the additions into account, or gives None."""
        return None

    def _split(self) -> list[int]:
        """The literals that workers make cubes from."""
        return self.variables()

    def _drawn(self, board: Board | None) -> Picture | None:
        return self.picture(board) if board else None

    def _checked(self, model: Model) -> Board:
        board = self.decode(model)
        self.check(board)
        return board
