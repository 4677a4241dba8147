"""Our side of the queens benchmarks, apart so that the peers' imports add no memory to it."""

from typing import Any

from incsat import Solver
from puzzles.queens import Queens


def count_ours(n: int, method: Any) -> list[int]:
    found = Queens(n).count(method=method)
    return [found.total, found.distinct]


def place(n: int, encoding: Any, backend: Any) -> int:
    queens = Queens(n, encoding=encoding, solver=Solver(backend))
    if not queens.solve():
        raise SystemExit(f"{n} queens have a solution")
    return queens.solver.stats.clauses
