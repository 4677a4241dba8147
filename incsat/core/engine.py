"""The state behind a `Solver`. It trusts its arguments; queries work on it directly."""

from collections.abc import Iterable, Sequence
from time import perf_counter
from typing import Any

from incsat.backend import Answer, open_backend
from incsat.core.hints import Hints
from incsat.core.literals import as_list, checked_literals
from incsat.core.results import Model, Result, Status
from incsat.core.scope import ClauseStore, Scope
from incsat.deadline import Deadline
from incsat.encodings.circuit import TRUE
from incsat.errors import UsageError

MAX_VARIABLES = 10_000_000
_UNKNOWN = Result(Status.UNKNOWN)

Meaning = tuple[Sequence[tuple[int, int]], int] | str
"""(terms, k) for "the weights of the true terms reach k"; for anything else, a description."""


class OutOfTime(Exception):
    """`Engine.build_deadline` passed while a definition was being built."""


def _among(assumptions: list[int], core: list[int]) -> tuple[int, ...]:
    return tuple(dict.fromkeys(filter(set(core).__contains__, assumptions)))


class Engine:
    """As a sink, it takes definitions: clauses that only give meaning to new variables.

    They exclude no assignment of older variables, so they are never retracted.
    """

    def __init__(self, backend: str, seed: int) -> None:
        self.backend = open_backend(backend, seed)
        self.issued = bytearray(1)  # By variable: may the caller use it?
        self.variables: list[int] = []  # Those that the caller allocated.
        self.meanings: dict[int, Meaning] = {}  # Of issued literals that definitions fix.
        self.memo: dict[Any, Any] = {}  # Definitions that queries keep for their next run.
        self.definitions = ClauseStore()
        self.scopes = [Scope(is_root=True)]
        self.spare: list[int] = []  # Auxiliaries of ended scopes, for other scopes to use.
        self.hints = Hints()
        self.build_deadline: Deadline | None = None
        self.calls, self.seconds = 0, 0.0
        self._shown: tuple[int, ...] = ()
        self._retired: list[Scope] = []
        self._true = 0

    @property
    def size(self) -> int:
        return len(self.issued) - 1

    def allocate(self, count: int, issued: bool) -> range:
        first = len(self.issued)
        if first + count > MAX_VARIABLES + 1:
            raise UsageError(f"a solver holds at most {MAX_VARIABLES:,} variables")
        if self.backend.closed:
            raise UsageError("the solver is closed")
        self.issued += (b"\1" if issued else b"\0") * count
        return range(first, first + count)

    def new_var(self) -> int:
        if self.build_deadline and self.build_deadline.expired:
            raise OutOfTime
        return self.allocate(1, issued=False).start

    def add(self, clause: Sequence[int]) -> None:
        self.backend.add(clause)
        self.definitions.add(clause)

    def issue(self, literal: int, meaning: Meaning) -> int:
        """Let the caller use a defined literal, or a real one in place of a constant."""
        if abs(literal) == TRUE:
            if not self._true:
                always = self.new_var()
                self.add([always])
                self._true = self.issue(always, ((), 0))
            return self._true if literal > 0 else -self._true
        if not self.issued[abs(literal)]:
            self.meanings[literal] = meaning
            self.issued[abs(literal)] = 1
        return literal

    def any_of(self, literals: list[int]) -> int:
        if len(literals) == 1:
            return literals[0]
        output = self.new_var()
        self.add([-output, *literals])
        for literal in literals:
            self.add([output, -literal])
        return self.issue(output, ([(lit, 1) for lit in literals], 1))

    def check(self, literals: Iterable[int]) -> list[int]:
        return checked_literals(literals, self.issued)

    def projection(self, over: Iterable[int] | None) -> tuple[int, ...]:
        """The variables of `over`, each once and in order; by default all the caller made."""
        if over is None:
            return tuple(self.variables)
        return tuple(dict.fromkeys(map(abs, self.check(over))))

    def enforce(self, scope: Scope, clause: Sequence[int]) -> None:
        """Give the backend a clause that ends with the scope, and keep no record of it."""
        if not scope.is_root:
            scope.selector = scope.selector or self.new_var()
            clause = [*clause, -scope.selector]
        self.backend.add(clause)

    def retire(self, scope: Scope) -> None:
        # Left for the next call to pass on: the garbage collector may run this at any moment.
        scope.is_open = False
        if scope.selector:
            self._retired.append(scope)

    def solve(
        self,
        assumptions: list[int],
        deadline: Deadline,
        conflicts: int | None = None,
        scopes: Sequence[Scope] | None = None,
    ) -> Result:
        """Solve within `scopes` (default: the open ones) until their lazy constraints agree."""
        scopes = self.scopes if scopes is None else scopes
        while True:
            verdict, literals = self._call(assumptions, deadline, conflicts, scopes)
            if verdict is None:
                return _UNKNOWN
            if not verdict:
                return Result(Status.UNSAT, None, _among(assumptions, literals))
            if len(self._shown) != len(self.variables):
                self._shown = tuple(self.variables)
            model = Model(literals, len(self.issued) - 1, self._shown)
            for scope in scopes:
                if scope.lazy and self._rejects(scope, model):
                    break
            else:
                return Result(Status.SAT, model)

    def refute(
        self, assumptions: list[int], deadline: Deadline, conflicts: int, scopes: Sequence[Scope]
    ) -> tuple[int, ...] | None:
        """A core if one is found. It fetches no model, which is most of an easy call's cost."""
        verdict, literals = self._call(assumptions, deadline, conflicts, scopes, fetch=False)
        return _among(assumptions, literals) if verdict is False else None

    def _call(
        self,
        assumptions: list[int],
        deadline: Deadline,
        conflicts: int | None,
        scopes: Sequence[Scope],
        fetch: bool = True,
    ) -> Answer:
        while self._retired:
            self.backend.add([-self._retired[0].selector])
            # All their clauses are now satisfied, so they are as good as new.
            self.spare += self._retired.pop(0).auxiliaries
        assumed = [scope.selector for scope in scopes if scope.selector] + assumptions
        self.calls, started = self.calls + 1, perf_counter()
        if self.hints.cases and conflicts is None:
            answer = self.hints.solve_by_cases(self.backend, assumed, deadline)
        else:
            answer = self.backend.solve(assumed, deadline, conflicts, fetch)
        self.seconds += perf_counter() - started
        return answer

    def _rejects(self, scope: Scope, model: Model) -> bool:
        known = self.size
        for constraint in scope.lazy:
            answer = constraint(model)
            clauses = [self.check(c) for c in as_list(() if answer is None else answer, "clauses")]
            if not clauses:
                continue
            if all(any(abs(lit) <= known and model[lit] for lit in c) for c in clauses):
                raise UsageError("a lazy constraint returned only clauses that the model satisfies")
            for clause in clauses:
                ScopeSink(self, scope).add(clause)
            return True
        return False

    def __getstate__(self) -> dict[str, Any]:
        backend = self.backend
        return vars(self) | {"backend": (backend.name, backend.seed, backend.is_tuned)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        name, seed, is_tuned = state["backend"]
        vars(self).update(state, backend=open_backend(name, seed))
        if is_tuned:
            self.backend.tune_for_counters()
        for clause in self.definitions:
            self.backend.add(clause)
        for scope in self.scopes:
            for store in (scope.clauses, scope.encoded):
                for clause in store:
                    self.enforce(scope, clause)
            for bound in scope.native:
                self.backend.add_at_most(bound.literals, bound.high)
        self.hints.restore(self.backend)


class ScopeSink:
    """Takes the clauses of an encoding that ends with its scope."""

    def __init__(self, engine: Engine, scope: Scope) -> None:
        self._engine, self._scope = engine, scope

    def new_var(self) -> int:
        engine, scope = self._engine, self._scope
        if scope.is_root:
            return engine.new_var()
        scope.auxiliaries.append(engine.spare.pop() if engine.spare else engine.new_var())
        return scope.auxiliaries[-1]

    def add(self, clause: Sequence[int]) -> None:
        self._engine.enforce(self._scope, clause)
        self._scope.encoded.add(clause)
