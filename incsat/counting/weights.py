"""The weights of literals, as integers."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from math import lcm, prod
from numbers import Rational, Real

from attrs import frozen

from incsat.core.engine import Engine
from incsat.core.results import Model
from incsat.errors import UsageError

NOT_IN_OVER = (
    "is not among those of `over`; if it is a gate or a counter's bound, add that literal to `over`"
)

Number = int | float | Fraction | Decimal


@frozen
class Weights:
    """With `scaled`, each model weighs `scale` times too much."""

    scaled: Mapping[int, int]
    scale: int

    def of(self, model: Model) -> int:
        return prod([weight for literal, weight in self.scaled.items() if model[literal]])


def checked_weights(
    engine: Engine, weights: Mapping[int, Number] | None, variables: Sequence[int]
) -> Weights:
    if weights is not None and not isinstance(weights, Mapping):
        raise UsageError(f"weights maps literals to numbers; this is a {type(weights).__name__}")
    given = weights or {}
    exact = dict(zip(engine.check(list(given)), map(_exact, given.values())))
    if outside := set(map(abs, exact)).difference(variables):
        raise UsageError(f"variable {min(outside)} has a weight, but {NOT_IN_OVER}")
    scaled, scales = dict[int, int](), []
    for variable in sorted(set(map(abs, exact))):
        pair = {literal: exact.get(literal, Fraction(1)) for literal in (variable, -variable)}
        scales.append(lcm(*(weight.denominator for weight in pair.values())))
        scaled |= {literal: int(weight * scales[-1]) for literal, weight in pair.items()}
    return Weights(scaled, prod(scales))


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
