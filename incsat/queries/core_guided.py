"""Core-guided search: OLL (Andres et al.; Morgado, Dodaro, Marques-Silva).

Assume that every wish, a literal that gains weight, comes true. A core shows that one of some
wishes fails. That lowers the bound, and those wishes give way to "no more than one of them
fails". The first model that grants all remaining wishes is optimal.
"""

from collections import defaultdict
from collections.abc import Iterator

from attrs import frozen

from incsat.core.engine import Engine
from incsat.encodings.circuit import TRUE, Circuit
from incsat.encodings.sums import Unary
from incsat.encodings.tree import count_tree
from incsat.queries.search import Search

_SHRINK_CONFLICTS = 1000
_SHRINK_SIZE = 200
_EXHAUST_CONFLICTS = 1000
_MAX_GROUP = 200  # Larger at-most-one groups are not worth listing pair by pair.


@frozen
class _Loss:
    """At least `failures` of the wishes fail, whenever the `conditions` are assumed."""

    wishes: tuple[int, ...]
    failures: int
    conditions: frozenset[int]


class _Objective:
    """The objective, rewritten as `lost` plus the weights of the wishes that fail."""

    def __init__(self, engine: Engine, gains: list[tuple[int, int]]) -> None:
        self._engine = engine
        self.lost = 0
        self.weights: dict[int, int] = {}
        self.losses: list[_Loss] = []
        self.postponed: list[tuple[Unary, int, int]] = []
        # "Fewer than k fail" implies "fewer than k + 1", which waits until the first is spent.
        self._successors: dict[int, list[tuple[Unary, int, int]]] = defaultdict(list)
        for wish, weight in gains:
            self.weights[wish] = self.weights.get(wish, 0) + weight

    def failures(self, wishes: tuple[int, ...]) -> Unary:
        key, memo = ("failures", wishes), self._engine.memo
        if key not in memo:
            memo[key] = count_tree(Circuit(self._engine, downward=False), [-w for w in wishes])
        tree: Unary = memo[key]
        return tree

    def absorb(self, loss: _Loss) -> None:
        weight = min(self.weights[wish] for wish in loss.wishes)
        self.lost += weight * loss.failures
        self.losses.append(loss)
        self.postponed.append((self.failures(loss.wishes), loss.failures + 1, weight))
        for wish in loss.wishes:
            self.weights[wish] -= weight
            if not self.weights[wish]:
                del self.weights[wish]
                self.postponed += self._successors.pop(wish, ())

    def add_postponed(self) -> None:
        for tree, k, weight in self.postponed:
            if (wish := -tree.at_least(k)) != TRUE:
                self.weights[wish] = self.weights.get(wish, 0) + weight
                self._successors[wish].append((tree, k + 1, weight))
        self.postponed = []


def _rivals(engine: Engine, wishes: set[int]) -> dict[int, set[int]]:
    """For each wish, those that a stated constraint keeps from coming true with it."""
    rivals: dict[int, set[int]] = {wish: {-wish} & wishes for wish in wishes}
    for scope in engine.scopes:
        groups = [[-lit for lit in clause] for clause in scope.clauses if len(clause) == 2]
        groups += [list(bound.literals) for bound in scope.bounds if bound.high == 1]
        for group in map(wishes.intersection, groups):
            if len(group) <= _MAX_GROUP:
                for wish in group:
                    rivals[wish] |= group - {wish}
    return rivals


def _cliques(rivals: dict[int, set[int]], weights: dict[int, int]) -> Iterator[tuple[int, ...]]:
    """Greedy groups of mutual rivals. Each must be absorbed, which spends one, before the next."""
    for seed in sorted(rivals, key=lambda wish: (len(rivals[wish]), wish)):
        while seed in weights and (candidates := rivals[seed] & weights.keys()):
            clique = [seed]
            while candidates:
                _, _, best = max((len(rivals[w] & candidates), weights[w], w) for w in candidates)
                clique.append(best)
                candidates &= rivals[best]
            yield tuple(clique)


class _CoreSearch:
    def __init__(self, search: Search) -> None:
        self._search, self._engine = search, search.engine
        self._objective = _Objective(search.engine, search.gains)
        self._assumed = frozenset(search.assumptions)

    def run(self) -> None:
        search, objective = self._search, self._objective
        self._resume()
        threshold = max(objective.weights.values(), default=0)
        while search.is_open:
            wishes = [wish for wish, weight in objective.weights.items() if weight >= threshold]
            wishes.sort(key=objective.weights.__getitem__, reverse=True)
            result = search.ask(wishes)
            if result.core is not None:
                objective.absorb(self._exhaust(self._shrink(result.core)))
                search.limit(search.ceiling - objective.lost)
            elif objective.postponed:  # Only now, so that cores stay disjoint and small.
                objective.add_postponed()
            else:  # Heavy wishes first: go down to the next stratum.
                lighter = [weight for weight in objective.weights.values() if weight < threshold]
                threshold = max(lighter, default=0) // 2

    def _resume(self) -> None:
        """Start from those losses of the last run on this objective that still hold."""
        objective, engine = self._objective, self._engine
        holding = self._assumed | self._selectors()
        key = ("losses", tuple(self._search.gains))
        for loss in engine.memo.get(key, ()):
            if loss.conditions <= holding and all(w in objective.weights for w in loss.wishes):
                objective.absorb(loss)
                objective.add_postponed()
        if not objective.losses:
            for clique in _cliques(_rivals(engine, set(objective.weights)), objective.weights):
                objective.absorb(_Loss(clique, len(clique) - 1, self._selectors()))
                if self._search.deadline.expired:
                    break
            objective.add_postponed()
        engine.memo[key] = objective.losses
        self._search.limit(self._search.ceiling - objective.lost)

    def _selectors(self) -> frozenset[int]:
        return frozenset(scope.selector for scope in self._engine.scopes if scope.selector)

    def _shrink(self, core: tuple[int, ...]) -> _Loss:
        """Drop wishes from a core, lightest first, where that is cheap to prove."""
        weights = self._objective.weights
        wishes = sorted(set(core) - self._assumed, key=lambda wish: (-weights[wish], wish))
        for dropped in wishes[::-1][:_SHRINK_SIZE]:
            if dropped in wishes and len(wishes) > 1:
                others = [wish for wish in wishes if wish != dropped]
                smaller = self._search.probe(others, _SHRINK_CONFLICTS).core
                if smaller is not None:
                    core, wishes = smaller, list(filter(set(smaller).__contains__, others))
        return _Loss(tuple(wishes), 1, self._assumed.intersection(core) | self._selectors())

    def _exhaust(self, loss: _Loss) -> _Loss:
        """Raise the number of failures for as long as that is cheap to prove."""
        tree = self._objective.failures(loss.wishes)
        while loss.failures < len(loss.wishes):
            no_more = -tree.at_least(loss.failures + 1)
            core = self._search.probe([no_more], _EXHAUST_CONFLICTS).core
            if core is None:
                break
            conditions = loss.conditions | self._assumed.intersection(core) | self._selectors()
            loss = _Loss(loss.wishes, loss.failures + 1, conditions)
        return loss


def core_guided(search: Search) -> None:
    if search.is_open:
        _CoreSearch(search).run()
