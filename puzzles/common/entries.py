"""Which literal stands for what in which cell, found by watching a puzzle's decoder.

Take a solution, change one variable, and decode again. If just one cell has changed, the variable
stands for what that cell shows when it is true. Where a cell has a variable for each value, one
alone cannot be changed, so it is swapped with the one that is true, which a short search finds.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain

from incsat import Baseline, Counter, Deadline, Model, Solver, UsageError
from puzzles.common.geometry import Board, Cell, cells_of
from puzzles.common.hints import Entry

_MOST_VALUES = 256  # Of an integer that stands for a cell.


def observed_entries(
    solver: Solver,
    variables: Sequence[int | Counter],
    decode: Callable[[Model], Board],
    solution: Model,
    deadline: Deadline,
) -> dict[Entry, int] | None:
    """The literal for each thing that a cell may show, or None if the time runs out."""
    integers = [x for x in variables if isinstance(x, Counter)]
    choices = [
        {value: x.exactly(value) for value in range(x.lowest, x.highest + 1)}
        for x in integers
        if x.highest - x.lowest < _MOST_VALUES
    ]
    plain = [abs(x) for x in variables if not isinstance(x, Counter)]
    fixed = [x if solution[x] else -x for x in plain] + [x.exactly(solution[x]) for x in integers]
    with Baseline(solver).additions_alone() as free:  # It has the definitions and nothing else.
        free.prefer(solution)
        observer = _Observer(free, decode, fixed, cells_of(decode(solution)))
        watched = [observer.integer(list(literals.values())) for literals in choices]
        entries = {}
        for found in chain(*watched, observer.booleans(plain)):
            if deadline.expired:
                return None
            entries.update(found)
    if variables and not entries:
        raise UsageError("no variable stands for one cell, so hints need the method cell_literals")
    return entries | _blank_entries(solver, entries, observer)


def _blank_entries(
    solver: Solver, entries: dict[Entry, int], observer: "_Observer"
) -> dict[Entry, int]:
    """A cell whose variables are all false shows something too."""
    by_cell: dict[Cell, list[int]] = {}
    for (cell, _), literal in entries.items():
        by_cell.setdefault(cell, []).append(literal)
    return {
        (cell, observer.shown[cell]): -own[0] if len(own) == 1 else -solver.any_of(own)
        for cell, own in by_cell.items()
        if (cell, observer.shown[cell]) not in entries
    }


class _Observer:
    """Each method yields what it has found after each decoding, if only nothing."""

    def __init__(
        self,
        free: Solver,
        decode: Callable[[Model], Board],
        fixed: list[int],
        shown: dict[Cell, str],
    ) -> None:
        self._free, self._decode, self._fixed, self.shown = free, decode, set(fixed), shown
        self._distances: set[int] = set()  # Between the variables of one cell, so far.

    def integer(self, values: list[int]) -> Iterator[dict[Entry, int]]:
        [actual] = self._fixed.intersection(values)
        for literal in values:
            changes = self._changes([actual], [literal])
            yield self._swapped(changes, actual, literal)

    def booleans(self, variables: list[int]) -> Iterator[dict[Entry, int]]:
        true = [x for x in variables if x in self._fixed]
        owners: dict[Cell, int] = {}
        vital = []  # The decoder fails without them.
        for variable in true:
            changes = self._changes([variable], [-variable])
            if changes is None:
                vital.append(variable)
            elif len(changes) == 1:
                owners |= dict.fromkeys(changes, variable)
            yield {}
        yield {(cell, self.shown[cell]): variable for cell, variable in owners.items()}

        for variable in (x for x in variables if x not in self._fixed):
            changes = self._changes([-variable], [variable])
            if not changes:
                yield from self._swap_in(variable, true)
            elif len(changes) > 1:
                yield {}
            elif rivals := [owners[cell] for cell in changes if cell in owners] or vital:
                yield from self._swap_in(variable, rivals, dict.fromkeys(changes.items(), variable))
            else:
                yield dict.fromkeys(changes.items(), variable)

    def _swap_in(
        self, variable: int, rivals: list[int], otherwise: dict[Entry, int] | None = None
    ) -> Iterator[dict[Entry, int]]:
        def promise(rival: int) -> "tuple[bool, int]":
            return abs(rival - variable) not in self._distances, abs(rival - variable)

        for rival in sorted(rivals, key=promise):
            changes = self._changes([rival, -variable], [-rival, variable])
            yield (found := self._swapped(changes, rival, variable))
            if found:
                self._distances.add(abs(rival - variable))
                return
        yield otherwise or {}

    def _swapped(self, changes: dict[Cell, str] | None, old: int, new: int) -> dict[Entry, int]:
        if not changes or len(changes) > 1:
            return {}
        [(cell, text)] = changes.items()
        return {(cell, self.shown[cell]): old, (cell, text): new}

    def _changes(self, dropped: list[int], added: list[int]) -> dict[Cell, str] | None:
        """The cells that differ from the solution's, or None if decoding fails."""
        model = self._free.solve([*self._fixed.difference(dropped), *added]).model
        try:
            board = self._decode(model) if model else ()
        except Exception:  # A decoder may count on the rules.
            return None
        return {
            cell: text for cell, text in cells_of(board).items() if text != self.shown.get(cell)
        }
