"""The queries, spread over workers."""

import os
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Self

from incsat.core.literals import Projectable, as_integer
from incsat.core.results import Result
from incsat.counting.result import METHODS, Count, CountMethod
from incsat.deadline import TimeLimit, as_deadline
from incsat.errors import UsageError, check_choice
from incsat.files import File
from incsat.machine import cores
from incsat.modelling.counter import Counter, counter_of
from incsat.modelling.solver import Solver, engine_of
from incsat.optimisation.search import Optimum
from incsat.symmetry.groups.group import Symmetry

if TYPE_CHECKING:  # The rest of this package is slow to import, and most runs have no workers.
    from incsat.parallel.dispatcher import Pool

MAX_WORKERS = 256


class Workers:
    """Cube and conquer on `count` local processes, or on the Dask cluster of a `scheduler`.

    Each method answers like the query it is named after. Cubes are made from the literals of
    `split`, earlier ones first; without it, this process takes the place of one worker, and runs
    the ordinary query. With a `checkpoint` file, the same query on the same problem resumes where
    it stopped. The answer is the same on every run; the model may differ.

    >>> from incsat import Solver, Workers
    >>> s = Solver()
    >>> s.at_most(s.new_vars(4), 1)
    >>> with Workers(1) as workers:
    ...     workers.count(s).total
    5
    """

    def __init__(self, count: int | None = None, scheduler: str | None = None) -> None:
        if scheduler is not None and count is not None:
            raise UsageError("give a number of workers or a scheduler, not both")
        count = min(cores(), MAX_WORKERS) if count is None else count
        count = as_integer(count, "the worker count")
        if not 1 <= count <= MAX_WORKERS:
            raise UsageError(f"the number of workers is from 1 to {MAX_WORKERS}, not {count}")
        self._count, self._scheduler = count, scheduler
        self._pool: Pool | None = self._new_pool()
        self._owner = os.getpid()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """End the local processes, or leave the cluster."""
        pool, self._pool = self._pool, None
        if pool and self._owner == os.getpid():
            pool.close()

    def solve(
        self,
        solver: Solver,
        assumptions: Iterable[int] = (),
        time_limit: TimeLimit = None,
        *,
        split: Iterable[int] | None = None,
        checkpoint: File | None = None,
    ) -> Result:
        """Like `Solver.solve`, but a core holds all the assumptions."""
        nothing = counter_of(engine_of(solver), ())
        found = self._optimise(solver, nothing, 1, assumptions, time_limit, None, split, checkpoint)
        return Result(found.status, found.model, found.core, legend=engine_of(solver).legend)

    def maximize(
        self,
        solver: Solver,
        counter: Counter,
        *,
        assumptions: Iterable[int] = (),
        time_limit: TimeLimit = None,
        on_progress: Callable[[Optimum], object] | None = None,
        split: Iterable[int] | None = None,
        checkpoint: File | None = None,
    ) -> Optimum:
        """Like `maximize`, for one objective."""
        how = assumptions, time_limit, on_progress, split, checkpoint
        return self._optimise(solver, counter, 1, *how)

    def minimize(
        self,
        solver: Solver,
        counter: Counter,
        *,
        assumptions: Iterable[int] = (),
        time_limit: TimeLimit = None,
        on_progress: Callable[[Optimum], object] | None = None,
        split: Iterable[int] | None = None,
        checkpoint: File | None = None,
    ) -> Optimum:
        """Like `Workers.maximize`, for the lowest value."""
        how = assumptions, time_limit, on_progress, split, checkpoint
        return self._optimise(solver, counter, -1, *how)

    def count(
        self,
        solver: Solver,
        over: Iterable[int | Projectable] | None = None,
        symmetry: Symmetry | None = None,
        assumptions: Iterable[int] = (),
        *,
        time_limit: TimeLimit = None,
        on_progress: Callable[[Count], object] | None = None,
        checkpoint: File | None = None,
        method: CountMethod = "auto",
    ) -> Count:
        """Like `count`. Cubes are made from the variables of `over`."""
        from incsat.parallel.counting import count_on
        from incsat.parallel.tasks import Problem

        engine, deadline, pool = engine_of(solver), as_deadline(time_limit), self._open_pool()
        check_choice("method", method, METHODS)
        variables, assumed = engine.projection_in_time(over, deadline), engine.check(assumptions)
        if variables is None:
            return Count(0, 0, False, symmetry is None)
        problem = Problem(engine, assumed, list(variables), None, 1, variables, symmetry)
        return count_on(pool, problem, checkpoint, deadline, method, on_progress)

    def _new_pool(self) -> "Pool":
        from incsat.parallel.cluster import DaskPool
        from incsat.parallel.local import LocalPool

        return LocalPool(self._count) if self._scheduler is None else DaskPool(self._scheduler)

    def _open_pool(self) -> "Pool":
        if self._pool is None:
            raise UsageError("the workers are closed")
        if self._owner != os.getpid():  # A fork has none of the pool's threads.
            if self._scheduler is not None:
                raise UsageError("a connection to a scheduler does not survive a fork")
            self._pool, self._owner = self._new_pool(), os.getpid()
        return self._pool

    def _optimise(
        self,
        solver: Solver,
        counter: Counter,
        sign: int,
        assumptions: Iterable[int],
        time_limit: TimeLimit,
        on_progress: Callable[[Optimum], object] | None,
        split: Iterable[int] | None,
        checkpoint: File | None,
    ) -> Optimum:
        from incsat.parallel.optimum import SpreadSearch

        engine, deadline = engine_of(solver), as_deadline(time_limit)
        search = SpreadSearch(
            engine, counter, sign, engine.check(assumptions), deadline, on_progress
        )
        return search.run(
            self._open_pool(), None if split is None else engine.check(split), checkpoint
        )
