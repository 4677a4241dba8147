"""The ways to hit some clauses with a few true literals, by a bounded search tree on sets of bits.

Take a clause that is not yet hit, and try each of its literals in turn, leaving out those tried
before. The last literal must lie in all the clauses that remain, which is one intersection.

To hit ab, cd, ce and be with two: a leaves cd, ce and be, which share nothing. Then b leaves cd and
ce, which share c. So the one way is b and c.

A tree for k literals among clauses of w has about w ** (k - 1) leaves, each as cheap as a few
propagations. Clause learning needs about a conflict for each, as with five queens that cover a
board. The problem's other constraints are ignored, so every model takes one of the ways, but a way
need not lead to a model.
"""

from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import chain
from math import log

from incsat.core.stated import StatedProblem
from incsat.costs import STEP_WORK
from incsat.optimisation.search import Search
from incsat.turns import Steps

_MOST_LITERALS = 100_000  # In the clauses of a problem.
_MOST_LEAVES = 10**8  # By the formula above. That is some tens of seconds.
_OVERESTIMATE = 4  # Of that formula, which forgets that tried literals are left out.
_CLAUSES_IN_A_WORK = 1000  # A leaf takes one work, and more where the sets of bits are long.
_CHECK_CONFLICTS = 1000

Way = list[list[int]]
"""Clauses: each chosen literal alone, and then the choices for the last one if that is needed."""


class HittingSets:
    """Of the problem's clauses that consist of these `literals` alone."""

    def __init__(
        self, problem: StatedProblem, assumptions: Iterable[int], literals: Collection[int]
    ) -> None:
        clauses = sorted(_clauses_within(problem, assumptions, set(literals)), key=len)
        self._literals = list(dict.fromkeys(chain.from_iterable(clauses)))
        place = {literal: place for place, literal in enumerate(self._literals)}
        self._members = [sum(1 << place[literal] for literal in clause) for clause in clauses]
        """By clause: its literals."""
        self._hit_by = [0] * len(place)
        """By literal: its clauses."""
        for index, clause in enumerate(clauses):
            for literal in clause:
                self._hit_by[place[literal]] |= 1 << index
        self.size = sum(map(len, clauses))
        self._leaf_work = 1 + len(clauses) // _CLAUSES_IN_A_WORK
        self._width = max(2, self.size / max(1, len(clauses)))
        self._unpaid = 0
        self.work_left = 0.0
        """A guess, for the search in hand."""

    def is_in_reach(self, most: int) -> bool:
        """Whether the tree for so many literals is small enough to search."""
        deepest = 1 + log(_MOST_LEAVES / self._leaf_work, self._width)
        return bool(self._members) and most <= deepest

    def search(self, most: int, take: Callable[[Way], bool]) -> Steps[bool]:
        """Show each way with `most` literals or fewer, while `take` is true. Say if all were."""
        self.work_left = self._leaf_work * self._width ** (most - 1) / _OVERESTIMATE
        all_clauses, all_literals = (1 << len(self._members)) - 1, (1 << len(self._literals)) - 1
        return self._below([], all_clauses, all_literals, most, take)

    def _below(
        self, chosen: Way, unhit: int, allowed: int, most: int, take: Callable[[Way], bool]
    ) -> Steps[bool]:
        if not unhit:
            return take(chosen)
        if most < 1:
            return True
        shortest = self._members[next(_places(unhit))]
        for place in _places(shortest & allowed):
            allowed ^= 1 << place
            left = unhit & ~self._hit_by[place]
            self._unpaid += self._leaf_work
            if most != 2 or not left:
                way = [*chosen, [self._literals[place]]]
                if not (yield from self._below(way, left, allowed, most - 1, take)):
                    return False
            elif last := self._in_all(left, allowed):
                choices = [self._literals[other] for other in _places(last)]
                if not take([*chosen, [self._literals[place]], choices]):
                    return False
        if self._unpaid >= STEP_WORK:
            work, self._unpaid = self._unpaid, 0
            self.work_left = max(0, self.work_left - work)
            yield work
        return True

    def _in_all(self, clauses: int, literals: int) -> int:
        """Those of the literals that lie in all these clauses."""
        while clauses and literals:
            last = clauses.bit_length() - 1
            literals &= self._members[last]
            clauses ^= 1 << last
        return literals


def _places(bits: int) -> Iterator[int]:
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


def _clauses_within(
    problem: StatedProblem, assumptions: Iterable[int], literals: set[int]
) -> Iterator[Collection[int]]:
    """A clause may be stated outright, or as a gate of `any_of` that is required or assumed."""
    if sum(len(block.clauses.flat) for block in problem.blocks()) > _MOST_LITERALS:
        return
    for clause in chain(problem.clauses(), ([literal] for literal in assumptions)):
        is_foreign_unit = len(clause) == 1 and clause[0] not in literals
        gate = problem.meanings.get(clause[0]) if is_foreign_unit else None
        members = (gate and gate.disjuncts) or clause
        if members and literals.issuperset(members):
            yield dict.fromkeys(members)


def deepening(search: Search) -> Steps[None]:
    """Raise the floor of a count by one literal at a time, until so many hit all the clauses."""
    weights = search.softs.weights
    if len(set(weights.values())) != 1 or not (weight := max(weights.values())):
        return
    sets = HittingSets(search.problem, search.assumptions, [-soft for soft in weights])
    yield sets.size
    found: list[Way] = []

    def stop_at(way: Way) -> bool:
        found.append(way)
        return False

    while sets.is_in_reach(most := (search.ceiling - search.bound) // weight):
        if not (yield from sets.search(most, stop_at)):
            lost = {clause[0] for clause in found[0]}
            search.ask([soft for soft in weights if -soft not in lost], _CHECK_CONFLICTS)
            yield 0
            return
        search.raise_floor((most + 1) * weight)
        yield 0
