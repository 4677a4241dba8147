"""Bisection in the order encoding, where a good score confines the integers to narrow ranges."""

from contextlib import closing
from math import inf

from incsat.core.results import Status
from incsat.optimisation.search import Search
from incsat.relaxation.ordered import MAX_CLAUSES, Survey, Twin
from incsat.turns import Steps

_SIZES = MAX_CLAUSES // 8, MAX_CLAUSES // 3, MAX_CLAUSES  # A smaller twin is a faster one.
_PROBE_CONFLICTS = 2000  # For a call that asks for more than the next better score.


def narrow(search: Search) -> Steps[None]:
    survey = Survey(search.problem, search.assumptions)
    for size in _SIZES if survey.is_promising else ():
        if (floor := _lowest_score(search, survey, size)) <= search.bound:
            assumed = [*search.assumptions, search.reaching(floor)]
            with closing(Twin(search.engine, survey, assumed, search.deadline)) as twin:
                yield from _bisect(search, twin, floor, is_largest=size == MAX_CLAUSES)


def _lowest_score(search: Search, survey: Survey, size: int) -> int:
    """Nearly the lowest that beats the best, and for which a twin has no more than this size."""

    def fits(score: int) -> bool:
        return survey.size([*search.assumptions, search.reaching(score)]) <= size

    low, high = search.best + 1, search.bound
    if low > high or fits(low):
        return low
    if not fits(high):
        return high + 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if fits(middle) else (middle, high)
    return high


def _bisect(search: Search, twin: Twin, floor: int, is_largest: bool) -> Steps[None]:
    """It ends early if it finds no model with a score of `floor`."""
    target, hope = floor, search.bound
    while search.is_open:
        is_needed = target == search.best + 1 or (target == floor and is_largest)
        conflicts = inf if is_needed else _PROBE_CONFLICTS
        result = yield from twin.solve([search.reaching(target)], conflicts)
        search.take(result.model)
        if result.status is Status.UNSAT:
            search.limit(max(search.best, target - 1))
        if search.best + 1 < floor:
            return
        hope = hope if result else target - 1
        twin.require([search.reaching(search.best + 1)])
        target = max(search.best + 1, (search.best + 1 + hope) // 2)
