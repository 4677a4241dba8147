"""Counting models, projected and modulo symmetry."""

from collections.abc import Callable, Iterable

from attrs import frozen

from incsat.core.solver import Solver
from incsat.deadline import TimeLimit
from incsat.enumeration.solutions import solutions
from incsat.symmetry.group import Symmetry


@frozen
class Count:
    """`total` models in `distinct` orbits: exact if `complete`, else those found so far.

    Truthy when there is a model.
    """

    total: int
    distinct: int
    complete: bool

    def __bool__(self) -> bool:
        return self.total > 0


def count(
    solver: Solver,
    over: Iterable[int] | None = None,
    symmetry: Symmetry | None = None,
    assumptions: Iterable[int] = (),
    limit: int | None = None,
    time_limit: TimeLimit = None,
    *,
    on_progress: Callable[[Count], object] | None = None,
) -> Count:
    """Count what `solutions` yields, and all models of those orbits. `on_progress` sees each."""
    found = solutions(solver, over, symmetry, assumptions, limit, time_limit)
    for _ in found:
        if on_progress:
            on_progress(Count(found.total, found.distinct, complete=False))
    return Count(found.total, found.distinct, found.complete)
