"""Hands out cubes until none is left, and keeps the checkpoint up to date.

A *cube* is a partial assignment, and the open cubes always cover all that is left to do. A count on
two workers starts with the empty cube. One worker is idle, so the task is short, and comes back as
the models found so far and two halves, (x) and (not x). Each worker takes one. If (x) ends first,
the other is divided again, into (not x, y) and (not x, not y). The count is done when none is open.
"""

import pickle
from collections import Counter as Tally
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import contextmanager
from itertools import count
from time import monotonic
from typing import Protocol
from uuid import uuid4

from attrs import define, evolve

from incsat.core.results import Model, with_legend
from incsat.deadline import Deadline, uninterrupted
from incsat.diagrams.resources import PartPool
from incsat.enumeration.enumerator import Cube
from incsat.errors import IncsatError, UsageError
from incsat.files import File
from incsat.log import debug
from incsat.optimisation.search import Search
from incsat.parallel.checkpoint import Checkpoint, State
from incsat.parallel.tasks import Problem, Report, Task

# A task is short, so that better bounds and the end of the run reach every worker soon.
_TASK_SECONDS = 1.0
_IDLE_TASK_SECONDS = 0.1  # While a worker has nothing to do.
_CUBE_SECONDS = 60.0  # A cube is divided at this age, which bounds what a crash loses.
_TEAM = 2  # Workers that race on one cube, since each half would need much the same proof.
WAIT_SECONDS = 0.05
_SAVE_SECONDS = 1.0
_MAX_FAILURES = 3


class Pool(PartPool, Protocol):
    """A place to call `tasks.run(job, problem, task)`."""

    def submit(self, job: str, problem: bytes, task: Task) -> Future[Report]: ...

    def close(self) -> None: ...


@define(eq=False)
class _Work:
    cube: Cube
    seconds: float = 0.0
    failures: int = 0


class Dispatcher:
    """A `search` is offered the models that come in, and its best is the one to beat."""

    def __init__(
        self,
        problem: Problem,
        checkpoint: File | None,
        deadline: Deadline,
        search: Search | None = None,
    ) -> None:
        self._checkpoint = None if checkpoint is None else Checkpoint(checkpoint, problem)
        stored = self._checkpoint.load() if self._checkpoint else None
        self.state = stored or State(order=problem.good_order(deadline))
        symmetry = self.state.symmetry or problem.symmetry
        self.problem = evolve(problem, order=self.state.order, symmetry=symmetry)
        self._search = search
        self._open = [_Work(cube) for cube in self.state.open]
        self._running: dict[Future[Report], tuple[_Work, Task, float]] = {}
        self._job, self._pickled, self._serials = uuid4().hex, b"", count()
        self._can_race = problem.can_race  # Asked now: our own backend may change later.
        self._saved = monotonic()

    @property
    def is_open(self) -> bool:
        return bool(self.state.open) and (self._search is None or self._search.is_open)

    def stored_model(self) -> Model | None:
        """The checkpoint's best model, found again so that it is known to be one."""
        if self._checkpoint is None or self.state.best is None:
            return None
        engine = self.problem.engine
        # An earlier release's symmetry break may have let a copy pass that today's does not.
        breaks = {x for x, gate in engine.stated().meanings.items() if not gate.IS_FUNCTION}
        assumed = [x for x in self.problem.assumptions if x not in breaks]
        assumed += engine.check(self.state.best)
        model: Model | None = engine.solve(assumed, Deadline()).model
        if model is None:
            raise self._checkpoint.refusal("holds a model that does not fit the problem")
        return model

    @contextmanager
    def saving(self) -> Iterator[None]:
        self._save()  # A path that cannot be written should fail before the work, not after.
        try:
            yield
        finally:
            self._save()

    def run(self, pool: Pool, deadline: Deadline) -> Iterator[State]:
        """Yield the state whenever reports have come in."""
        while self.is_open and not deadline.expired:
            if self.step(pool, pool.size(), WAIT_SECONDS):
                yield self.state

    def step(self, pool: Pool, size: int, patience: float) -> bool:
        """Keep `size` workers busy, and say whether any reported within `patience` seconds."""
        self._pickled = self._pickled or self._pickle()
        has_news = uninterrupted(self._exchange, pool, size, patience)
        if monotonic() > self._saved + _SAVE_SECONDS:
            self._save()
        return has_news

    def _exchange(self, pool: Pool, size: int, patience: float) -> bool:
        team = min(size, _TEAM) if self._can_race else 1
        while len(self._running) < size and (work := self._understaffed(team)):
            task = self._task(work, team, has_idle_workers=team * len(self._open) < size)
            self._running[pool.submit(self._job, self._pickled, task)] = work, task, monotonic()
        done = wait(self._running, patience, FIRST_COMPLETED).done
        for future in done:
            self._collect(future)
        return bool(done)

    def settle(self, total: int = 0, distinct: int = 0) -> None:
        """Close all cubes, since the whole answer was found in another way."""
        self.state = evolve(self.state, open=[], total=total, distinct=distinct)

    def _understaffed(self, team: int) -> _Work | None:
        staff = Tally(work for work, _, _ in self._running.values())
        return next((work for work in reversed(self._open) if staff[work] < team), None)

    def _task(self, work: _Work, team: int, has_idle_workers: bool) -> Task:
        best = self._search.best if self._search and self._search.model else None
        seconds = _IDLE_TASK_SECONDS if has_idle_workers else _TASK_SECONDS
        is_old = self._checkpoint is not None and work.seconds > team * _CUBE_SECONDS
        divide = has_idle_workers or is_old
        return Task(next(self._serials), work.cube, best, seconds, divide)

    def _pickle(self) -> bytes:
        try:
            return pickle.dumps(self.problem)
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            raise UsageError(f"a lazy constraint cannot be sent to workers: {error}") from None

    def _collect(self, future: Future[Report]) -> None:
        work, task, started = self._running.pop(future)
        try:
            report = future.result()
        except IncsatError:
            raise
        except Exception as error:  # No answer is no refutation: the cube stays open.
            if work.failures == _MAX_FAILURES:
                raise IncsatError(f"workers keep failing on one cube: {error!r}") from error
            debug("worker failed", error=repr(error))
            work.failures += 1
            return
        if self._search:
            legend = self._search.engine.legend  # A worker knows no names.
            self._search.take(report.model and with_legend(report.model, legend), report.calls)
        if work not in self._open:  # Another of its team was quicker.
            return
        work.seconds, work.failures = work.seconds + monotonic() - started, 0
        self._take_progress(work, task, report)

    def _take_progress(self, work: _Work, task: Task, report: Report) -> None:
        """The cube is finished if nothing is left of it, and divided if several parts are."""
        finished = self.state.finished
        if len(report.rest) != 1:
            depth, parts = len(work.cube.literals), len(report.rest)
            debug("cube", depth=depth, seconds=round(work.seconds, 3), parts=parts)
            others = [other for other in self._open if other is not work]
            self._open = others + [_Work(cube) for cube in report.rest]
            if not parts:
                finished = [*finished, (work.cube.literals, work.seconds)]
        elif report.rest != [task.cube]:
            [work.cube] = report.rest
        # One assignment, so that Ctrl-C never leaves a count without its cubes.
        self.state = evolve(
            self.state,
            open=[work.cube for work in self._open],
            finished=finished,
            total=self.state.total + report.total,
            distinct=self.state.distinct + report.distinct,
        )

    def _save(self) -> None:
        if self._checkpoint:
            model = self._search and self._search.model
            self._checkpoint.save(evolve(self.state, best=list(model)) if model else self.state)
        self._saved = monotonic()
