"""Optimisation through assumptions alone."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial

from attrs import evolve

from incsat.core.engine import Engine
from incsat.core.progress import reporting
from incsat.deadline import Deadline, OutOfTime, TimeLimit, as_deadline
from incsat.errors import UsageError, check_choice
from incsat.modelling.counter import Counter, checked
from incsat.modelling.solver import Solver, engine_of
from incsat.optimisation.search import Optimum, Search
from incsat.optimisation.strategies import STRATEGIES, Strategy, optimising


def _optimise(
    solver: Solver,
    objectives: Counter | Sequence[Counter],
    sign: int,
    strategy: Strategy,
    assumptions: Iterable[int],
    time_limit: TimeLimit,
    warm_start: Iterable[int] | None,
    on_progress: Callable[[Optimum], object] | None,
) -> Optimum:
    engine, deadline = engine_of(solver), as_deadline(time_limit)
    listed = objectives if isinstance(objectives, Sequence) else [objectives]
    counters = [checked(counter, engine) for counter in listed]
    if not counters:
        raise UsageError("there is no objective: pass a counter, or a list of one or more")
    check_choice("strategy", strategy, STRATEGIES)
    assumed = engine.check(assumptions)
    held = None if warm_start is None else engine.check(warm_start)
    query = partial(_in_turn, engine, counters, sign, strategy, assumed, deadline, held)
    return reporting(engine, query, on_progress, _is_proved)


def _is_proved(found: Optimum) -> bool:
    return found.verdict in ("optimal", "unsat")


def _in_turn(
    engine: Engine,
    counters: list[Counter],
    sign: int,
    strategy: Strategy,
    assumed: list[int],
    deadline: Deadline,
    held: list[int] | None,
    on_progress: Callable[[Optimum], object] | None,
) -> Optimum:
    """Optimise each objective in turn, among the models that are best in those before it."""
    searches = [Search(engine, counters[0], sign, assumed, deadline)]

    def ranked(last: Optimum) -> Optimum:
        """The outcome, given that of the last search so far."""
        if last.model is None or len(counters) == 1:
            return last
        return evolve(
            last if len(searches) == 1 else searches[0].outcome(),
            model=last.model,
            values=tuple(counter.value(last.model) for counter in counters),
            solver_calls=sum(search.calls for search in searches),
            has_open_ranks=len(searches) < len(counters) or not last.optimal,
        )

    report = on_progress and (lambda last: on_progress(ranked(last)))
    search = searches[0]
    search.run(optimising(search, strategy, held), report)
    with suppress(OutOfTime):
        for counter in counters[1:]:
            if search.model is None or search.best < search.bound:
                break
            assumed, model = [*assumed, search.reaching(search.best)], search.model
            searches.append(search := Search(engine, counter, sign, assumed, deadline))
            search.offer(model)
            search.run(optimising(search, strategy), report)
    return ranked(search.outcome())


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
    first, quick climb and then released. `on_progress` sees every improvement. If it changes the
    problem, a proved answer is that of the changed one.

    >>> from incsat import Solver
    >>> s = Solver()
    >>> take = s.new_map(["tent", "stove", "rope"])
    >>> s.at_most(take, 12, weights=[9, 4, 3])
    >>> best = maximize(s, s.counter(take, [20, 11, 6]))
    >>> best, best.model.true_keys(take)
    (<Optimum: 26 (proved optimal)>, ['tent', 'rope'])
    """
    return _optimise(solver, counter, 1, strategy, assumptions, time_limit, warm_start, on_progress)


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
    """Like `maximize`, for the lowest value.

    >>> from incsat import Solver
    >>> s = Solver()
    >>> x = s.new_int(0, 10)
    >>> minimize(s, abs(3 * x - 20))
    <Optimum: 1 (proved optimal)>
    """
    return _optimise(
        solver, counter, -1, strategy, assumptions, time_limit, warm_start, on_progress
    )
