"""The Pareto front, from the least first objective upward (the epsilon-constraint method).

Take the points (1, 9), (1, 7), (3, 8) and (4, 2). The least first value is 1, and the search may
find (1, 9). Whatever else belongs to the front must have a second value under 9. The least first
value is then still 1: a tie, which minimising the second value settles at (1, 7). With a second
value under 7 comes (4, 2), and under 2 nothing, which proves (4, 2) as well.
"""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy

from attrs import frozen

from incsat.core.engine import Engine
from incsat.core.literals import as_list
from incsat.core.results import Model
from incsat.core.stated import StatedProblem
from incsat.deadline import Deadline, TimeLimit, as_deadline
from incsat.enumeration.answers import Answers
from incsat.errors import UsageError
from incsat.modelling.counter import Counter, checked
from incsat.modelling.gates import any_of
from incsat.modelling.solver import Solver, engine_of
from incsat.optimisation.search import Search
from incsat.optimisation.succession import proved_optimum


def pareto(
    solver: Solver,
    objectives: Iterable[Counter],
    assumptions: Iterable[int] = (),
    time_limit: TimeLimit = None,
) -> Answers[Model]:
    """Lazily yield one model for each point that no other beats, all objectives being minimised.

    A point is beaten by one that is as low in every objective, and lower in some. Each is proved
    when it is given, and they come in the order of their values.

    >>> from incsat import Solver
    >>> s = Solver()
    >>> by = s.new_map(["foot", "bus", "taxi", "carriage"])
    >>> s.exactly_one(by)
    >>> euros, minutes = s.counter(by, [0, 2, 15, 40]), s.counter(by, [50, 20, 10, 30])
    >>> [model.true_keys(by) for model in pareto(s, [euros, minutes])]
    [['foot'], ['bus'], ['taxi']]
    """
    engine, deadline = engine_of(solver), as_deadline(time_limit)
    if isinstance(objectives, Counter):
        raise UsageError("pareto takes a list of counters; for one, call minimize or ranked")
    counters = [checked(counter, engine) for counter in as_list(objectives, "counters")]
    if not counters:
        raise UsageError("there is no objective: pass a list of one or more counters")
    front = _Front(engine, engine.stated(), counters, deadline)
    return Answers(front.problem, front.points(engine.check(assumptions)), deadline)


@frozen
class _Front:
    engine: Engine
    problem: StatedProblem
    counters: Sequence[Counter]
    deadline: Deadline

    def points(self, region: list[int]) -> Iterator[Model]:
        """The `region` is assumptions. It shrinks to what no point so far is as good as."""
        first = self.counters[0]
        candidate = self._least_first(region)
        while candidate:
            following = self._least_first([*region, self._escaping(candidate)])
            if following and first.value(following) == first.value(candidate):
                candidate = self._best_of_tie(following, region)
                yield candidate
                following = self._least_first([*region, self._escaping(candidate)])
            else:
                yield candidate
            region, candidate = [*region, self._escaping(candidate)], following

    def _search(self, counter: Counter, assumed: list[int]) -> Search:
        return Search(self.engine, counter, -1, assumed, self.deadline, self.problem)

    def _least_first(self, assumed: list[int]) -> Model | None:
        return proved_optimum(self._search(self.counters[0], assumed))

    def _escaping(self, model: Model) -> int:
        """The literal for "lower than this in some objective". The first can only rise."""
        with self.engine.building(self.deadline):
            lower = [counter.at_most(counter.value(model) - 1) for counter in self.counters[1:]]
        return any_of(self.engine, lower)

    def _best_of_tie(self, model: Model, region: list[int]) -> Model:
        """Minimise each later objective in turn, while those before it stay as low."""
        held = region
        lead = copy(self._search(self.counters[0], region).memory.lead)  # The same method suits.
        for settled, counter in zip(self.counters, self.counters[1:]):
            with self.engine.building(self.deadline):
                held = [*held, settled.at_most(settled.value(model))]
            search = self._search(counter, held)
            search.offer(model)
            search.memory.lead = lead
            model = proved_optimum(search) or model
        return model
