"""Optimisation through assumptions alone."""

from collections.abc import Callable, Iterable
from contextlib import suppress

from incsat.core.counter import Counter
from incsat.core.engine import Engine, OutOfTime
from incsat.core.results import Status
from incsat.core.solver import Solver, engine_of
from incsat.core.stated import StatedProblem
from incsat.deadline import Deadline, TimeLimit
from incsat.errors import check_choice
from incsat.optimisation.core_guided import core_guided
from incsat.optimisation.search import Optimum, Search

_TRIAL_CONFLICTS = 5000  # For calls that only look for a good start, and prove nothing.


def _linear(search: Search) -> None:
    while search.is_open:
        if search.ask([search.reaching(search.best + 1)]).status is Status.UNSAT:
            search.limit(search.best)


def _binary(search: Search) -> None:
    while search.is_open:
        middle = (search.best + search.bound + 1) // 2
        if search.ask([search.reaching(middle)]).status is Status.UNSAT:
            search.limit(middle - 1)


_STRATEGIES = {"linear": _linear, "binary": _binary, "core": core_guided}
STRATEGIES = tuple(_STRATEGIES)


def _warm_up(search: Search, held: list[int]) -> None:
    improved = search.ask(held, _TRIAL_CONFLICTS)
    while improved and search.is_open:
        improved = search.ask([*held, search.reaching(search.best + 1)], _TRIAL_CONFLICTS)


def _find_first_model(search: Search) -> None:
    # A solver can get stuck among good models when it would find the worst one at once.
    worst = [-lit for lit, _ in search.gains]
    for literals, conflicts in (([], _TRIAL_CONFLICTS), (worst, _TRIAL_CONFLICTS), ([], None)):
        if search.is_open and not search.model:
            result = search.ask(literals, conflicts)
            if not literals:
                search.core = result.core


def _optimise(search: Search, strategy: str, warm_start: Iterable[int] | None) -> Optimum:
    check_choice("strategy", strategy, _STRATEGIES)
    with suppress(OutOfTime):
        if warm_start is not None:
            _warm_up(search, search.engine.check(warm_start))
        _find_first_model(search)
        _STRATEGIES[strategy](search)
    return search.outcome()


def optimise(
    engine: Engine,
    problem: StatedProblem,
    counter: Counter,
    sign: int,
    assumptions: list[int],
    deadline: Deadline,
) -> Optimum:
    """Maximise the counter times `sign`, for a query that has its own view of the problem."""
    return _optimise(
        Search(engine, counter, sign, assumptions, deadline, None, problem), "core", None
    )


def maximize(
    solver: Solver,
    counter: Counter,
    strategy: str = "linear",
    assumptions: Iterable[int] = (),
    time_limit: TimeLimit = None,
    *,
    warm_start: Iterable[int] | None = None,
    on_progress: Callable[[Optimum], object] | None = None,
) -> Optimum:
    """Find a model with the counter's highest value or, on a limit, the best so far.

    "linear" asks for one better than the last model, "binary" halves the gap to the bound, and
    "core" lowers the bound by refutations. The literals of `warm_start` (or of a model) are held
    for a first, quick climb and then released. `on_progress` sees every improvement.
    """
    search = Search(engine_of(solver), counter, 1, assumptions, time_limit, on_progress)
    return _optimise(search, strategy, warm_start)


def minimize(
    solver: Solver,
    counter: Counter,
    strategy: str = "linear",
    assumptions: Iterable[int] = (),
    time_limit: TimeLimit = None,
    *,
    warm_start: Iterable[int] | None = None,
    on_progress: Callable[[Optimum], object] | None = None,
) -> Optimum:
    """Like `maximize`, for the lowest value."""
    search = Search(engine_of(solver), counter, -1, assumptions, time_limit, on_progress)
    return _optimise(search, strategy, warm_start)
