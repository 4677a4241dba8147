"""Counting models, projected and modulo symmetry."""

from collections.abc import Callable, Iterable

from incsat.core.literals import Projectable
from incsat.counting.race import Method, Race
from incsat.counting.result import Count
from incsat.deadline import TimeLimit, as_deadline
from incsat.enumeration.solutions import solutions
from incsat.errors import UsageError
from incsat.modelling.solver import Solver, engine_of
from incsat.symmetry.group import Symmetry


def count(
    solver: Solver,
    over: Iterable[int | Projectable] | None = None,
    symmetry: Symmetry | None = None,
    assumptions: Iterable[int] = (),
    limit: int | None = None,
    time_limit: TimeLimit = None,
    *,
    on_progress: Callable[[Count], object] | None = None,
    method: Method = "auto",
) -> Count:
    """Count what `solutions` yields, and all models of those orbits.

    "list" enumerates them, and `on_progress` sees each. "compile" hands the problem to an exact
    model counter. "auto" starts listing, and races the two if that takes more than a moment.
    """
    engine, deadline = engine_of(solver), as_deadline(time_limit)
    if limit is not None and method == "compile":
        raise UsageError('a limit is for listing: drop it, or "compile"')
    variables, assumed = engine.projection(over), engine.check(assumptions)
    with Race(engine, variables, assumed, deadline, method) as race:
        found = solutions(solver, variables, symmetry, assumed, limit, race)
        if limit is None:
            race.enter_counter(symmetry, found.verified)
        for _ in found:
            if on_progress:
                on_progress(Count(found.total, found.distinct, False, found.verified))
    if race.answer is None or found.complete:
        return Count(found.total, found.distinct, found.complete, found.verified)
    return race.answer
