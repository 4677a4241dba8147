"""Bisection in the order encoding, where a good score confines the integers to narrow ranges.

Tasks may start at any time up to a million, which is too many for a literal each. But "all end by
500" leaves 500 values. So it builds a `Twin` for the scores that a small one can hold, and bisects
there. If no model scores so well, that is a bound, and a twin of twice the size follows.
"""

from contextlib import closing
from itertools import count, takewhile
from math import inf

from incsat.core.results import Status
from incsat.optimisation.search import Search
from incsat.relaxation.differences import Survey
from incsat.relaxation.ordered import MAX_CLAUSES, ORDER_SHARE, Twin
from incsat.turns import Method, Steps, race

_FIRST_SIZE = 30_000  # A smaller twin is a faster one, so sizes double from here.
_DELAY = 50_000  # Work. A query that needs no more is spared the twin.
_PROBE_CONFLICTS = 2000  # For a call that asks for more than the next better score.


def beside_order_encoding(search: Search, steps: Steps[None]) -> Steps[None]:
    narrowing = search.engine.metered(narrow(search))
    ordered = Method[None]("order encoding", narrowing, lambda: ORDER_SHARE, _DELAY)
    return race([Method("the stated encoding", steps), ordered], search.deadline)


def narrow(search: Search) -> Steps[None]:
    survey = Survey(search.problem, search.assumptions)
    if not survey.is_promising:
        return
    _note_refuted(search, _lowest_score(search, survey, 0))  # Size 0 means no values are left.
    first = max(_FIRST_SIZE, survey.size([*search.assumptions, search.reaching(search.bound)]))
    sizes = takewhile(lambda size: size < MAX_CLAUSES, (first << times for times in count()))
    for size in (*sizes, MAX_CLAUSES):
        yield 0
        if search.is_open and (floor := _lowest_score(search, survey, size)) <= search.bound:
            assumed = [*search.assumptions, search.reaching(floor)]
            with closing(Twin(search.engine, survey, assumed, search.deadline)) as twin:
                yield from _bisect(search, twin, floor, is_largest=size == MAX_CLAUSES)


def _note_refuted(search: Search, score: int) -> None:
    """No model reaches this score."""
    if score > search.best + 1:
        search.limit(score - 1)
    else:
        search.conclude()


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
            _note_refuted(search, target)
        if search.best + 1 < floor:
            return
        hope = hope if result else target - 1
        twin.require([search.reaching(search.best + 1)])
        target = max(search.best + 1, (search.best + 1 + hope) // 2)
