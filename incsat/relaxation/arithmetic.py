"""Solves a query that is slow and has sums: clause learning and the relaxation take turns."""

from incsat.core.engine import Engine
from incsat.core.results import Result, Status
from incsat.core.stated import StatedProblem
from incsat.deadline import Deadline
from incsat.relaxation.linear import Relaxation, setup_work
from incsat.relaxation.ordered import ORDER_SHARE, deciding_in_order
from incsat.relaxation.simplex import Unavailable
from incsat.turns import Method, Steps, race

_CHECK_CONFLICTS = 1000  # A point fixes nearly all, so few are needed.
_FULL_SHARE_WORK = 300_000  # Until then it gets twice the work of clause learning; then ever less.
_MAX_PATIENCE = 32  # Each query where it is of no use halves its share, down to one in so many.


class _History:
    patience = 1


def with_arithmetic(
    engine: Engine, assumptions: list[int], deadline: Deadline, problem: StatedProblem, spent: int
) -> Steps[Result | None]:
    """Go on with a call that has `spent` so much work."""
    patience = engine.state(_History).patience

    def share() -> float:
        return 2 / patience / max(1, 2 * relaxing.spent / _FULL_SHARE_WORK)

    solving = engine.solving(assumptions, deadline, problem, is_resumed=True)
    learning = Method("clause learning", engine.metered(solving), delay=spent)
    branching = engine.metered(_branch(engine, assumptions, deadline, problem))
    relaxing = Method("branch and cut", branching, share)
    methods = [learning, relaxing]
    if problem.coding:
        ordered = engine.metered(deciding_in_order(engine, assumptions, deadline, problem))
        methods.append(Method("order encoding", ordered, lambda: ORDER_SHARE))
    return race(methods, deadline)


def _branch(
    engine: Engine, assumptions: list[int], deadline: Deadline, problem: StatedProblem
) -> Steps[Result | None]:
    if (setup := setup_work(problem)) is None:
        return None
    yield setup  # In advance: clause learning gets its share of that before it is spent.
    history, result = engine.state(_History), None
    history.patience = min(2 * history.patience, _MAX_PATIENCE)
    try:
        relaxation = Relaxation(problem, assumptions, (), deadline)
        tree = relaxation.tree(assumptions)
        while not tree.is_stuck and result is None:
            before = tree.work
            if point := tree.step(None, deadline):
                literals = [*assumptions, *relaxation.binding(point)]
                checked = engine.resume(literals, deadline, _CHECK_CONFLICTS, problem)
                if checked.model:
                    result = checked
                elif checked.core is not None:
                    relaxation.exclude(checked.core)
            elif tree.bound is None:
                core = filter(tree.used.__contains__, dict.fromkeys(assumptions))
                result = Result(Status.UNSAT, None, tuple(core))
            if result is None:
                yield tree.work - before
    except Unavailable:
        return None
    if result is not None:
        history.patience = 1
    return result
