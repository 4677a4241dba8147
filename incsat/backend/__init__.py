"""The native SAT solvers, behind one interface."""

from typing import IO

from incsat.backend.cadical import Cadical
from incsat.backend.minisat import Ergo, Minisat
from incsat.backend.native import BACKENDS, Backend, BackendName, RawResult
from incsat.errors import UsageError, check_choice

__all__ = ["BACKENDS", "Backend", "BackendName", "RawResult", "open_backend"]

DEFAULT_BACKEND: BackendName = "cadical195"
QUICK_BACKEND: BackendName = "minisat22"
"""The best at many short calls, and one that can probe. The default is the best at long ones."""

_SEEDS = 2_000_000_000  # CaDiCaL takes no greater one.
_REFUSED = {
    "kissat404": "is not incremental",
    "lingeling": "cannot be stopped by a time limit",
    "cryptosat": "has no conflict budgets",
}


def open_backend(name: BackendName, seed: int, proof: IO[bytes] | None = None) -> Backend:
    """A new native solver. A CaDiCaL writes DRAT to `proof`, all of it once closed."""
    if isinstance(name, str) and name in _REFUSED:
        raise UsageError(f"backend {name} {_REFUSED[name]}; choose from {', '.join(BACKENDS)}")
    check_choice("backend", name, BACKENDS)
    seed %= _SEEDS
    if name.startswith("cadical"):
        return Cadical(name, seed, proof)
    return (Ergo if name == "ergo" else Minisat)(name, seed)
