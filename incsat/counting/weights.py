"""The weights of literals, as integers."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from math import lcm, prod
from numbers import Rational, Real

from attrs import frozen

from incsat.core.engine import Engine
from incsat.core.results import Model
from incsat.deadline import NO_LIMIT, Deadline, timed
from incsat.diagrams.products import FEW_FACTORS, product
from incsat.errors import UsageError
from incsat.turns import finish

NOT_IN_OVER = (
    "is not among those of `over`; if it is a gate or a counter's bound, add that literal to `over`"
)

Number = int | float | Fraction | Decimal


@frozen
class Weights:
    """Each variable's two weights, `scaled` by the least number that makes both whole.

    Weights of 1/2 for `x` and 1/3 for `-x` become 3 and 2, and 6 joins the `scales`. A model then
    weighs too much by the product of those. Long products raise `OutOfTime` at the deadline.
    """

    scaled: Mapping[int, int]
    scales: Sequence[int]

    def scale(self, deadline: Deadline) -> int:
        return _product(self.scales, deadline)

    def of(self, model: Model, deadline: Deadline) -> int:
        factors = [weight for literal, weight in self.scaled.items() if model[literal]]
        return _product(factors, deadline)


def _product(factors: Sequence[int], deadline: Deadline) -> int:
    return prod(factors) if len(factors) <= FEW_FACTORS else finish(product(factors), deadline)


def checked_weights(
    engine: Engine,
    weights: Mapping[int, Number] | None,
    variables: Sequence[int],
    deadline: Deadline,
) -> Weights:
    """Raises `OutOfTime` at the deadline, but a few weights are always checked."""
    if weights is not None and not isinstance(weights, Mapping):
        raise UsageError(f"weights maps literals to numbers; this is a {type(weights).__name__}")
    given = weights or {}
    if len(given) <= FEW_FACTORS:
        deadline = NO_LIMIT
    exact = dict(zip(engine.check(list(given)), map(_exact, timed(deadline, given.values()))))
    if outside := set(map(abs, exact)).difference(variables):
        raise UsageError(f"variable {min(outside)} has a weight, but {NOT_IN_OVER}")
    scaled, scales = dict[int, int](), []
    for variable in timed(deadline, sorted(set(map(abs, exact)))):
        yes, no = exact.get(variable, 1), exact.get(-variable, 1)
        scale = lcm(yes.denominator, no.denominator)
        scaled[variable] = yes.numerator * (scale // yes.denominator)
        scaled[-variable] = no.numerator * (scale // no.denominator)
        scales.append(scale)
    return Weights(scaled, scales)


def _exact(weight: object) -> Fraction:
    """A float is taken as it prints, so that 0.1 is a tenth."""
    try:
        if isinstance(weight, Rational):
            exact = Fraction(int(weight.numerator), int(weight.denominator))
        else:
            exact = Fraction(str(weight) if isinstance(weight, Real | Decimal) else "")
        if exact >= 0:
            return exact
    except ValueError:
        pass
    raise UsageError(f"a literal's weight is a finite number, 0 or more, not {weight!r:.60}")
