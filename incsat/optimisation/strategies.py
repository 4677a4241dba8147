"""The strategies, each as the steps of a `Search`."""

from typing import Literal, get_args

from incsat.core.results import Status
from incsat.optimisation.auto import auto
from incsat.optimisation.climbing import binary, linear
from incsat.optimisation.search import TRIAL_CONFLICTS, Search
from incsat.solving import deciding
from incsat.turns import Steps

Strategy = Literal["auto", "linear", "binary", "core"]
STRATEGIES = get_args(Strategy)

_EASY_CONFLICTS = 1000  # For a first model, before arithmetic joins in.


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
        yield from linear(search) if strategy == "linear" else binary(search)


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
