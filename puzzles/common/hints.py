"""Hints for a player: `incsat.deductions`, told in cells and in the puzzle's own words.

Most deductions rule out a value that nobody asked about. So they are held back until one settles a
cell. Then come those that it rests on and that have not been told yet, and last the cell itself.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import partial
from itertools import groupby
from typing import NamedTuple

from attrs import evolve, field, frozen

import incsat
from incsat import Deadline, Deduction, Solver, Status
from puzzles.common.answers import Conflict, Drawn
from puzzles.common.drawing.picture import Picture
from puzzles.common.geometry import Cell

Entry = tuple[Cell, str]  # A cell, and what it may show.

_NO_NAMED_RULE = "the rules"


def cell_words(cell: Cell) -> str:
    return f"row {cell[0] + 1} column {cell[1] + 1}"


def entry_words(cell: Cell, values: Sequence[str], holds: bool) -> str:
    """That a cell shows a value, or none of some values."""
    *others, last = (value if value.isalnum() else repr(value) for value in values)
    listed = f"{', '.join(others)} or {last}" if others else last
    return f"{cell_words(cell)} is {'' if holds else 'not '}{listed}"


@frozen
class Lesson:
    """A puzzle as a player is taught it: on a `solver` whose rules bear the names to quote.

    `entries` has the literal for each thing that a cell may show. `known` has what is assumed, with
    its words. `places` has the cells of a rule. `draw` makes a picture of the cells that are
    settled so far, and `say` words for an entry, as `entry_words` does.
    """

    solver: Solver
    entries: Mapping[Entry, int]
    known: Mapping[int, str]
    draw: Callable[[Mapping[Cell, str]], Picture]
    places: Mapping[str, Collection[Cell]] = field(factory=dict)
    say: Callable[[Cell, Sequence[str], bool], str] = entry_words


@frozen
class Hint(Drawn):
    """One step: the `cell` shows `value` or, unless `holds`, cannot show it.

    The `reasons` are rules, clues and earlier steps. A notebook shows where they lie.

    >>> from puzzles.minesweeper import Minesweeper, Position
    >>> step = next(Minesweeper(Position(["1?"])).hints())
    >>> step.cell, step.value, step.holds, step.reasons
    ((0, 1), '*', True, ('row 1 column 1 shows 1',))
    """

    cell: Cell
    value: str
    holds: bool
    reasons: tuple[str, ...]
    _claim: str = field(eq=False, repr=False)

    def __str__(self) -> str:
        return f"{self._claim}, because of: {'; '.join(self.reasons)}"


class Hints(Drawn, Iterator[Hint]):
    """A lazy iterator of steps. Each one that `holds` settles a cell, and those before lead to it.

    When it has run out, `complete` says that logic settles no further cell, and `solved` that none
    is left. `status` says whether there is a solution. If not, there is no step: `conflict` names
    clues and entries that cannot all hold, and `mistakes` the fewest entries to erase.

    >>> from puzzles.minesweeper import Minesweeper, Position
    >>> hints = Minesweeper(Position(["1??"])).hints()
    >>> len(list(hints)), hints.complete, hints.solved
    (1, True, False)
    """

    def __init__(
        self, lesson: Lesson | Conflict, deadline: Deadline, mistakes: Sequence[Entry] = ()
    ) -> None:
        self.conflict = lesson if isinstance(lesson, Conflict) else None
        self.status = self.conflict.status if self.conflict else Status.SAT
        self.mistakes, self.complete = tuple(mistakes), self.status is Status.UNSAT
        self.solved = False
        self._steps = self._taught(lesson, deadline) if isinstance(lesson, Lesson) else iter(())

    def __next__(self) -> Hint:
        return next(self._steps)

    def __repr__(self) -> str:
        return f"<Hints: {self.status}{', complete' if self.complete else ''}>"

    def _taught(self, lesson: Lesson, deadline: Deadline) -> Iterator[Hint]:
        teacher, over = _Teacher(lesson), dict.fromkeys(map(abs, lesson.entries.values()))
        found = incsat.deductions(lesson.solver, list(over), list(lesson.known), deadline)
        for deduction in found:
            yield from teacher.steps_after(deduction)
            if teacher.is_done:
                break
        self.complete, self.solved = found.complete or teacher.is_done, teacher.is_done


class _Claim(NamedTuple):
    cell: Cell
    value: str
    holds: bool


class _Step(NamedTuple):
    literal: int
    rules: tuple[str, ...]
    facts: tuple[int, ...]


class _Teacher:
    def __init__(self, lesson: Lesson) -> None:
        self._lesson = lesson
        self._claims = {-x: _Claim(*entry, False) for entry, x in lesson.entries.items()}
        self._claims |= {x: _Claim(*entry, True) for entry, x in lesson.entries.items()}
        self._settled = {cell: x for (cell, _), x in lesson.entries.items() if x in lesson.known}
        self._cells = len({cell for cell, _ in lesson.entries})
        self._shown_by: dict[int, list[Entry]] = defaultdict(list)  # A domino covers two cells.
        for entry, literal in lesson.entries.items():
            self._shown_by[literal].append(entry)
        self._board = [entry for entry, x in lesson.entries.items() if x in lesson.known]
        self._untold: dict[int, _Step] = {}

    @property
    def is_done(self) -> bool:
        return len(self._settled) == self._cells

    def steps_after(self, deduction: Deduction) -> list[Hint]:
        """What to tell now that this is known."""
        step = _Step(deduction.literal, deduction.rules, deduction.because)
        if not self._claims[step.literal].holds:
            self._untold[step.literal] = step
            return []
        entries = [entry for entry in self._shown_by[step.literal] if entry[0] not in self._settled]
        if not entries:
            return []
        last = self._shortened(self._restated(step))
        leading = self._leading_to(last)
        hints = [self._hint(self._claims[each.literal], each, [each]) for each in leading]
        for cell, value in entries:
            self._settled[cell] = step.literal
            self._board.append((cell, value))
            hints.append(self._hint(_Claim(cell, value, True), last, [*leading, last]))
        return hints

    def _restated(self, step: _Step) -> _Step:
        """Of a settled cell, a step quotes what it shows, and not what it cannot show."""
        facts = (
            self._settled.get(self._claims[x].cell, x) if x in self._claims else x
            for x in step.facts
        )
        return step._replace(facts=tuple(dict.fromkeys(facts)))

    def _shortened(self, step: _Step) -> _Step:
        """Take in the steps that it rests on, if several of them use one and the same rule.

        "It is not 2, as the row needs a 1; nor 3, as the row needs a 1; so it is 1" is one step.
        """
        earlier = [self._restated(self._untold[x]) for x in step.facts if x in self._untold]
        uses = Counter[tuple[str, ...]](each.rules for each in earlier if len(each.rules) == 1)
        rules = max(uses, key=uses.__getitem__, default=())
        if uses[rules] < 2:
            return step
        taken = {each.literal: each.facts for each in earlier if each.rules == rules}
        facts = dict.fromkeys(x for fact in step.facts for x in taken.get(fact, [fact]))
        return _Step(step.literal, tuple(dict.fromkeys(rules + step.rules)), tuple(facts))

    def _leading_to(self, last: _Step) -> list[_Step]:
        """The untold steps on which one rests, in their order. They now count as told."""
        needed, leading = set(last.facts), []
        for literal in reversed(list(self._untold)):
            if literal in needed:
                leading.append(self._restated(self._untold.pop(literal)))
                needed.update(leading[-1].facts)
        return leading[::-1]

    def _hint(self, claim: _Claim, step: _Step, shown: list[_Step]) -> Hint:
        """Its picture marks the reasons of all the `shown` steps."""
        cell, value, holds = claim
        reasons = (*step.rules, *self._fact_words(step.facts)) or (_NO_NAMED_RULE,)
        hint = Hint(cell, value, holds, reasons, self._lesson.say(cell, [value], holds))
        return hint._shown_as(partial(self._picture, len(self._board), cell, shown))

    def _fact_words(self, facts: Sequence[int]) -> Iterator[str]:
        """The values that one cell cannot show are one reason."""
        yield from (self._lesson.known[x] for x in facts if x not in self._claims)
        claims = [self._claims[x] for x in facts if x in self._claims]
        claims.sort(key=lambda claim: (claim.cell, claim.holds, len(claim.value), claim.value))
        for (cell, holds), alike in groupby(claims, lambda claim: (claim.cell, claim.holds)):
            yield self._lesson.say(cell, [claim.value for claim in alike], holds)

    def _picture(self, settled: int, cell: Cell, shown: list[_Step]) -> Picture:
        places = self._lesson.places
        tinted = {c for step in shown for rule in step.rules for c in places.get(rule, ())}
        facts = {fact for step in shown for fact in step.facts}
        tinted.update(self._claims[fact].cell for fact in facts if fact in self._claims)
        board = dict(self._board[:settled])
        return evolve(self._lesson.draw(board), marked=[cell], tinted=tinted - {cell})
