"""Counts the small covers of a system by `HittingSets`. It leaves no diagram."""

from math import inf

from incsat.diagrams.diagram import Outcome
from incsat.diagrams.simplify import System, is_at_most_one
from incsat.optimisation.hitting import MOST_LITERALS, HittingSets
from incsat.turns import Steps

_DOUBT = 24  # Once it has overrun its forecast, it guesses so many times the overrun.


class Covers:
    """For a system with one sum over all its variables, which wants few of its literals true.

    Each other constraint must say that one of some is true, or at most one.
    """

    def __init__(self, sets: HittingSets, low: int, high: int) -> None:
        self._sets, self._low, self._high = sets, low, high
        self._expected = sets.expected_work(high)

    @classmethod
    def of(cls, system: System) -> "Covers | None":
        sums = [bound for bound in system.sums if not is_at_most_one(bound)]
        if len(sums) != 1 or system.fields or system.entries > MOST_LITERALS:
            return None
        weights = dict(sums[0].terms)
        if not len(weights) == system.size == system.counted:
            return None
        groups, summed = list(filter(is_at_most_one, system.sums)), set(weights)
        rivals = [group.literals for group in groups]
        clauses = [group.literals for group in groups if group.low]
        for clause in system.clauses:
            if len(clause) == 2 and summed.isdisjoint(clause):
                rivals.append([-literal for literal in clause])
            else:
                clauses.append(clause)
        if not clauses or not all(map(summed.issuperset, [*clauses, *rivals])):
            return None
        covers = cls(HittingSets(clauses, weights, rivals), sums[0].low, sums[0].high)
        return covers if covers.remaining(0) < inf else None

    def remaining(self, spent: int) -> float:
        return max(self._expected - spent, _DOUBT * (spent - self._expected))

    def steps(self) -> Steps[Outcome | None]:
        return (yield from self._sets.count(self._low, self._high)), None
