"""Constraints and definitions as linear inequalities, which every model satisfies.

A literal counts as 1 if it is true, and else as 0. So the clause `a or not b or c` is the row
a + (not b) + c >= 1. A gate g for "a + b + c >= 2" has the *big-M* row a + b + c + 2 (not g) >= 2.
Gates for several bounds on one sum are a *ladder*, and share a row: with h for "at least 3", it is
a + b + c + 2 (not g) + (not h) >= 3, and h implies g.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from operator import le

from incsat.core.constraints import Terms
from incsat.core.kinds.base import Gate
from incsat.core.kinds.digit import Digit
from incsat.core.kinds.threshold import Threshold
from incsat.core.stated import StatedProblem
from incsat.deadline import Deadline, until
from incsat.relaxation.cliques import covering_cliques
from incsat.relaxation.cuts import Row, tightened


def _negated(terms: Terms) -> Terms:
    return [(-literal, weight) for literal, weight in terms]


def _total(terms: Terms) -> int:
    return sum([weight for _, weight in terms])


class _Demands(dict[int, tuple[int, int] | None]):
    """For a threshold or its negation: a place in `sums`, and the least that the sum must reach."""

    def __init__(self, meanings: dict[int, Gate]) -> None:
        self._meanings = meanings
        self._places: dict[Terms, int] = {}
        self.sums: list[Terms] = []

    def __missing__(self, literal: int) -> tuple[int, int] | None:
        meaning = self._meanings.get(literal) or self._meanings.get(-literal)
        if not isinstance(meaning, Threshold):
            return None
        terms, least = meaning.terms, meaning.k
        if literal not in self._meanings:
            terms, least = _negated(terms), _total(terms) - least + 1
        if (place := self._places.setdefault(tuple(terms), len(self.sums))) == len(self.sums):
            self.sums.append(terms)
        self[literal] = place, least
        return place, least

    def of(self, literals: Iterable[int]) -> list[tuple[int, int]]:
        return [demand for literal in literals if (demand := self[literal])]


def _extremes(meanings: dict[int, Gate], demands: _Demands) -> set[int]:
    """The gates of maxima and minima: disjunctions that bound the same sums at several heights."""
    families: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for gate, meaning in meanings.items():
        if disjuncts := meaning.disjuncts:
            sums = tuple(place for place, _ in demands.of(disjuncts))
            if len(sums) == len(disjuncts):
                families[sums].append(gate)
    return {gate for gates in families.values() if len(gates) > 2 for gate in gates}


class Rows:
    """Collects the rows of a problem, as far as the time allows."""

    def __init__(self, deadline: Deadline) -> None:
        self.used: set[int] = set()  # The literals whose truth helps some row.
        self.watched: list[int] = []  # The inputs of constraints that have no rows.
        self.ladders: list[list[int]] = []  # Gates for ever higher bounds on the same sums.
        self._deadline = deadline
        self._rows: list[Row] = []
        self._pairs: list[tuple[int, int]] = []  # These exclude each other.
        self._groups: list[list[int]] = []  # And so do these, by a row.

    def state(self, problem: StatedProblem) -> None:
        for clause in until(self._deadline, problem.clauses()):
            self.used.update(clause)
            self._clause(clause)
        for constraint in until(self._deadline, problem.constraints()):
            sums = list(constraint.sums())
            for terms, low, high in sums:
                self._between(terms, low, high)
            if not sums:  # Any of its literals may help, and a cut may need it.
                self.watched += constraint.inputs
        self.used.update(self.watched, [-literal for literal in self.watched])

    def define(self, meanings: dict[int, Gate]) -> None:
        """Add what the gates in use imply."""
        ladders: dict[tuple[int, ...], list[tuple[list[int], int]]] = defaultdict(list)
        digits: dict[Terms, dict[int, int]] = defaultdict(dict)  # By sum and place.
        extremes = _extremes(meanings, demands := _Demands(meanings))
        for gate, meaning in until(self._deadline, reversed(meanings.items())):
            for literal in self.used.intersection((gate, -gate)):
                sign = 1 if literal == gate else -1
                if isinstance(meaning, Threshold):
                    # A maximum stays low only if all its operands do: that needs no gate between.
                    is_direct = sign < 0 and gate in extremes
                    bounds = [-x for x in meaning.inputs] if is_direct else [literal]
                    sums, leasts = zip(*demands.of(bounds))
                    if sums not in ladders:
                        self.used.update([x for place in sums for x, _ in demands.sums[place]])
                    ladders[sums].append((list(leasts), literal))
                    continue
                self.used.update(meaning.inputs, [-x for x in meaning.inputs])
                for clause in meaning.implied(sign > 0):
                    self._clause([-literal, *clause])
                if isinstance(meaning, Digit):
                    first = digits[tuple(meaning.terms)].setdefault(meaning.place, gate)
                    if first != gate:  # One sum may have several adders.
                        self._clause([-literal, sign * first])
        for sums, rungs in until(self._deadline, ladders.items()):
            rungs.sort()
            if len(rungs) > 2:
                self.ladders.append([gate for _, gate in rungs])
            for (lower, weaker), (higher, stronger) in pairwise(rungs):
                if all(map(le, lower, higher)):
                    self._clause([-stronger, weaker])
            for index, place in enumerate(sums):
                self._ladder(demands.sums[place], sorted((ks[index], g) for ks, g in rungs))
        for terms, shown in digits.items():
            self._digits(terms, [(gate, 1 << place) for place, gate in shown.items()])

    def finished(self) -> list[Row]:
        """The rows, with clauses of two literals merged into the stronger "at most one"."""
        pairs, groups = until(self._deadline, self._pairs), until(self._deadline, self._groups)
        cliques = until(self._deadline, covering_cliques(pairs, groups))
        return self._rows + [([(-x, 1) for x in clique], len(clique) - 1) for clique in cliques]

    def _between(self, terms: Terms, low: int, high: int) -> None:
        for side, least in ((terms, low), (_negated(terms), _total(terms) - high)):
            if least > 0:
                self.used.update([literal for literal, _ in side])
                self._row(side, least)

    def _clause(self, clause: Sequence[int]) -> None:
        if len(clause) == 2 and abs(clause[0]) != abs(clause[1]):
            self._pairs.append((-clause[0], -clause[1]))
        else:
            self._rows.append(([(literal, 1) for literal in dict.fromkeys(clause)], 1))

    def _row(self, terms: Terms, least: int) -> None:
        if least > 0:
            terms, least = tightened(terms, least)
            self._rows.append((terms, least))
            slack = _total(terms) - least
            if len(heavy := [-x for x, weight in terms if 2 * weight > slack]) > 1:
                self._groups.append(heavy)

    def _ladder(self, terms: Terms, rungs: list[tuple[int, int]]) -> None:
        """Each gate implies that the sum reaches its number, and the numbers rise."""
        if len(rungs) == 1:
            [(least, gate)], total = rungs, _total(terms)
            for literal in (needed := [x for x, weight in terms if total - weight < least]):
                self._clause([-gate, literal])
            if needed and len(needed) == len(terms):
                return
        steps = [(-gate, k - below) for (below, _), (k, gate) in pairwise([(0, 0), *rungs])]
        self._row([*terms, *(step for step in steps if step[1] > 0)], rungs[-1][0])

    def _digits(self, terms: Terms, digits: Terms) -> None:
        """The sum is what these digits are worth, and at most what all the others could be."""
        total, shown = _total(terms), _total(digits)
        others = (1 << total.bit_length()) - 1 & ~shown
        self._row([*terms, *_negated(digits)], shown)
        self._row([*_negated(terms), *digits], total - others)
