"""Which literal stands for what in which cell, found by watching a puzzle's decoder.

Decode a solution, and note what the decoder reads. Then tell it a lie about one literal or counter,
and see which cells change. If only the cell (0, 2) turns from "." to "K", that literal stands for a
K there. Where a cell has a literal for each value, a lie about one may be overlooked, so it is
swapped with the one that is true, which a short search finds.

A cell that depends on its literals in any other way gets one entry: what it shows in the solution,
which is certain once all those literals are as they are there.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from incsat import Counter, Deadline, Model, Solver, Status, UsageError
from puzzles.common.geometry import Board, Cell, cells_of
from puzzles.common.hints import Entry

_MOST_VALUES = 64  # That are tried for one counter.

Reading = int | Counter
Lies = Mapping[Reading, int]


def observed_entries(
    solver: Solver, decode: Callable[[Model], Board], solution: Model, deadline: Deadline
) -> dict[Entry, int] | None:
    """The literal for each thing that a cell may show, or None if the time runs out."""
    observer = _Observer(decode, solution)
    for _ in observer.experiments():
        if deadline.expired:
            return None
    if observer.readings and not observer.causes:
        raise UsageError("decode does not show its cells' variables, so hints need cell_literals")
    entries: dict[Entry, int] = {}
    for cell, causes in sorted(observer.causes.items()):
        texts = observer.texts[cell]
        if not _are_alternatives(solver, causes, texts, deadline):
            texts = {}
        if observer.shown[cell] not in texts:
            same = [x.exactly(solution[x]) for x in causes if isinstance(x, Counter)]
            same += [x if solution[x] else -x for x in causes if not isinstance(x, Counter)]
            texts[observer.shown[cell]] = same[0] if len(same) == 1 else solver.all_of(same)
        entries |= {(cell, text): literal for text, literal in texts.items()}
    return entries


def _are_alternatives(
    solver: Solver, causes: Mapping[Reading, None], texts: dict[str, int], deadline: Deadline
) -> bool:
    """Whether a cell has one cause, or literals that each have a text and exclude each other."""
    if len(causes) == 1:
        return True
    if set(causes) != set(texts.values()):
        return False
    two = solver.counter(texts.values()).at_least(2)
    return solver.solve([two], deadline).status is Status.UNSAT


class _Liar(Model):
    """A model that tells some lies, and notes what it is asked."""

    _script: tuple[Model, Lies, Callable[[Reading], None]]

    def __init__(self, truth: Model, lies: Lies, note: Callable[[Reading], None]) -> None:
        object.__setattr__(self, "_script", (truth, lies, note))

    def __getitem__(self, asked: Any) -> Any:
        truth, lies, note = self._script
        if isinstance(asked, Mapping):
            return {key: self[item] for key, item in asked.items()}
        note(asked)
        if isinstance(asked, Counter):
            return lies[asked] if asked in lies else truth[asked]
        return truth[asked] != (asked in lies or -asked in lies)

    def __iter__(self) -> Iterator[int]:
        return (v if self[v] else -v for v in map(abs, self._script[0]))

    def __len__(self) -> int:
        return len(self._script[0])


class _Observer:
    def __init__(self, decode: Callable[[Model], Board], solution: Model) -> None:
        self._decode, self._solution = decode, solution
        self.shown = cells_of(decode(solution))
        self.readings: list[Reading] = []
        self.causes: dict[Cell, dict[Reading, None]] = defaultdict(dict)
        """The readings on which each cell depends."""
        self.texts: dict[Cell, dict[str, int]] = defaultdict(dict)
        """The literal under which each cell shows each text."""
        self._noted: set[Reading] = set()
        self._distances: set[int] = set()  # Between two literals of one cell, so far.
        self._changes({})

    def experiments(self) -> Iterator[None]:
        """It yields after each few. A lie may make the decoder read more, which then comes last."""
        true = [x for x in self.readings if isinstance(x, int) and self._solution[x]]
        vital = []  # The decoder fails without them.
        for literal in true:
            if (changes := self._changes({literal: False})) is None:
                vital.append(literal)
            self._record(literal, literal, {cell: self.shown[cell] for cell in changes or ()})
            yield
        for reading in self.readings:
            if isinstance(reading, Counter):
                self._try_values(reading)
            elif not self._solution[reading]:
                yield from self._try_true(reading, true, vital)
            yield

    def _try_values(self, counter: Counter) -> None:
        actual = self._solution[counter]
        low, high = actual - _MOST_VALUES, actual + _MOST_VALUES
        for value in range(max(low, counter.lowest), min(high, counter.highest) + 1):
            if changes := self._changes({counter: value}):
                self._record(counter, counter.exactly(value), changes)

    def _try_true(self, literal: int, true: list[int], vital: list[int]) -> Iterator[None]:
        changes = self._changes({literal: True})
        owners = {x for cell in changes or () for x in self.causes.get(cell, ())}
        rivals = ([x for x in true if x in owners] or vital) if changes else true
        distances = {rival: abs(abs(rival) - abs(literal)) for rival in rivals}
        rivals = sorted(rivals, key=lambda x: (distances[x] not in self._distances, distances[x]))
        for rival in rivals:
            swapped = self._changes({literal: True, rival: False})
            if swapped and len(swapped) == 1 and swapped != self._changes({rival: False}):
                self._distances.add(distances[rival])
                self._record(rival, rival, {cell: self.shown[cell] for cell in swapped})
                self._record(literal, literal, swapped)
                return
            yield
        self._record(literal, literal, changes or {})

    def _record(self, cause: Reading, literal: int, texts: Mapping[Cell, str]) -> None:
        for cell, text in texts.items():
            self.causes[cell][cause] = None
            self.texts[cell][text] = literal

    def _note(self, reading: Reading) -> None:
        if (key := reading if isinstance(reading, Counter) else abs(reading)) not in self._noted:
            self._noted.add(key)
            self.readings.append(reading)

    def _changes(self, lies: Lies) -> dict[Cell, str] | None:
        """The cells that then differ from the solution's, or None if decoding fails."""
        try:
            board = cells_of(self._decode(_Liar(self._solution, lies, self._note)))
        except Exception:  # A decoder may count on the rules.
            return None
        return {
            cell: board[cell] for cell, text in self.shown.items() if board.get(cell, text) != text
        }
