"""The product of very many numbers, by a product tree.

One factor after another, a growing product is gone through again for each: quadratic time. The
tree multiplies numbers of equal length, as in (a * b) * (c * d), where Karatsuba's method pays.
"""

from collections.abc import Sequence
from math import prod
from typing import Any

from incsat.turns import Steps

FEW_FACTORS = 256  # So many are multiplied in one step.
_BITS_IN_A_WORK = 32


def product(factors: Sequence[Any]) -> Steps[Any]:
    """Factors other than integers are taken one by one, which suits sparse polynomials best."""
    if len(factors) <= FEW_FACTORS:
        return prod(factors)
    whole = yield from _by_halves([factor for factor in factors if isinstance(factor, int)])
    return prod([factor for factor in factors if not isinstance(factor, int)], start=whole)


def _by_halves(factors: Sequence[int]) -> Steps[int]:
    if len(factors) <= FEW_FACTORS:
        return prod(factors)
    middle = len(factors) // 2
    left = yield from _by_halves(factors[:middle])
    right = yield from _by_halves(factors[middle:])
    yield 1 + (left.bit_length() + right.bit_length()) // _BITS_IN_A_WORK
    return left * right
