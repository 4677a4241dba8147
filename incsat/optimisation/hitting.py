"""The small sets of literals that hit all of some clauses, by a bounded search tree on bits.

Take a clause that is not yet hit, and try each of its literals in turn, leaving out those tried
before. The last literal must lie in all the clauses that remain, which is one intersection.

To hit ab, cde, ce and bce with two: a leaves cde, ce and bce, which share c and e. Then b leaves
cde and ce, which share the same. So there are four sets: ac, ae, bc and be.

A tree for k literals among clauses of w has about w ** (k - 1) leaves, each as cheap as a few
propagations. Clause learning needs about a conflict for each, as when five queens cover a board.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cache
from itertools import chain
from math import inf, log

from incsat.core.stated import StatedProblem
from incsat.costs import STEP_WORK
from incsat.optimisation.search import Search
from incsat.turns import Steps

MOST_LITERALS = 100_000  # In the clauses of a problem.
_MOST_WORK = 2 * 10**8  # By the formula above. That is under a minute.
_OVERESTIMATE = 4  # Of that formula, which forgets that tried literals are left out.
_LEAF_WORK, _BITS_IN_A_WORK = 2, 1000  # A leaf takes longer where the sets of bits are long.
_CHECK_CONFLICTS = 1000


class HittingSets:
    """Sets of the literals that have `weights`, with at most one from each group of `rivals`.

    Clauses and literals go by their places in sets of bits.
    """

    def __init__(
        self,
        clauses: Iterable[Collection[int]],
        weights: Mapping[int, int],
        rivals: Iterable[Collection[int]] = (),
    ) -> None:
        self._literals, self._weights = list(weights), list(weights.values())
        place = {literal: place for place, literal in enumerate(weights)}
        self._members: list[int] = []  # By clause, the shortest first.
        self._hit_by = [0] * len(place)  # By literal.
        for index, clause in enumerate(sorted(map(set, clauses), key=len)):
            self._members.append(sum(1 << place[literal] for literal in clause))
            for literal in clause:
                self._hit_by[place[literal]] |= 1 << index
        self._rivals = [0] * len(place)
        for group in rivals:
            members = sum(1 << place[literal] for literal in group)
            for literal in group:
                self._rivals[place[literal]] |= members
        self.size = sum(members.bit_count() for members in self._members)
        self._lightest = min(self._weights)
        self._leaf_work = _LEAF_WORK + (len(self._members) + len(place)) // _BITS_IN_A_WORK
        self._unpaid = 0
        self.example: list[int] | None = None
        """The first set that was found."""

    def expected_work(self, high: int) -> float:
        """Of `count`, if few of the sets have room to spare. It is infinite for a large tree."""
        if not self._members:
            return inf
        width, depth = max(2, self.size / len(self._members)), high // self._lightest - 1
        if depth > log(_MOST_WORK / self._leaf_work, width):
            return inf
        return float(self._leaf_work * width**depth / _OVERESTIMATE)

    def count(self, low: int, high: int) -> Steps[int]:
        """The sets that weigh from `low` to `high`."""
        slack, weights, hit_by, rivals = high - low, self._weights, self._hit_by, self._rivals

        @cache
        def weighing(least: int, most: int) -> int:
            return sum(1 << at for at, weight in enumerate(weights) if least <= weight <= most)

        def below(chosen: list[int], unhit: int, allowed: int, room: int) -> Steps[int]:
            total, options = 0, allowed & weighing(0, room)
            if unhit:
                options &= self._members[next(_places(unhit))]
            elif room <= slack:
                total += 1
                self._note(chosen)
            for place in _places(options):
                allowed ^= 1 << place
                others, rest = allowed & ~rivals[place], room - weights[place]
                left = unhit & ~hit_by[place]
                self._unpaid += self._leaf_work
                if rest >= 2 * self._lightest or not left:
                    total += yield from below([*chosen, place], left, others, rest)
                elif last := self._in_all(left, others & weighing(rest - slack, rest)):
                    total += last.bit_count()
                    self._note([*chosen, place, last.bit_length() - 1])
            if self._unpaid >= STEP_WORK:
                work, self._unpaid = self._unpaid, 0
                yield work
            return total

        return below([], (1 << len(self._members)) - 1, (1 << len(weights)) - 1, high)

    def _in_all(self, clauses: int, literals: int) -> int:
        """Those of the literals that lie in all these clauses."""
        while clauses and literals:
            last = clauses.bit_length() - 1
            literals &= self._members[last]
            clauses ^= 1 << last
        return literals

    def _note(self, places: list[int]) -> None:
        if self.example is None:
            self.example = [self._literals[place] for place in places]


def _places(bits: int) -> Iterator[int]:
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


def deepening(search: Search) -> Steps[None]:
    """Raise the floor of a count one literal at a time, until so many losses hit all the clauses.

    Other constraints are ignored. So it gives up if the first set that it finds leads to no model.
    """
    softs, problem = search.softs.weights, search.problem
    size = sum(len(block.clauses.flat) for block in problem.blocks())
    if size > MOST_LITERALS or len(set(softs.values())) != 1:
        return
    losses, weight = {-soft: 1 for soft in softs}, max(softs.values())
    sets = HittingSets(_clauses_within(problem, search.assumptions, set(losses)), losses)
    yield sets.size
    while sets.expected_work(most := (search.ceiling - search.bound) // weight) < inf:
        for work in sets.count(0, most):
            if sets.example:
                break
            yield work
        if sets.example:
            search.ask([soft for soft in softs if -soft not in sets.example], _CHECK_CONFLICTS)
            yield 0
            return
        search.raise_floor((most + 1) * weight)
        yield 0


def _clauses_within(
    problem: StatedProblem, assumptions: Iterable[int], literals: set[int]
) -> Iterator[Collection[int]]:
    """A clause may be stated outright, or as a gate of `any_of` that is required or assumed."""
    for clause in chain(problem.clauses(), ([literal] for literal in assumptions)):
        is_foreign_unit = len(clause) == 1 and clause[0] not in literals
        gate = problem.meanings.get(clause[0]) if is_foreign_unit else None
        members = (gate and gate.disjuncts) or clause
        if members and literals.issuperset(members):
            yield members
