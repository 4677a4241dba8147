"""MiniSat and the solvers that descend from it."""

import threading
from contextlib import suppress
from typing import Any

from incsat.backend.native import NO_SIGINT_HANDLER, Backend, BackendName
from incsat.deadline import Deadline

_MAX_BUDGET = 2**31 - 1  # PySAT parses a budget as a C long, which has 32 bits on Windows.
_UNLIMITED = -1


class Minisat(Backend):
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
            verdict = c.solve_lim(handle, assumptions, NO_SIGINT_HANDLER, False)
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
                        verdict = self._c.solve_lim(handle, assumptions, NO_SIGINT_HANDLER, True)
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


class Ergo(Minisat):
    def _delete(self, handle: Any) -> None:
        getattr(self._c, "del")(handle, None)  # It expects its proof file.
