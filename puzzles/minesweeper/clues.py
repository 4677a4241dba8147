"""Clues that assumptions switch on and off: to explain a conflict, and to make a puzzle."""

from collections.abc import Mapping
from random import Random

from incsat import Deadline, Solver, UsageError, minimal_core
from puzzles.common.answers import Conflict
from puzzles.common.generate import Generated, needed_clues
from puzzles.common.geometry import AROUND, Cell, Grid
from puzzles.common.hints import cell_words
from puzzles.common.puzzle import TimeLimit, started
from puzzles.minesweeper.rules import DIGITS, FLAG, HIDDEN, Position

_MAX_GENERATED_CELLS = 2500
_ATTEMPTS = 200


def number_words(position: Position, cell: Cell) -> str:
    return f"{cell_words(cell)} shows {position[cell]}"


def total_words(mines: int) -> str:
    return f"there are {mines} mines in all"


def covered_variables(
    position: Position, solver: Solver, variables: Mapping[Cell, int]
) -> dict[Cell, int]:
    """A variable for each hidden cell and flag, new if need be. Those of open cells are false."""
    mine = {cell: variables.get(cell) or solver.new_var() for cell in position.cells(HIDDEN + FLAG)}
    for cell in variables.keys() - mine.keys():
        solver.add(-variables[cell])
    return mine


def conflict(
    position: Position,
    solver: Solver,
    variables: Mapping[Cell, int],
    known: Mapping[int, str],
    deadline: Deadline,
) -> Conflict:
    """A minimal set of numbers, flags and the total that conflict. Open cells stay safe.

    `known` has further literals that may take part, with their words. The solver knows no clue,
    but may say something of the `variables` of some cells.
    """
    mine = covered_variables(position, solver, variables)
    words = dict(known)
    for cell in position.cells(DIGITS + FLAG):
        if position[cell] == FLAG:
            words[mine[cell]] = f"{cell_words(cell)} is flagged"
        else:
            around = [mine[other] for other in position.grid.steps(cell, AROUND) if other in mine]
            words[solver.counter(around).exactly(int(position[cell]))] = number_words(
                position, cell
            )
    if position.mines is not None and solver.solve(words, deadline):
        total = solver.counter(mine.values(), encoding="sorter").exactly(position.mines)
        words[total] = total_words(position.mines)
    core = minimal_core(solver, words, deadline)
    return Conflict(core.status, tuple(words[literal] for literal in core), core.complete)


def generate(
    rows: int, cols: int, mines: int, solver: Solver | None = None, time_limit: TimeLimit = None
) -> Generated[Position]:
    """A puzzle with one layout and no needless number, chosen by the solver's seed.

    The total is not among its clues.

    >>> from puzzles.minesweeper import Minesweeper
    >>> Minesweeper(generate(4, 5, mines=4).puzzle).count().total
    1
    """
    if min(rows, cols) < 1 or rows * cols > _MAX_GENERATED_CELLS:
        raise UsageError(f"a new puzzle has from 1 to {_MAX_GENERATED_CELLS:,} cells")
    if not 0 <= mines < rows * cols:
        raise UsageError(f"{rows}x{cols} cells take from 0 to {rows * cols - 1} mines, not {mines}")
    solver, grid, deadline = solver or Solver(), Grid(rows, cols), started(time_limit)
    rng = Random(solver.seed)
    numbers = _draw_numbers(grid, mines, rng)
    mine = solver.new_map(grid)
    clues = {}
    for cell in rng.sample(list(numbers), len(numbers)):
        around = solver.counter(mine[other] for other in grid.steps(cell, AROUND))
        clues[solver.all_of([-mine[cell], around.exactly(numbers[cell])])] = cell
    layout = [-mine[cell] if cell in numbers else mine[cell] for cell in grid]
    needed = needed_clues(solver, layout, [clues], deadline)
    if needed.puzzle is None:
        return Generated(None)
    shown = {cell: str(numbers[cell]) for cell in needed.puzzle}
    return Generated(Position(grid.board(shown, empty=HIDDEN)), needed.minimal)


def _draw_numbers(grid: Grid, mines: int, rng: Random) -> dict[Cell, int]:
    """The numbers of a random layout in which each mine touches a number, so that they fix it."""
    for _ in range(_ATTEMPTS):
        laid = set(rng.sample(list(grid), mines))
        if not any(laid.issuperset(grid.steps(cell, AROUND)) for cell in laid):
            return {c: len(laid.intersection(grid.steps(c, AROUND))) for c in grid if c not in laid}
    raise UsageError(f"{mines} mines are too dense for clues to fix them all; ask for fewer")
