"""A Latin square whose clues are switched on by assumptions."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Mapping
from itertools import product
from random import Random
from typing import Final

from incsat import Baseline, Deadline, Model, Solver
from puzzles.common.drawing.picture import Picture
from puzzles.common.generate import Generated, needed_clues
from puzzles.common.geometry import Board, Cell, Grid
from puzzles.common.hints import Entry, Lesson
from puzzles.common.puzzle import Puzzle, TimeLimit, started
from puzzles.latin.lesson import teach_lines
from puzzles.latin.rules import Clue, Clues, Given, Numbers, check

BACKEND: Final = "minicard"  # A Latin square is all at-most-one constraints, which it has built in.


class LatinSquare(Puzzle):
    """`is_[cell]` lists the variables for "this cell holds 1", "holds 2" and so on."""

    def __init__(self, clues: Clues, solver: Solver | None = None) -> None:
        super().__init__(solver or Solver(BACKEND))
        solver, n = self.solver, clues.size
        self.puzzle, self.grid, self.values = clues, Grid(n, n), range(1, n + 1)
        names = (str(Given(cell, value)) for cell in self.grid for value in self.values)
        x = self._variables = list(solver.new_map(names).values())
        self.is_ = {cell: x[i * n : (i + 1) * n] for i, cell in enumerate(self.grid)}
        for holds in self.is_.values():
            solver.exactly_one(holds)
        for line, value in product(range(n), range(n)):
            solver.exactly_one(x[line * n * n + value : (line + 1) * n * n : n])  # In a row.
            solver.exactly_one(x[line * n + value :: n * n])  # In a column.
        self.clues = {str(clue): self._switch(clue) for clue in clues.items}
        self._switches = dict(zip(clues.items, self.clues.values()))
        self._as_built = Baseline(solver)

    @abstractmethod
    def _encode(self, clue: Clue, solver: Solver) -> Iterable[list[int]]:
        """The clauses of a clue other than a given."""

    def _switch(self, clue: Clue) -> int:
        if isinstance(clue, Given):
            return self.is_[clue.cell][clue.value - 1]
        switch = self.solver.new_var(str(clue))
        for clause in self._encode(clue, self.solver):
            self.solver.add([-switch, *clause])
        return switch

    def variables(self) -> list[int]:
        return self._variables

    def decode(self, model: Model) -> Board:
        return self.grid.board({cell: str(value) for cell, value in self._numbers(model).items()})

    def check(self, board: Board) -> None:
        check(self.puzzle, board)

    def cell_literals(self) -> dict[Entry, int]:
        return {(c, str(v)): holds[v - 1] for c, holds in self.is_.items() for v in self.values}

    def _lesson(self, assumptions: list[int], solution: Model, deadline: Deadline) -> Lesson:
        known = self._known(assumptions)
        quoted = {c: x for c, x in self._switches.items() if x in known and type(c) is not Given}
        known = {x: words for x, words in known.items() if x not in quoted.values()}
        solver = self._without_rules(known)
        places = teach_lines(solver, self.is_, self.grid)
        for clue in quoted:
            places[clue.quoted()] = clue.cells(self.puzzle.size)
            with solver.rule(clue.quoted()):
                for clause in self._encode(clue, solver):
                    solver.add(clause)

        def draw(settled: "Mapping[Cell, str]") -> Picture:
            return self.picture(self.grid.board(settled))

        return Lesson(solver, self.cell_literals(), known, draw, places)

    def _without_rules(self, used: Iterable[int]) -> Solver:
        """A solver with the same variables and a caller's additions, which knows these literals."""
        if self._as_built.has_additions or not set(self._variables).issuperset(map(abs, used)):
            return self._as_built.additions_alone()
        solver = Solver()  # Without our gates and backend, hints come several times sooner.
        solver.new_vars(self._variables[-1])
        return solver

    def _numbers(self, model: Model) -> Numbers:
        return {c: v for c, holds in self.is_.items() for v in self.values if model[holds[v - 1]]}

    def thin_out(
        self, true_of: Callable[[Numbers], Iterable[Clue]], time_limit: TimeLimit
    ) -> Generated[Clues]:
        """Draw a square, state all that is true of it, and drop what is not needed."""
        rng, deadline = Random(self.solver.seed), started(time_limit)
        fixed: list[int] = []
        numbers: Numbers = {}
        for literal in rng.sample(self.variables(), len(self.is_)):
            if model := self.solver.solve([*fixed, literal], deadline).model:
                fixed.append(literal)
                numbers = self._numbers(model)
        if not numbers:
            return Generated(None)
        givens = [Given(cell, value) for cell, value in numbers.items()]
        solution = [self._switch(given) for given in givens]
        # A puzzle should rest on its own kind of clue, so givens go first. Large squares keep a
        # few for longer, or they would be too hard for the solver, let alone a person.
        rng.shuffle(givens)
        spared = max(0, len(self.values) - 7) * len(self.values)
        others = [*true_of(numbers), *givens[:spared]]
        rng.shuffle(others)
        clues = [{self._switch(clue): clue for clue in tier} for tier in (givens[spared:], others)]
        needed = needed_clues(self.solver, solution, clues, deadline)
        if needed.puzzle is None:
            return Generated(None)
        return Generated(Clues(len(self.values), needed.puzzle), needed.minimal)
