"""The only module that touches PySAT.

It calls the extension module `pysolvers` directly. PySAT's Python classes install a SIGINT
handler that jumps out of a running solver and corrupts it; the extension lets us decline it.
The extension checks nothing and aborts on bad input, so callers pass only valid literals.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cache
from itertools import repeat
from typing import Any, Literal

import pysolvers

from incsat.deadline import Deadline
from incsat.errors import UsageError

BackendName = Literal[
    "cadical153", "cadical195", "cadical300", "ergo", "gluecard4", "glucose4", "glucose42",
    "maplechrono", "mergesat3", "minicard", "minisat22", "minisatep",
]  # fmt: skip
_PREFIXES: dict[BackendName, str] = {
    "cadical153": "cadical153",
    "cadical195": "cadical195",
    "cadical300": "cadical300",
    "ergo": "ergo",
    "gluecard4": "gluecard41",
    "glucose4": "glucose41",
    "glucose42": "glucose421",
    "maplechrono": "maplechrono",
    "mergesat3": "mergesat3",
    "minicard": "minicard",
    "minisat22": "minisat22",
    "minisatep": "minisatep",
}
BACKENDS = tuple(name for name, prefix in _PREFIXES.items() if hasattr(pysolvers, f"{prefix}_new"))

# Those whose `propagate` can be trusted. CaDiCaL's reports a conflict whenever it holds a model.
_PROBERS = ("minisat22", "minicard", "glucose4", "gluecard4", "glucose42")

NO_SIGINT_HANDLER = 0

RawResult = tuple[bool | None, list[int]]
"""(True, model), (False, core) or (None, []) when stopped by a limit."""


class _Calls:
    """One solver's functions in `pysolvers`, without their prefix."""

    def __init__(self, prefix: str) -> None:
        self._prefix = prefix

    def __getattr__(self, name: str) -> Callable[..., Any]:
        function: Callable[..., Any] = getattr(pysolvers, f"{self._prefix}_{name}")
        setattr(self, name, function)
        return function


@cache
def _calls(name: BackendName) -> _Calls:
    return _Calls(_PREFIXES[name])


class Backend(ABC):
    """One native solver."""

    conflict_work = 10  # About the microseconds that a conflict takes, apart from propagation.

    def __init__(self, name: BackendName, seed: int) -> None:
        self.name, self.seed = name, seed
        self.has_native_at_most = name == "minicard"
        self.can_propagate = name in _PROBERS
        self.keeps_phases = name.startswith("cadical") or name in ("ergo", "minisatep")
        self.obeys_seed = name.startswith("cadical") or name == "glucose42"
        self.clauses = 0
        self.closed = self.is_tuned = False
        self._c = _calls(name)
        self._add_clause = self._c.add_cl
        # None while closed or solving, so that no other thread can reach the native solver.
        self._handle = self._c.new()

    @abstractmethod
    def _search(
        self, handle: Any, assumptions: list[int], deadline: Deadline, conflicts: int | None
    ) -> bool | None: ...

    def _core(self, handle: Any, assumptions: list[int]) -> Any:
        return self._c.core(handle)

    def _delete(self, handle: Any) -> None:
        getattr(self._c, "del")(handle)

    def _idle(self) -> Any:
        if self._handle is None:
            raise UsageError("the solver is " + ("closed" if self.closed else "busy with a call"))
        return self._handle

    def add(self, clause: Sequence[int]) -> None:
        self._add_clause(self._handle or self._idle(), clause)
        self.clauses += 1

    def add_all(self, clauses: Iterable[Sequence[int]]) -> None:
        self.clauses += len(list(map(self._add_clause, repeat(self._idle()), clauses)))

    def add_at_most(self, literals: Sequence[int], bound: int) -> None:
        self._c.add_am(self._idle(), literals, bound)
        self.clauses += 1

    def set_phases(self, literals: list[int]) -> None:
        self._c.setphases(self._idle(), literals)

    def propagate(self, literals: list[int]) -> list[int] | None:
        """What unit propagation draws from the literals, beyond what it draws from none.

        None if it meets a conflict. Only for a backend that `can_propagate`.
        """
        fits, implied = self._c.propagate(self._idle(), literals, 0, NO_SIGINT_HANDLER)
        return implied if fits else None

    def tune_for_counters(self) -> None:
        """Search in the way that suits bounds on sums, where the solver has a choice."""
        self.is_tuned = True

    def _flush(self, trace: object) -> None:
        pysolvers.flushpr(trace)

    def effort(self) -> dict[str, int]:
        """Conflicts, decisions, propagations and restarts so far."""
        return dict(self._c.acc_stats(self._idle()))

    def solve(
        self, assumptions: list[int], deadline: Deadline, conflicts: int | None, fetch: bool = True
    ) -> RawResult:
        """Search for up to about `conflicts`. Without `fetch`, a model is left empty."""
        handle = self._handle or self._idle()
        if deadline.expired:
            return None, []
        # A repeated assumption takes a decision level of its own, and overruns Glucose's arrays.
        assumptions = list(dict.fromkeys(assumptions))
        try:
            self._handle = None
            verdict = self._search(handle, assumptions, deadline, conflicts)
            if verdict is False:
                return False, self._core(handle, assumptions) or []
            return verdict, (verdict and fetch and self._c.model(handle)) or []
        finally:
            self._handle = handle

    def close(self) -> None:
        if not self.closed:
            handle = self._idle()
            self._handle, self.closed = None, True
            self._delete(handle)

    def __del__(self) -> None:
        with suppress(Exception):  # Modules may be gone when the interpreter exits.
            self.close()
