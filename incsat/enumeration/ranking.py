"""Models in the order of an objective: the k best, by optimising and blocking in turn.

For `a or b` at prices 2 and 3, the optimum is {a}. A clause blocks that, and the next search starts
from the floor of 2 and finds {b}; then comes {a, b}, and then a proof that there is no more.
"""

from collections import Counter as Tally
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing

from incsat.core.engine import Engine
from incsat.core.kinds.base import all_functions
from incsat.core.literals import Projectable, as_integer
from incsat.core.results import Model, projected
from incsat.core.stated import StatedProblem
from incsat.deadline import Deadline, OutOfTime, TimeLimit, as_deadline
from incsat.enumeration.answers import Answers
from incsat.enumeration.sieve import Sieve
from incsat.errors import UsageError
from incsat.modelling.counter import Counter, checked, linear_form
from incsat.modelling.gates import any_of
from incsat.modelling.solver import Solver, engine_of
from incsat.optimisation.succession import successive_minima
from incsat.solving import decide
from incsat.symmetry.breaking.ordering import leader_order
from incsat.symmetry.groups.group import Action, Symmetry, image_of, moved_by


def ranked(
    solver: Solver,
    objective: Counter,
    over: Iterable[int | Projectable] | None = None,
    symmetry: Symmetry | None = None,
    assumptions: Iterable[int] = (),
    time_limit: TimeLimit = None,
    *,
    limit: int | None = None,
) -> Answers[Model]:
    """Lazily yield what `solutions` would, the least value of the objective first.

    `over` must decide that value, and the symmetry must keep it. For the greatest first, negate it.

    >>> from incsat import Solver
    >>> s = Solver()
    >>> buy = s.new_map(["tea", "cake", "pie"])
    >>> s.at_least(buy, 2)
    >>> price = s.counter(buy, [2, 3, 5])
    >>> [(model[price], model.true_keys(buy)) for model in ranked(s, price, limit=2)]
    [(5, ['tea', 'cake']), (7, ['tea', 'pie'])]
    """
    engine, deadline = engine_of(solver), as_deadline(time_limit)
    if isinstance(objective, list | tuple):
        raise UsageError("ranked takes one counter: weigh several into one sum, or call pareto")
    checked(objective, engine)
    if limit is not None and as_integer(limit, "a limit") < 0:
        raise UsageError(f"a limit is 0 or more, not {limit}")
    variables, assumed = engine.projection_in_time(over, deadline), engine.check(assumptions)
    if variables is not None and symmetry is not None:
        Action(symmetry, variables)  # It checks the symmetry.
    problem = engine.stated()
    models = _ranked(engine, problem, objective, variables, symmetry, assumed, deadline)
    return Answers(problem, models, deadline, limit)


def _ranked(
    engine: Engine,
    problem: StatedProblem,
    objective: Counter,
    variables: tuple[int, ...] | None,
    symmetry: Symmetry | None,
    assumed: list[int],
    deadline: Deadline,
) -> Iterator[Model]:
    if variables is None:
        raise OutOfTime
    terms, _ = linear_form(objective, engine)
    is_decided = _follows(problem, [literal for literal, _ in terms], variables)
    told_apart = variables
    if symmetry is not None and not _exchanges_equal_terms(symmetry, terms, variables):
        # With the value's digits among the variables, whatever keeps the problem keeps the value.
        digits = _unmoved_digits(engine, objective, symmetry, deadline)
        told_apart = tuple(dict.fromkeys([*variables, *digits]))
    order = leader_order(problem, told_apart, symmetry, deadline)
    sieve = Sieve(engine, problem, told_apart, symmetry, assumed, deadline, order)
    if not sieve.is_ready:
        raise OutOfTime
    with (
        engine.scratch() as sink,
        closing(successive_minima(engine, problem, objective, assumed, sink, deadline)) as minima,
    ):
        sieve.break_symmetry(sink)
        for model in minima:
            if not sieve.orbit_size(model, bits := sieve.bits(model), deadline):
                continue
            answer = projected(model, variables)
            if not is_decided:
                _check_one_value(engine, problem, objective, answer, assumed, deadline)
            sieve.block(sink, bits)
            yield answer
    sieve.check_lazy_clauses(deadline)
    sieve.check_skipped_models(deadline)


def _follows(problem: StatedProblem, literals: list[int], variables: Sequence[int]) -> bool:
    """Whether definitions alone make the literals functions of the variables."""
    decided, gates = set(variables), problem.cone(literals)
    for gate, meaning in gates.items():
        if decided.issuperset(map(abs, meaning.inputs)):
            decided.add(abs(gate))
    return decided.issuperset(map(abs, literals)) and all_functions(gates)


def _exchanges_equal_terms(
    symmetry: Symmetry, terms: Sequence[tuple[int, int]], variables: Sequence[int]
) -> bool:
    """Whether the symmetry plainly keeps a sum."""
    weights = Tally[int]()
    for literal, weight in terms:
        weights[literal] += weight
    return set(variables).issuperset(map(abs, weights)) and all(
        weights[literal] == weights[image_of(generator, literal)]
        for generator in symmetry.generators
        for moved in generator
        for literal in (moved, -moved)
    )


def _unmoved_digits(
    engine: Engine, objective: Counter, symmetry: Symmetry, deadline: Deadline
) -> list[int]:
    """A digit may be one of the terms. If the symmetry moves that, a copy takes its place."""
    if (digits := engine.projection_in_time([objective], deadline)) is None:
        raise OutOfTime
    moved = moved_by(symmetry)
    return [any_of(engine, [digit, digit]) if digit in moved else digit for digit in digits]


def _check_one_value(
    engine: Engine,
    problem: StatedProblem,
    objective: Counter,
    least: Model,
    assumed: list[int],
    deadline: Deadline,
) -> None:
    """No model that shows the same as this one has a greater value."""
    with engine.building(deadline):
        greater = objective.at_least(objective.value(least) + 1)
    result = decide(engine, [*assumed, *least, greater], deadline, problem)
    if result.model:
        raise UsageError("`over` does not decide the objective's value; add the objective to it")
    if result.core is None:
        raise OutOfTime
