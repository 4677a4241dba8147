"""Sweeps in the best order so far, and looks for a better one while that may pay."""

from collections.abc import Iterator
from contextlib import closing
from math import inf
from random import Random

from incsat.diagrams.compiler import Outcome, Spread
from incsat.diagrams.simplify import System
from incsat.diagrams.sweep.fields import Order, fields_of
from incsat.diagrams.sweep.layers import Layers
from incsat.diagrams.sweep.order import Orders
from incsat.diagrams.sweep.parts import Parts
from incsat.diagrams.sweep.plan import Plan, TooWide
from incsat.diagrams.sweep.run import Run
from incsat.log import debug
from incsat.turns import Steps

_GREEDY_TRIES = 4
_SEARCH_SHARE = 0.1  # Of the work that the sweep in hand is likely to need.
_FIELD_WORK = 4  # For each entry of the system, to lay out a state.
_LEAST_GAIN = 0.5  # In the logarithm of the work.


class Sweep:
    """Without a `spread`, only a whole diagram will do."""

    def __init__(
        self, system: System, max_bytes: int, diagram_bytes: int, spread: Spread | None
    ) -> None:
        self._system, self._spread = system, spread
        self._max_bytes, self._diagram_bytes = max_bytes, diagram_bytes
        self._fields, self._entries = fields_of(system), system.entries
        self._orders = Orders(system, self._fields)
        self._searches = self._further_orders()
        self._cost, self._search_work = inf, 4 * self._entries + 3000
        self._run: Run | None = None
        self._parts: Parts | None = None
        self.hope = 1.0
        """Of a better order. It falls with each search, and is 0 after the last."""

    @property
    def remaining(self) -> float:
        doing = self._parts or self._run
        return doing.remaining if doing else inf

    @property
    def progress(self) -> float:
        doing = self._parts or self._run
        return doing.progress if doing else 0

    def steps(self) -> Steps[Outcome | None]:
        yield from self._consider(self._orders.given())
        while True:
            run = self._run
            is_stuck = run is None or run.is_split or (run.layers is None and not self._spread)
            if self.hope and (is_stuck or self._search_work < self._worth_searching()):
                yield from self._search()
            elif run is None or is_stuck:
                return (yield from self._in_parts())
            else:
                try:
                    yield next(run.steps)
                except StopIteration as end:
                    return (yield from self._outcome(run, end.value))

    def _worth_searching(self) -> float:
        """A guess can be far too high at first, so the work done counts too."""
        spent = self._run.spent if self._run else 0
        return min(_SEARCH_SHARE * self.remaining, 4 * spent)

    def _further_orders(self) -> Iterator[Steps[Order | None]]:
        yield self._orders.straight()
        rng = Random(0)
        for _ in range(_GREEDY_TRIES):
            yield self._orders.greedy(rng)

    def _search(self) -> Steps[None]:
        if (search := next(self._searches, None)) is None:
            self.hope = 0
            return
        try:
            while True:
                self._search_work += (work := next(search))
                yield work
        except StopIteration as end:
            self.hope /= 3
            if end.value:
                yield from self._consider(end.value)

    def _consider(self, order: Order) -> Steps[None]:
        cost = self._orders.cost(order)
        if cost < self._cost - _LEAST_GAIN - self.progress:
            debug("sweeping", steps=len(order))
            try:
                plan = Plan(self._fields, order, self._orders.lives(order))
                self._run, self._cost = Run(plan, "", self._max_bytes, self._diagram_bytes), cost
            except TooWide:
                pass
            yield _FIELD_WORK * self._entries

    def _in_parts(self) -> Steps[Outcome | None]:
        if self._run is None or self._spread is None:
            return None
        order, guess, self._run = self._run.order, self._run.remaining, None
        self._parts = Parts(self._system, order, self._max_bytes, self._spread, guess)
        with closing(self._parts.steps()) as steps:
            total = yield from steps
        return None if total is None else (total, None)

    def _outcome(self, run: Run, paths: int) -> Steps[Outcome | None]:
        if run.layers is None:
            return (paths, None) if self._spread else None
        layers = Layers(self._system.counted, run.layers, paths, run.bytes)
        if self._system.counted < self._system.size:
            paths = yield from layers.weigh({})
        return paths, layers
