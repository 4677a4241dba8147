"""What hints need, made from nothing but a puzzle's clues, rules and entries."""

from collections.abc import Callable, Iterable, Mapping
from copy import copy

from incsat import Deadline, Solver, maximize
from puzzles.common.drawing.picture import Picture
from puzzles.common.geometry import Board, Cell
from puzzles.common.hints import Entry, Lesson


def lesson_of(
    solver: Solver,
    entries: Mapping[Entry, int],
    known: Mapping[int, str],
    draw: Callable[[Mapping[Cell, str]], Picture],
) -> Lesson:
    """On a copy of the solver, each clue but a given becomes a rule: steps with few come first."""
    twin, of_cells = copy(solver), set(map(abs, entries.values()))
    for literal, words in known.items():
        if abs(literal) not in of_cells:
            with twin.rule(words):
                twin.add(literal)
    givens = {literal: words for literal, words in known.items() if abs(literal) in of_cells}
    return Lesson(twin, entries, givens, draw)


def unfinished(
    picture: Callable[[Board], Picture],
    solution: Board,
    entries: Iterable[Entry],
    settled: Mapping[Cell, str],
) -> Picture:
    """The picture of a solution in which the cells that are not yet settled are hidden."""
    unknown = "?" if any(text in (".", " ") for _, text in entries) else "."
    shown = {cell: settled.get(cell, unknown) for cell, _ in entries}
    rows = (enumerate(row) for row in solution)
    board = tuple(tuple(shown.get((r, c), x) for c, x in row) for r, row in enumerate(rows))
    try:
        return picture(board)
    except (ValueError, LookupError):  # A puzzle's picture may count on a whole solution.
        return Picture(board)


def mistakes(
    solver: Solver, suspects: Mapping[Entry, int], known: Iterable[int], deadline: Deadline
) -> list[Entry]:
    """The fewest suspects without which all that is known has a solution; none if none do."""
    if not suspects:
        return []
    trusted = [literal for literal in known if literal not in suspects.values()]
    kept = maximize(solver, solver.counter(suspects.values()), "core", trusted, deadline)
    return [entry for entry, x in suspects.items() if not kept.model[x]] if kept.optimal else []
