"""Frozen: what the fingerprint of format 1 is a digest of.

Its solver gave a gate a new variable each time it was asked for, and broke large groups with fewer
variables. That numbering is worked out again, but for which copy of a gate each constraint used.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import Counter as Tally, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, product
from math import inf
from typing import Any

from incsat.core.constraints import Terms
from incsat.core.kinds.base import Gate
from incsat.core.kinds.leader import Leader
from incsat.core.kinds.threshold import Threshold
from incsat.core.stated import Cnf, StatedProblem
from incsat.encodings.lex import not_below
from incsat.modelling.counter import linear_form
from incsat.modelling.repeats import Repeats
from incsat.parallel.legacy.format2 import Question, Renumber, describe, generators_of, signed
from incsat.parallel.tasks import Problem
from incsat.symmetry.groups.group import Action, Symmetry
from incsat.symmetry.groups.permutations import generated

_VARIABLES, _CLAUSES, _BOUNDS = range(3)  # The clocks that tell when a copy was made.
_BROKEN_ELEMENTS = 48


def questions(problem: Problem) -> Iterator[Question]:
    """Guesses, the likeliest first. A use of a gate picks a copy, where 0 is the original."""
    numbering = _Numbering(problem)

    def picking(picks: Iterable[int]) -> Question:
        return lambda renumber: _Guess(numbering, picks, renumber).question()

    yield picking(())
    newest = _Guess(numbering, (), lambda number: number)
    newest.question()
    uses, likely = Tally[int](), [pick for _, _, pick in newest.uses]
    in_turn = []
    for gate, copies, _ in newest.uses:
        in_turn.append(uses[gate] % (copies + 1))
        uses[gate] += 1
    options = [range(copies, -1, -1) for _, copies, _ in newest.uses]
    but_one = ([*likely[:i], pick] for i, picks in enumerate(options) for pick in picks)
    yield from map(picking, chain([in_turn, [0] * len(likely)], but_one, product(*options)))


class _Numbering:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.stated = problem, problem.engine.stated()
        self.repeats = problem.engine.state(Repeats)
        self.clocks = [[repeat.clocks[clock] for repeat in self.repeats] for clock in range(3)]
        self._breaks = list(_break_shifts(self.stated))
        sizes = enumerate(self.clocks[_VARIABLES], 1)
        self.of_repeats = [size + i + self._after_breaks(size + 1) for i, size in sizes]
        self.copies: dict[int, list[int]] = defaultdict(list)
        for index, repeat in enumerate(self.repeats):
            self.copies[repeat.gate].append(index)

    def of(self, variable: int, copy: int = 0) -> int:
        if copy:
            return self.of_repeats[self.copies[variable][copy - 1]]
        earlier_copies = bisect_left(self.clocks[_VARIABLES], variable)
        return variable + earlier_copies + self._after_breaks(variable)

    def _after_breaks(self, variable: int) -> int:
        return sum(shift for last, shift in self._breaks if variable > last)


class _Guess:
    """When its `picks` run out, it takes the newest copies. `uses` has gates, copies and picks."""

    def __init__(self, numbering: _Numbering, picks: Iterable[int], renumber: Renumber) -> None:
        self._numbering, self._picks, self._renumber = numbering, iter(picks), renumber
        self._sums: dict[int, Terms] = {}  # By the identity of the terms.
        self.uses: list[tuple[int, int, int]] = []

    def question(self) -> list[Any]:
        numbering = self._numbering
        problem, stated = numbering.problem, numbering.stated
        clauses, position, in_force = list[list[int]](), 0, set(stated.blocks())
        for scope in stated.scopes:
            clauses.append([])
            for clause in chain(*(b.clauses for b in scope.blocks.values() if b in in_force)):
                clauses[-1] += [*self._used(clause, _CLAUSES, position), 0]
                position += len(clause) + 1
        bounds = [
            (self._used(bound.literals, _BOUNDS, index), bound.low, bound.high)
            for index, bound in enumerate(stated.bounds())
        ]
        meanings = [(signed(self._old, x), self._plain(x, m)) for x, m in stated.meanings.items()]
        for number, repeat in zip(numbering.of_repeats, numbering.repeats):
            inputs = self._used(repeat.inputs, _VARIABLES, repeat.clocks[_VARIABLES])
            meanings.append((self._renumber(number), ([(lit, 1) for lit in inputs], 1)))
        assumptions, split = self._used(problem.assumptions), self._used(problem.split)
        over = problem.projection and split  # A count makes its cubes from the projection.
        goal = problem.objective and self._terms(linear_form(problem.objective, problem.engine)[0])
        used = [*clauses, *(b[0] for b in bounds), assumptions, split, [x for x, _ in goal or ()]]
        highest = max(map(abs, chain(*used)), default=0)
        meanings = sorted(entry for entry in meanings if abs(entry[0]) <= highest)
        variables = list(map(self._old, stated.variables))
        asked = [assumptions, split, goal, problem.sign, over]
        return [variables, clauses, bounds, meanings, asked, generators_of(problem, self._old)]

    def _old(self, variable: int) -> int:
        return self._renumber(self._numbering.of(variable))

    def _used(self, literals: Sequence[int], clock: int = 0, time: float = inf) -> list[int]:
        """The old literals of a constraint. A gate that is there twice was likely two copies."""
        numbering, left, old = self._numbering, Tally(map(abs, literals)), []
        made = bisect_right(numbering.clocks[clock], time)
        for literal in literals:
            gate, pick = abs(literal), 0
            left[gate] -= 1
            if copies := bisect_left(numbering.copies.get(gate, []), made):
                pick = next(self._picks, max(0, copies - left[gate]))
                self.uses.append((gate, copies, pick))
            number = self._renumber(numbering.of(gate, pick))
            old.append(number if literal > 0 else -number)
        return old

    def _terms(self, terms: Terms, time: float = inf) -> Terms:
        if id(terms) not in self._sums:
            literals = self._used([lit for lit, _ in terms], _VARIABLES, time)
            self._sums[id(terms)] = [(x, weight) for x, (_, weight) in zip(literals, terms)]
        return self._sums[id(terms)]

    def _plain(self, literal: int, meaning: Gate) -> object:
        if isinstance(meaning, Threshold):
            return self._terms(meaning.terms, abs(literal) - 1), meaning.k
        return describe(meaning, self._old) if isinstance(meaning, Leader) else None


def _break_shifts(stated: StatedProblem) -> Iterator[tuple[int, int]]:
    """Each break's last variable, and how many more it had when it took the first few elements."""
    known: set[object] = set()
    for broken, meaning in stated.meanings.items():
        if not isinstance(meaning, Leader):
            continue
        last = newest = broken
        for clause in stated.defining([broken]):  # The break ends with a clause on `broken`.
            newest = max(newest, *map(abs, clause))
            last = newest if clause[0] == -broken else last
        action = Action(Symmetry(meaning.generators), meaning.moved)
        sink, elements = Cnf(broken, []), generated(action.generators, len(action.literals))
        for element in islice(elements, 1, 1 + max(_BROKEN_ELEMENTS, len(action.generators))):
            generator = action.generator(element)
            if (key := (*action.moved, *generator.items())) not in known:
                known.add(key)
                not_below(sink, list(generator), list(generator.values()))
        yield last, sink.variables - last
