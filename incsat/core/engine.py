"""Calls the native solver. It trusts its arguments.

A query reads the problem through `stated`, and asks through `solve` and `refute`. It may define
literals (`new_var`, `add`, `issue`), which last, and add clauses to a `scratch`, which do not.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from time import perf_counter
from typing import IO, Any

from incsat.backend import DEFAULT_BACKEND, QUICK_BACKEND, Answer, BackendName
from incsat.core.literals import as_clauses
from incsat.core.record import Record, Scope
from incsat.core.results import Model, Result, Status
from incsat.core.stated import StatedProblem
from incsat.core.store import ScopeSink, Store
from incsat.deadline import Deadline
from incsat.errors import UsageError

_UNKNOWN = Result(Status.UNKNOWN)

# Where the caller chose no backend, the work decides. A change loses what was learnt.
_LONG_CONFLICTS = 20_000  # In one call, or in the life of a backend that is to be replaced.
_MAX_CHANGE_CLAUSES = 300_000  # Loading more would overrun a time limit by much.


def _among(assumptions: list[int], core: list[int]) -> tuple[int, ...]:
    return tuple(dict.fromkeys(filter(set(core).__contains__, assumptions)))


class Engine(Store):
    """Solves the stored problem under assumptions, and counts what that costs."""

    def __init__(self, record: Record, backend: BackendName | None, seed: int) -> None:
        super().__init__(record, DEFAULT_BACKEND if backend is None else backend, seed)
        self.is_backend_chosen = backend is not None
        self.calls, self.seconds = 0, 0.0
        self._overhead = 0
        self._shown: tuple[int, ...] = ()
        self._is_quick = self._has_been_long = False
        self._is_misled = False  # Whether the backend keeps the phases of a query that has ended.

    @property
    def work(self) -> int:
        """About the microseconds spent in calls, reckoned from counts so that runs repeat."""
        effort = self.backend.effort()
        analysis = self.backend.conflict_work * effort["conflicts"]
        return self._overhead + analysis + effort["propagations"] // 7

    @contextmanager
    def steering(self) -> Iterator[Callable[[list[int]], None]]:
        """A way to make the search try some literals first, which ends with the block."""
        try:
            yield lambda literals: self.backend.set_phases(literals)
        finally:
            self._is_misled = self.backend.keeps_phases

    @contextmanager
    def probing(
        self, problem: StatedProblem, deadline: Deadline
    ) -> Iterator[Callable[[int], list[int] | None]]:
        """A way to see what unit propagation draws from a literal: None if it is a conflict."""
        own = self.backend
        prober = own if own.can_propagate else self._loaded(QUICK_BACKEND, 0, False, deadline)
        selectors = problem.selectors()
        try:
            yield lambda literal: prober.propagate([*selectors, literal])
        finally:
            if prober is not own:
                prober.close()

    def solve(
        self,
        assumptions: list[int],
        deadline: Deadline,
        conflicts: int | None = None,
        problem: StatedProblem | None = None,
        scratch: Sequence[ScopeSink] = (),
    ) -> Result:
        """Solve a `problem` (default: as it stands) until its lazy constraints agree."""
        problem, record = problem or self.stated(), self._record
        while True:
            verdict, literals = self._call(assumptions, deadline, conflicts, problem, scratch)
            if verdict is None:
                return _UNKNOWN
            if not verdict:
                return Result(Status.UNSAT, None, _among(assumptions, literals))
            if len(self._shown) != len(record.variables):
                self._shown = tuple(record.variables)
            model = Model(literals, len(record.issued) - 1, self._shown)
            for scope in problem.scopes:
                if scope.lazy_blocks and self._rejects(scope, model):
                    break
            else:
                return Result(Status.SAT, model)

    def refute(
        self,
        assumptions: list[int],
        deadline: Deadline,
        conflicts: int,
        problem: StatedProblem,
        scratch: Sequence[ScopeSink] = (),
    ) -> tuple[int, ...] | None:
        """A core if one is found. It fetches no model, which is most of an easy call's cost."""
        verdict, literals = self._call(assumptions, deadline, conflicts, problem, scratch, False)
        return _among(assumptions, literals) if verdict is False else None

    def expect_short_calls(self) -> None:
        """If the caller chose no backend, use the quick one until some call turns out long."""
        if self.is_backend_chosen or self._is_quick or self._has_been_long:
            return
        is_cheap = self.backend.clauses <= _MAX_CHANGE_CLAUSES and not self.hints.has_preferences
        if (
            is_cheap
            and not self.hints.cases
            and self.backend.effort()["conflicts"] < _LONG_CONFLICTS
        ):
            self.reload(QUICK_BACKEND)
            self._is_quick = True

    def reload(
        self,
        name: BackendName | None = None,
        seed: int | None = None,
        proof: IO[bytes] | None = None,
    ) -> None:
        work = self.work
        super().reload(name, seed, proof)
        self._overhead, self._is_misled = work, False

    def _call(
        self,
        assumptions: list[int],
        deadline: Deadline,
        conflicts: int | None,
        problem: StatedProblem,
        scratch: Sequence[ScopeSink],
        fetch: bool = True,
    ) -> Answer:
        if self._is_quick and self.hints.has_preferences:  # It would soon forget them.
            self._leave_quick_backend()
        if self._is_misled:
            self.reload()
        self._prepare_call()
        assumed = problem.selectors()
        if scratch:
            assumed += [sink.scope.selector for sink in scratch if sink.scope.selector]
        assumed += assumptions
        self.calls, started = self.calls + 1, perf_counter()
        answer = self._search(assumed, deadline, conflicts, fetch)
        self.seconds += perf_counter() - started
        self._overhead += 25 + len(assumed) // 5 + len(answer[1]) // 12
        return answer

    def _search(
        self, assumed: list[int], deadline: Deadline, conflicts: int | None, fetch: bool
    ) -> Answer:
        if self._is_quick and (conflicts is None or conflicts > _LONG_CONFLICTS):
            answer = self.backend.solve(assumed, deadline, _LONG_CONFLICTS, fetch)
            if answer[0] is not None or deadline.expired:
                return answer
            self._leave_quick_backend()
        if self.hints.cases and conflicts is None:
            return self.hints.solve_by_cases(self.backend, assumed, deadline)
        return self.backend.solve(assumed, deadline, conflicts, fetch)

    def _leave_quick_backend(self) -> None:
        self.reload(DEFAULT_BACKEND)
        self._is_quick, self._has_been_long = False, True

    def _rejects(self, scope: Scope, model: Model) -> bool:
        known = self.size
        in_force = (b for b in scope.lazy_blocks if all(map(model.__getitem__, b.rules)))
        for block, constraint in [(b, constraint) for b in in_force for constraint in b.lazy]:
            clauses = [self.check(clause) for clause in as_clauses(constraint(model))]
            if not clauses:
                continue
            if all(any(abs(lit) <= known and model[lit] for lit in c) for c in clauses):
                raise UsageError("a lazy constraint returned only clauses that the model satisfies")
            for clause in clauses:
                self.backend.add(self.guarded(scope, block, clause))
                block.lazy_clauses.add(clause)
            return True
        return False

    def __getstate__(self) -> dict[str, Any]:
        state = super().__getstate__()
        if self._is_quick:
            state["backend"] = DEFAULT_BACKEND, *state["backend"][1:]
        return state | {"_is_quick": False}
