"""Keeps the native solver in step with the record, and calls it. It trusts its arguments.

A query reads the problem through `stated`, and asks through `solve` and `refute`. It may define
literals (`new_var`, `add`, `issue`), which last, and add clauses to a `scratch`, which do not.
"""

from collections import Counter as Tally
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from time import perf_counter
from typing import IO, Any

from incsat.backend import (
    DEFAULT_BACKEND,
    QUICK_BACKEND,
    Answer,
    Backend,
    BackendName,
    open_backend,
)
from incsat.core.constraints import Meaning, Threshold
from incsat.core.hints import Hints
from incsat.core.literals import Projectable, as_list, checked_literals, checked_projection
from incsat.core.record import Block, Record, Scope
from incsat.core.results import Model, Result, Status
from incsat.core.stated import StatedProblem
from incsat.deadline import Deadline, until
from incsat.encodings import at_most_one
from incsat.encodings.circuit import TRUE
from incsat.errors import UsageError

MAX_VARIABLES = 10_000_000
_UNKNOWN = Result(Status.UNKNOWN)

# The selector of an ended scope slows every later call a little, until the backend is reloaded.
# That waits until they have cost more than it would. The unit is one selector in one call.
_RELOAD_SELECTORS = 500
_RELOAD_COST_OF_LITERAL = 50
_RELOAD_COST_OF_CONFLICT = 300  # What was learnt is lost.

# Where the caller chose no backend, the work decides. A change loses what was learnt.
_LONG_CONFLICTS = 20_000  # In one call, or in the life of a backend that is to be replaced.
_MAX_CHANGE_CLAUSES = 300_000  # Loading more would overrun a time limit by much.


class OutOfTime(Exception):
    """`Engine.build_deadline` passed while a definition was being built."""


def _among(assumptions: list[int], core: list[int]) -> tuple[int, ...]:
    return tuple(dict.fromkeys(filter(set(core).__contains__, assumptions)))


class Engine:
    """As a sink, it takes definitions: clauses that only give meaning to new variables."""

    def __init__(self, record: Record, backend: BackendName | None, seed: int) -> None:
        self.backend = open_backend(DEFAULT_BACKEND if backend is None else backend, seed)
        self.is_backend_chosen = backend is not None
        self.memo: dict[Any, Any] = {}  # What was defined or proved, for whoever asks again.
        self.hints = Hints()
        self.build_deadline: Deadline | None = None
        self.calls, self.seconds = 0, 0.0
        self._record = record
        self._shown: tuple[int, ...] = ()
        self._true = self._serial = self._waste = self._overhead = 0
        self._is_quick = self._has_been_long = False
        self._is_misled = False  # Whether the backend keeps the phases of a query that has ended.
        self._scratches: dict[int, Scope] = {}
        self._ended: list[Scope] = []  # The backend has yet to hear of these.
        self._dead: list[int] = []  # Selectors that it holds false.
        self._spare: list[int] = []  # Variables that ended scopes have no more use for.
        self._spare_selectors: list[int] = []
        self._earlier_effort = Tally[str]()

    @property
    def size(self) -> int:
        return len(self._record.issued) - 1

    def stated(self, rules: Iterable[int] | None = None) -> StatedProblem:
        return StatedProblem(self._record, rules)

    def effort(self) -> dict[str, int]:
        """Conflicts, decisions, propagations and restarts so far."""
        return {key: n + self._earlier_effort[key] for key, n in self.backend.effort().items()}

    @property
    def work(self) -> int:
        """About the microseconds spent in calls, reckoned from counts so that runs repeat."""
        effort = self.backend.effort()
        analysis = self.backend.conflict_work * effort["conflicts"]
        return self._overhead + analysis + effort["propagations"] // 7

    @property
    def newest(self) -> int:
        """The last variable that the caller may use."""
        return max(0, self._record.issued.rfind(1))

    def check(self, literals: Iterable[int]) -> list[int]:
        return checked_literals(literals, self._record.issued)

    def projection(self, over: Iterable[int | Projectable] | None) -> tuple[int, ...]:
        """The variables of `over`, each once and in order; by default all the caller made."""
        if over is None:
            return tuple(self._record.variables)
        return checked_projection(over, self._record.issued, self)

    def allocate(self, count: int, issued: bool) -> range:
        first = len(self._record.issued)
        if first + count > MAX_VARIABLES + 1:
            raise UsageError(f"a solver holds at most {MAX_VARIABLES:,} variables")
        if self.backend.closed:
            raise UsageError("the solver is closed")
        self._record.issued += (b"\1" if issued else b"\0") * count
        return range(first, first + count)

    def new_var(self) -> int:
        if self.build_deadline and self.build_deadline.expired:
            raise OutOfTime
        return self.allocate(1, issued=False).start

    def add(self, clause: Sequence[int]) -> None:
        self.backend.add(clause)
        self._record.definitions.add(clause)

    def add_lemma(self, clause: Sequence[int]) -> None:
        """Add a clause that holds whatever scopes and rules are in force."""
        self.backend.add(clause)
        self._record.lemmas.add(clause)

    def issue(self, literal: int, meaning: Meaning) -> int:
        """Let the caller use a defined literal, or a real one in place of a constant."""
        if abs(literal) == TRUE:
            return self.true if literal > 0 else -self.true
        if not self._record.issued[abs(literal)]:
            self._record.meanings[literal] = meaning
            self._record.issued[abs(literal)] = 1
        return literal

    def note_repeat(self, gate: int, inputs: Sequence[int]) -> None:
        self._record.note_repeat(gate, inputs)

    @property
    def true(self) -> int:
        if not self._true:
            always = self.new_var()
            self.add([always])
            self._true = self.issue(always, Threshold((), 0))
        return self._true

    def new_scope(self) -> Scope:
        self._serial += 1
        return Scope(self._serial)

    def retire(self, scope: Scope) -> None:
        # Left for the next call to pass on: the garbage collector may run this at any moment.
        scope.is_open = False
        if scope.selector:
            self._ended.append(scope)

    def guarded(self, scope: Scope, block: Block, clause: Sequence[int]) -> Sequence[int]:
        """The clause as the backend gets it: true unless its scope and rules are switched on."""
        if block.rules:
            clause = [*clause, *[-rule for rule in block.rules]]
        if not scope.serial:
            return clause
        if not scope.selector:
            spare = self._spare_selectors
            scope.selector = spare.pop() if spare else self.new_var()
        return [*clause, -scope.selector]

    def auxiliary(self, scope: Scope) -> int:
        """A variable that only this scope's clauses will use."""
        if not scope.serial:
            return self.new_var()
        scope.auxiliaries.append(self._spare.pop() if self._spare else self.new_var())
        return scope.auxiliaries[-1]

    @contextmanager
    def scratch(self) -> Iterator["ScopeSink"]:
        """A sink whose clauses hold in the calls that are given it, and end with the block."""
        scope = self.new_scope()
        try:
            self._scratches[scope.serial] = scope
            yield ScopeSink(self, scope, scope.block())
        finally:
            self._scratches.pop(scope.serial, None)
            self.retire(scope)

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
        scratch: Sequence["ScopeSink"] = (),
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
        scratch: Sequence["ScopeSink"] = (),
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
        """Put a new native solver, of this name or the same, in place of the one in use."""
        old = self.backend
        self._pass_on_ended_scopes()
        self._overhead = self.work
        effort, new = (
            self.effort(),
            self._loaded(name or old.name, seed or old.seed, old.is_tuned, None, proof),
        )
        self.backend, self._earlier_effort, self._waste = new, Tally(effort), 0
        self._is_misled = False
        dead, self._dead = self._dead, []
        self._spare_selectors = sorted(self._spare_selectors + dead, reverse=True)
        old.close()

    def _call(
        self,
        assumptions: list[int],
        deadline: Deadline,
        conflicts: int | None,
        problem: StatedProblem,
        scratch: Sequence["ScopeSink"],
        fetch: bool = True,
    ) -> Answer:
        if self._is_quick and self.hints.has_preferences:  # It would soon forget them.
            self._leave_quick_backend()
        if self._is_misled:
            self.reload()
        if self._ended:
            batches = len(self._dead) // _RELOAD_SELECTORS
            self._pass_on_ended_scopes()
            if len(self._dead) // _RELOAD_SELECTORS > batches and self._is_worth_reloading():
                self.reload()
        self._waste += len(self._dead)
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

    def _pass_on_ended_scopes(self) -> None:
        while self._ended:
            self.backend.add([-self._ended[0].selector])
            scope = self._ended.pop(0)
            self._dead.append(scope.selector)
            self._spare += scope.auxiliaries  # All their clauses are now satisfied.

    def _is_worth_reloading(self) -> bool:
        stores = [self._record.definitions]
        stores += [store for b in self.stated().blocks() for store in (b.clauses, b.encoded)]
        cost = _RELOAD_COST_OF_LITERAL * sum(len(store.flat) for store in stores)
        return self._waste > cost + _RELOAD_COST_OF_CONFLICT * self.backend.effort()["conflicts"]

    def _rejects(self, scope: Scope, model: Model) -> bool:
        known = self.size
        in_force = (b for b in scope.lazy_blocks if all(map(model.__getitem__, b.rules)))
        for block, constraint in [(b, constraint) for b in in_force for constraint in b.lazy]:
            answer = constraint(model)
            clauses = [self.check(c) for c in as_list(() if answer is None else answer, "clauses")]
            if not clauses:
                continue
            if all(any(abs(lit) <= known and model[lit] for lit in c) for c in clauses):
                raise UsageError("a lazy constraint returned only clauses that the model satisfies")
            for clause in clauses:
                self.backend.add(self.guarded(scope, block, clause))
                block.lazy_clauses.add(clause)
            return True
        return False

    def _loaded(
        self,
        name: BackendName,
        seed: int,
        is_tuned: bool,
        deadline: Deadline | None = None,
        proof: IO[bytes] | None = None,
    ) -> Backend:
        """A native solver with all the clauses, or those that a deadline allows."""
        backend, record = open_backend(name, seed, proof), self._record
        if is_tuned:
            backend.tune_for_counters()
        for clause in chain(record.definitions, record.lemmas):
            backend.add(clause)
        for scope in [*record.scopes, *list(self._scratches.values())]:
            for block in scope.blocks.values():
                while block.native and not backend.has_native_at_most:
                    at_most_one.auto(ScopeSink(self, scope, block), block.native[-1].literals)
                    block.native.pop()
                clauses = chain(block.clauses, block.encoded, block.lazy_clauses)
                for clause in until(deadline, clauses) if deadline else clauses:
                    backend.add(self.guarded(scope, block, clause))
                for bound in block.native:
                    backend.add_at_most(bound.literals, bound.high)
        self.hints.restore(backend)
        return backend

    def __getstate__(self) -> dict[str, Any]:
        backend = self.backend
        native = DEFAULT_BACKEND if self._is_quick else backend.name, backend.seed, backend.is_tuned
        return vars(self) | {"backend": native, "_scratches": {}, "_is_quick": False}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._record.mark_copied()
        self.backend = self._loaded(*state["backend"])


class ScopeSink:
    """Takes the clauses of an encoding that ends with its scope."""

    def __init__(self, engine: Engine, scope: Scope, block: Block) -> None:
        self._engine, self.scope, self._block = engine, scope, block

    def new_var(self) -> int:
        return self._engine.auxiliary(self.scope)

    def add(self, clause: Sequence[int]) -> None:
        self._engine.backend.add(self._engine.guarded(self.scope, self._block, clause))
        self._block.encoded.add(clause)
