"""A position as clauses, with one variable for each hidden cell."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property

from attrs import frozen

from incsat import Deadline, Model, Solver, Status, backbone, solutions
from puzzles.common.geometry import Cell
from puzzles.minesweeper.frontier import (
    Equation,
    cells_in,
    equation_at,
    equations_of,
    independent_parts,
    simplify,
)
from puzzles.minesweeper.parts import Part
from puzzles.minesweeper.rules import DIGITS, FLAG, HIDDEN, Position
from puzzles.minesweeper.tally import GaveUp

_EASY_MOVES = 20_000  # A part that takes more is worth a backbone first.
_FEW_CLUES = 12  # A part with no more is always easy.


@frozen
class Frontier:
    """What the clues leave open: `equations` over some of the `unknown` cells.

    `mines` of those cells are mines, if the total is known.
    """

    known: dict[Cell, bool]
    unknown: list[Cell]
    equations: list[Equation]
    mines: int | None


class Encoding:
    """The clues are clauses. The total is not: most questions are answered sooner without it."""

    def __init__(self, solver: Solver, position: Position) -> None:
        self._solver, self.position = solver, position
        self.mine: Mapping[Cell, int] = solver.new_map(position.cells(HIDDEN), "mine")
        self._known: dict[Cell, bool] = {}
        self._equations = simplify(equations_of(position), self._known)
        self._total: list[int] | None = None
        if self._equations is None:
            solver.add([])
        for cell, is_mine in self._known.items():
            solver.add(self.literal(cell, is_mine))
        for equation in self._equations or ():
            self._state(equation)

    @cached_property
    def cell_of(self) -> dict[int, Cell]:
        return {variable: cell for cell, variable in self.mine.items()}

    def literal(self, cell: Cell, is_mine: bool) -> int:
        return self.mine[cell] if is_mine else -self.mine[cell]

    def uncover(self, cell: Cell, shown: str) -> None:
        self.position = self.position.uncovered(cell, shown)
        self._total = None  # Its counter would not have the new position's symmetry.
        news = [Equation((cell,), int(shown == FLAG))]
        if shown in DIGITS:
            news.append(equation_at(self.position, cell))
        for equation in news:
            self._state(equation)
        if self._equations is not None:
            self._equations = simplify(self._equations + news, self._known)

    def frontier(self, given: Iterable[int] = ()) -> Frontier | None:
        """What is open once these literals of cells hold too. None on a plain conflict."""
        known, equations = dict(self._known), self._equations
        facts = [Equation((self.cell_of[abs(literal)],), int(literal > 0)) for literal in given]
        if facts and equations is not None:
            equations = simplify(equations + facts, known)
        if equations is None:
            return None
        mines = self.position.mines
        if mines is not None:
            flags = [cell for cell in self.position.cells(FLAG) if cell not in self.mine]
            mines -= len(flags) + sum(known.values())
        return Frontier(known, [cell for cell in self.mine if cell not in known], equations, mines)

    def settled_frontier(self, given: Sequence[int], deadline: Deadline) -> Frontier | None:
        """The same, less the backbone of parts that are hard to tally: that breaks most up."""
        frontier, wide = self.frontier(given), list[int]()
        for part in independent_parts(frontier.equations if frontier else []):
            if len(part) > _FEW_CLUES and not _easy_tally(part, deadline):
                wide += map(self.mine.__getitem__, cells_in(part))
        if not wide:
            return frontier
        return self.frontier([*given, *backbone(self._solver, wide, given, deadline)])

    def layouts(
        self, chances: Mapping[Cell, Fraction], given: Sequence[int], deadline: Deadline
    ) -> list[list[Cell]] | None:
        """The mines among the cells in doubt, in each layout. None if the time runs out."""
        in_doubt = {cell: self.mine[cell] for cell, chance in chances.items() if 0 < chance < 1}
        assumed = [*given]
        assumed += [self.literal(c, chances[c] == 1) for c in chances if c not in in_doubt]
        if self.position.mines is not None:
            expected = int(sum(chances[cell] for cell in in_doubt))  # Every layout has as many.
            assumed += self._holding(list(in_doubt), expected, expected)
        models = solutions(self._solver, in_doubt.values(), None, assumed, time_limit=deadline)
        layouts = [[cell for cell, x in in_doubt.items() if model[x]] for model in models]
        return layouts if models.complete else None

    def total(self) -> list[int]:
        """Assumptions for the total number of mines."""
        if self._total is None:
            self._total, frontier = [], self.frontier()
            if frontier and frontier.mines is not None:
                self._total = self._holding(frontier.unknown, frontier.mines, frontier.mines)
        return self._total

    def layout(self, deadline: Deadline) -> tuple[Status, set[Cell]]:
        """The hidden mines of one layout. Cells that no clue sees make up the total."""
        frontier, result = self.frontier(), self._solver.solve((), deadline)
        if frontier is None or result.model is None:
            return result.status, set()
        seen = cells_in(frontier.equations)
        interior = sorted(set(frontier.unknown).difference(seen))
        model, spare = result.model, 0
        if frontier.mines is not None:
            low, high = frontier.mines - len(interior), frontier.mines
            if not low <= self._mines_among(seen, model) <= high:
                adjusted = self._adjusted(frontier.equations, model, low, high, deadline)
                result = self._solver.solve(adjusted or self._holding(seen, low, high), deadline)
                if result.model is None:
                    return result.status, set()
                model = result.model
            spare = high - self._mines_among(seen, model)
        mines = {cell for cell in [*frontier.known, *seen] if model[self.mine[cell]]}
        return Status.SAT, mines.union(interior[:spare])

    def _adjusted(
        self, equations: list[Equation], model: Model, low: int, high: int, deadline: Deadline
    ) -> list[int] | None:
        """Assumptions that bring a model's mines into a range by changing small parts only.

        That spares a counter over the whole frontier. None if this greedy way fails.
        """
        assumed, laid = [], self._mines_among(cells_in(equations), model)
        for part in independent_parts(equations):
            cells = cells_in(part)
            change, gap = 0, min(max(laid, low), high) - laid
            now = self._mines_among(cells, model)
            if gap and (tally := _easy_tally(part, deadline, by_mines=True)):
                changes = [k - now for k, ways in enumerate(tally.ways) if ways]
                change = min(changes, key=lambda change: abs(gap - change))
            if change:
                assumed += self._holding(cells, now + change, now + change)
            else:
                assumed += [self.literal(cell, model[self.mine[cell]]) for cell in cells]
            laid += change
        return assumed if low <= laid <= high else None

    def _mines_among(self, cells: Sequence[Cell], model: Model) -> int:
        return sum(model[self.mine[cell]] for cell in cells)

    def _state(self, equation: Equation) -> None:
        self._solver.exactly([self.mine[cell] for cell in equation.cells], equation.mines)

    def _holding(self, cells: Sequence[Cell], low: int, high: int) -> list[int]:
        counter = self._solver.counter([self.mine[cell] for cell in cells], encoding="sorter")
        return [counter.at_least(low), counter.at_most(high)]


def _easy_tally(
    part: Sequence[Equation], deadline: Deadline, by_mines: bool = False
) -> Part | None:
    with suppress(GaveUp):
        return Part(part, {}, by_mines, _EASY_MOVES, deadline)
    return None
