"""Core-guided search: OLL (Andres et al.; Morgado, Dodaro, Marques-Silva).

Assume that every wish, a literal that gains weight, comes true. A core shows that one of some
wishes fails. That lowers the bound, and those wishes give way to "no more than one of them
fails". The first model that grants all remaining wishes is optimal.
"""

from collections import defaultdict
from collections.abc import Sequence

from incsat.core.engine import ScopeSink
from incsat.deadline import Deadline, until
from incsat.encodings.circuit import TRUE, Circuit
from incsat.encodings.sums import Unary
from incsat.encodings.tree import count_tree
from incsat.optimisation.search import Search
from incsat.optimisation.stated_cores import cliques, covers

_SHRINK_CONFLICTS = 200
_SHRINK_SIZE = 200
# The ratio of weights within a stratum. Narrow strata suit objectives with rival wishes, as in
# packing; covering does better with wide ones.
_NARROW, _WIDE = 2, 8
_EXHAUST_CONFLICTS = 1000


class _Objective:
    """The objective, rewritten as `lost` plus the weights of the wishes that fail."""

    def __init__(self, gains: list[tuple[int, int]]) -> None:
        self.lost = 0
        self.weights: dict[int, int] = {}
        self.postponed: list[tuple[Unary, int, int]] = []
        # "Fewer than k fail" implies "fewer than k + 1", which waits until the first is in a core.
        self._successors: dict[int, list[tuple[Unary, int, int]]] = defaultdict(list)
        for wish, weight in gains:
            self.weights[wish] = self.weights.get(wish, 0) + weight

    def absorb(
        self, wishes: Sequence[int], failures: Unary, least: int, weight: int | None = None
    ) -> None:
        """Use the fact that at `least` so many of the wishes fail, for all weight or this much."""
        if weight is None:
            weight = min(self.weights[wish] for wish in wishes)
        self.lost += weight * least
        self.postponed.append((failures, least + 1, weight))
        for wish in wishes:
            self.weights[wish] -= weight
            self.postponed += self._successors.pop(wish, ())
            if not self.weights[wish]:
                del self.weights[wish]

    def add_postponed(self, deadline: Deadline) -> None:
        for failures, k, weight in until(deadline, self.postponed):
            if (wish := -failures.at_least(k)) != TRUE:
                self.weights[wish] = self.weights.get(wish, 0) + weight
                self._successors[wish].append((failures, k + 1, weight))
        self.postponed = []


class _CoreSearch:
    def __init__(self, search: Search, scratch: ScopeSink) -> None:
        self._search, self._objective = search, _Objective(search.gains)
        self._circuit = Circuit(scratch, downward=False)

    def run(self) -> None:
        search, objective = self._search, self._objective
        ratio = _NARROW if self._absorb_stated_cores() else _WIDE
        objective.add_postponed(search.deadline)
        threshold = max(objective.weights.values(), default=0) // ratio
        while self._narrow_down():
            wishes = [wish for wish, weight in objective.weights.items() if weight >= threshold]
            wishes.sort(key=objective.weights.__getitem__, reverse=True)  # For heavier cores.
            result = search.ask(wishes)
            if result.core is not None:
                self._relax(self._shrink(result.core))
            elif objective.postponed:  # Only now, so that cores stay disjoint and small.
                objective.add_postponed(search.deadline)
            else:  # Go down to the next stratum of weights.
                lighter = [weight for weight in objective.weights.values() if weight < threshold]
                threshold = max(lighter, default=0) // ratio

    def _absorb_stated_cores(self) -> bool:
        """Absorb what assumptions and constraints show at sight; say whether wishes had rivals."""
        search, objective = self._search, self._objective
        problem, deadline, weights = search.problem, search.deadline, objective.weights
        for literal in search.assumptions:
            if -literal in weights:
                objective.absorb([-literal], self._failures([-literal]), 1)
        has_rivals = False
        for clique in cliques(problem, weights, deadline):
            objective.absorb(clique, self._failures(clique), len(clique) - 1)
            has_rivals = True
        charged = covers(problem, set(search.assumptions), weights, deadline)
        for cover, weight in until(deadline, charged):
            objective.absorb(cover, self._failures(cover), 1, weight)
        return has_rivals

    def _narrow_down(self) -> bool:
        """Report the bound, require what a better model needs, and say whether one may exist."""
        search, weights = self._search, self._objective.weights
        # Once a wish is required, cores speak only of better models: so the gap may be negative.
        gap = search.ceiling - self._objective.lost - search.best
        search.limit(search.best + max(gap, 0))
        if search.is_open:
            for wish in [wish for wish, weight in weights.items() if weight >= gap]:
                self._circuit.require(wish)
                del weights[wish]
        return search.is_open

    def _failures(self, wishes: Sequence[int]) -> Unary:
        return count_tree(self._circuit, [-wish for wish in wishes])

    def _shrink(self, core: Sequence[int]) -> list[int]:
        """Drop wishes from a core, lightest first, where that is cheap to prove."""
        weights = self._objective.weights
        wishes = sorted(set(core).difference(self._search.assumptions))
        wishes.sort(key=weights.__getitem__, reverse=True)
        for dropped in wishes[::-1][:_SHRINK_SIZE]:
            if dropped in wishes and len(wishes) > 1:
                others = [wish for wish in wishes if wish != dropped]
                if (smaller := self._search.refute(others, _SHRINK_CONFLICTS)) is not None:
                    wishes = list(filter(set(smaller).__contains__, others))
        return wishes

    def _relax(self, core: list[int]) -> None:
        """Absorb a core, with as many failures as are cheap to prove."""
        if not core:  # What a better model needs conflicts by itself.
            self._search.limit(self._search.best)
            return
        failures, least = self._failures(core), 1
        while least < len(core):
            if self._search.refute([-failures.at_least(least + 1)], _EXHAUST_CONFLICTS) is None:
                break
            least += 1
        self._objective.absorb(core, failures, least)


def core_guided(search: Search) -> None:
    # The counters over cores are retired afterwards. They would slow every later call, and
    # resuming from them under other assumptions is slower than starting afresh.
    with search.engine.scratch() as scratch:
        search.scratch.append(scratch)
        if search.is_open:
            _CoreSearch(search, scratch).run()
