"""Propagates units, merges equal literals, and writes as clauses the sums that are no more.

These are unit propagation and equivalent-literal substitution, over a union-find of literals in
which a unit is a literal that equals `TRUE`. Here the first two clauses make 1 and 2 equal. The sum
1 + 2 + 3 <= 1 then holds 1 twice, so both are false, and 3 is left free, under the new number 1:

>>> simplifier = Simplifier([1, 2, 3], Deadline())
>>> system = simplifier.system([[1, -2], [-1, 2]], [([(1, 1), (2, 1), (3, 1)], 0, 1)], [])
>>> system.size, system.images == {1: FALSE, 2: FALSE, 3: 1}, list(system.free)
(0, True, [1])

The models that a permutation fixes are those where each variable equals its image. So this is
also what makes Burnside's counts small.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from attrs import frozen

from incsat.core.constraints import Clause, Terms
from incsat.core.fields.base import Field
from incsat.core.kinds.bound import Bound
from incsat.core.linear import in_lowest_terms, on_variables, with_positive_weights
from incsat.deadline import Deadline, check_time, timed
from incsat.encodings.circuit import FALSE, TRUE

_Sorted = tuple[int, ...]
"""A clause with its literals in order, so that equal ones meet."""
_Linear = tuple[tuple[int, int], ...]
"""Variables, in order, with coefficients that share no factor. The first is positive."""


@frozen
class System:
    """Constraints over the variables 1 to `size`. Models differ only on the first `counted`.

    `images` has the literal, or the constant, that each counted variable of the problem equals.
    The `free` variables among those are in no constraint, and are numbered above `size`.
    `by_age` has the variables 1 to `size` in the order in which they were made.
    """

    size: int
    counted: int
    clauses: Sequence[Clause]
    sums: Sequence[Bound]
    fields: Sequence[Field]
    images: Mapping[int, int]
    free: range
    by_age: Sequence[int] = ()

    @property
    def entries(self) -> int:
        others: list[Bound | Field] = [*self.sums, *self.fields]
        return sum(map(len, self.clauses)) + sum(len(other.literals) for other in others)


def is_at_most_one(bound: Bound) -> bool:
    return bound.high == 1 and not bound.weights


class Simplifier:
    """Of equal variables, it keeps the one that comes first among the `counted`."""

    def __init__(self, counted: Sequence[int], deadline: Deadline) -> None:
        self._counted, self._deadline = counted, deadline
        self._ranks = {variable: rank for rank, variable in enumerate([TRUE, *counted])}
        self._equal: dict[int, int] = {}
        self._replaced: list[int] = []  # Variables whose constraints have yet to be rewritten.
        self._has_conflict = False
        self._clauses: dict[_Sorted, None] = {}
        self._sums: dict[_Linear, tuple[int, int]] = {}
        self._clauses_of: dict[int, list[_Sorted]] = defaultdict(list)
        self._sums_of: dict[int, list[_Linear]] = defaultdict(list)

    def equate(self, first: int, second: int) -> None:
        kept, gone = sorted((self._find(first), self._find(second)), key=self._rank)
        if kept == -gone:
            self._has_conflict = True
        elif kept != gone:
            self._equal[gone], self._equal[-gone] = kept, -kept
            self._replaced.append(abs(gone))

    def system(
        self,
        clauses: Iterable[Sequence[int]],
        sums: Sequence[tuple[Terms, int, int]],
        fields: Sequence[Field],
    ) -> System:
        """What is left of these constraints."""
        for clause in timed(self._deadline, clauses):
            self._add_clause(clause)
        while sums or self._replaced:
            for terms, low, high in timed(self._deadline, sums):
                self._add_sum(terms, low, high)
            sums = self._rewrite_clauses()
        if self._has_conflict:
            return System(0, 0, [()], [], [], dict.fromkeys(self._counted, FALSE), range(0))
        return self._renumbered([field.renamed(self._find) for field in fields])

    def _rank(self, literal: int) -> int:
        return self._ranks.get(abs(literal), len(self._ranks) + abs(literal))

    def _find(self, literal: int) -> int:
        equal, path = self._equal, []
        while literal in equal:
            path.append(literal)
            literal = equal[literal]
        for step in path:
            equal[step] = literal
        return literal

    def _rewrite_clauses(self) -> list[tuple[Terms, int, int]]:
        """Until no replaced variable is left in one. Return the sums that need the same."""
        stale: list[tuple[Terms, int, int]] = []
        while self._replaced:
            check_time(self._deadline)
            variable = self._replaced.pop()
            for clause in self._clauses_of.pop(variable, ()):
                if clause in self._clauses:
                    del self._clauses[clause]
                    self._add_clause(clause)
            for linear in self._sums_of.pop(variable, ()):
                if linear in self._sums:
                    stale.append((linear, *self._sums.pop(linear)))
        return stale

    def _add_clause(self, given: Sequence[int]) -> None:
        literals = {self._find(x) if x in self._equal else x for x in given}
        literals.discard(FALSE)
        negations = sorted([-literal for literal in literals])
        if TRUE in literals or not literals.isdisjoint(negations):
            return
        clause = tuple(sorted(literals))
        if len(clause) < 2:
            self.equate(clause[0] if clause else FALSE, TRUE)
        elif len(clause) == 2 and tuple(negations) in self._clauses:  # Just one of them is true.
            self.equate(clause[0], -clause[1])
        elif clause not in self._clauses:
            self._clauses[clause] = None
            for literal in clause:
                self._clauses_of[abs(literal)].append(clause)

    def _add_sum(self, given: Terms, low: int, high: int) -> None:
        linear, low, high = self._normal_form(given, low, high)
        if linear in self._sums:
            known_low, known_high = self._sums.pop(linear)
            low, high = max(low, known_low), min(high, known_high)
        bound = _as_bound(linear, low, high)
        if bound.low > bound.high:
            self._has_conflict = True
            return
        upper, says_upper = _as_clauses(bound)
        lower, says_lower = _as_clauses(_negated(bound))
        is_only_clauses = says_upper and says_lower
        for clause in upper + lower:
            if is_only_clauses or len(clause) == 1:
                self._add_clause(clause)
        if not is_only_clauses:
            self._sums[linear] = low, high
            for variable, _ in linear:
                self._sums_of[variable].append(linear)

    def _normal_form(self, terms: Terms, low: int, high: int) -> tuple[_Linear, int, int]:
        coefficients, constant = on_variables([(self._find(x), weight) for x, weight in terms])
        constant += coefficients.pop(TRUE, 0)
        nonzero = sorted([pair for pair in coefficients.items() if pair[1]])
        linear, low, high = in_lowest_terms(nonzero, low - constant, high - constant)
        if linear and linear[0][1] < 0:
            return tuple([(variable, -c) for variable, c in linear]), -high, -low
        return tuple(linear), low, high

    def _renumbered(self, fields: Sequence[Field]) -> System:
        used = {abs(literal) for clause in self._clauses for literal in clause}
        used.update(variable for linear in self._sums for variable, _ in linear)
        used.update(abs(x) for field in fields for x in field.literals if abs(x) != TRUE)
        free = [v for v in self._counted if v not in used and v not in self._equal]
        numbers = {TRUE: TRUE, FALSE: FALSE}
        for number, variable in enumerate([*sorted(used, key=self._rank), *free], 1):
            numbers[variable], numbers[-variable] = number, -number
        clauses = [tuple([numbers[x] for x in clause]) for clause in self._clauses]
        sums = [
            _upright(_as_bound([(numbers[v], c) for v, c in linear], *limits))
            for linear, limits in timed(self._deadline, self._sums.items())
        ]
        images = {variable: numbers[self._find(variable)] for variable in self._counted}
        size, counted = len(used), len(used.intersection(self._counted))
        # A field may hold literals on which it no longer depends. Any value will do for those.
        fields = [field.renamed(lambda literal: numbers.get(literal, FALSE)) for field in fields]
        by_age = [numbers[variable] for variable in sorted(used)]
        unconstrained = range(size + 1, size + 1 + len(free))
        return System(size, counted, clauses, sums, fields, images, unconstrained, by_age)


def _as_bound(linear: Terms, low: int, high: int) -> Bound:
    terms, least = with_positive_weights(linear)
    literals, weights = [x for x, _ in terms], [weight for _, weight in terms]
    low, high = max(0, low - least), min(sum(weights), high - least)
    return Bound(literals, low, high, weights if max(weights, default=1) > 1 else None)


def _negated(bound: Bound) -> Bound:
    """The same constraint, on the negations of its literals."""
    total = sum(bound.weights) if bound.weights else len(bound.literals)
    literals = [-literal for literal in bound.literals]
    return Bound(literals, total - bound.high, total - bound.low, bound.weights)


def _upright(bound: Bound) -> Bound:
    """As an at-most-one if it is one, and else on literals that are mostly positive."""

    def merit(side: Bound) -> tuple[bool, int]:
        return is_at_most_one(side), sum([literal > 0 for literal in side.literals])

    return max(bound, _negated(bound), key=merit)


def _as_clauses(bound: Bound) -> tuple[list[list[int]], bool]:
    """A few clauses that follow from the upper bound, and whether they say all that it does."""
    terms = sorted(bound.terms, key=lambda term: term[1])
    excess = sum([weight for _, weight in terms]) - bound.high
    if excess <= 0:
        return [], True
    (_, lightest), (literal, heaviest) = terms[0], terms[-1]
    if heaviest > bound.high:  # Some are too heavy even alone.
        return [[-x] for x, weight in terms if weight > bound.high], False
    if lightest >= excess:  # It is enough that any one is false.
        return [[-x for x, _ in terms]], True
    if heaviest >= excess and heaviest + lightest > bound.high:  # The heaviest, or the others.
        return [[-literal, -x] for x, _ in terms[:-1]], True
    return [], False
