"""How the models of a diagram spread over the values of a sum, in one pass.

If each term weighs x to the power of what it adds, all the models weigh a polynomial in x. Two
free terms of weights 1 and 2 give (1 + x)(1 + x^2) = 1 + x + x^2 + x^3. With x = 256 that is the
integer 0x01010101, whose bytes are the answer, so a pass over plain integers finds it.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from math import gcd
from typing import Any

from attrs import define, frozen

from incsat.core.constraints import Terms, Truth, weight_of
from incsat.core.engine import Engine
from incsat.core.linear import with_positive_weights
from incsat.deadline import Deadline, check_time
from incsat.diagrams.components.dnnf import BITS_IN_A_WORK
from incsat.diagrams.diagram import Diagram
from incsat.diagrams.resources import max_bytes
from incsat.modelling.counter import Counter, checked, linear_form, normal_form
from incsat.turns import Steps

_MAX_DENSE_BYTES = 2**16  # Longer integers multiply too slowly for a time limit.
_MAX_VALUES = 2**22
_TERM_BYTES = 120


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
        terms, offset = with_positive_weights(digits)
        return cls(terms, constant + offset)

    @property
    def variables(self) -> Sequence[int]:
        return list(dict.fromkeys(abs(literal) for literal, _ in self.terms))

    def value(self, is_true: Truth) -> int:
        return self.offset + weight_of(self.terms, is_true)

    def follows_from(self, variables: Sequence[int], engine: Engine) -> bool:
        """Whether definitions alone make each term a function of the variables."""
        decided = set(variables)
        for gate, meaning in engine.stated().cone(self.variables).items():
            if meaning.IS_FUNCTION and decided.issuperset(map(abs, meaning.inputs)):
                decided.add(abs(gate))
        return decided.issuperset(self.variables)


def distribution(
    diagram: Diagram, spelling: Spelling, weights: Mapping[int, int], deadline: Deadline
) -> Steps[dict[int, int] | None]:
    """The weight of the models with each value; None if the values are too many."""
    total: int = yield from diagram.weigh(weights)
    unit = gcd(*[weight for _, weight in spelling.terms]) or 1
    span = sum([weight for _, weight in spelling.terms]) // unit
    # Kronecker's substitution: for a large enough x, the polynomial is the digits of one integer.
    size = total.bit_length() // 8 + 1
    room_for_one = min(_MAX_DENSE_BYTES, max_bytes() // max(1, diagram.graph.width))
    is_dense = size * span <= room_for_one
    budget = _Room(max_bytes() // (_TERM_BYTES + size), deadline)
    powers = defaultdict[int, Any](lambda: 1, weights)
    try:
        for literal, weight in spelling.terms:
            power = weight // unit
            if is_dense:
                powers[literal] *= 1 << (8 * size * power)
            else:
                powers[literal] *= _Sparse({power: 1}, budget)
        whole = yield from diagram.weigh(dict(powers))
    except _TooMany:
        return None
    if is_dense:
        digits = whole.to_bytes(size * (span + 1), "little")
        slots = (digits[k * size : (k + 1) * size] for k in range(span + 1))
        found = {k: int.from_bytes(slot, "little") for k, slot in enumerate(slots)}
    else:
        found = _coefficients(whole)
    return {spelling.offset + unit * k: found[k] for k in sorted(found) if found[k]}


class _TooMany(Exception):
    pass


@define
class _Room:
    """One product of polynomials may be long and large, so it looks at this as it goes."""

    room: int  # For terms, in all the polynomials that are alive.
    deadline: Deadline

    def check(self, terms: int) -> None:
        check_time(self.deadline)
        if terms > min(self.room, _MAX_VALUES):
            raise _TooMany


class _Sparse:
    """A polynomial with few of its powers, by their coefficients."""

    def __init__(self, coefficients: dict[int, int], budget: _Room) -> None:
        self.coefficients, self._budget = coefficients, budget
        budget.room -= len(coefficients)

    def __del__(self) -> None:
        self._budget.room += len(self.coefficients)

    def __add__(self, other: "_Sparse | int") -> "_Sparse":
        total = defaultdict(int, self.coefficients)
        for power, coefficient in _coefficients(other).items():
            total[power] += coefficient
        self._budget.check(len(total))
        return _Sparse(total, self._budget)

    def __mul__(self, other: "_Sparse | int") -> "_Sparse":
        total = defaultdict[int, int](int)
        shorter, longer = sorted([self.coefficients, _coefficients(other)], key=len)
        for i, a in shorter.items():
            for j, b in longer.items():
                total[i + j] += a * b
            self._budget.check(len(total))
        return _Sparse(total, self._budget)

    __radd__, __rmul__ = __add__, __mul__

    def bit_length(self) -> int:
        """As much as an integer that is as slow to work with."""
        return BITS_IN_A_WORK * len(self.coefficients)


def _coefficients(value: _Sparse | int) -> dict[int, int]:
    if isinstance(value, _Sparse):
        return value.coefficients
    return {0: value} if value else {}
