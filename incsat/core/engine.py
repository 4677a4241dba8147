"""Calls the native solver. It trusts its arguments.

A query reads the problem through `stated`, and asks through `solve` and `refute`. It may define
literals (`new_var`, `add`, `issue`), which last, and add clauses to a `scratch`, which do not.
`ReloadPolicy` says when the native solver is replaced by a new one.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from time import perf_counter
from typing import Any, TypeVar

from incsat.backend import DEFAULT_BACKEND, QUICK_BACKEND, BackendName, RawResult
from incsat.core.legend import NUMBERS, Legend
from incsat.core.literals import as_clauses
from incsat.core.record import Record, Scope
from incsat.core.reloading import ReloadPolicy
from incsat.core.results import Model, Result, Status
from incsat.core.stated import StatedProblem
from incsat.core.store import ScopeSink, Store
from incsat.costs import TURN_TAKING_WORK, call_work, search_work
from incsat.deadline import Deadline
from incsat.errors import UsageError
from incsat.turns import Stepper, Steps

T = TypeVar("T")

_UNKNOWN = Result(Status.UNKNOWN)

_FIRST_CONFLICTS = 300  # Of a step of a long search. Steps grow, as each is a restart.
_CONFLICTS_GROWTH = 1.5
_LONG_CONFLICTS = 20_000  # Of the longest step. The quick backend is left if that is not enough.


def _among(assumptions: Sequence[int], core: list[int]) -> tuple[int, ...]:
    return tuple(dict.fromkeys(filter(set(core).__contains__, assumptions)))


class Engine(Store):
    """Solves the stored problem under assumptions, and counts what that costs."""

    legend: Legend = NUMBERS
    """What its results print with. A copy has none until its `Solver` gives it one."""

    def __init__(self, record: Record, backend: BackendName | None, seed: int) -> None:
        super().__init__(record, DEFAULT_BACKEND if backend is None else backend, seed)
        self.calls, self.reloads, self.seconds = 0, 0, 0.0
        self._overhead = 0
        self._shown: tuple[int, ...] = ()
        self._policy = ReloadPolicy(may_change_backend=backend is None, long_call=_LONG_CONFLICTS)

    @property
    def work(self) -> int:
        """That of all calls so far, in the unit of `incsat.costs`."""
        effort, price = self.backend.effort(), self.backend.conflict_work
        return self._overhead + search_work(price, effort["conflicts"], effort["propagations"])

    def metered(self, steps: Steps[T]) -> Steps[T]:
        """The steps, which yield only their other work, with that of their calls added."""
        with closing(steps):
            stepper, before = Stepper(steps), self.work
            for other_work in stepper:
                yield other_work + self.work - before + TURN_TAKING_WORK
                before = self.work  # Other methods have made calls meanwhile.
        return stepper.answer

    def solve(
        self,
        assumptions: list[int],
        deadline: Deadline,
        conflicts: int | None = None,
        problem: StatedProblem | None = None,
        scratch: Sequence[ScopeSink] = (),
    ) -> Result:
        """Solve a `problem` (default: as it stands) until its lazy constraints agree."""
        self.calls += 1
        return self.resume(assumptions, deadline, conflicts, problem or self.stated(), scratch)

    def resume(
        self,
        assumptions: list[int],
        deadline: Deadline,
        conflicts: int | None,
        problem: StatedProblem,
        scratch: Sequence[ScopeSink] = (),
    ) -> Result:
        """Like `solve`, as part of a call that the statistics already count."""
        record = self._record
        while True:
            verdict, literals = self._call(assumptions, deadline, conflicts, problem, scratch)
            if verdict is None:
                return _UNKNOWN
            if not verdict:
                return Result(Status.UNSAT, None, _among(assumptions, literals))
            if len(self._shown) != len(record.variables):
                self._shown = tuple(record.variables)
            model = Model(literals, len(record.issued) - 1, self._shown, self.legend)
            if self._accepts(problem, model):
                return Result(Status.SAT, model)
            self.calls += 1

    def solving(
        self,
        assumptions: list[int],
        deadline: Deadline,
        problem: StatedProblem,
        scratch: Sequence[ScopeSink] = (),
        is_resumed: bool = False,
    ) -> Steps[Result]:
        """Like `solve`, or `resume`, in steps to be `metered`. It ends only with an answer."""
        self.calls += 0 if is_resumed else 1
        conflicts = _FIRST_CONFLICTS
        while True:
            result = self.resume(assumptions, deadline, conflicts, problem, scratch)
            if result is not _UNKNOWN:
                return result
            conflicts = min(int(conflicts * _CONFLICTS_GROWTH), _LONG_CONFLICTS)
            yield 0

    def refute(
        self,
        assumptions: list[int],
        deadline: Deadline,
        conflicts: int,
        problem: StatedProblem,
        scratch: Sequence[ScopeSink] = (),
    ) -> tuple[int, ...] | None:
        """A core if one is found. It fetches no model, which is most of an easy call's cost."""
        self.calls += 1
        verdict, literals = self._call(assumptions, deadline, conflicts, problem, scratch, False)
        return _among(assumptions, literals) if verdict is False else None

    def expect_short_calls(self, facts: Sequence[int] = ()) -> None:
        """If the caller chose no backend, use the quick one until some call turns out long."""
        if self._policy.should_turn_quick(self):
            self.reload(QUICK_BACKEND, facts=facts)
            self._policy.is_quick = True

    def expect_long_calls(self) -> None:
        """Leave the quick backend now, before it has learnt what would then be lost."""
        if self._policy.is_quick:
            self._leave_quick_backend(list(self.facts))

    @contextmanager
    def holding(self, problem: StatedProblem, assumptions: list[int]) -> Iterator[None]:
        """For many calls under these assumptions, all of which a core may then name."""
        policy, outer = self._policy, self._policy.held
        try:
            policy.hold(self, problem.selectors(), assumptions)
            yield
        finally:
            policy.held = outer
            policy.is_stale |= not self.facts.isdisjoint(assumptions)

    @contextmanager
    def steering(self) -> Iterator[Callable[[list[int]], None]]:
        """A way to make the search try some literals first, which ends with the block."""

        def prefer(literals: list[int]) -> None:
            if self._policy.is_stale:
                self.reload()
            self.backend.set_phases(literals)

        try:
            yield prefer
        finally:
            self._policy.is_stale |= self.backend.keeps_phases

    @contextmanager
    def probing(
        self, problem: StatedProblem, assumptions: list[int], deadline: Deadline
    ) -> Iterator[Callable[[list[int]], list[int] | None]]:
        """A way to see what unit propagation draws from literals: None if it is a conflict.

        It takes for granted those of the assumptions that are facts.
        """
        self._prepare(problem.selectors(), problem.selectors() + assumptions)
        own, selectors = self.backend, [x for x in problem.selectors() if x not in self.facts]
        prober = own
        if not own.can_propagate:
            prober = self._loaded(QUICK_BACKEND, 0, False, [*self.facts, *selectors], deadline)
        try:
            yield lambda literals: prober.propagate(selectors + literals)
        finally:
            if prober is not own:
                prober.close()

    def reload(
        self,
        name: BackendName | None = None,
        seed: int | None = None,
        facts: Sequence[int] = (),
    ) -> None:
        work, loses_facts = self.work, not self.facts.issubset(facts)
        super().reload(name, seed, facts)
        self._overhead = work
        self.reloads += 1
        self._policy.note_reload(loses_facts)

    def _prepare(self, selectors: list[int], assumed: list[int]) -> None:
        """See that the backend has no fact that a call does not assume, and those that are due."""
        policy = self._policy
        if policy.is_quick and self.hints.has_preferences:  # It would soon forget them.
            self._leave_quick_backend()
        if policy.must_reload(self.facts, assumed):
            self.reload()
        self._tidy()
        if due := policy.take_due_facts(self, selectors):
            self._add_facts(_among(due, assumed))

    def _call(
        self,
        assumptions: list[int],
        deadline: Deadline,
        conflicts: int | None,
        problem: StatedProblem,
        scratch: Sequence[ScopeSink],
        fetch: bool = True,
    ) -> RawResult:
        selectors, started = problem.selectors(), perf_counter()
        assumed = selectors + assumptions
        if scratch:
            assumed[:0] = [sink.scope.selector for sink in scratch if sink.scope.selector]
        while True:
            self._prepare(selectors, assumed)
            verdict, literals = self._search(assumed, deadline, conflicts, fetch)
            if verdict is not None or conflicts is not None or deadline.expired:
                break
        self.seconds += perf_counter() - started
        self._overhead += call_work(len(assumed), len(literals))
        return verdict, [*literals, *self.facts] if verdict is False else literals

    def _search(
        self, assumed: list[int], deadline: Deadline, conflicts: int | None, fetch: bool
    ) -> RawResult:
        """Even without a limit, it stops when the time may have come for a change."""
        if conflicts is None:
            conflicts = self._policy.conflicts_until_review(self.hints)
            if conflicts is None and self.hints.cases:
                return self.hints.solve_by_cases(self.backend, assumed, deadline)
        answer = self.backend.solve(assumed, deadline, conflicts, fetch)
        is_fruitless = answer[0] is None and not deadline.expired
        if is_fruitless and self._policy.has_outgrown_quick(conflicts or 0):
            self._leave_quick_backend(list(self.facts))
        return answer

    def _leave_quick_backend(self, facts: Sequence[int] = ()) -> None:
        self.reload(DEFAULT_BACKEND, facts=facts)
        self._policy.leave_quick()

    def _accepts(self, problem: StatedProblem, model: Model) -> bool:
        """Whether the lazy constraints agree with a model."""
        scopes = [scope for scope in problem.scopes if scope.lazy_blocks]
        if not scopes:
            return True
        version = problem.version
        if any(self._rejects(scope, model) for scope in scopes):
            return False
        if problem.version != version:  # The model may break that, and so may those before it.
            raise UsageError("a lazy constraint returns its clauses; it must not add them itself")
        return True

    def _rejects(self, scope: Scope, model: Model) -> bool:
        known = self.size
        in_force = (b for b in scope.lazy_blocks if all(map(model.__getitem__, b.rules)))
        for block, constraint in [(b, constraint) for b in in_force for constraint in b.lazy]:
            clauses = [self.check(clause) for clause in as_clauses(constraint.violated(model))]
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
        state.pop("legend", None)
        if self._policy.is_quick:
            state["backend"] = DEFAULT_BACKEND, *state["backend"][1:]
        return state | {"_policy": self._policy.for_a_copy()}
