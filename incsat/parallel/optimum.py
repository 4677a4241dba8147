"""Optimisation on workers. They climb, cube by cube; this process does what they cannot."""

from __future__ import annotations

from collections import Counter as Tally
from collections.abc import Callable
from contextlib import closing

from incsat.core.engine import Engine
from incsat.core.progress import check_callback
from incsat.deadline import Deadline, Early
from incsat.files import File
from incsat.modelling.counter import Counter
from incsat.optimisation.climbing import LAST_SHARE, descend
from incsat.optimisation.search import Optimum, Search
from incsat.optimisation.strategies import optimising
from incsat.parallel.dispatcher import Dispatcher, Pool
from incsat.parallel.tasks import Problem
from incsat.turns import Method, Steps, race

_SERVICE_WORK = 20_000  # Done here between two looks at the workers.


class SpreadSearch:
    """It answers for the problem that the workers were sent, whatever a callback states later."""

    def __init__(
        self,
        engine: Engine,
        counter: Counter,
        sign: int,
        assumptions: list[int],
        deadline: Deadline,
        on_progress: Callable[[Optimum], object] | None,
    ) -> None:
        check_callback(on_progress)
        self._version = engine.stated().version
        self._search = Search(engine, counter, sign, assumptions, deadline)
        self._on_progress = on_progress

    def run(self, pool: Pool, split: list[int] | None, checkpoint: File | None) -> Optimum:
        search, engine = self._search, self._search.engine
        order = engine.hints.cases + (_most_constrained(engine) if split is None else split)
        problem = Problem(engine, search.assumptions, order, search.counter, search.sign)
        dispatcher = Dispatcher(problem, checkpoint, search.deadline, search)
        if stored := dispatcher.stored_model():
            search.offer(stored)
        with dispatcher.saving():
            search.run(self._phases(dispatcher, pool, joins_in=split is None), self._on_progress)
            if search.core is not None or (search.model and search.best == search.bound):
                dispatcher.settle()
        self._conclude_if_done(dispatcher)
        return search.outcome()

    def _phases(self, dispatcher: Dispatcher, pool: Pool, joins_in: bool) -> Steps[None]:
        """The default strategy takes one worker's place, or we use our last time for a bound."""
        search, deadline = self._search, self._search.deadline

        def serving(workers: int) -> Steps[None]:
            while dispatcher.is_open:
                dispatcher.step(pool, workers, 0)
                self._conclude_if_done(dispatcher)
                yield _SERVICE_WORK

        def beside(steps: Steps[None], workers: int) -> Steps[None]:
            own = Method[None](
                "our own search", search.engine.metered(self._while_unchanged(steps))
            )
            return race([Method("workers", serving(workers)), own], deadline)

        if dispatcher.is_open and joins_in and pool.size() > 1:
            yield from beside(optimising(search), pool.size() - 1)
        yield from (0 for _ in dispatcher.run(pool, Early(deadline, LAST_SHARE)))
        if dispatcher.is_open and search.model:
            yield from beside(descend(search), pool.size())
        yield from (0 for _ in dispatcher.run(pool, deadline))
        self._conclude_if_done(dispatcher)

    def _while_unchanged(self, steps: Steps[None]) -> Steps[None]:
        with closing(steps):
            while self._search.engine.stated().version == self._version:
                if (work := next(steps, None)) is None:
                    return
                yield work

    def _conclude_if_done(self, dispatcher: Dispatcher) -> None:
        if not dispatcher.state.open:
            self._search.conclude()


def _most_constrained(engine: Engine) -> list[int]:
    problem = engine.stated()
    uses = Tally(map(abs, problem.occurrences()))
    return sorted(problem.variables, key=uses.__getitem__, reverse=True)
