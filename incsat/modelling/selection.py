"""Numbers that equal one of several others: the greatest, or the one that some case picks.

A *case* is a literal. Just one of a selection's cases is true in each model, as "the index is 0",
"the index is 1" and so on are. For `[7, 3, 5][index]` the result is, in unary:

    at most 3  =  index is 1
    at most 5  =  at most 3, or index is 2
"""

from collections import defaultdict
from collections.abc import Sequence

from incsat.core.engine import Engine
from incsat.encodings.sums import Sum
from incsat.modelling.gates import all_of, any_of, both
from incsat.modelling.number import (
    Number,
    binary,
    digits_above,
    few_values,
    fixed,
    in_binary,
    unary,
)
from incsat.modelling.summation import once

_MAX_NESTED_MAXIMA = 20  # Their bounds are defined recursively.

Option = tuple[int, Number]
"""A case, and the number that it picks."""


def maximum(engine: Engine, numbers: Sequence[Number]) -> Number:
    lowest, highest = max(n.lowest for n in numbers), max(n.highest for n in numbers)
    numbers = [number for number in numbers if number.highest > lowest]
    if (ranges := few_values(numbers)) is not None:
        values = [lowest, *sorted({v for values in ranges for v in values if v > lowest})]
        return unary(engine, [_any_reaches(engine, numbers, v) for v in values[1:]], values)
    base, spelt = in_binary([*numbers, fixed(engine, lowest)])
    digits: list[int] = []
    leading = [engine.true] * len(spelt)  # Equal to the maximum in all higher digits.
    for column in reversed(list(zip(*spelt))):
        ones = [all_of(engine, pair) for pair in zip(leading, column)]
        digits.insert(0, any_of(engine, ones))
        zeros = [all_of(engine, [leads, -digits[0]]) for leads in leading]
        leading = [any_of(engine, pair) for pair in zip(ones, zeros)]
    depth = 1 + max(number.summation.depth for number in numbers)
    circuit = _Maximum(engine, numbers, base, lowest) if depth <= _MAX_NESTED_MAXIMA else None
    result = binary(engine, digits, base, (lowest, highest), circuit)
    result.summation.depth = depth if circuit else 0
    return result


@once
def select(engine: Engine, options: tuple[Option, ...]) -> Number:
    """The number whose case is true."""
    numbers = [number for _, number in options]
    if len(set(numbers)) == 1:
        return numbers[0]
    if (ranges := few_values(numbers)) is not None:
        return _select_in_unary(engine, options, ranges)
    base, spelt = in_binary(numbers)
    digits = [
        any_of(engine, [both(engine, case, digit) for (case, _), digit in zip(options, column)])
        for column in zip(*spelt)
    ]
    for (case, _), own in zip(options, spelt):
        for digit, picked in zip(digits, own):
            engine.add_lemma([-case, -digit, picked])
    limits = min(n.lowest for n in numbers), max(n.highest for n in numbers)
    return binary(engine, digits, base, limits)


def values_of(index: Number) -> Sequence[int]:
    """Those that it may take, as far as is known."""
    ranges = few_values([index])
    return range(index.lowest, index.highest + 1) if ranges is None else ranges[0]


@once
def cases_of(engine: Engine, index: Number) -> dict[int, int]:
    """For each of `values_of(index)`, the literal for taking it."""
    if (ranges := few_values([index])) is not None:
        return {value: index.exactly(value) for value in ranges[0]}
    base = index.lowest
    cases = {base: engine.true}  # By the least value that has the digits seen so far.
    for place, digit in reversed(list(enumerate(digits_above(engine, base, index)))):
        cases = {
            least: both(engine, case, literal)
            for start, case in cases.items()
            for least, literal in ((start, -digit), (start + (1 << place), digit))
            if least <= index.highest
        }
    return cases


def _select_in_unary(engine: Engine, options: Sequence[Option], ranges: list[list[int]]) -> Number:
    givers = defaultdict[int, list[Option]](list)
    for option, own in zip(options, ranges):
        for value in own:
            givers[value].append(option)
    values = sorted(givers)
    reached: list[int] = []
    for value in values:
        # The result's bounds then reach the number that is picked, and rule out cases.
        for case, number in givers[value] if reached else ():
            engine.add_lemma([-case, number.at_most(value - 1), reached[-1]])
        if value < values[-1]:
            ways = [both(engine, case, number.at_most(value)) for case, number in givers[value]]
            reached.append(-any_of(engine, [*ways, *(-before for before in reached[-1:])]))
    if reached:
        engine.add_lemma([-reached[-1], *(case for case, _ in givers[values[-1]])])
    result = unary(engine, reached, values)
    if all(number.lowest == number.highest for _, number in options):
        result.summation.cases = [(case, number.lowest - values[0]) for case, number in options]
    return result


class _Maximum(Sum):
    """Bounds on a binary maximum go straight to its operands, which propagates better."""

    def __init__(self, engine: Engine, numbers: Sequence[Number], base: int, lowest: int) -> None:
        super().__init__(max(number.highest for number in numbers) - base)
        self._engine, self._numbers, self._base, self._lowest = engine, numbers, base, lowest

    def _define(self, k: int) -> int:
        if self._base + k <= self._lowest:
            return self._engine.true
        return _any_reaches(self._engine, self._numbers, self._base + k)


def _any_reaches(engine: Engine, numbers: Sequence[Number], k: int) -> int:
    return any_of(engine, [number.at_least(k) for number in numbers if number.highest >= k])
