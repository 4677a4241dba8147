"""A counter in its normal form, and the two ways to spell one out: in unary and in binary.

With x, y, z for "at least 2", "at least 3" and "at least 7", the values 1, 2, 3, 7 are
1 + x + y + 4z in unary, which is the order encoding. That propagates far better than binary, but
costs a literal for each value.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from incsat.core.engine import Engine
from incsat.encodings.sums import Ordered, Sum
from incsat.modelling.gates import any_of
from incsat.modelling.summation import Summation, once

_UNARY_CLAUSES = 600_000  # Roughly, to give every value of all the operands a literal.
_CODE_CLAUSES = 3  # For each value of a number that is already in unary.


class Number(NamedTuple):
    """A summation times a nonzero factor, plus a constant. Models keep it within the limits."""

    summation: Summation
    factor: int
    constant: int
    lowest: int
    highest: int

    @property
    def engine(self) -> Engine:
        return self.summation.engine

    def at_least(self, k: int) -> int:
        summation, factor, constant, lowest, highest = self
        if not lowest < k <= highest:
            return self.engine.true if k <= lowest else -self.engine.true
        if factor > 0:
            return summation.at_least(-((constant - k) // factor))
        return -summation.at_least((constant - k) // -factor + 1)

    def at_most(self, k: int) -> int:
        return -self.at_least(k + 1)

    def exactly(self, k: int) -> int:
        return -any_of(self.engine, [self.at_most(k - 1), self.at_least(k + 1)])

    def scaled(self, factor: int, shift: int = 0) -> Number:
        """This times `factor`, plus `shift`."""
        if not factor:
            return fixed(self.engine, shift)
        low, high = sorted((factor * self.lowest + shift, factor * self.highest + shift))
        return Number(
            self.summation, factor * self.factor, factor * self.constant + shift, low, high
        )

    def linear_form(self) -> tuple[list[tuple[int, int]], int]:
        """(literal, positive weight) terms and an offset, which add up to it."""
        if self.factor == 1:
            return self.summation.terms, self.constant
        scaled = Summation(self.engine, [(self.summation, self.factor)], "auto")
        return scaled.terms, self.constant + scaled.offset


@once
def fixed(engine: Engine, value: int) -> Number:
    return unary(engine, [], [value])


def unary(engine: Engine, reached: list[int], values: Sequence[int]) -> Number:
    """A number of these rising values, given a literal for reaching each but the first."""
    steps = [(lit, high - low) for lit, (low, high) in zip(reached, pairwise(values))]
    circuit = Ordered(reached, [value - values[0] for value in values])
    summation = Summation(engine, steps, "auto", circuit, is_code=True)
    return Number(summation, 1, values[0], values[0], values[-1])


def binary(
    engine: Engine,
    digits: list[int],
    base: int,
    limits: tuple[int, int],
    circuit: Sum | None = None,
) -> Number:
    """`base` plus what these digits spell, lowest first."""
    terms = [(digit, 1 << place) for place, digit in enumerate(digits)]
    return Number(Summation(engine, terms, "binary", circuit, is_code=True), 1, base, *limits)


def few_values(numbers: Sequence[Number], clauses: int | None = None) -> list[list[int]] | None:
    """The values that each may take, unless literals for them all would need more `clauses`."""
    ranges, clauses = [], _UNARY_CLAUSES if clauses is None else clauses
    for summation, factor, constant, lowest, highest in numbers:
        if summation.total and not summation.tree:
            return None
        steps = summation.tree.values if summation.tree else [0]
        clauses -= len(steps) * (_CODE_CLAUSES if summation.is_code else len(steps))
        if clauses < 0:
            return None
        values = (constant + factor * step for step in steps)
        ranges.append([value for value in values if lowest <= value <= highest])
    return ranges


def in_binary(numbers: Sequence[Number]) -> tuple[int, list[list[int]]]:
    """A base, and equally many digits for what each number has above it."""
    base = min(number.linear_form()[1] for number in numbers)
    width = (max(number.highest for number in numbers) - base).bit_length()
    return base, [_digits(number, base, width) for number in numbers]


@once
def digits_above(engine: Engine, base: int, number: Number) -> list[int]:
    """The binary digits of a number less a base, which it never falls below. Lowest first."""
    return _digits(number, base, (number.highest - base).bit_length())


def _digits(number: Number, base: int, width: int) -> list[int]:
    (terms, offset), true = number.linear_form(), number.engine.true
    shift = (offset - base) % (1 << width)  # To add it is to subtract, as far as the digits show.
    shifted = [*terms, (true, shift)] if shift else terms
    return (Summation(number.engine, shifted, "binary").digits() + [-true] * width)[:width]
