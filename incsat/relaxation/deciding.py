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
    if engine.hints.cases:
        return engine.solve(assumptions, deadline, None, problem)
    result = engine.solve(assumptions, deadline, _EASY_CONFLICTS, problem)
    if result.status is not Status.UNKNOWN or deadline.expired:
        return result
    from incsat.relaxation.arithmetic import solve_with_sums

    calls, problem = engine.calls, problem or engine.stated()
    result = solve_with_sums(engine, assumptions, deadline, problem, _EASY_CONFLICTS)
    engine.calls = calls  # In the statistics, all these turns are one call.
    if result.status is Status.UNKNOWN:
        engine.calls -= 1
        result = engine.solve(assumptions, deadline, None, problem)
    return result
