"""Searches through the objective's own counter, each of whose bounds is a literal to assume.

With a model that scores 3 and a bound of 19, linear search (SAT-UNSAT search) asks for 4, binary
search for 11, and a descent from the bound (UNSAT-SAT search) for 17.
"""

from contextlib import closing

from incsat.core.results import Status
from incsat.deadline import Early, until
from incsat.optimisation.search import Search
from incsat.turns import Steps

LAST_SHARE = 0.2  # Of a time limit: if a climb has not ended by then, this goes to the bound.
_HARD_CONFLICTS = 15_000  # A step of a climb that takes more is followed by a try at the bound,
_BOUND_DIVISOR = 32  # with this part of its effort.
_STRIDE = 8  # A try takes this part of the gap. A longer one is much harder to refute.


def descend(search: Search, conflicts: int | None = None) -> Steps[None]:
    """Refute ever lower scores, until one takes more than so many conflicts."""
    while True:
        score = search.bound - (search.bound - search.best) // _STRIDE
        asked = [search.reaching(score)]
        result = search.ask(asked, conflicts) if conflicts else (yield from search.decide(asked))
        if result.status is Status.UNKNOWN:
            return
        if result.status is Status.UNSAT:
            search.limit(score - 1)
        yield 0


def linear(search: Search) -> Steps[None]:
    """Ask for one better than the best, in calls as long as they take."""
    engine, climbing = search.engine, Early(search.deadline, LAST_SHARE)
    while not climbing.expired:
        before = engine.effort()["conflicts"]
        assumed = [*search.assumptions, search.reaching(search.best + 1)]
        result = engine.solve(assumed, climbing, None, search.problem)
        search.take(result.model)
        if result.status is Status.UNSAT:
            search.conclude()
        spent = engine.effort()["conflicts"] - before
        yield 0
        if spent > _HARD_CONFLICTS:
            yield from descend(search, spent // _BOUND_DIVISOR)
    yield from descend(search)


def linear_in_turns(search: Search) -> Steps[None]:
    """The same in short steps. It shows nothing until its last proof is complete."""
    climbing = Early(search.deadline, LAST_SHARE)
    with closing(_climb(search)) as steps:
        yield from until(climbing, steps)
    yield from descend(search)


def _climb(search: Search) -> Steps[None]:
    while True:
        best = search.best
        result = yield from search.decide([search.reaching(best + 1)], with_cores=False)
        if result.status is Status.UNSAT:
            search.limit(best)
        yield 0


def binary(search: Search) -> Steps[None]:
    while True:
        middle = (search.best + search.bound + 1) // 2
        if search.ask([search.reaching(middle)]).status is Status.UNSAT:
            search.limit(middle - 1)
        yield 0
