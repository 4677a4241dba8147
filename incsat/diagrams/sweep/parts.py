"""A sweep that outgrows its memory goes on in parts, each with a share of the states.

A part is named by its path: the share that it takes at each split, or *fork*. It sweeps from the
start, so that it needs nothing from any other. The parts 0, 1, 20, 21, 22, 23 and 3 make a whole.

A checkpoint keeps finished parts, and a path means nothing without the splits that gave it. So a
stored part names the system, order and layout, and has a digest of the shares at each of its forks.
If a later part finds another digest at a fork, all the stored parts beyond that are counted again.
"""

from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing
from hashlib import sha256
from typing import Any, NamedTuple

from incsat.costs import WORK_IN_A_SECOND
from incsat.deadline import uninterrupted
from incsat.diagrams.resources import PartPool, Spread
from incsat.diagrams.simplify import System
from incsat.diagrams.sweep.cells import Order
from incsat.diagrams.sweep.order import Orders
from incsat.diagrams.sweep.plan import Plan
from incsat.diagrams.sweep.run import Run
from incsat.diagrams.sweep.shares import SHARES
from incsat.errors import IncsatError
from incsat.log import debug
from incsat.turns import Stepper, Steps

_MAX_SPLITS = 8  # Beyond this, the parts would be too many ever to end.
_MAX_FAILURES = 3
_WAIT_WORK = 50_000


class Finished(NamedTuple):
    """The whole path that a part has taken, a digest for each share on it, and its count."""

    path: str
    forks: Sequence[str]
    total: int


def sweep_part(
    system: System, order: Order, max_bytes: int, threads: int, path: str
) -> Steps[Finished | None]:
    """None if it splits too often."""
    run = Run(Orders(system).plan(order), path, max_bytes, 0, threads)
    stepper = Stepper(run.steps)
    with closing(run.steps):
        for work in stepper:
            yield work
            if len(run.forks) > _MAX_SPLITS:
                return None
    return Finished(run.path, run.forks, stepper.answer)


class Parts:
    """`guess` is the work that was left when the first split came."""

    def __init__(
        self, system: System, plan: Plan, max_bytes: int, spread: Spread, guess: float
    ) -> None:
        self._question, self._spread, self._guess = (system, plan.order, max_bytes), spread, guess
        swept = system.clauses, system.sums, system.fields, plan.order, plan.places, max_bytes
        self._name = sha256(repr(swept).encode()).hexdigest()[:24]
        self._finished: dict[str, Finished] = {}  # By path.
        for key, total in spread.finished.items():
            name, *rest = key.split("/")
            if name == self._name:
                self._finished[rest[0]] = Finished(rest[0], rest[1:], total)
        self.progress = self._resumed = self._done()
        self._spent = 0

    @property
    def remaining(self) -> float:
        gained = self.progress - self._resumed
        return self._spent * (1 - self.progress) / gained if gained > 0 else self._guess

    def steps(self) -> Steps[int | None]:
        pool = self._spread.pool
        with closing(self._on_workers(pool) if pool else self._here()) as steps:
            for work in steps:
                self._spent += work
                yield work
        return None if self._open() else sum(part.total for part in self._finished.values())

    def _here(self) -> Steps[None]:
        while paths := self._open():
            steps = sweep_part(*self._question, self._spread.threads, paths[0])
            if (part := (yield from steps)) is None:
                return
            self._note(part)

    def _on_workers(self, pool: PartPool) -> Steps[None]:
        """Each worker has one thread, since there is as a rule one for each core."""
        running: dict[Future[Any], str] = {}
        failures = 0
        try:
            while failures <= _MAX_FAILURES and self._open():
                for outcome in uninterrupted(self._exchange, pool, running):
                    if isinstance(outcome, IncsatError):
                        raise outcome
                    if isinstance(outcome, BaseException):  # The part stays open.
                        debug("worker failed", error=repr(outcome))
                        failures += 1
                    elif outcome is None:
                        return
                    else:
                        self._note(outcome)
                yield _WAIT_WORK
        finally:
            if running:
                uninterrupted(pool.abandon)

    def _exchange(
        self, pool: PartPool, running: dict[Future[Any], str]
    ) -> list[Finished | BaseException | None]:
        """Give each idle worker a part, and wait a little for those that end."""
        idle = [path for path in self._open() if path not in running.values()]
        for path in idle[: max(0, pool.size() - len(running))]:
            running[pool.start(sweep_part, *self._question, 1, path)] = path
        ended = wait(running, _WAIT_WORK / WORK_IN_A_SECOND, FIRST_COMPLETED).done
        for future in ended:
            del running[future]
        return [future.exception() or future.result() for future in ended]

    def _note(self, part: Finished) -> None:
        for other in [other for other in self._finished.values() if not _fit(part, other)]:
            del self._finished[other.path], self._spread.finished[self._key(other)]
        self._finished[part.path] = part
        self._spread.finished[self._key(part)] = part.total
        self.progress = self._done()
        debug("part", path=part.path, done=round(self.progress, 4))

    def _key(self, part: Finished) -> str:
        return "/".join([self._name, part.path, *part.forks])

    def _done(self) -> float:
        return sum([1 / SHARES ** len(path) for path in self._finished])

    def _open(self) -> list[str]:
        """The shortest paths that lead to no finished part."""
        if "" in self._finished:
            return []
        forks = {"", *(path[:depth] for path in self._finished for depth in range(len(path)))}
        return [way for way in _ways(forks) if way not in forks and way not in self._finished]


def _ways(forks: set[str]) -> Iterator[str]:
    return (f"{fork}{share}" for fork in sorted(forks) for share in range(SHARES))


def _fit(first: Finished, second: Finished) -> bool:
    """Whether two parts met the same forks until they took different shares at one."""
    for own, other, fork, other_fork in zip(first.path, second.path, first.forks, second.forks):
        if fork != other_fork:
            return False
        if own != other:
            return True
    return False
