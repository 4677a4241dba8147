"""Lowers the bound of a search that only climbs, so that a stopped run has one to report."""

from incsat.core.results import Status
from incsat.deadline import Deadline
from incsat.optimisation.search import Search

LAST_SHARE = 0.2  # Of a time limit: if the climb has not ended by then, this goes to the bound.
_STRIDE = 8  # A step takes this part of the gap. A longer one is much harder to refute.


def descend(search: Search, deadline: Deadline, conflicts: int | None = None) -> None:
    """Refute ever lower scores, until one takes more than so many conflicts."""
    while search.is_open:
        score = search.bound - (search.bound - search.best) // _STRIDE
        assumed = [*search.assumptions, search.reaching(score)]
        result = search.take(search.engine.solve(assumed, deadline, conflicts, search.problem))
        if result.status is Status.UNKNOWN:
            return
        if result.status is Status.UNSAT:
            search.limit(score - 1)
