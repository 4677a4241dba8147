"""How the models of a diagram spread over the values of a sum, in one pass.

If each term weighs x to the power of what it adds, all the models weigh a polynomial in x.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from math import gcd
from typing import Any

from attrs import frozen

from incsat.core.constraints import Terms
from incsat.core.engine import Engine
from incsat.diagrams.diagram import Diagram
from incsat.modelling.counter import Counter, checked, linear_form, normal_form
from incsat.turns import Steps

_MAX_DENSE_SPAN = 2**14
_MAX_VALUES = 2**22


@frozen
class Spelling:
    """A counter's value as `offset` and the positive weights of the true `terms`."""

    terms: Terms
    offset: int

    @classmethod
    def by_terms(cls, counter: Counter, engine: Engine) -> "Spelling":
        return cls(*linear_form(counter, engine))

    @classmethod
    def by_code(cls, counter: Counter, engine: Engine) -> "Spelling":
        """In the variables that stand for the counter in `over`."""
        is_code = normal_form(checked(counter, engine))[0].is_code
        return (cls.by_terms if is_code else cls.by_digits)(counter, engine)

    @classmethod
    def by_digits(cls, counter: Counter, engine: Engine) -> "Spelling":
        summation, factor, constant = normal_form(checked(counter, engine))
        digits = [(digit, factor << place) for place, digit in enumerate(summation.digits())]
        terms = [(x, weight) if weight > 0 else (-x, -weight) for x, weight in digits]
        return cls(terms, constant + sum([min(0, weight) for _, weight in digits]))

    @property
    def variables(self) -> Sequence[int]:
        return list(dict.fromkeys(abs(literal) for literal, _ in self.terms))


def distribution(
    diagram: Diagram, spelling: Spelling, weights: Mapping[int, int], max_bytes: int
) -> Steps[dict[int, int] | None]:
    """The weight of the models with each value; None if the values are too many."""
    total: int = yield from diagram.weigh(weights)
    unit = gcd(*[weight for _, weight in spelling.terms]) or 1
    span = sum([weight for _, weight in spelling.terms]) // unit
    # Kronecker's substitution: for a large enough x, the polynomial is the digits of one integer.
    size, is_dense = total.bit_length() // 8 + 1, span <= _MAX_DENSE_SPAN
    if is_dense and diagram.graph.width * size * span > max_bytes:
        return None
    if min(span, total, 2 ** len(spelling.terms)) > _MAX_VALUES:
        return None
    powers = defaultdict[int, Any](lambda: 1, weights)
    for literal, weight in spelling.terms:
        power = weight // unit
        powers[literal] *= 1 << 8 * size * power if is_dense else _Polynomial({power: 1})
    whole = yield from diagram.weigh(dict(powers))
    if is_dense:
        digits = whole.to_bytes(size * (span + 1), "little")
        slots = (digits[k * size : (k + 1) * size] for k in range(span + 1))
        found = {k: int.from_bytes(slot, "little") for k, slot in enumerate(slots)}
    else:
        found = _coefficients(whole)
    return {spelling.offset + unit * k: found[k] for k in sorted(found) if found[k]}


@frozen(eq=False)
class _Polynomial:
    """One with few of its powers, by their coefficients."""

    coefficients: dict[int, int]

    def __add__(self, other: "_Polynomial | int") -> "_Polynomial":
        total = defaultdict(int, self.coefficients)
        for power, coefficient in _coefficients(other).items():
            total[power] += coefficient
        return _Polynomial(total)

    def __mul__(self, other: "_Polynomial | int") -> "_Polynomial":
        total = defaultdict[int, int](int)
        for i, a in _coefficients(other).items():
            for j, b in self.coefficients.items():
                total[i + j] += a * b
        return _Polynomial(total)

    __radd__, __rmul__ = __add__, __mul__

    def bit_length(self) -> int:
        """As much as an integer that is as slow to work with."""
        return 256 * len(self.coefficients)


def _coefficients(value: _Polynomial | int) -> dict[int, int]:
    if isinstance(value, _Polynomial):
        return value.coefficients
    return {0: value} if value else {}
