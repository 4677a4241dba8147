"""Optimisation on workers. They climb, cube by cube; this process does what they cannot."""

from collections import Counter as Tally
from collections.abc import Callable
from contextlib import suppress
from time import monotonic

from incsat.core.engine import Engine
from incsat.core.results import Status
from incsat.deadline import Deadline, Early, OutOfTime
from incsat.files import File
from incsat.modelling.counter import Counter
from incsat.optimisation.descent import LAST_SHARE, descend
from incsat.optimisation.optimise import optimise
from incsat.optimisation.search import Optimum, Search
from incsat.parallel.conquest import WAIT_SECONDS, Conquest, Pool
from incsat.parallel.tasks import Problem


class SpreadSearch:
    def __init__(
        self,
        engine: Engine,
        counter: Counter,
        sign: int,
        assumptions: list[int],
        deadline: Deadline,
        on_progress: Callable[[Optimum], object] | None,
    ) -> None:
        self._search = Search(engine, counter, sign, assumptions, deadline, self._report)
        self._engine, self._on_progress, self._has_news = engine, on_progress, False

    def run(self, pool: Pool, split: list[int] | None, checkpoint: File | None) -> Optimum:
        search, engine, deadline = self._search, self._engine, self._search.deadline
        order = engine.hints.cases + (_most_constrained(engine) if split is None else split)
        problem = Problem(engine, search.assumptions, order, search.counter, search.sign)
        conquest = Conquest(problem, checkpoint, deadline, search)
        if stored := conquest.stored_model():
            search.offer(stored)

        def beside(workers: int) -> Deadline:
            conquest.step(pool, workers, 0)  # Sends the problem while its solver is at rest.
            return _Beside(conquest, lambda: self._serve(conquest, pool, workers), deadline)

        with conquest.saving():
            others = pool.size() - 1 if split is None and conquest.is_open else 0
            if others and self._settles(beside(others)):
                conquest.settle()
            for _ in conquest.run(pool, Early(deadline, LAST_SHARE)):
                pass
            if conquest.is_open and search.model:
                with suppress(OutOfTime):
                    descend(search, beside(pool.size()))
            for _ in conquest.run(pool, deadline):
                pass
            if search.model and search.best == search.bound:
                conquest.settle()
        if not conquest.state.open:
            if search.model:
                search.conclude()
            else:
                search.core = tuple(dict.fromkeys(search.assumptions))
        self._report()
        return search.outcome()

    def _settles(self, deadline: Deadline) -> bool:
        """Run the default strategy here, and say whether it ended with a proof."""
        search = self._search

        def pass_on(found: Optimum) -> None:
            if found.model:
                search.offer(found.model)
            search.limit(search.sign * found.bound)

        question = search.counter, search.sign, search.assumptions, deadline
        found = optimise(self._engine, search.problem, *question, pass_on)
        search.calls += found.solver_calls
        if found.status is not Status.UNSAT:
            pass_on(found)
        return found.optimal or found.status is Status.UNSAT

    def _serve(self, conquest: Conquest, pool: Pool, workers: int) -> None:
        conquest.step(pool, workers, 0)
        self._report()

    def _report(self, news: Optimum | None = None) -> None:
        """Tell the caller, but not in the middle of a call: they may use the solver."""
        self._has_news |= news is not None
        if self._has_news and self._on_progress and not self._engine.backend.is_busy:
            self._has_news = False
            self._on_progress(self._search.outcome())


class _Beside(Deadline):
    """For a query that runs here. The solver holds the GIL, so looking at this serves the pool."""

    def __init__(self, conquest: Conquest, serve: Callable[[], None], deadline: Deadline) -> None:
        super().__init__()
        self._conquest, self._serve, self._deadline, self._due = conquest, serve, deadline, 0.0

    @property
    def expired(self) -> bool:
        if self._conquest.is_open and monotonic() > self._due:
            self._due = monotonic() + WAIT_SECONDS
            self._serve()
        return self._deadline.expired or not self._conquest.is_open


def _most_constrained(engine: Engine) -> list[int]:
    problem = engine.stated()
    uses = Tally(map(abs, problem.occurrences()))
    return sorted(problem.variables, key=uses.__getitem__, reverse=True)
