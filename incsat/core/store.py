"""Keeps the native solver in step with the record: variables, definitions and scopes.

A native solver cannot forget a clause. So what may end is *guarded* by a selector, an activation
literal as in Eén and Sörensson's incremental MiniSat. In a scope with selector s, the clause
`a or b` is recorded as it is, but the backend gets `a or b or not s`, and each call assumes s. When
the scope ends, the unit `not s` satisfies all its clauses, and all that was learnt from them.

The scope's own variables are then free for the next scope. Its selector is not, being false for
good, until the record is loaded into a new backend.
"""

from array import array
from collections import Counter as Tally
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar, cast

from incsat.backend import Backend, BackendName, open_backend
from incsat.core.constraints import ClauseStore
from incsat.core.hints import Hints
from incsat.core.kinds.base import Gate
from incsat.core.kinds.threshold import Threshold
from incsat.core.literals import Projectable, checked_literals, checked_projection
from incsat.core.record import Block, Record, Scope
from incsat.core.stated import StatedProblem
from incsat.costs import CLAUSE_LOADING_WORK, SELECTORS_IN_A_WORK
from incsat.deadline import Deadline, OutOfTime, check_time, until
from incsat.encodings import at_most_one
from incsat.encodings.circuit import TRUE
from incsat.errors import UsageError

T = TypeVar("T")

MAX_VARIABLES = 10_000_000

# The selector of an ended scope slows every later call a little, until the backend is reloaded.
# That waits until they have cost more than it would.
_RELOAD_SELECTORS = 500


class Store:
    """As a sink, it takes definitions: clauses that only give meaning to new variables."""

    def __init__(self, record: Record, backend: BackendName, seed: int) -> None:
        self.backend = open_backend(backend, seed)
        self.hints = Hints()
        self.facts = frozenset[int]()
        """Literals that this backend has as unit clauses, though the record has not."""
        self._build_deadline: Deadline | None = None
        self._record = record
        self._states: dict[type, object] = {}
        self._true = self._serial = 0
        self._waste = 0  # The dead selectors that each call has had to bear, added up.
        self._dead_clauses = 0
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

    def state(self, kind: type[T]) -> T:
        """What a higher layer keeps with this solver: the one instance of its own class."""
        if kind not in self._states:
            self._states[kind] = kind()
        return cast(T, self._states[kind])

    def effort(self) -> dict[str, int]:
        """Conflicts, decisions, propagations and restarts so far."""
        return {key: n + self._earlier_effort[key] for key, n in self.backend.effort().items()}

    @property
    def reload_work(self) -> int:
        """What a new backend would cost: to load it, and to learn again what this one has."""
        learning = self.backend.conflict_work * self.backend.effort()["conflicts"]
        return CLAUSE_LOADING_WORK * max(0, self.backend.clauses - self._dead_clauses) + learning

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

    def projection_in_time(
        self, over: Iterable[int | Projectable] | None, deadline: Deadline
    ) -> tuple[int, ...] | None:
        """None if the time runs out while the digits of a sum are built."""
        try:
            with self.building(deadline):
                return self.projection(over)
        except OutOfTime:
            return None

    def check_room(self, count: int) -> None:
        if len(self._record.issued) + count > MAX_VARIABLES + 1:
            raise UsageError(f"a solver holds at most {MAX_VARIABLES:,} variables")

    def allocate(self, count: int, issued: bool) -> range:
        first = len(self._record.issued)
        self.check_room(count)
        if self.backend.closed:
            raise UsageError("the solver is closed")
        self._record.issued += (b"\1" if issued else b"\0") * count
        return range(first, first + count)

    def new_var(self) -> int:
        if self._build_deadline:
            check_time(self._build_deadline)
        return self.allocate(1, issued=False).start

    @contextmanager
    def building(self, deadline: Deadline) -> Iterator[None]:
        """Circuits built in this block raise `OutOfTime` when the time is up."""
        try:
            self._build_deadline = deadline
            yield
        finally:
            self._build_deadline = None

    def add(self, clause: Sequence[int]) -> None:
        self.backend.add(clause)
        self._record.definitions.add(clause)

    def add_lemma(self, clause: Sequence[int]) -> None:
        """Add a clause that holds whatever scopes and rules are in force."""
        self.backend.add(clause)
        self._record.lemmas.add(clause)

    def issue(self, literal: int, meaning: Gate) -> int:
        """Let the caller use a defined literal, or a real one in place of a constant."""
        if abs(literal) == TRUE:
            return self.true if literal > 0 else -self.true
        if not self._record.issued[abs(literal)]:
            self._record.meanings[literal] = meaning
            self._record.issued[abs(literal)] = 1
        return literal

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

    def reload(
        self,
        name: BackendName | None = None,
        seed: int | None = None,
        facts: Sequence[int] = (),
    ) -> None:
        """Put a new native solver, of this name or the same, in place of the one in use."""
        old, effort = self.backend, Tally(self.effort())
        self._pass_on_ended_scopes()
        new = self._loaded(name or old.name, seed or old.seed, old.is_tuned, facts)
        self.backend, self.facts = new, frozenset(facts)
        self._earlier_effort, self._waste, self._dead_clauses = effort, 0, 0
        dead, self._dead = self._dead, []
        self._spare_selectors = sorted(self._spare_selectors + dead, reverse=True)
        old.close()

    def _add_facts(self, literals: Sequence[int]) -> None:
        self.facts = self.facts.union(literals)
        self.backend.add_all([[literal] for literal in literals])

    def _tidy(self) -> None:
        if self._ended:
            batches = len(self._dead) // _RELOAD_SELECTORS
            self._pass_on_ended_scopes()
            has_new_batch = len(self._dead) // _RELOAD_SELECTORS > batches
            if has_new_batch and self._is_worth_reloading():
                self.reload()
        self._waste += len(self._dead)

    def _pass_on_ended_scopes(self) -> None:
        while self._ended:
            self.backend.add([-self._ended[0].selector])
            scope = self._ended.pop(0)
            self._dead.append(scope.selector)
            for block in scope.blocks.values():
                self._dead_clauses += block.clauses.flat.count(0) + block.encoded.flat.count(0)
            self._spare += scope.auxiliaries  # All their clauses are now satisfied.

    def _is_worth_reloading(self) -> bool:
        return self._waste > SELECTORS_IN_A_WORK * self.reload_work

    def _loaded(
        self,
        name: BackendName,
        seed: int,
        is_tuned: bool,
        facts: Sequence[int] = (),
        deadline: Deadline | None = None,
    ) -> Backend:
        """A native solver with all the clauses, or those that a deadline allows."""
        backend, record, true = open_backend(name, seed), self._record, set(facts)
        if is_tuned:
            backend.tune_for_counters()
        clauses, has_rules = ClauseStore(), record.all_rules in true
        for fact in facts:
            clauses.add([fact])
        clauses.flat += record.definitions.flat + record.lemmas.flat
        for scope in [*record.scopes, *list(self._scratches.values())]:
            is_on = not scope.serial or scope.selector in true
            for block in scope.blocks.values():
                self._load_groups(backend, scope, block)
                for part in (block.clauses, block.encoded, block.lazy_clauses):
                    if is_on and (has_rules or not block.rules):  # The facts make guards needless.
                        clauses.flat += part.flat
                    elif part.flat:
                        for clause in part:
                            clauses.add(self.guarded(scope, block, clause))
        backend.add_all(until(deadline, clauses) if deadline else clauses)
        self.hints.restore(backend)
        return backend

    def _load_groups(self, backend: Backend, scope: Scope, block: Block) -> None:
        """If this backend cannot take at-most-one groups whole, they become encoded clauses."""
        while block.native and not backend.has_native_at_most:
            at_most_one.auto(ScopeSink(self, scope, block), block.native[-1])
            block.native.pop()
        for group in block.native:
            backend.add_at_most(group, 1)

    def __getstate__(self) -> dict[str, Any]:
        native = self.backend.name, self.backend.seed, self.backend.is_tuned
        return vars(self) | {"backend": native, "_scratches": {}, "facts": frozenset()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._record.mark_copied()
        self.backend = self._loaded(*state["backend"])


class ScopeSink:
    """Takes the clauses of an encoding that ends with its scope."""

    def __init__(self, store: Store, scope: Scope, block: Block) -> None:
        self._store, self.scope, self._block = store, scope, block

    def new_var(self) -> int:
        return self._store.auxiliary(self.scope)

    def add(self, clause: Sequence[int]) -> None:
        self._store.backend.add(self._store.guarded(self.scope, self._block, clause))
        self._block.encoded.add(clause)

    def at_most_one(self, literals: Sequence[int]) -> None:
        backend, is_plain = self._store.backend, not self.scope.serial and not self._block.rules
        are_distinct = len(set(map(abs, literals))) == len(literals) > 2
        if is_plain and backend.has_native_at_most and are_distinct:
            backend.add_at_most(literals, 1)
            self._block.native.append(array("i", literals))
        else:
            at_most_one.auto(self, literals)
