"""How likely each literal, and each value of a counter, is among all models."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from types import MappingProxyType
from typing import Any, TypeVar, overload

from attrs import define, field, frozen

from incsat.core.engine import Engine
from incsat.core.legend import NUMBERS, Legend
from incsat.core.literals import Projectable, as_literals, one_literal
from incsat.counting.distribution import Spelling
from incsat.counting.masses import Listed, Masses, compiled, masses_by_value
from incsat.counting.question import Question
from incsat.counting.weights import NOT_IN_OVER, Number, Weights, checked_weights
from incsat.deadline import NO_LIMIT, OutOfTime, TimeLimit, as_deadline
from incsat.errors import UsageError
from incsat.modelling.counter import Counter
from incsat.modelling.solver import Solver, engine_of
from incsat.modelling.twins import Snapshot
from incsat.words import brief

K = TypeVar("K")

Shares = Mapping[int, Fraction]

_REDUCIBLE_BITS = 200_000  # A longer fraction takes too long to reduce once the time is up.


@frozen(repr=False, eq=False)
class Chances:
    """`found[literal]` is the exact share of the models in which it is true.

    `found[counter]` maps each value of a counter that `over` decides to its share. That is worked
    out on demand, with no time limit, and may take as long as the query did. For a mapping of
    literals or of counters, `found[mapping]` is a dict with the same keys.

    `total` is the number of models or, with weights, what they weigh together. Unless `complete`,
    it is a lower bound, and there are no chances. Truthy when there are chances.

    >>> from incsat import Solver, chances
    >>> s = Solver()
    >>> heads = s.new_map("ab", "heads")
    >>> s.add(heads)
    >>> found = chances(s)
    >>> found
    <Chances: heads['a'] 66.7%, heads['b'] 66.7%, in a total of 3>
    >>> found[heads]
    {'a': Fraction(2, 3), 'b': Fraction(2, 3)}
    >>> dict(found[s.counter(heads)])
    {1: Fraction(2, 3), 2: Fraction(1, 3)}
    """

    total: int | Fraction
    complete: bool
    _masses: Masses | None = None
    _counters: _Counters | None = None
    _legend: Legend = NUMBERS

    @overload
    def __getitem__(self, key: int) -> Fraction: ...

    @overload
    def __getitem__(self, key: Counter) -> Shares: ...

    @overload
    def __getitem__(self, key: Mapping[K, int]) -> dict[K, Fraction]: ...

    @overload
    def __getitem__(self, key: Mapping[K, Counter]) -> dict[K, Shares]: ...

    def __getitem__(self, key: int | Counter | Mapping[K, Any]) -> Fraction | Mapping[Any, Any]:
        masses = self._masses
        if masses is None:
            raise UsageError("there are no chances: the query was stopped by a limit")
        if not masses.total:
            raise UsageError("there are no chances: no model exists, or none weighs anything")
        if isinstance(key, Mapping):
            return {name: self[item] for name, item in key.items()}
        if isinstance(key, Counter):
            if self._counters is None:
                raise UsageError("a pickled copy has only the chances of literals")
            return self._counters.shares(key, masses)
        literal = one_literal(key, "found")
        if abs(literal) not in masses.by_variable:
            raise UsageError(f"variable {brief(abs(literal))} {NOT_IN_OVER}")
        chance = Fraction(masses.by_variable[abs(literal)], masses.total)
        return chance if literal > 0 else 1 - chance

    __iter__ = None  # Or Python would iterate by asking for 0, 1, 2 and so on.

    def __reduce__(self) -> tuple[Any, ...]:
        masses = self._masses and Masses(self._masses.total, self._masses.by_variable)
        return Chances, (self.total, self.complete, masses)

    def __bool__(self) -> bool:
        return self.complete and self.total > 0

    def __repr__(self) -> str:
        total = brief(self.total.numerator)
        if self.total.denominator > 1:
            total += f" / {brief(self.total.denominator)}"
        if self._masses is None:
            return f"<Chances: none, stopped by a limit at a total of {total}>"
        if not self:
            return "<Chances: none, in a total of 0>"
        shares = self._legend.chances(self._masses.by_variable, self._masses.total)
        return f"<Chances: {shares or 'no variables'}, in a total of {total}>"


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
    groups = [spelling.variables for spelling in spellings.values()]
    groups += (code for code in engine.stated().integers if shown.issuperset(code))
    counters = _Counters(engine, Snapshot(solver), variables, assumed, exact, spellings)
    with Question(engine, variables, None, assumed, deadline) as question:
        tally = Listed(question, groups, exact)
        masses = question.answer(compiled(question, exact), tally.steps(question))

    listed = tally.total if scale.bit_length() <= _REDUCIBLE_BITS else 0
    total = Fraction(listed if masses is None else masses.total, scale)
    is_complete = masses is not None
    return Chances(
        int(total) if weights is None else total, is_complete, masses, counters, engine.legend
    )


@define
class _Counters:
    """The question that was asked, from which the chances of any counter can be had later.

    The query is over by then, and so is its time limit: only Ctrl-C stops this work.
    """

    engine: Engine
    problem: Snapshot
    variables: Sequence[int]
    assumptions: list[int]
    weights: Weights
    spellings: Mapping[Counter, Spelling]
    """Of the counters of `over`, in the variables that stand for them there."""
    _known: dict[Counter, Shares] = field(factory=dict)

    def shares(self, counter: Counter, masses: Masses) -> Shares:
        if counter not in self._known:
            spelling = self.spellings.get(counter) or Spelling.by_terms(counter, self.engine)
            found = masses.values.masses(spelling) if masses.values else None
            if found is None:
                found = self._counted_again(spelling, masses.total)
            shares = {value: Fraction(mass, masses.total) for value, mass in found.items()}
            self._known[counter] = MappingProxyType(shares)
        return self._known[counter]

    def _counted_again(self, spelling: Spelling, total: int) -> Mapping[int, int]:
        """With the counter in `over` too. If that adds models, `over` did not decide it."""
        with self.problem.restored() as twin:
            engine = engine_of(twin)
            if not spelling.follows_from(self.variables, engine):
                # Its terms might differ where its value does not, but its digits cannot.
                literals, factors = zip(*spelling.terms)
                same = twin.counter(literals, factors) + spelling.offset
                spelling = Spelling.by_digits(same, engine)
            extended = tuple(dict.fromkeys([*self.variables, *spelling.variables]))
            with Question(engine, extended, None, self.assumptions, NO_LIMIT) as question:
                found = masses_by_value(question, spelling, self.weights)
        assert found is not None  # Listing never gives up.
        if sum(found.values()) != total:
            raise UsageError("`over` does not decide the counter's value; add the counter to it")
        return found
