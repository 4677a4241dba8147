"""A count on workers. They list cube by cube, or take the parts of a sweep."""

from collections.abc import Callable
from time import monotonic

from incsat.costs import WORK_IN_A_SECOND
from incsat.counting.count import Counting
from incsat.counting.listing import work_left
from incsat.counting.question import Question
from incsat.counting.result import Count, CountMethod
from incsat.deadline import Deadline
from incsat.diagrams.resources import Spread
from incsat.files import File
from incsat.parallel.dispatcher import WAIT_SECONDS, Dispatcher, Pool
from incsat.parallel.tasks import Problem
from incsat.turns import Steps


def count_on(
    pool: Pool,
    problem: Problem,
    checkpoint: File | None,
    deadline: Deadline,
    method: CountMethod,
    on_progress: Callable[[Count], object] | None,
) -> Count:
    dispatcher = Dispatcher(problem, checkpoint, deadline)
    asked = problem.projection or (), dispatcher.problem.symmetry, problem.assumptions
    spread, lister = Spread(pool, dispatcher.state.parts), _SpreadLister(dispatcher, pool)
    with Question(problem.engine, *asked, deadline, spread) as question:
        with dispatcher.saving():
            if dispatcher.is_open:
                found = Counting(question, lister, on_progress, lister.collect).run(method)
                if found.complete:
                    dispatcher.settle(found.total, found.distinct)
        if not dispatcher.is_open:
            question.check_skipped_models()
        return Count(lister.total, lister.distinct, not dispatcher.is_open, question.verified)


class _SpreadLister:
    """The workers get cubes only in its turns."""

    def __init__(self, dispatcher: Dispatcher, pool: Pool) -> None:
        self._dispatcher, self._pool = dispatcher, pool

    @property
    def total(self) -> int:
        return self._dispatcher.state.total

    @property
    def distinct(self) -> int:
        return self._dispatcher.state.distinct

    def steps(self) -> Steps[bool | None]:
        while self._dispatcher.is_open:
            started = monotonic()
            self._dispatcher.step(self._pool, self._pool.size(), WAIT_SECONDS)
            yield int(WORK_IN_A_SECOND * (monotonic() - started))
        return True

    def remaining(self, spent: int) -> float:
        return work_left(self._dispatcher.state.open, spent)

    def collect(self) -> None:
        """Take in the reports that have come, and keep the checkpoint up to date."""
        self._dispatcher.step(self._pool, 0, 0)
