"""Search near the best model, with the solver to mend what a move breaks. It proves nothing.

Wish for a, b and c, at weights 4, 3 and 2, where a excludes both others. From the model {a}, a swap
forces b. The core names a, which is given up. Then c can be won back, and {b, c} is better.
"""

from operator import neg
from random import Random
from typing import NamedTuple

from incsat.core.results import Model, Result, Status
from incsat.core.store import ScopeSink
from incsat.optimisation.search import Search
from incsat.turns import Steps

_POLOSAT_CONFLICTS, _FORCE_CONFLICTS, _EXTEND_CONFLICTS = 1000, 300, 100  # Hard moves are given up.
_MODEST = 0.5  # The share of Polosat's moves that make short, safe steps.
_MAX_GIVEN_UP = 20  # For one literal. Beyond this a swap seldom pays.
_UPHILL = 0.3  # The share of a literal's weight that a move may lose on average, and be taken.
_PERCENT = 100  # Weights may be too great for a float, so shares of them are whole numbers.
_BLUR_BITS = 8  # A weight is taken as up to twice itself, in steps of this many random bits.
_PHASES_IN_A_WORK, _SOFTS_IN_A_WORK = 8, 2


class _Point(NamedTuple):
    model: Model
    failed: set[int]
    loss: int


class _Walk:
    """A point that moves, and jumps to the best model whenever there is a new one."""

    def __init__(self, search: Search, sink: ScopeSink) -> None:
        self.search, self._sink = search, sink
        self.weights = search.softs.weights
        """Of the soft literals that a move may give up. The others outweigh the whole loss."""
        self.random = Random(search.engine.backend.seed)
        self._best: Model | None = None

    def catch_up(self) -> None:
        search = self.search
        if search.model and search.model is not self._best:
            self._best = search.model
            self.at = _Point(search.model, set(search.softs.failed(search.model)), search.loss)
            loss = search.loss
            if heavy := [soft for soft, weight in self.weights.items() if weight > loss]:
                for soft in heavy:
                    self._sink.add([soft])
                self.weights = {soft: w for soft, w in self.weights.items() if w <= loss}

    def ask(self, literals: list[int], conflicts: int) -> Result:
        return self.search.ask(literals, conflicts, self._sink)

    def point(self, model: Model) -> _Point:
        """Of the model that was found last."""
        failed = self.search.failed
        return _Point(model, set(failed), self.search.softs.weigh(failed))

    def heavy_first(self, softs: set[int]) -> list[int]:
        return sorted(softs, key=self.blurred_weight, reverse=True)

    def blurred_weight(self, soft: int) -> int:
        return self.weights[soft] * ((1 << _BLUR_BITS) + self.random.getrandbits(_BLUR_BITS))

    def tolerance(self, soft: int) -> int:
        """What a move that wins this literal may lose, drawn as in simulated annealing."""
        percent = int(_PERCENT * _UPHILL * self.random.expovariate(1))
        return self.weights[soft] * percent // _PERCENT


def polosat(search: Search) -> Steps[None]:
    """Assume one false soft literal at a time, and steer the rest to stay as they are.

    See Nadel, "On optimizing a generic function in SAT". It takes long strides.
    """
    with search.engine.scratch() as sink, search.engine.steering() as prefer:
        walk = _Walk(search, sink)
        while True:
            walk.catch_up()
            for soft in walk.heavy_first(walk.at.failed):
                if soft in walk.at.failed:
                    # Either steer towards all soft literals, or only to those that are true now.
                    given_up = walk.at.failed if walk.random.random() < _MODEST else ()
                    prefer([*walk.at.model, *walk.weights, *map(neg, given_up)])
                    if model := walk.ask([soft], _POLOSAT_CONFLICTS).model:
                        point = walk.point(model)
                        if point.loss <= walk.at.loss + walk.tolerance(soft):
                            walk.at = point
                    yield len(walk.at.model) // _PHASES_IN_A_WORK
                    walk.catch_up()


def swap(search: Search) -> Steps[None]:
    """Make one false soft literal true, give up the lightest in its way, and win back others."""
    with search.engine.scratch() as sink:
        walk = _Walk(search, sink)
        while True:
            walk.catch_up()
            if point := (yield from _force(walk, walk.random.choice(list(walk.at.failed)))):
                point = yield from _extend(walk, point)
                if point.loss <= walk.at.loss:
                    walk.at = point
            yield len(walk.weights) // _SOFTS_IN_A_WORK


def _force(walk: _Walk, forced: int) -> Steps[_Point | None]:
    search = walk.search
    kept = [soft for soft in walk.weights if soft not in walk.at.failed]
    walk.random.shuffle(kept)
    for _ in range(_MAX_GIVEN_UP):
        result = walk.ask([forced, *kept], _FORCE_CONFLICTS)
        if result.status is not Status.UNSAT:
            break
        in_the_way = [x for x in result.core if x != forced and x not in search.assumptions]
        if not in_the_way:
            return None
        kept.remove(min(in_the_way, key=walk.blurred_weight))
        yield 0
    return walk.point(result.model) if result.model else None


def _extend(walk: _Walk, point: _Point) -> Steps[_Point]:
    kept = None
    for soft in walk.heavy_first(point.failed):
        if soft in point.failed:
            kept = kept or [other for other in walk.weights if other not in point.failed]
            if model := walk.ask([*kept, soft], _EXTEND_CONFLICTS).model:
                point, kept = walk.point(model), None
            yield 0
    return point
