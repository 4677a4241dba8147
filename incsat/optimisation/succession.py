"""One optimum after another, while blocking clauses rule out those that have been given.

Such clauses only take models away. So every bound, core and node of the tree that served one
optimum still holds for the next, and its search goes on from there.
"""

from collections.abc import Generator

from incsat.core.engine import Engine
from incsat.core.results import Model
from incsat.core.stated import StatedProblem
from incsat.core.store import ScopeSink
from incsat.deadline import Deadline, OutOfTime
from incsat.modelling.counter import Counter
from incsat.optimisation.search import Search
from incsat.optimisation.strategies import optimising


def proved_optimum(search: Search) -> Model | None:
    """The best model, or None if there is none. Without a proof of that, `OutOfTime`."""
    search.run(optimising(search), None)
    if not search.is_settled:
        raise OutOfTime
    return search.model


def successive_minima(
    engine: Engine,
    problem: StatedProblem,
    counter: Counter,
    assumptions: list[int],
    sink: ScopeSink,
    deadline: Deadline,
) -> Generator[Model, None, None]:
    """Before asking for the next, the caller rules a model out by a clause in the sink.

    The first is of the problem alone: the sink's clauses may not hold in it.
    """
    first = Search(engine, counter, -1, assumptions, deadline, problem)
    model = proved_optimum(first)
    # What rests on the sink must end with it, so it is kept apart from the solver's own memory.
    memory, floor = first.memory.for_ranking(), first.bound
    try:
        while model:
            yield model
            assumed = [*assumptions, sink.scope.selector]
            search = Search(engine, counter, -1, assumed, deadline, problem, memory)
            search.limit(floor)
            model, floor = proved_optimum(search), search.bound
    finally:
        memory.forget()
