"""Solves a query that is slow and has sums: clause learning and the relaxation take turns."""

from __future__ import annotations

from contextlib import closing

from incsat.core.engine import Engine
from incsat.core.results import Result, Status
from incsat.core.stated import StatedProblem
from incsat.deadline import Deadline
from incsat.relaxation.branch_and_cut import CHECK_CONFLICTS, BranchAndCut
from incsat.relaxation.ordered import ORDER_SHARE, deciding_in_order
from incsat.turns import Method, Steps, race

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
    history, found = engine.state(_History), list[Result]()

    def check(point: list[int]) -> Result:
        result = engine.resume([*assumptions, *point], deadline, CHECK_CONFLICTS, problem)
        if result.model:
            found.append(result)
        return result

    driver, patience = BranchAndCut(problem, assumptions, (), deadline), history.patience
    with closing(driver.steps(check)) as steps:
        for work in steps:
            if tree := driver.tree:
                history.patience = min(2 * patience, _MAX_PATIENCE)
                if tree.bound is None:
                    core = filter(tree.used.__contains__, dict.fromkeys(assumptions))
                    found.append(Result(Status.UNSAT, None, tuple(core)))
            if found:
                history.patience = 1
                return found[0]
            yield work
    return None
