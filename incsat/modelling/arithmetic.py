"""Products, quotients and remainders.

A product is multiplied out: (1 + x + 2y)(3z) = 3z + 3(x and z) + 6(y and z). So it is a plain sum
of gates, which the optimiser, the relaxation and the counters all read as any other. Its factors
are spelt in unary while that needs few gates, and else in binary, as in long multiplication.
A quotient is read off a number in unary, and else found by long division.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import Literal, NamedTuple

from incsat.core.engine import Engine
from incsat.encodings.circuit import FALSE, TRUE
from incsat.encodings.sums import Unary
from incsat.errors import UsageError
from incsat.modelling.gates import both, xor
from incsat.modelling.number import Number, binary, digits_above, few_values, fixed, unary
from incsat.modelling.selection import cases_of, select
from incsat.modelling.summation import Summation, once

_UNARY_CLAUSES = 30_000  # To give every value of an operand a literal. An adder is much smaller.
_NARROW_RANGE = 16  # So few values get literals even from an adder.
_UNARY_GATES = 2500  # A product that needs more has a factor spelt in binary instead.
_UNARY_PAIRS = 70_000  # Of values. Up to so many, bounds on a product go straight to its factors.
_MAX_NESTED_PRODUCTS = 20  # Such bounds are defined recursively.
MAX_DIGIT_PAIRS = 100_000  # Each costs about twenty clauses.


class _Spelling(NamedTuple):
    """A number as a constant, and the weights of the true terms. These may have either sign.

    Of `cases` just one is true. Each of the `rungs` of a number in unary implies the one before.
    """

    terms: Sequence[tuple[int, int]]
    constant: int
    shape: Literal["cases", "rungs", "any"] = "any"


@once
def product(engine: Engine, a: Number, b: Number) -> Number:
    for first, second in ((a, b), (b, a)):
        if first.lowest == first.highest:
            return second.scaled(first.lowest)
    a_values, b_values = _values(a), _values(b)
    corners = [x * y for x in (a.lowest, a.highest) for y in (b.lowest, b.highest)]
    limits = (max(0, min(corners)) if a == b else min(corners)), max(corners)
    if a == b and a_values:
        return _mapped(a, a_values, lambda value: value * value)
    if not a_values and not b_values and min(a.lowest, b.lowest) < 0:
        return _by_magnitudes(a, b)._replace(lowest=limits[0], highest=limits[1])

    terms, constant, _ = _multiplied_out(engine, *_spellings([(a, a_values), (b, b_values)]))
    summation = Summation(engine, terms, "binary")
    constant += summation.offset
    if a_values and b_values and len(a_values) * len(b_values) <= _UNARY_PAIRS:
        factors = [(_shallow(n, values), values) for n, values in ((a, a_values), (b, b_values))]
        circuit = _Product(factors, constant, summation.total)
        summation = Summation(engine, summation.terms, "auto", circuit)
    return Number(summation, 1, constant, *limits)


@once
def quotient(engine: Engine, a: Number, k: int) -> Number:
    if a.lowest // k == a.highest // k:
        return fixed(engine, a.lowest // k)
    if values := _values(a):
        return _mapped(a, values, lambda value: value // k)
    return _long_division(engine, a, k)[0]


@once
def remainder(engine: Engine, a: Number, k: int) -> Number:
    if a.lowest // k == a.highest // k:
        return a.scaled(1, a.lowest % k - a.lowest)
    if values := _values(a):
        return _mapped(a, values, lambda value: value % k)
    return _long_division(engine, a, k)[1]


def _values(number: Number) -> list[int]:
    """Those that it may take, rising; none if they are too many to have a literal each."""
    if ranges := few_values([number], _UNARY_CLAUSES):
        return sorted(ranges[0])
    is_narrow = number.highest - number.lowest < _NARROW_RANGE
    return list(range(number.lowest, number.highest + 1)) if is_narrow else []


def _mapped(number: Number, values: list[int], function: Callable[[int], int]) -> Number:
    engine, images = number.engine, list(map(function, values))
    if images == sorted(images):  # Then it needs no gate.
        starts = {image: next(run) for image, run in groupby(values, function)}
        return unary(engine, list(map(number.at_least, list(starts.values())[1:])), list(starts))
    cases = cases_of(engine, number)
    return select(engine, tuple([(cases[v], fixed(engine, function(v))) for v in values]))


def _by_magnitudes(a: Number, b: Number) -> Number:
    """A wide product with the signs set aside. Its leading zeros then show in its factors."""
    engine, signs = a.engine, [a.at_most(-1), b.at_most(-1)]
    sizes = [
        _negated_if(sign, n)._replace(lowest=0, highest=max(-n.lowest, n.highest))
        for sign, n in zip(signs, (a, b))
    ]
    size = product(engine, *sizes)
    if a == b:
        return size
    digits = digits_above(engine, 0, size)
    return _negated_if(xor(engine, signs), binary(engine, digits, 0, (0, size.highest)))


def _negated_if(condition: int, number: Number) -> Number:
    engine, negated = number.engine, number.scaled(-1)
    if abs(condition) == engine.true:
        return negated if condition > 0 else number
    return select(engine, ((condition, negated), (-condition, number)))


def _spellings(factors: list[tuple[Number, list[int]]]) -> list[_Spelling]:
    """Of two factors, each given with its few values. The longer turns binary first."""
    lengths = [len(n.summation.cases or values or n.summation.terms) for n, values in factors]
    widths = [(n.highest - n.lowest).bit_length() for n, _ in factors]
    sizes = lengths.copy()
    for side in sorted((0, 1), key=lengths.__getitem__, reverse=True):
        if sizes[0] * sizes[1] > _UNARY_GATES:
            sizes[side] = min(lengths[side], widths[side])
    _check_size("a product", *sizes)
    return [
        _in_binary(number) if size < length else _in_own_terms(number, values)
        for (number, values), size, length in zip(factors, sizes, lengths)
    ]


def _in_own_terms(number: Number, values: list[int]) -> _Spelling:
    summation, factor, constant, _, _ = number
    if summation.cases:
        # A price and a worth that one index picks then share their gates, and the relaxation
        # sees that what is gained must be paid for.
        cases = [(case, constant + factor * step) for case, step in summation.cases]
        return _Spelling(cases, 0, "cases")
    if 0 < len(values) <= len(summation.terms) + 1:
        steps = [(number.at_least(high), high - low) for low, high in pairwise(values)]
        return _Spelling(steps, values[0], "rungs")
    terms, offset = number.linear_form()
    return _Spelling(terms, offset) if offset == number.lowest else _in_binary(number)


def _in_binary(number: Number) -> _Spelling:
    digits = digits_above(number.engine, number.lowest, number)
    return _Spelling([(digit, 1 << place) for place, digit in enumerate(digits)], number.lowest)


def _multiplied_out(engine: Engine, a: _Spelling, b: _Spelling) -> _Spelling:
    if (a.shape, b.shape) == ("rungs", "cases"):
        a, b = b, a
    # A case's gate for a rung may as well rest on its gate for the rung before. The relaxation then
    # sees one amount for each case, and not many gates that could stand in for each other.
    is_chained = (a.shape, b.shape) == ("cases", "rungs")
    weights = defaultdict[int, int](int)
    for x, i in [*a.terms, (engine.true, a.constant)]:
        if not i:
            continue
        gate = x
        for y, j in b.terms:
            if j:
                gate = both(engine, gate if is_chained else x, y)
                weights[gate] += i * j
        if b.constant:
            weights[x] += i * b.constant
    weights.pop(-engine.true, None)
    constant = weights.pop(engine.true, 0)
    return _Spelling([(gate, weight) for gate, weight in weights.items() if weight], constant)


def _shallow(number: Number, values: list[int]) -> Number:
    """The same number, with all its bounds defined now if they lie too deep for later."""
    return number if _depth(number) < _MAX_NESTED_PRODUCTS else _mapped(number, values, int)


def _depth(number: Number) -> int:
    return number.summation.tree.depth if number.summation.tree else 0


class _Product(Unary):
    """A product less a constant, whose bounds are defined by those of its factors.

    If b is never negative: a >= 3 and 3b >= k give ab >= k, and a <= 3 and 3b < k give ab < k.
    Otherwise each needs a = 3.
    """

    def __init__(self, factors: list[tuple[Number, list[int]]], constant: int, total: int) -> None:
        # The second should never be negative, and else have the more values.
        a, b = sorted(factors, key=lambda factor: (factor[0].lowest >= 0, len(factor[1])))
        (self._a, self._a_values), (self._b, b_values) = a, b
        self._constant = constant
        products = {x * y - constant for x in self._a_values for y in b_values}
        products = {value for value in products if 0 <= value <= total}
        self._least, self._most = min(products), max(products)
        # Its terms may seem to range further, and a sum that holds it expects the same ends.
        super().__init__(sorted({0, *products, total}), 1 + max(_depth(self._a), _depth(self._b)))

    def _define(self, k: int) -> int:
        if not self._least < k <= self._most:
            return TRUE if k <= self._least else FALSE
        engine = self._a.engine
        rules = list(self._rules(k + self._constant))  # Their literals must be older than the gate.
        reached = engine.new_var()
        for holds, conditions in rules:
            if -engine.true not in conditions:
                others = [-literal for literal in conditions if literal != engine.true]
                engine.add([reached if holds else -reached, *others])
        return reached

    def _rules(self, k: int) -> Iterator[tuple[bool, list[int]]]:
        """Whether the product reaches `k`, where some literals are all true."""
        a, b = self._a, self._b
        for value in self._a_values:
            is_enough = b.scaled(value).at_least(k)
            high, low = [a.at_least(value)], [a.at_most(value)]
            if b.lowest < 0:
                high = low = high + low
            yield True, [*high, is_enough]
            yield False, [*low, -is_enough]


@once
def _long_division(engine: Engine, a: Number, k: int) -> tuple[Number, Number]:
    """The quotient and the remainder. Each step brings a digit down, and takes k off if it can."""
    least_quotient = a.lowest // k
    digits, width = digits_above(engine, least_quotient * k, a), (k - 1).bit_length()
    if k == 1 << width:
        whole, rest = digits[width:], digits[:width]
    else:
        _check_size("a quotient", len(digits), width)
        whole, rest = [], digits[len(digits) - width + 1 :]
        for digit in reversed(digits[: len(digits) - width + 1]):
            part = [(x, 1 << place) for place, x in enumerate([digit, *rest])]
            fits = Summation(engine, part, "binary").at_least(k)
            # To add 2**width - k is to take k off, as far as the lower digits show.
            rest = Summation(engine, [*part[:width], (fits, (1 << width) - k)], "binary").digits()
            whole, rest = [fits, *whole], rest[:width]
    limits = a.lowest // k, a.highest // k
    return binary(engine, whole, least_quotient, limits), binary(engine, rest, 0, (0, k - 1))


def _check_size(what: str, first: int, second: int) -> None:
    if first * second > MAX_DIGIT_PAIRS:
        raise UsageError(
            f"{what} of numbers with {first:,} and {second:,} binary digits would pair more than "
            f"{MAX_DIGIT_PAIRS:,} of them; use narrower ranges"
        )
