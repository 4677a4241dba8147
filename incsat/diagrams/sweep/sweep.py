"""Sweeps in the best order so far, and looks for a better one while that may pay."""

from collections.abc import Iterator
from contextlib import closing
from itertools import islice
from math import inf
from random import Random

from incsat.diagrams.diagram import Outcome
from incsat.diagrams.resources import Spread
from incsat.diagrams.simplify import System
from incsat.diagrams.sweep.cells import Order
from incsat.diagrams.sweep.forecast import Forecast
from incsat.diagrams.sweep.greedy import greedy
from incsat.diagrams.sweep.layers import Layers
from incsat.diagrams.sweep.layout import straight
from incsat.diagrams.sweep.order import Orders
from incsat.diagrams.sweep.parts import Parts
from incsat.diagrams.sweep.plan import TooWide
from incsat.diagrams.sweep.projection import Projection
from incsat.diagrams.sweep.run import Run
from incsat.log import debug
from incsat.turns import Stepper, Steps

_GREEDY_TRIES = 4
_SEARCH_SHARE = 0.3  # Of the work that the sweep in hand is likely to need, while hope is whole.
_SEARCH_TO_SPENT = 4  # The searches get at most so many times the work that the sweep has had.
_FIRST_SEARCH_WORK, _SEARCH_WORK = 3000, 4  # Charged in advance: once, and for each entry.
_LOSS_OF_HOPE = 3  # Each search divides the hope by this.
_WORK_FOR_A_COST = 0.02  # For each edge that the cost of an order foresees.
_HOPELESS_COST = 100
_EARLY = 4  # A run is, until it has had one such part of the work that was foreseen.
_PLAN_WORK = 2  # For each entry of the system.
_LEAST_GAIN = 0.5  # In the logarithm of the work.


class Sweep:
    """Without a `spread`, only a whole diagram will do. For `hides_last`, see `Orders`."""

    def __init__(
        self,
        system: System,
        max_bytes: int,
        diagram_bytes: int,
        spread: Spread | None,
        hides_last: bool = True,
    ) -> None:
        self._system, self._spread = system, spread
        self._max_bytes, self._diagram_bytes = max_bytes, diagram_bytes
        self._orders, self._entries = Orders(system, hides_last), system.entries
        self._searches = map(Stepper, self._further_orders())
        self._searching = next(self._searches, None)
        self._cost, self._search_work = inf, _FIRST_SEARCH_WORK + _SEARCH_WORK * self._entries
        self._run: Run | None = None
        self._doing: Forecast | Parts | None = None
        self.hope = 1.0 if system.size else 0.0
        """Of a better order. It falls with each search, and is 0 after the last."""

    @property
    def remaining(self) -> float:
        """While the first layers still grow, the cost of the order is the better guess."""
        if self._doing is None:
            return inf
        expected = _WORK_FOR_A_COST * 2 ** min(self._cost, _HOPELESS_COST)
        is_early = self._run and _EARLY * self._run.forecast.spent < expected
        return min(self._doing.remaining, expected) if is_early else self._doing.remaining

    @property
    def progress(self) -> float:
        return self._doing.progress if self._doing else 0

    def steps(self) -> Steps[Outcome | None]:
        try:
            yield from self._consider(self._orders.given())
            if asked_for := self._orders.along_fields():
                yield from self._consider(asked_for)
            while True:
                run = self._run
                is_stuck = run is None or run.is_split or (run.layers is None and not self._spread)
                if self.hope and (is_stuck or self._is_worth_searching()):
                    yield from self._search(inf if is_stuck else self.remaining)
                elif run is None or is_stuck:
                    return (yield from self._in_parts())
                else:
                    stepper = Stepper(run.steps)
                    yield from islice(stepper, 1)
                    if stepper.has_ended:
                        return (yield from self._outcome(run, stepper.answer))
        finally:
            self._replace_run(None)

    def _is_worth_searching(self) -> bool:
        """A guess can be far too high at first, so the work done counts too."""
        spent = self._run.forecast.spent if self._run else 0
        worth = _SEARCH_SHARE * self.hope * self.remaining
        return self._search_work < min(_SEARCH_TO_SPENT * spent, worth)

    def _further_orders(self) -> Iterator[Steps[Order | None]]:
        yield straight(self._orders)
        rng = Random(0)
        for _ in range(_GREEDY_TRIES):
            yield greedy(self._orders, rng)

    def _search(self, budget: float) -> Steps[None]:
        """Go on with a search. It pauses once all the searches have had more than the budget."""
        if self._searching is None:
            self.hope = 0
            return
        for work in self._searching:
            self._search_work += work
            yield work
            if self._search_work > budget:
                return
        order, self._searching = self._searching.answer, next(self._searches, None)
        self.hope /= _LOSS_OF_HOPE
        if order:
            yield from self._consider(self._orders.adjusted(order))

    def _consider(self, order: Order) -> Steps[None]:
        cost = self._orders.cost(order)
        if self._run is None or cost < self._cost - _LEAST_GAIN - self.progress:
            debug("sweeping", steps=len(order), cost=round(cost, 1))
            threads = self._spread.threads if self._spread else 1
            try:
                plan = self._orders.plan(order)
                self._replace_run(Run(plan, "", self._max_bytes, self._diagram_bytes, threads))
                self._cost = cost
            except TooWide:
                pass
            yield _PLAN_WORK * self._entries

    def _replace_run(self, run: Run | None) -> None:
        if self._run:
            self._run.steps.close()
        self._run, self._doing = run, run.forecast if run else None

    def _in_parts(self) -> Steps[Outcome | None]:
        if self._run is None or self._spread is None:
            return None
        parts = Parts(self._system, self._run.plan, self._max_bytes, self._spread, self.remaining)
        self._replace_run(None)
        self._doing = parts
        with closing(parts.steps()) as steps:
            total = yield from steps
        return None if total is None else (total, None)

    def _outcome(self, run: Run, paths: int) -> Steps[Outcome | None]:
        counted, self.hope = self._system.counted, 0
        if run.layers is None:
            return (paths, None) if self._spread else None
        if counted == self._system.size or not paths:
            return paths, Layers(counted, run.layers, paths, run.bytes)
        projection = Projection(run.layers, counted, self._max_bytes)
        self._doing = projection.forecast
        if (shown := (yield from projection.steps())) is None:
            return None
        layers = Layers(counted, shown, paths, sum(layer.bytes for layer in shown))
        return (yield from layers.weigh({})), layers
