"""Solves a query that is slow and has sums: clause learning and the relaxation take turns."""

from collections.abc import Iterator

from incsat.core.engine import Engine
from incsat.core.results import Result, Status
from incsat.core.stated import StatedProblem
from incsat.deadline import Deadline
from incsat.relaxation.linear import Relaxation, has_sums, setup_work
from incsat.relaxation.simplex import Unavailable

_FIRST_CONFLICTS = 1000  # Of a turn of clause learning. Turns grow, as each is a restart.
_CHECK_CONFLICTS = 1000  # A point fixes nearly all, so few are needed.
_FULL_SHARE_WORK = 300_000  # Until then it gets twice the work of clause learning; then ever less.
_MAX_PATIENCE = 32  # Each query where it is of no use halves its share, down to one in so many.
_UNKNOWN = Result(Status.UNKNOWN)


class _History:
    patience = 1


def solve_with_sums(
    engine: Engine, assumptions: list[int], deadline: Deadline, problem: StatedProblem, spent: int
) -> Result:
    """Go on with a query that has `spent` so many conflicts.

    UNKNOWN if the time is up, or if the relaxation has nothing (more) to offer.
    """
    if (setup := setup_work(problem)) is None or not has_sums(problem, assumptions):
        return _UNKNOWN
    history = engine.state(_History)
    patience = history.patience
    steps = _branch(engine, assumptions, deadline, problem)
    searched, relaxed, conflicts = 0, setup, _FIRST_CONFLICTS
    while not deadline.expired:
        if 2 * searched < relaxed * patience * max(1, relaxed / _FULL_SHARE_WORK):
            before = engine.work
            result = engine.solve(assumptions, deadline, conflicts, problem)
            searched += (engine.work - before) * (conflicts + spent) // conflicts
            spent = 0  # Counted now, at the price of this turn's conflicts.
            conflicts += conflicts // 4
        else:
            history.patience = min(2 * patience, _MAX_PATIENCE)
            work, result = next(steps, (None, _UNKNOWN))
            if work is None:
                break
            if result.status is not Status.UNKNOWN:
                history.patience = 1
            relaxed += work
        if result.status is not Status.UNKNOWN:
            return result
    return _UNKNOWN


def _branch(
    engine: Engine, assumptions: list[int], deadline: Deadline, problem: StatedProblem
) -> Iterator[tuple[int, Result]]:
    """For each step, its work and what is known after it."""
    try:
        relaxation = Relaxation(problem, assumptions, (), deadline)
        program, tree = relaxation.program, relaxation.tree(assumptions)
        while not tree.is_stuck:
            before, result = program.work + engine.work, _UNKNOWN
            if point := tree.step(None, deadline):
                literals = [*assumptions, *relaxation.binding(point)]
                result = engine.solve(literals, deadline, _CHECK_CONFLICTS, problem)
                if result.status is Status.UNSAT:
                    relaxation.exclude(result.core)
                    result = _UNKNOWN
            elif tree.bound is None:
                core = filter(tree.used.__contains__, dict.fromkeys(assumptions))
                result = Result(Status.UNSAT, None, tuple(core))
            yield program.work + engine.work - before + 10, result
    except Unavailable:
        return
