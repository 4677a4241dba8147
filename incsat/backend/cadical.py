"""The CaDiCaL solvers."""

from typing import IO, Any

from incsat.backend.native import NO_SIGINT_HANDLER, Backend, BackendName
from incsat.deadline import Deadline


class Cadical(Backend):
    """CaDiCaL cannot be interrupted and holds the GIL, so it runs in slices of conflicts.

    Slices are sized by work done, not by the clock, to keep runs repeatable.
    """

    conflict_work = 25
    _SLICE_PROPAGATIONS = 2_000_000
    _SLICE_CONFLICTS = (10, 6000)
    # Nothing is measured yet for a call's first slice. The more clauses, the fewer its conflicts.
    _FIRST_CONFLICTS, _FIRST_CONFLICTS_TIMES_CLAUSES = 1000, 20_000_000
    # Every slice restarts the rephasing schedule, so only a short schedule reaches local search.
    # That finds models but slows proofs, so only one slice in four has it. In a large problem with
    # counters, the models are the hard part, and all slices have it.
    _SHORT_REPHASING, _LARGE_CLAUSES = 100, 50_000
    _REPHASING = (1000, 1000, 1000, _SHORT_REPHASING)

    def __init__(self, name: BackendName, seed: int, proof: IO[bytes] | None = None) -> None:
        super().__init__(name, seed)
        self._proof, self._fruitless_slices = proof, 0
        options = {"seed": self.seed}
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
            self._flush(self._trace)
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

    def _rephasing_interval(self) -> int:
        if self.is_tuned and self.clauses > self._LARGE_CLAUSES:
            return self._SHORT_REPHASING
        return self._REPHASING[self._fruitless_slices % len(self._REPHASING)]

    def _search(
        self, handle: Any, assumptions: list[int], deadline: Deadline, conflicts: int | None
    ) -> bool | None:
        c = self._c
        least, most = self._SLICE_CONFLICTS
        affordable = self._FIRST_CONFLICTS_TIMES_CLAUSES // (self.clauses + 1)
        size = min(least + affordable, self._FIRST_CONFLICTS)
        propagated = None
        while True:
            c.set(handle, "rephaseint", self._rephasing_interval())
            c.cbudget(handle, size if conflicts is None else min(size, conflicts))
            verdict = c.solve_lim(handle, assumptions, NO_SIGINT_HANDLER)
            if verdict:
                return bool(verdict > 0)
            self._fruitless_slices += 1
            if conflicts is not None:
                conflicts -= size
            if deadline.expired or (conflicts is not None and conflicts <= 0):
                return None
            before, propagated = propagated, c.acc_stats(handle)["propagations"]
            if before is not None:
                fitting = size * self._SLICE_PROPAGATIONS // max(1, propagated - before)
                size = max(least, min(fitting, 2 * size, most))
