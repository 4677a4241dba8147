"""What hints need, made from nothing but a puzzle's clues, rules and entries."""

from collections.abc import Callable, Iterable, Mapping
from copy import copy

from incsat import Deadline, Model, Solver, count, maximize, solutions
from puzzles.common.drawing.picture import Picture
from puzzles.common.geometry import Board, Cell
from puzzles.common.hints import Entry, Lesson

_MOST_TIES = 30  # Ways to erase equally few entries that are compared.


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
    solver: Solver,
    suspects: Mapping[Entry, int],
    known: Iterable[int],
    deadline: Deadline,
    over: list[int] | None = None,
) -> list[Entry]:
    """The fewest suspects without which all that is known has a solution; none if none will do.

    A puzzle was meant to have one solution, told apart by `over`. So of equally few, those that
    leave just one are likelier the player's.
    """
    if not suspects:
        return []
    trusted = [literal for literal in known if literal not in suspects.values()]
    kept = solver.counter(suspects.values())
    best = maximize(solver, kept, "core", trusted, deadline)
    if not best.optimal:
        return []
    assumed, variables = [*trusted, kept.at_least(best.value)], map(abs, suspects.values())
    ties = solutions(solver, set(variables), None, assumed, _MOST_TIES, deadline)

    def leaves_one(model: Model) -> bool:
        held = trusted + [x for x in suspects.values() if model[x]]
        return count(solver, over, None, held, limit=2, time_limit=deadline).total == 1

    chosen = next(filter(leaves_one, ties), best.model)
    return [entry for entry, x in suspects.items() if not chosen[x]]
