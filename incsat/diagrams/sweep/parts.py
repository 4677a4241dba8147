"""A sweep that outgrows its memory goes on in parts, each with a share of the states.

A part is named by its path: the share that it takes at each split. It sweeps from the start, so
that it needs nothing from any other.
"""

from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from hashlib import sha256
from typing import Any

from incsat.diagrams.compiler import PartPool, Spread
from incsat.diagrams.simplify import System
from incsat.diagrams.sweep.fields import Order, fields_of
from incsat.diagrams.sweep.order import Orders
from incsat.diagrams.sweep.plan import Plan
from incsat.diagrams.sweep.run import SHARES, Run
from incsat.errors import IncsatError
from incsat.log import debug
from incsat.turns import Steps

_MAX_SPLITS = 8  # Beyond this, the parts would be too many ever to end.
_MAX_FAILURES = 3
_WAIT_WORK = 50_000

Finished = tuple[str, int]
"""The whole path that a part has taken, and its count."""


def sweep_part(system: System, order: Order, max_bytes: int, path: str) -> Steps[Finished | None]:
    fields = fields_of(system)
    run = Run(Plan(fields, order, Orders(system, fields).lives(order)), path, max_bytes, 0)
    try:
        while len(run.path) <= _MAX_SPLITS:
            yield next(run.steps)
    except StopIteration as end:
        return run.path, end.value
    return None


class Parts:
    """`guess` is the work that was left when the first split came."""

    def __init__(
        self, system: System, order: Order, max_bytes: int, spread: Spread, guess: float
    ) -> None:
        self._question, self._spread, self._guess = (system, order, max_bytes), spread, guess
        split_by = system.clauses, system.sums, order, max_bytes
        self._name = sha256(repr(split_by).encode()).hexdigest()[:24] + "/"
        self._counts = {
            key.removeprefix(self._name): total
            for key, total in spread.finished.items()
            if key.startswith(self._name)
        }
        self.progress = self._resumed = self._done()
        self._spent = 0

    @property
    def remaining(self) -> float:
        gained = self.progress - self._resumed
        return self._spent * (1 - self.progress) / gained if gained else self._guess

    def steps(self) -> Steps[int | None]:
        pool = self._spread.pool
        for work in self._on_workers(pool) if pool else self._here():
            self._spent += work
            yield work
        return None if any(self._open()) else sum(self._counts.values())

    def _here(self) -> Steps[None]:
        while path := next(self._open(), None):
            if not self._note((yield from sweep_part(*self._question, path))):
                return

    def _on_workers(self, pool: PartPool) -> Steps[None]:
        running: dict[Future[Any], str] = {}
        failures = 0
        try:
            while failures <= _MAX_FAILURES and (paths := list(self._open())):
                idle = [path for path in paths if path not in running.values()]
                for path in idle[: max(0, pool.size() - len(running))]:
                    running[pool.start(sweep_part, *self._question, path)] = path
                for future in wait(running, _WAIT_WORK / 1e6, FIRST_COMPLETED).done:
                    del running[future]
                    if isinstance(error := future.exception(), IncsatError):
                        raise error
                    if error:  # The part stays open.
                        debug("worker failed", error=repr(error))
                        failures += 1
                    elif not self._note(future.result()):
                        return
                yield _WAIT_WORK
        finally:
            if running:
                pool.abandon()

    def _note(self, finished: Finished | None) -> bool:
        if finished:
            path, total = finished
            self._counts[path] = self._spread.finished[self._name + path] = total
            self.progress = self._done()
            debug("part", path=path, done=round(self.progress, 4))
        return finished is not None

    def _done(self) -> float:
        return sum([1 / SHARES ** len(path) for path in self._counts])

    def _open(self) -> Iterator[str]:
        """The shortest paths that lead to no finished part."""
        forks = {"", *(path[:depth] for path in self._counts for depth in range(len(path)))}
        ways = (f"{fork}{share}" for fork in sorted(forks) for share in range(SHARES))
        return (way for way in ways if way not in forks and way not in self._counts)
