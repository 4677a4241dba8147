"""Tells the position, which the tally knows, from all else that the solver holds."""

from contextlib import AbstractContextManager

from incsat import Baseline, Formula, Solver, UsageError


class PositionBaseline(Baseline):
    """Only moves join it. What `extend` states outlasts scopes as ever, but is an addition."""

    def __init__(self, solver: Solver) -> None:
        super().__init__(solver)
        self._further_rules = Baseline(solver)

    def extend(self) -> AbstractContextManager[None]:  # type: ignore[override]
        return self._further_rules.extend()

    def moving(self) -> AbstractContextManager[None]:
        """For constraints that say no more than the position does."""
        return super().extend()


def has_lazy_constraints(solver: Solver) -> bool:
    """Unlike clauses, they may come to speak of variables that are made later."""
    try:
        Formula.from_solver(solver)
    except UsageError:
        return True
    return False
