"""A position for hints: each number, and the total, is a rule named as a hint quotes it."""

from collections.abc import Mapping, Sequence
from functools import partial

from incsat import Deadline, Solver
from puzzles.common.geometry import AROUND, Cell
from puzzles.common.hints import Entry, Lesson, cell_words
from puzzles.common.lessons import mistakes
from puzzles.minesweeper.clues import covered_variables, number_words, total_words
from puzzles.minesweeper.drawing import draw_settled
from puzzles.minesweeper.rules import DIGITS, FLAG, HIDDEN, MINE, NO_MINE, Position


def lesson(
    position: Position, solver: Solver, variables: Mapping[Cell, int], known: Mapping[int, str]
) -> Lesson:
    """The solver knows no clue, but may say something of the `variables` of some cells."""
    mine = covered_variables(position, solver, variables)
    places = _state_numbers(position, solver, mine)
    flags = {mine[cell]: _say(cell, [MINE], True) for cell in position.cells(FLAG)}
    if position.mines is not None:
        flagged = f", {len(flags)} of them flagged" if flags else ""
        hidden = [mine[cell] for cell in position.cells(HIDDEN)]
        with solver.rule(total_words(position.mines) + flagged):
            solver.exactly(hidden, position.mines - len(flags))
    draw = partial(draw_settled, position)
    return Lesson(solver, _entries(mine), flags | dict(known), draw, places, _say)


def wrong_entries(
    position: Position,
    solver: Solver,
    variables: Mapping[Cell, int],
    known: Mapping[int, str],
    deadline: Deadline,
) -> list[Entry]:
    """The fewest flags, and known literals of cells, without which there is a layout."""
    mine = covered_variables(position, solver, variables)
    _state_numbers(position, solver, mine)
    if position.mines is not None:
        solver.add(solver.counter(mine.values(), encoding="sorter").exactly(position.mines))
    suspects = {(cell, FLAG): mine[cell] for cell in position.cells(FLAG)}
    suspects |= {entry: x for entry, x in _entries(mine).items() if x in known}
    return mistakes(solver, suspects, known, deadline)


def _state_numbers(
    position: Position, solver: Solver, mine: Mapping[Cell, int]
) -> dict[str, list[Cell]]:
    """Returns the place of each rule."""
    places = {}
    for cell in position.cells(DIGITS):
        around = [mine[other] for other in position.grid.steps(cell, AROUND) if other in mine]
        if around or position[cell] != "0":
            words = number_words(position, cell)
            places[words] = [cell]
            with solver.rule(words):
                solver.exactly(around, int(position[cell]))
    return places


def _entries(mine: Mapping[Cell, int]) -> dict[Entry, int]:
    signs = {MINE: 1, NO_MINE: -1}
    return {(cell, text): sign * x for cell, x in mine.items() for text, sign in signs.items()}


def _say(cell: Cell, values: Sequence[str], holds: bool) -> str:
    return f"{cell_words(cell)} is {'a mine' if (values[0] == MINE) == holds else 'safe'}"
