"""Optimisation through assumptions alone."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from operator import itemgetter
from typing import Literal

from attrs import evolve

from incsat.core.engine import Engine
from incsat.core.results import Status, knows
from incsat.core.stated import StatedProblem
from incsat.deadline import Deadline, Early, OutOfTime, TimeLimit, as_deadline
from incsat.errors import UsageError, check_choice
from incsat.modelling.counter import Counter, checked
from incsat.modelling.solver import Solver, engine_of
from incsat.optimisation.auto import interleave
from incsat.optimisation.descent import LAST_SHARE, descend
from incsat.optimisation.memory import Premises
from incsat.optimisation.search import Optimum, Search
from incsat.relaxation.deciding import decide

Strategy = Literal["auto", "linear", "binary", "core"]

_TRIAL_CONFLICTS = 5000  # For calls that only look for a good start, and prove nothing.
_HARD_CONFLICTS = 15_000  # A step of a climb that takes more is followed by a try at the bound,
_BOUND_DIVISOR = 32  # with this part of its effort.


def _linear(search: Search) -> None:
    engine, climbing = search.engine, Early(search.deadline, LAST_SHARE)
    while search.is_open and not climbing.expired:
        before = engine.effort()["conflicts"]
        assumed = [*search.assumptions, search.reaching(search.best + 1)]
        result = search.take(engine.solve(assumed, climbing, None, search.problem))
        if result.status is Status.UNSAT:
            search.conclude()
        elif (spent := engine.effort()["conflicts"] - before) > _HARD_CONFLICTS:
            descend(search, search.deadline, spent // _BOUND_DIVISOR)
    descend(search, search.deadline)


def _binary(search: Search) -> None:
    while search.is_open:
        middle = (search.best + search.bound + 1) // 2
        if search.ask([search.reaching(middle)]).status is Status.UNSAT:
            search.limit(middle - 1)


_STRATEGIES: dict[Strategy, Callable[[Search], None]] = {
    "auto": partial(interleave, seeks_models=True),
    "linear": _linear,
    "binary": _binary,
    "core": partial(interleave, seeks_models=False),
}
STRATEGIES = tuple(_STRATEGIES)


def _warm_up(search: Search, held: list[int]) -> None:
    improved = search.ask(held, _TRIAL_CONFLICTS)
    while improved and search.is_open:
        improved = search.ask([*held, search.reaching(search.best + 1)], _TRIAL_CONFLICTS)


def _recall(search: Search, premises: Premises) -> None:
    """Start from the best bound that still holds, and the best earlier model that still fits."""
    memory, problem = search.memory, search.problem
    floors = [loss for old, loss in memory.floors if old.hold(problem, premises.assumptions)]
    search.bound = min(search.bound, search.ceiling - max(floors, default=0))
    for version, model, loss in sorted(memory.models, key=itemgetter(2)):
        if search.ceiling - search.bound <= loss < search.loss and all(
            not knows(model, literal) or model[literal] for literal in search.assumptions
        ):
            is_current = version == premises.version and knows(model, search.engine.newest)
            if is_current and not problem.has_lazy:
                search.offer(model, search.ceiling - loss)
            else:
                search.ask(list(model), _TRIAL_CONFLICTS)
            return


def _find_first_model(search: Search) -> None:
    if search.is_open and not search.model:
        search.core = search.ask([], _TRIAL_CONFLICTS).core
    # A solver can get stuck among good models when it would find the worst one at once.
    if search.is_open and not search.model:
        search.ask([-soft for soft in search.softs.weights], _TRIAL_CONFLICTS)
    if search.is_open and not search.model:
        result = decide(search.engine, search.assumptions, search.deadline, search.problem)
        search.core = search.take(result).core


def _run(search: Search, strategy: Strategy, warm_start: list[int] | None = None) -> None:
    memory = search.memory
    premises = Premises(search.problem.version, frozenset(search.assumptions))
    with memory.in_use(search.problem, premises.assumptions):
        with suppress(OutOfTime):
            if strategy in ("auto", "core") and search.is_open and not search.is_structured:
                search.engine.expect_short_calls()
            _recall(search, premises)
            if warm_start is not None:
                _warm_up(search, warm_start)
            _find_first_model(search)
            if search.is_open:
                _STRATEGIES[strategy](search)
        if search.core is None:
            memory.note(premises, search.ceiling - search.bound, search.model, search.loss)


def optimise(
    engine: Engine,
    problem: StatedProblem,
    counter: Counter,
    sign: int,
    assumptions: list[int],
    deadline: Deadline,
    on_progress: Callable[[Optimum], object] | None = None,
) -> Optimum:
    """Maximise the counter times `sign`, for a query that has its own view of the problem."""
    search = Search(engine, counter, sign, assumptions, deadline, on_progress, problem)
    _run(search, "auto")
    return search.outcome()


def _optimise_ranked(
    solver: Solver,
    objectives: Counter | Sequence[Counter],
    sign: int,
    strategy: Strategy,
    assumptions: Iterable[int],
    time_limit: TimeLimit,
    warm_start: Iterable[int] | None,
    on_progress: Callable[[Optimum], object] | None,
) -> Optimum:
    """Optimise each objective in turn, among the models that are best in those before it."""
    engine, deadline = engine_of(solver), as_deadline(time_limit)
    listed = objectives if isinstance(objectives, Sequence) else [objectives]
    counters = [checked(counter, engine) for counter in listed]
    if not counters:
        raise UsageError("there is no objective: pass a counter, or a list of one or more")
    check_choice("strategy", strategy, STRATEGIES)
    assumed = engine.check(assumptions)
    held = None if warm_start is None else engine.check(warm_start)
    searches: list[Search] = []

    def outcome() -> Optimum:
        first, model = searches[0].outcome(), searches[-1].model
        if model is None or len(counters) == 1:
            return first
        return evolve(
            first,
            model=model,
            values=tuple(counter.value(model) for counter in counters),
            solver_calls=sum(search.calls for search in searches),
            has_open_ranks=len(searches) < len(counters) or searches[-1].best < searches[-1].bound,
        )

    report = on_progress and (lambda _: on_progress(outcome()))
    searches.append(Search(engine, counters[0], sign, assumed, deadline, report))
    _run(searches[0], strategy, held)
    with suppress(OutOfTime):
        for counter in counters[1:]:
            last = searches[-1]
            if last.model is None or last.best < last.bound:
                break
            assumed = [*assumed, last.reaching(last.best)]
            searches.append(Search(engine, counter, sign, assumed, deadline, report))
            searches[-1].offer(last.model)
            _run(searches[-1], strategy)
    return outcome()


def maximize(
    solver: Solver,
    counter: Counter | Sequence[Counter],
    strategy: Strategy = "auto",
    assumptions: Iterable[int] = (),
    time_limit: TimeLimit = None,
    *,
    warm_start: Iterable[int] | None = None,
    on_progress: Callable[[Optimum], object] | None = None,
) -> Optimum:
    """Find a model with the counter's highest value or, on a limit, the best so far.

    Given a list of counters, each later one only breaks the ties of those before it.
    "linear" asks for one better than the last model, "binary" halves the gap to the bound, "core"
    lowers the bound by refutations, and "auto" lets several methods take turns. Each starts from
    what earlier calls proved and found. The literals of `warm_start` (or of a model) are held for a
    first, quick climb and then released. `on_progress` sees every improvement.
    """
    return _optimise_ranked(
        solver, counter, 1, strategy, assumptions, time_limit, warm_start, on_progress
    )


def minimize(
    solver: Solver,
    counter: Counter | Sequence[Counter],
    strategy: Strategy = "auto",
    assumptions: Iterable[int] = (),
    time_limit: TimeLimit = None,
    *,
    warm_start: Iterable[int] | None = None,
    on_progress: Callable[[Optimum], object] | None = None,
) -> Optimum:
    """Like `maximize`, for the lowest value."""
    return _optimise_ranked(
        solver, counter, -1, strategy, assumptions, time_limit, warm_start, on_progress
    )
