"""When a problem gets a new native solver, and so forgets what it has learnt."""

from collections.abc import Sequence
from typing import Protocol

from incsat.backend import Backend
from incsat.core.hints import Hints

_FACT_WORK = 50_000  # Calls that take less are not worth any fact.
_MAX_CHANGE_CLAUSES = 1_000_000  # Loading more into another would overrun a time limit by much.
_REVIEWS_IN_A_LONG_CALL = 5  # While facts are wanted.


class Loaded(Protocol):
    """What the policy may look at."""

    backend: Backend
    hints: Hints
    facts: frozenset[int]

    @property
    def work(self) -> int: ...

    @property
    def reload_work(self) -> int: ...


class ReloadPolicy:
    """Decides when to reload. The engine does it, and no verdict depends on it.

    A native solver stays until one of these happens:

    1. It has a *fact* that a call does not assume. A fact is an assumption made into a unit clause,
       which costs nothing to propagate and simplifies the problem, but cannot be taken back. So one
       is made only when the calls that could have used it have cost as much as a reload would, and
       each reload that loses facts lengthens that wait (the rule of ski rental).
    2. It is *stale*: it keeps the facts or the phases of a query that is over.
    3. The caller chose no backend, and another suits better. A query of many short calls moves to
       the quick one while little has been learnt. A long call or a preference moves back for good.

    `Store` also reloads once the selectors of ended scopes have cost more than that would.
    """

    def __init__(self, may_change_backend: bool, long_call: int) -> None:
        self._may_be_quick, self.is_quick = may_change_backend, False
        self._long_call = long_call  # In conflicts.
        self.is_stale = False
        self.held: list[int] = []  # What the query in hand assumes in all its calls.
        self._has_held = False
        self._premises: list[int] = []  # The selectors of the last call, and what was held.
        self._wanted: list[int] = []  # These become facts when the work reaches `_due`.
        self._due = 0
        self._regrets = 0  # Reloads that lost facts.

    def must_reload(self, facts: frozenset[int], assumed: list[int]) -> bool:
        """Whether a native solver with these facts is unfit for a call."""
        return self.is_stale or bool(facts and facts.difference(assumed))

    def note_reload(self, loses_facts: bool) -> None:
        self.is_stale = False
        if loses_facts:
            self._regrets += 1
            self._premises = []

    # Facts.

    def hold(self, loaded: Loaded, selectors: list[int], assumptions: list[int]) -> None:
        """A solver's first such query may well be its only one, so that gets its facts at once."""
        self.held = assumptions
        self._start_waiting(loaded, selectors + assumptions)
        if not self._has_held:
            self._has_held, self._due = True, 0

    def take_due_facts(self, loaded: Loaded, selectors: list[int]) -> Sequence[int]:
        """The literals that have now been assumed for long enough."""
        premises = selectors + self.held
        if premises != self._premises:
            self._start_waiting(loaded, premises)
        if not self._wanted or loaded.work < self._due:
            return ()
        due, self._wanted = self._wanted, []
        return due

    def _start_waiting(self, loaded: Loaded, premises: list[int]) -> None:
        self._premises = premises
        self._wanted = [] if loaded.facts.issuperset(premises) else premises
        if self._wanted:
            self._due = loaded.work + (_FACT_WORK + loaded.reload_work) * (1 + self._regrets)

    # The quick backend.

    def should_turn_quick(self, loaded: Loaded) -> bool:
        """Asked when many short calls are expected."""
        hints, backend = loaded.hints, loaded.backend
        if not self._may_be_quick or self.is_quick or hints.has_preferences or hints.cases:
            return False
        has_learnt_little = backend.effort()["conflicts"] < self._long_call
        return has_learnt_little and backend.clauses <= _MAX_CHANGE_CLAUSES

    def has_outgrown_quick(self, fruitless_conflicts: int) -> bool:
        return self.is_quick and fruitless_conflicts >= self._long_call

    def leave_quick(self) -> None:
        self.is_quick = self._may_be_quick = False

    def conflicts_until_review(self, hints: Hints) -> int | None:
        """A call without a limit still stops after so many, if a change may be due by then."""
        if self.is_quick:
            return self._long_call
        if self._wanted and not hints.cases:
            return self._long_call // _REVIEWS_IN_A_LONG_CALL
        return None

    def for_a_copy(self) -> "ReloadPolicy":
        """A copy of a solver starts on its own backend, without facts, and in no query."""
        fresh = ReloadPolicy(self._may_be_quick, self._long_call)
        fresh._has_held, fresh._regrets = self._has_held, self._regrets
        return fresh
