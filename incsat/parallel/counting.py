"""A count on workers. They list cube by cube, or take the parts of a sweep."""

from collections.abc import Callable
from time import monotonic

from incsat.counting.count import Counting
from incsat.counting.listing import work_left
from incsat.counting.question import Question
from incsat.counting.result import Count, Method
from incsat.deadline import Deadline
from incsat.diagrams.compiler import Spread
from incsat.files import File
from incsat.parallel.conquest import WAIT_SECONDS, Conquest, Pool
from incsat.parallel.tasks import Problem
from incsat.turns import Steps


def count_on(
    pool: Pool,
    problem: Problem,
    checkpoint: File | None,
    deadline: Deadline,
    method: Method,
    on_progress: Callable[[Count], object] | None,
) -> Count:
    conquest = Conquest(problem, checkpoint, deadline)
    asked = problem.projection or (), conquest.problem.symmetry, problem.assumptions
    spread, lister = Spread(pool, conquest.state.parts), _Lister(conquest, pool)
    with Question(problem.engine, *asked, deadline, spread) as question:
        with conquest.saving():
            if conquest.is_open:
                found = Counting(question, lister, on_progress, lister.collect).run(method)
                if found.complete:
                    conquest.settle(found.total, found.distinct)
        if not conquest.is_open:
            question.check_skipped_models()
        return Count(lister.total, lister.distinct, not conquest.is_open, question.verified)


class _Lister:
    """The workers get cubes only in its turns."""

    def __init__(self, conquest: Conquest, pool: Pool) -> None:
        self._conquest, self._pool = conquest, pool

    @property
    def total(self) -> int:
        return self._conquest.state.total

    @property
    def distinct(self) -> int:
        return self._conquest.state.distinct

    def steps(self) -> Steps[bool | None]:
        while self._conquest.is_open:
            started = monotonic()
            self._conquest.step(self._pool, self._pool.size(), WAIT_SECONDS)
            yield int(1e6 * (monotonic() - started))
        return True

    def remaining(self, spent: int) -> float:
        return work_left(self._conquest.state.open, spent)

    def collect(self) -> None:
        """Take in the reports that have come, and keep the checkpoint up to date."""
        self._conquest.step(self._pool, 0, 0)
