"""The only module that touches PySAT.

It calls the extension module `pysolvers` directly. PySAT's Python classes install a SIGINT
handler that jumps out of a running solver and corrupts it; the extension lets us decline it.
The extension checks nothing and aborts on bad input, so callers pass only valid literals.
"""

import threading
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from itertools import repeat
from typing import IO, Any, Literal

import pysolvers

from incsat.deadline import Deadline
from incsat.errors import UsageError, check_choice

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
_REFUSED = {
    "kissat404": "is not incremental",
    "lingeling": "cannot be stopped by a time limit",
    "cryptosat": "has no conflict budgets",
}
BACKENDS = tuple(name for name, prefix in _PREFIXES.items() if hasattr(pysolvers, f"{prefix}_new"))
DEFAULT_BACKEND: BackendName = "cadical195"

# Those whose `propagate` can be trusted. CaDiCaL's reports a conflict whenever it holds a model.
_PROBERS = ("minisat22", "minicard", "glucose4", "gluecard4", "glucose42")
QUICK_BACKEND: BackendName = "minisat22"
"""The best at many short calls, and one that can probe. The default is the best at long ones."""

_NO_SIGINT_HANDLER = 0
_MAX_BUDGET = 2**31 - 1  # PySAT parses a budget as a C long, which has 32 bits on Windows.
_UNLIMITED = -1

Answer = tuple[bool | None, list[int]]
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
        self.can_trace = name.startswith("cadical")
        self._trace: object = None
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

    def add_all(self, clauses: Sequence[Sequence[int]]) -> None:
        deque(map(self._add_clause, repeat(self._idle()), clauses), maxlen=0)  # No Python loop.
        self.clauses += len(clauses)

    def add_at_most(self, literals: Sequence[int], bound: int) -> None:
        self._c.add_am(self._idle(), literals, bound)
        self.clauses += 1

    def set_phases(self, literals: list[int]) -> None:
        self._c.setphases(self._idle(), literals)

    def propagate(self, literals: list[int]) -> list[int] | None:
        """What unit propagation draws from the literals, beyond what it draws from none.

        None if it meets a conflict. Only for a backend that `can_propagate`.
        """
        fits, implied = self._c.propagate(self._idle(), literals, 0, _NO_SIGINT_HANDLER)
        return implied if fits else None

    def tune_for_counters(self) -> None:
        """Search in the way that suits bounds on sums, where the solver has a choice."""
        self.is_tuned = True

    @property
    def is_busy(self) -> bool:
        return self._handle is None and not self.closed

    def flush_proof(self) -> None:
        """Bring the proof file up to date."""
        pysolvers.flushpr(self._trace)

    def effort(self) -> dict[str, int]:
        """Conflicts, decisions, propagations and restarts so far."""
        return dict(self._c.acc_stats(self._idle()))

    def solve(
        self, assumptions: list[int], deadline: Deadline, conflicts: int | None, fetch: bool = True
    ) -> Answer:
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


class _Cadical(Backend):
    """CaDiCaL cannot be interrupted and holds the GIL, so it runs in slices of conflicts.

    Slices are sized by work done, not by the clock, to keep runs repeatable.
    """

    conflict_work = 25
    _SLICE_PROPAGATIONS = 2_000_000
    _SLICE_CONFLICTS = (10, 6000)

    def __init__(self, name: BackendName, seed: int, proof: IO[bytes] | None = None) -> None:
        super().__init__(name, seed)
        self._proof = proof
        # Every slice restarts the rephasing schedule; a short one still reaches local search.
        options = {"seed": self.seed, "rephaseint": 100}
        if self.name == "cadical300":
            # `factor` claims variable numbers; the other two ignore budgets for seconds.
            options |= {"factor": 0, "lucky": 0, "preprocesslight": 0}
        if self._proof:
            options["binary"] = 0
        for option, value in options.items():
            self._c.set(self._handle, option, value)
        self._trace = proof and self._c.tracepr(self._handle, proof)

    def _delete(self, handle: Any) -> None:
        if self._proof:
            self.flush_proof()
        getattr(self._c, "del")(handle, self._proof)

    def _core(self, handle: Any, assumptions: list[int]) -> Any:
        return self._c.core(handle, assumptions)

    def tune_for_counters(self) -> None:
        # Both CaDiCaL and PySAT document options as fixed once there are clauses. They can still
        # change, as the extension forces the solver's state: one reason why its version is pinned.
        # Short proofs speak of a counter's inner variables, so they must not be eliminated.
        # Chronological backtracking and stable mode also cost conflicts on such proofs.
        for option in () if self.is_tuned else ("elim", "chrono", "stabilize"):
            self._c.set(self._idle(), option, 0)
        super().tune_for_counters()

    def set_phases(self, literals: list[int]) -> None:
        # Lucky phases and a reused trail would both override the request.
        for option in ("lucky", "ilb", "ilbassumptions"):
            self._c.set(self._idle(), option, 0)
        if literals:  # Phases of variables that it has not seen yet would be dropped.
            last = max(map(abs, literals))
            self._add_clause(self._idle(), [last, -last])
        super().set_phases(literals)

    def _search(
        self, handle: Any, assumptions: list[int], deadline: Deadline, conflicts: int | None
    ) -> bool | None:
        c = self._c
        least, most = self._SLICE_CONFLICTS
        size = min(least + 20_000_000 // (self.clauses + 1), 1000)
        propagated = None
        while True:
            c.cbudget(handle, size if conflicts is None else min(size, conflicts))
            verdict = c.solve_lim(handle, assumptions, _NO_SIGINT_HANDLER)
            if verdict:
                return bool(verdict > 0)
            if conflicts is not None:
                conflicts -= size
            if deadline.expired or (conflicts is not None and conflicts <= 0):
                return None
            before, propagated = propagated, c.acc_stats(handle)["propagations"]
            if before is not None:
                fitting = size * self._SLICE_PROPAGATIONS // max(1, propagated - before)
                size = max(least, min(fitting, 2 * size, most))


class _Minisat(Backend):
    """MiniSat's descendants can be interrupted, so long calls run on a thread that we watch."""

    _QUICK_CONFLICTS = 200
    _QUICK_CLAUSES = 200_000
    _POLL_SECONDS = 0.02

    def __init__(self, name: BackendName, seed: int) -> None:
        super().__init__(name, seed)
        if seed and name == "glucose42":
            self._c.set_rnd_seed(self._handle, float(self.seed))
            self._c.set_rnd_init_act(self._handle, True)

    def _search(
        self, handle: Any, assumptions: list[int], deadline: Deadline, conflicts: int | None
    ) -> bool | None:
        c = self._c
        c.clearint(handle)
        verdict: bool | None = None
        if self.clauses < self._QUICK_CLAUSES:  # Most calls end sooner than a thread starts.
            c.cbudget(handle, min(self._QUICK_CONFLICTS, conflicts or self._QUICK_CONFLICTS))
            verdict = c.solve_lim(handle, assumptions, _NO_SIGINT_HANDLER, False)
            if conflicts is not None:
                conflicts -= self._QUICK_CONFLICTS
        while verdict is None and (conflicts is None or conflicts > 0) and not deadline.expired:
            c.cbudget(handle, _UNLIMITED if conflicts is None else min(conflicts, _MAX_BUDGET))
            c.clearint(handle)
            verdict = self._watch(handle, assumptions, deadline)
            if conflicts is not None:
                conflicts -= _MAX_BUDGET
        return verdict

    def _watch(self, handle: Any, assumptions: list[int], deadline: Deadline) -> bool | None:
        running, finished = threading.Lock(), threading.Event()
        verdict: bool | None = None

        def run() -> None:
            nonlocal verdict
            try:
                with running:
                    if not finished.is_set():
                        verdict = self._c.solve_lim(handle, assumptions, _NO_SIGINT_HANDLER, True)
            finally:
                finished.set()

        try:
            threading.Thread(target=run, daemon=True).start()
            while not finished.wait(self._POLL_SECONDS) and not deadline.expired:
                pass
        finally:
            while True:  # Even a second Ctrl-C must not leave the native solver running.
                with suppress(KeyboardInterrupt):
                    finished.set()
                    self._c.interrupt(handle)
                    with running:
                        break
        return verdict


class _Ergo(_Minisat):
    def _delete(self, handle: Any) -> None:
        getattr(self._c, "del")(handle, None)  # It expects its proof file.


def open_backend(name: BackendName, seed: int, proof: IO[bytes] | None = None) -> Backend:
    """A new native solver. One that `can_trace` writes DRAT to `proof`, all of it once closed."""
    if isinstance(name, str) and name in _REFUSED:
        raise UsageError(f"backend {name} {_REFUSED[name]}; choose from {', '.join(BACKENDS)}")
    check_choice("backend", name, BACKENDS)
    seed %= 2_000_000_000
    if name.startswith("cadical"):
        return _Cadical(name, seed, proof)
    return (_Ergo if name == "ergo" else _Minisat)(name, seed)
