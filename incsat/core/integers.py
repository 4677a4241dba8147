"""The integers behind a problem's literals, and the ranges to which a query confines them."""

from collections.abc import Iterable, Mapping, Sequence

from attrs import frozen

from incsat.core.constraints import Terms
from incsat.core.kinds.base import Gate
from incsat.core.kinds.threshold import Threshold
from incsat.core.linear import on_variables

_MAX_ROUNDS = 50  # Of propagation. A cycle of inequalities could go on for long.


@frozen(eq=False)
class Integer:
    """From 0 to `span`: the weight of the true terms of its `code`, which is unary or binary.

    The caller's value is that plus `low`.
    """

    code: Terms
    span: int
    low: int = 0

    @property
    def is_binary(self) -> bool:
        return self.code[-1][1] > 1

    def spelling(self, value: int) -> list[int]:
        if self.is_binary:
            return [digit if value & weight else -digit for digit, weight in self.code]
        return [x if place < value else -x for place, (x, _) in enumerate(self.code)]


@frozen
class Affine:
    """A constant, plus each integer times its nonzero factor."""

    factors: Sequence[tuple[Integer, int]]
    constant: int

    @property
    def integers(self) -> list[Integer]:
        return [integer for integer, _ in self.factors]

    def shortfall(self) -> "Affine":
        """What is 0 or more exactly when this is not."""
        return Affine([(integer, -factor) for integer, factor in self.factors], -self.constant - 1)


Ranges = dict[Integer, range]


def affine(terms: Terms, constant: int, coding: Mapping[int, Integer]) -> Affine | None:
    """The sum, if it is one of whole integers."""
    if any(abs(literal) not in coding for literal, _ in terms):
        return None
    coefficients, offset = on_variables(terms)
    integers = dict.fromkeys(coding[variable] for variable in coefficients)
    factors = {integer: coefficients.get(integer.code[0][0], 0) for integer in integers}
    for integer, factor in factors.items():
        if any(coefficients.get(v, 0) != factor * weight for v, weight in integer.code):
            return None
    return Affine([pair for pair in factors.items() if pair[1]], constant + offset)


class Inequalities(dict[int, Affine | None]):
    """For each literal, what it says is 0 or more; None if it says something else."""

    def __init__(self, meanings: Mapping[int, Gate], coding: Mapping[int, Integer]) -> None:
        self._meanings, self._coding = meanings, coding

    def __missing__(self, literal: int) -> Affine | None:
        positive = -literal if -literal in self._meanings or -literal in self._coding else literal
        meaning, integer, said = self._meanings.get(positive), self._coding.get(positive), None
        if isinstance(meaning, Threshold):
            said = affine(meaning.terms, -meaning.k, self._coding)
        elif integer and not integer.is_binary:
            said = Affine([(integer, 1)], integer.code[0][0] - positive - 1)
        elif integer and positive == integer.code[-1][0]:
            said = Affine([(integer, 1)], -integer.code[-1][1])
        self[positive], self[-positive] = said, said and said.shortfall()
        return self[literal]

    def ranges(self, facts: Iterable[int]) -> Ranges | None:
        """By propagating bounds from these true literals. None if an integer has no value left."""
        known, ranges = self._implied(facts), {x: range(x.span + 1) for x in self._coding.values()}
        for _ in range(_MAX_ROUNDS):
            before = ranges.copy()
            if not all(_narrow(ranges, inequality) for inequality in known):
                return None
            if ranges == before:
                break
        return ranges

    def _implied(self, facts: Iterable[int]) -> list[Affine]:
        queue = list(facts)
        seen = set(queue)
        for literal in queue:
            denied = self._meanings.get(-literal)
            if denied and denied.disjuncts:
                new = [-x for x in denied.disjuncts if -x not in seen]
                queue += new
                seen.update(new)
        return [inequality for literal in queue if (inequality := self[literal])]


def _narrow(ranges: Ranges, inequality: Affine) -> bool:
    """Drop the values with which it cannot hold, and say whether any are left."""
    slack = inequality.constant
    slack += sum([f * ranges[x][-1 if f > 0 else 0] for x, f in inequality.factors])
    for integer, factor in inequality.factors if slack >= 0 else ():
        kept = slack // abs(factor) + 1
        ranges[integer] = ranges[integer][-kept:] if factor > 0 else ranges[integer][:kept]
    return slack >= 0
