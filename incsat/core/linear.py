"""The three ways to rewrite a linear sum of literals. Every normal form of one is made of them.

All rest on `not x` being `1 - x`. Take 4 x + 6 (not y) >= 5, where x is variable 1 and y is 2:

>>> on_variables([(1, 4), (-2, 6)])  # The sum is 4 x - 6 y + 6,
({1: 4, 2: -6}, 6)
>>> with_positive_weights([(1, 4), (2, -6)])  # and 4 x - 6 y is 4 x + 6 (not y) - 6.
([(1, 4), (-2, 6)], -6)
>>> in_lowest_terms([(1, 4), (-2, 6)], 5, 10)  # The constraint is 2 x + 3 (not y) >= 3.
([(1, 2), (-2, 3)], 3, 5)

Here a weight may have either sign.
"""

from math import gcd

from incsat.core.constraints import Terms


def on_variables(terms: Terms) -> tuple[dict[int, int], int]:
    """The coefficient of each variable, in the order of their first terms, and a constant."""
    coefficients: dict[int, int] = {}
    constant = 0
    for literal, weight in terms:
        if literal > 0:
            coefficients[literal] = coefficients.get(literal, 0) + weight
        else:
            coefficients[-literal] = coefficients.get(-literal, 0) - weight
            constant += weight
    return coefficients, constant


def with_positive_weights(terms: Terms) -> tuple[Terms, int]:
    """The terms that weigh anything, in their order, and a constant."""
    positive = [(x, weight) if weight > 0 else (-x, -weight) for x, weight in terms if weight]
    return positive, sum([weight for _, weight in terms if weight < 0])


def in_lowest_terms(terms: Terms, low: int, high: int) -> tuple[Terms, int, int]:
    """Divide a sum by the common factor of its weights. Its limits are rounded inwards."""
    unit = gcd(*[weight for _, weight in terms])
    if unit <= 1:
        return terms, low, high
    return [(x, weight // unit) for x, weight in terms], -(-low // unit), high // unit
