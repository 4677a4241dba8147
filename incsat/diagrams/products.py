"""The product of very many numbers."""

from collections.abc import Sequence
from math import prod
from typing import Any

from incsat.turns import Steps

FEW_FACTORS = 256  # So many are multiplied in one step.
_BITS_IN_A_MICROSECOND = 32


def product(factors: Sequence[Any]) -> Steps[Any]:
    """Multiplies by halves. Taking one factor after another would take quadratic time."""
    if len(factors) <= FEW_FACTORS:
        return prod(factors)
    middle = len(factors) // 2
    left = yield from product(factors[:middle])
    right = yield from product(factors[middle:])
    yield 1 + (left.bit_length() + right.bit_length()) // _BITS_IN_A_MICROSECOND
    return left * right
