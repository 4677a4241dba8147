"""How likely each literal, and each value of an integer, is among all models."""

from __future__ import annotations

from collections import Counter as Tally, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import compress
from types import MappingProxyType
from typing import Any, overload

from attrs import frozen

from incsat.core.constraints import weight_of
from incsat.core.literals import Projectable, as_integer, as_literals
from incsat.core.results import Model, bits_of
from incsat.counting.distribution import Spelling, distribution
from incsat.counting.question import Question
from incsat.counting.weights import NOT_IN_OVER, Number, Weights, checked_weights
from incsat.deadline import NO_LIMIT, Deadline, OutOfTime, TimeLimit, as_deadline, timed
from incsat.diagrams.diagram import Diagram
from incsat.errors import UsageError
from incsat.modelling.counter import Counter
from incsat.modelling.solver import Solver, engine_of
from incsat.turns import Steps, finish
from incsat.words import brief

_LONG_BITS = 10_000  # Adding up weights of this length needs a look at the deadline.
_REDUCIBLE_BITS = 200_000  # A longer fraction takes too long to reduce once the time is up.


@frozen
class _Masses:
    """The weight of all models, of those that make each variable true, and of each value."""

    total: int
    by_variable: Mapping[int, int]
    by_value: Callable[[Spelling], Mapping[int, int] | None] | None = None


@frozen(repr=False, eq=False)
class Chances:
    """`found[literal]` is the exact share of the models in which it is true.

    `found[counter]` maps each value of an integer to its share. That is worked out on demand,
    outside the query's time limit. `total` is the number of models or, with weights, what they
    weigh together. Unless `complete`, it is a lower bound, and there are no chances. Truthy when
    there are chances.
    """

    total: int | Fraction
    complete: bool
    _masses: _Masses | None = None
    _spell: Callable[[Counter], Spelling] | None = None

    @overload
    def __getitem__(self, key: int) -> Fraction: ...

    @overload
    def __getitem__(self, key: Counter) -> Mapping[int, Fraction]: ...

    def __getitem__(self, key: int | Counter) -> Fraction | Mapping[int, Fraction]:
        masses = self._masses
        if masses is None:
            raise UsageError("there are no chances: the query was stopped by a limit")
        if not masses.total:
            raise UsageError("there are no chances: no model exists, or none weighs anything")
        if isinstance(key, Counter):
            if self._spell is None or masses.by_value is None:
                raise UsageError("a pickled copy has only the chances of literals")
            if (found := masses.by_value(self._spell(key))) is None:
                raise UsageError("the counter takes too many values to give each a chance")
            return MappingProxyType({k: Fraction(n, masses.total) for k, n in found.items()})
        literal = as_integer(key, "a literal")
        if abs(literal) not in masses.by_variable:
            raise UsageError(f"variable {brief(abs(literal))} {NOT_IN_OVER}")
        chance = Fraction(masses.by_variable[abs(literal)], masses.total)
        return chance if literal > 0 else 1 - chance

    __iter__ = None  # Or Python would iterate by asking for 0, 1, 2 and so on.

    def __reduce__(self) -> tuple[Any, ...]:
        masses = self._masses and _Masses(self._masses.total, self._masses.by_variable)
        return Chances, (self.total, self.complete, masses)

    def __bool__(self) -> bool:
        return self.complete and self.total > 0

    def __repr__(self) -> str:
        total = brief(self.total.numerator)
        if self.total.denominator > 1:
            total += f" / {brief(self.total.denominator)}"
        if self._masses is None:
            return f"<Chances: none, stopped by a limit at a total of {total}>"
        return f"<Chances: of {len(self._masses.by_variable):,} variables, in a total of {total}>"


def chances(
    solver: Solver,
    over: Iterable[int | Projectable] | None = None,
    assumptions: Iterable[int] = (),
    time_limit: TimeLimit = None,
    *,
    weights: Mapping[int, Number] | None = None,
) -> Chances:
    """The share of the models that each variable and integer of `over` has each value in.

    With `weights`, a model counts for the product of its true literals' weights, 1 where absent.

    >>> from incsat import Solver, chances
    >>> s = Solver()
    >>> a, b = s.new_vars(2)
    >>> s.add([a, b])
    >>> chances(s)[a], chances(s, weights={a: 2})[a]
    (Fraction(2, 3), Fraction(4, 5))
    """
    engine, deadline = engine_of(solver), as_deadline(time_limit)
    items = None if over is None else as_literals(over)
    variables, assumed = engine.projection_in_time(items, deadline), engine.check(assumptions)
    if variables is None:
        return Chances(0, False)
    try:
        exact = checked_weights(engine, weights, variables, deadline)
        scale = exact.scale(deadline)
    except OutOfTime:
        return Chances(Fraction(0), False)
    spellings = {c: Spelling.by_code(c, engine) for c in items or () if isinstance(c, Counter)}
    shown = set(variables)
    groups = [tuple(spelling.variables) for spelling in spellings.values()]
    groups += (tuple(code) for code in engine.stated().integers if shown.issuperset(code))
    known = set(map(frozenset, groups))

    def spell(counter: Counter) -> Spelling:
        spelling = spellings.get(counter) or Spelling.by_terms(counter, engine)
        if spelling.terms and frozenset(spelling.variables) not in known:
            raise UsageError("the counter is not among those of `over`; see also histogram()")
        return spelling

    with Question(engine, variables, None, assumed, deadline) as question:
        tally = _ListedMasses(variables, groups, exact, deadline)
        masses = question.answer(_compiled(question, exact), tally.listed(question))
    listed = tally.total if scale.bit_length() <= _REDUCIBLE_BITS else 0
    total = Fraction(listed if masses is None else masses.total, scale)
    return Chances(total if weights is not None else int(total), bool(masses), masses, spell)


def _compiled(question: Question, weights: Weights) -> Steps[_Masses | None]:
    if (diagram := (yield from question.compiler.diagram({}))) is None:
        return None
    total, masses = yield from diagram.masses(weights.scaled)
    by_variable = {variable: masses[variable] for variable in question.variables}
    return _Masses(total, by_variable, partial(_masses_by_value, diagram, weights))


def _masses_by_value(
    diagram: Diagram, weights: Weights, spelling: Spelling
) -> dict[int, int] | None:
    """The pass that `found[counter]` makes. The query is over by then, and so is its time limit."""
    return finish(distribution(diagram, spelling, weights.scaled, NO_LIMIT))


class _ListedMasses:
    """Adds listed models up. Each group of variables has a tally of its patterns."""

    def __init__(
        self,
        variables: Sequence[int],
        groups: Sequence[Sequence[int]],
        weights: Weights,
        deadline: Deadline,
    ) -> None:
        self._variables, self._weights, self._deadline = variables, weights, deadline
        self.total, self._masses = 0, dict.fromkeys(variables, 0)
        self._groups = {frozenset(group): (group, Tally[bytes]()) for group in groups}

    def listed(self, question: Question) -> Steps[_Masses | None]:
        if not (yield from question.listing.steps(self._add)):
            return None
        return _Masses(self.total, self._masses, self._by_value)

    def _add(self, model: Model, _: int) -> None:
        weight = self._weights.of(model, self._deadline)
        self.total += weight
        true: Iterable[int] = compress(self._variables, bits_of(model, self._variables))
        if weight.bit_length() > _LONG_BITS:
            true = timed(self._deadline, true)
        for variable in true:
            self._masses[variable] += weight
        for group, patterns in self._groups.values() if weight else ():
            patterns[bits_of(model, group)] += weight

    def _by_value(self, spelling: Spelling) -> Mapping[int, int]:
        group, patterns = self._groups.get(frozenset(spelling.variables), ((), {b"": self.total}))
        found = defaultdict[int, int](int)
        for pattern, weight in patterns.items():
            true = {variable if bit else -variable for variable, bit in zip(group, pattern)}
            found[spelling.offset + weight_of(spelling.terms, true.__contains__)] += weight
        return dict(sorted(found.items()))
