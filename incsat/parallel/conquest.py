"""Hands out cubes until none is left, and keeps the checkpoint up to date."""

import pickle
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import contextmanager
from time import monotonic
from typing import Protocol
from uuid import uuid4

from attrs import define, evolve

from incsat.core.results import Model
from incsat.counting.burnside import Slot
from incsat.counting.result import Count
from incsat.deadline import Deadline
from incsat.enumeration.enumerator import Cube
from incsat.errors import IncsatError, UsageError
from incsat.files import File
from incsat.log import debug
from incsat.optimisation.search import Search
from incsat.parallel.checkpoint import Checkpoint, State
from incsat.parallel.tasks import Problem, Report, Task

# A task is short, so that better bounds and the end of the run reach every worker soon.
_TASK_SECONDS = 1.0
_HUNGRY_TASK_SECONDS = 0.1  # While a worker has nothing to do.
_CUBE_SECONDS = 60.0  # A cube is divided at this age, which bounds what a crash loses.
_SAVE_SECONDS = 1.0
_MAX_FAILURES = 3


class Pool(Protocol):
    """A place to call `tasks.run(job, problem, task)`."""

    def size(self) -> int: ...

    def counter_slots(self) -> list[Slot]: ...

    def submit(self, job: str, problem: bytes, task: Task) -> Future[Report]: ...

    def close(self) -> None: ...


@define
class _Work:
    cube: Cube
    seconds: float = 0.0
    failures: int = 0


class Conquest:
    def __init__(self, problem: Problem, checkpoint: File | None, deadline: Deadline) -> None:
        self._checkpoint = None if checkpoint is None else Checkpoint(checkpoint, problem)
        stored = self._checkpoint.load() if self._checkpoint else None
        self.state = stored or State(order=problem.good_order(deadline))
        self.problem = evolve(problem, order=self.state.order)
        self._waiting = [_Work(cube) for cube in self.state.open]
        self._running: dict[Future[Report], tuple[_Work, float]] = {}
        self._saved = monotonic()

    def stored_model(self) -> Model | None:
        """The checkpoint's best model, found again so that it is known to be one."""
        if self._checkpoint is None or self.state.best is None:
            return None
        engine = self.problem.engine
        assumed = self.problem.assumptions + engine.check(self.state.best)
        if model := engine.solve(assumed, Deadline()).model:
            return model
        raise self._checkpoint.refusal("holds a model that does not fit the problem")

    @contextmanager
    def saving(self) -> Iterator[None]:
        self._save()  # A path that cannot be written should fail before the work, not after.
        try:
            yield
        finally:
            self._save()

    def run(self, pool: Pool, deadline: Deadline, search: Search | None = None) -> Iterator[State]:
        """Yield the state after each report. A `search` is offered the models that come in."""
        job, pickled = uuid4().hex, self._pickled()
        while self.state.open and not deadline.expired and (search is None or search.is_open):
            best = search.best if search and search.model else None
            size = pool.size()
            while self._waiting and len(self._running) < size:
                work = self._waiting.pop()
                is_hungry = len(self._waiting) + len(self._running) + 1 < size
                seconds = _HUNGRY_TASK_SECONDS if is_hungry else _TASK_SECONDS
                divide = is_hungry or work.seconds > _CUBE_SECONDS
                future = pool.submit(job, pickled, Task(work.cube, best, seconds, divide))
                self._running[future] = work, monotonic()
            for future in wait(self._running, 0.05, FIRST_COMPLETED).done:
                self._collect(future, search)
                yield self.state
            if monotonic() > self._saved + _SAVE_SECONDS:
                self._save()

    def settle(self, found: Count) -> None:
        """Close all cubes, since the whole count was found in another way."""
        self.state = evolve(self.state, open=[], total=found.total, distinct=found.distinct)

    def _pickled(self) -> bytes:
        try:
            return pickle.dumps(self.problem)
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            raise UsageError(f"a lazy constraint cannot be sent to workers: {error}") from None

    def _collect(self, future: Future[Report], search: Search | None) -> None:
        work, started = self._running.pop(future)
        try:
            report = future.result()
        except IncsatError:
            raise
        except Exception as error:  # No answer is no refutation: the cube goes back.
            if work.failures == _MAX_FAILURES:
                raise IncsatError(f"workers keep failing on one cube: {error!r}") from error
            debug("worker failed", error=repr(error))
            self._waiting.append(evolve(work, failures=work.failures + 1))
            return
        if search:
            search.calls += report.calls
            if report.model:
                search.offer(report.model)
                self.state = evolve(self.state, best=list(search.model or ()))
        seconds, finished = work.seconds + monotonic() - started, self.state.finished
        if len(report.rest) == 1:
            self._waiting.append(_Work(report.rest[0], seconds))
        else:
            debug(
                "cube",
                depth=len(work.cube.literals),
                seconds=round(seconds, 3),
                parts=len(report.rest),
            )
            self._waiting += map(_Work, report.rest)
        if not report.rest:
            finished = [*finished, (work.cube.literals, seconds)]
        # One assignment, so that Ctrl-C never leaves a count without its cubes.
        self.state = evolve(
            self.state,
            open=[w.cube for w in self._waiting] + [w.cube for w, _ in self._running.values()],
            finished=finished,
            total=self.state.total + report.total,
            distinct=self.state.distinct + report.distinct,
        )

    def _save(self) -> None:
        if self._checkpoint:
            self._checkpoint.save(self.state)
        self._saved = monotonic()
