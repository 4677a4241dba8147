"""The strategies, each as the steps of a `Search`."""

from typing import Literal, get_args

from incsat.core.results import Status
from incsat.deadline import Early
from incsat.optimisation.auto import auto
from incsat.optimisation.search import TRIAL_CONFLICTS, Search
from incsat.relaxation.deciding import deciding
from incsat.turns import Steps

Strategy = Literal["auto", "linear", "binary", "core"]
STRATEGIES = get_args(Strategy)

LAST_SHARE = 0.2  # Of a time limit: if a climb has not ended by then, this goes to the bound.
_HARD_CONFLICTS = 15_000  # A step of a climb that takes more is followed by a try at the bound,
_BOUND_DIVISOR = 32  # with this part of its effort.
_EASY_CONFLICTS = 1000  # For a first model, before arithmetic joins in.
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


def _linear(search: Search) -> Steps[None]:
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


def _binary(search: Search) -> Steps[None]:
    while True:
        middle = (search.best + search.bound + 1) // 2
        if search.ask([search.reaching(middle)]).status is Status.UNSAT:
            search.limit(middle - 1)
        yield 0


def optimising(
    search: Search, strategy: Strategy = "auto", warm_start: list[int] | None = None
) -> Steps[None]:
    """Find a first model, and then follow the strategy."""
    if strategy in ("auto", "core") and not search.is_structured:
        search.engine.expect_short_calls(search.problem.selectors())
    search.recall()
    yield 0
    if warm_start is not None:
        better: list[int] = []
        while search.ask(warm_start + better, TRIAL_CONFLICTS):
            yield 0
            better = [search.reaching(search.best + 1)]
    steps = _follow(search, strategy)
    if strategy == "auto" and search.problem.coding:
        from incsat.optimisation.narrowing import beside_order_encoding

        steps = beside_order_encoding(search, steps)
    yield from steps


def _follow(search: Search, strategy: Strategy) -> Steps[None]:
    if strategy in ("auto", "core"):
        yield from auto(search, _find_first_model(search), seeks_models=strategy == "auto")
    else:
        yield from _find_first_model(search)
        yield from _linear(search) if strategy == "linear" else _binary(search)


def _find_first_model(search: Search) -> Steps[None]:
    if search.model:
        return
    result = search.ask([], _EASY_CONFLICTS)
    # A solver can get stuck among good models when it would find the worst one at once.
    worst = (-soft for soft in search.softs.weights)
    if result.status is Status.UNKNOWN and not search.ask(list(worst), _EASY_CONFLICTS):
        question = search.engine, search.assumptions, search.deadline, search.problem
        if (answer := (yield from deciding(*question))) is not None:
            result = answer
            search.take(result.model)
    search.rule_out(result.core)
    yield 0
