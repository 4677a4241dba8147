"""How `Solver.solve` runs: by clause learning, which other methods join if that is slow.

Most calls end within a thousand conflicts, and a problem of clauses alone just goes on. But 15
pigeons in 14 holes, stated as sums, would take clause learning very long. So branch and cut then
takes turns with it, adds the sums up, and finds 15 <= 14. See `relaxation/arithmetic.py`.
"""

from incsat.core.engine import Engine
from incsat.core.kinds.threshold import Threshold
from incsat.core.results import Result, Status
from incsat.core.stated import StatedProblem
from incsat.deadline import Deadline
from incsat.log import debug
from incsat.turns import Steps, finish, is_favoured

_EASY_CONFLICTS = 1000  # A query that needs no more pays nothing, not even an import.
_EASY_WORK = 40_000  # About what they take.


def decide(
    engine: Engine, assumptions: list[int], deadline: Deadline, problem: StatedProblem | None = None
) -> Result:
    """Like `Engine.solve` with no limit on conflicts."""
    problem = problem or engine.stated()
    if engine.hints.cases:
        return engine.solve(assumptions, deadline, None, problem)
    if not is_favoured("branch and cut"):
        result = engine.solve(assumptions, deadline, _EASY_CONFLICTS, problem)
        if result.status is not Status.UNKNOWN or deadline.expired:
            return result
    if not has_sums(problem, assumptions):
        debug("working", on="clause learning")
        return engine.resume(assumptions, deadline, None, problem)
    answer = finish(deciding(engine, assumptions, deadline, problem))
    return Result(Status.UNKNOWN) if answer is None else answer


def deciding(
    engine: Engine, assumptions: list[int], deadline: Deadline, problem: StatedProblem
) -> Steps[Result | None]:
    """Go on in steps with a call that was not easy."""
    if not has_sums(problem, assumptions):
        return engine.metered(engine.solving(assumptions, deadline, problem, is_resumed=True))
    from incsat.relaxation.arithmetic import with_arithmetic

    return with_arithmetic(engine, assumptions, deadline, problem, _EASY_WORK)


def has_sums(problem: StatedProblem, assumptions: list[int]) -> bool:
    """Whether the query says more than clauses do."""
    if problem.coding or any(problem.sums()):
        return True
    meanings = problem.definitions(assumptions).values()
    return any(isinstance(meaning, Threshold) and meaning.k > 1 for meaning in meanings)
