"""Decides a query: by clause learning, which the linear relaxation joins if that is slow."""

from incsat.core.engine import Engine
from incsat.core.results import Result, Status
from incsat.core.stated import StatedProblem
from incsat.deadline import Deadline

_EASY_CONFLICTS = 2000  # A query that needs no more pays nothing, not even an import.


def decide(
    engine: Engine, assumptions: list[int], deadline: Deadline, problem: StatedProblem | None = None
) -> Result:
    """Like `Engine.solve` with no limit on conflicts."""
    if not engine.hints.cases:
        result = engine.solve(assumptions, deadline, _EASY_CONFLICTS, problem)
        if result.status is not Status.UNKNOWN or deadline.expired:
            return result
        from incsat.core.arithmetic import solve_with_sums

        result = solve_with_sums(engine, assumptions, deadline, problem or engine.stated())
        if result.status is not Status.UNKNOWN:
            return result
    return engine.solve(assumptions, deadline, None, problem)
