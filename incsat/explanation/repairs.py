"""The cheapest ways out of a conflict: minimal correction sets, found as optima.

Each rule's selector is a soft literal. If the rule A conflicts with B and with C, and each costs 1,
the optimum drops {A}. The clause "keep A" then blocks that and its supersets, and {B, C} is next.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing

from attrs import frozen

from incsat.core.engine import Engine
from incsat.core.literals import as_integer
from incsat.core.results import MaybeNone, Model, Status
from incsat.core.stated import StatedProblem
from incsat.deadline import Deadline, TimeLimit, as_deadline
from incsat.enumeration.answers import Answers
from incsat.errors import UsageError
from incsat.explanation.rules import listed
from incsat.modelling.counter import counter_of
from incsat.modelling.solver import Solver, engine_of
from incsat.optimisation.search import Search
from incsat.optimisation.strategies import optimising
from incsat.optimisation.succession import successive_minima
from incsat.words import abridged, brief


@frozen(repr=False)
class Repair:
    """If `status` is SAT, `model` keeps all rules but those `dropped`, at this `cost`.

    UNSAT means that dropping all that may go is not enough. It is truthy when there is a model.

    >>> s = Solver()
    >>> wet = s.new_var("wet")
    >>> with s.rule("it rains"):
    ...     s.add(wet)
    >>> way = repair(s, assumptions=[-wet])
    >>> way.dropped, way.cost, way.optimal, way.model[wet]
    (('it rains',), 1, True, False)
    """

    status: Status
    dropped: tuple[str, ...]
    cost: int | MaybeNone
    optimal: bool
    model: Model | MaybeNone

    def __bool__(self) -> bool:
        return self.model is not None

    def __repr__(self) -> str:
        return f"<Repair: {self}>"

    def __str__(self) -> str:
        if self.status is Status.UNSAT:
            return "No repair exists (proved): what must stay conflicts."
        if self.status is Status.UNKNOWN:
            return "Stopped before a repair was found or ruled out."
        if not self.dropped:
            return "No rule needs to be dropped."
        proof = "proved cheapest" if self.optimal else "not proved cheapest"
        return f"Drop, at cost {brief(self.cost)} ({proof}): {listed(self.dropped)}."


def repair(
    solver: Solver,
    costs: Mapping[str, int] | None = None,
    assumptions: Iterable[int] = (),
    time_limit: TimeLimit = None,
) -> Repair:
    """The cheapest rules to drop so that there is a model. The problem itself stays as it is.

    `costs` maps the rules that may go to their prices; by default all may, at 1 each.

    >>> from incsat import Solver
    >>> s = Solver()
    >>> outdoors = s.new_var()
    >>> with s.rule("get some air"):
    ...     s.add(outdoors)
    >>> with s.rule("stay dry"):
    ...     s.add(-outdoors)
    >>> print(repair(s, {"get some air": 5, "stay dry": 2}))
    Drop, at cost 2 (proved cheapest): stay dry.
    """
    engine, deadline = engine_of(solver), as_deadline(time_limit)
    assumed, droppable = engine.check(assumptions), _Droppable(engine, costs)
    search = Search(engine, droppable.loss, -1, assumed, deadline, droppable.problem)
    search.run(optimising(search), None)
    best = search.outcome()
    if best.model is None:
        return Repair(best.status, (), None, False, None)
    off = droppable.switched_off(best.model)
    if not best.optimal:  # It may have switched off rules that it keeps.
        off &= _rules_in_doubt(engine.stated(), best.model)
    return droppable.repair(best.model, off, best.optimal)


def repairs(
    solver: Solver,
    costs: Mapping[str, int] | None = None,
    assumptions: Iterable[int] = (),
    time_limit: TimeLimit = None,
) -> Answers[Repair]:
    """Lazily yield every minimal set of rules to drop, cheapest first. `costs` is as in `repair`.

    Only those that cost as little as the first are `optimal`. If there is a model, the one repair
    drops nothing.

    >>> from incsat import Solver
    >>> s = Solver()
    >>> outdoors = s.new_var()
    >>> with s.rule("get some air"):
    ...     s.add(outdoors)
    >>> with s.rule("stay dry"):
    ...     s.add(-outdoors)
    >>> [(way.dropped, way.cost) for way in repairs(s, {"get some air": 5, "stay dry": 2})]
    [(('stay dry',), 2), (('get some air',), 5)]
    """
    engine, deadline = engine_of(solver), as_deadline(time_limit)
    assumed, droppable = engine.check(assumptions), _Droppable(engine, costs)
    return Answers(engine.stated(), _repairs(engine, droppable, assumed, deadline), deadline)


class _Droppable:
    """The rules that may go. `problem` has only the others, and `loss` is what dropping costs."""

    def __init__(self, engine: Engine, costs: Mapping[str, int] | None) -> None:
        self._rules = rules = dict(engine.stated().rules)
        self._prices = prices = dict.fromkeys(rules, 1) if costs is None else _checked(costs, rules)
        self.problem = engine.stated(rules[words] for words in rules if words not in prices)
        # Every drop also costs a trifle, so that a free rule is not dropped for nothing.
        scale, trifle = (1, 0) if all(prices.values()) else (len(prices) + 1, 1)
        weights = [scale * price + trifle for price in prices.values()]
        self.loss = counter_of(engine, [-rules[words] for words in prices], weights)

    def switched_off(self, model: Model) -> set[int]:
        return {self._rules[words] for words in self._prices if not model[self._rules[words]]}

    def cost(self, off: set[int]) -> int:
        return sum(price for words, price in self._prices.items() if self._rules[words] in off)

    def repair(self, model: Model, off: set[int], is_optimal: bool) -> Repair:
        dropped = tuple(words for words, selector in self._rules.items() if selector in off)
        return Repair(Status.SAT, dropped, self.cost(off), is_optimal, model)


def _repairs(
    engine: Engine, droppable: _Droppable, assumed: list[int], deadline: Deadline
) -> Iterator[Repair]:
    """A set that holds an earlier one is ruled out. So each is minimal, as a part costs less."""
    with engine.scratch() as sink:
        minima = successive_minima(
            engine, droppable.problem, droppable.loss, assumed, sink, deadline
        )
        least: int | None = None
        with closing(minima):
            for model in minima:
                off = droppable.switched_off(model)
                least = droppable.cost(off) if least is None else least
                sink.add(sorted(off))
                yield droppable.repair(model, off, droppable.cost(off) == least)


def _rules_in_doubt(problem: StatedProblem, model: Model) -> set[int]:
    """The selectors of the rules that the model breaks, or that have a function of the caller's."""
    holds, doubtful = model.__getitem__, set[int]()
    for block in (block for block in problem.blocks() if block.rules):
        is_kept = all(any(map(holds, clause)) for clause in block.clauses) and all(
            not constraint.is_black_box and constraint.holds(holds)
            for constraint in block.constraints
        )
        if not is_kept:
            doubtful.update(block.rules)
    return doubtful


def _checked(costs: Mapping[str, int], rules: Mapping[str, int]) -> dict[str, int]:
    if not isinstance(costs, Mapping):
        raise UsageError(
            "costs maps the words of rules to prices; pass literals as assumptions=..."
        )
    prices = {words: as_integer(price, "a weight") for words, price in costs.items()}
    for words, price in prices.items():
        if words not in rules:
            raise UsageError(f"there is no rule {words!r} among [{abridged(list(rules))}]")
        if price < 0:
            raise UsageError(f"the price of the rule {words!r} is 0 or more, not {price}")
    return prices
