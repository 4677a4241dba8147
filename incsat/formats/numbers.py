"""Weights as text, without rounding."""

import re
from typing import TYPE_CHECKING

from incsat.words import as_digits

if TYPE_CHECKING:
    from fractions import Fraction

MAX_DIGITS = 4000
DIGITS = f"[0-9]{{1,{MAX_DIGITS}}}"

_DECIMAL = rf"(?:{DIGITS}\.?|(?:{DIGITS})?\.{DIGITS})(?:[eE](?P<exponent>[+-]?[0-9]{{1,4}}))?"
_WEIGHT = rf"[+-]?(?:{_DECIMAL}|{DIGITS}/(?!0+$){DIGITS})"


def exact(word: str) -> "Fraction | None":
    """The value of a word like 3, 0.25, 1e-5 or 1/3, or None if it is no such number."""
    from fractions import Fraction

    match = re.fullmatch(_WEIGHT, word)
    return Fraction(word) if match and abs(int(match["exponent"] or 0)) <= MAX_DIGITS else None


def whole_if_possible(number: "int | Fraction") -> "int | Fraction":
    return number.numerator if number.denominator == 1 else number


def unscaled(weight: int, scale: int) -> "int | Fraction":
    if weight % scale == 0:
        return weight // scale
    from fractions import Fraction

    return Fraction(weight, scale)


def as_text(number: "int | Fraction") -> str:
    """An integer, a decimal if that ends, or else a fraction."""
    sign = "-" if number < 0 else ""
    size, denominator = abs(number.numerator), number.denominator
    if denominator == 1:
        return sign + as_digits(size)
    places = denominator.bit_length()  # A decimal that ends has no more places than this.
    shifted, rest = divmod(size * 10**places, denominator)
    if rest:
        return f"{sign}{as_digits(size)}/{as_digits(denominator)}"
    digits = as_digits(shifted).zfill(places + 1)
    return f"{sign}{digits[:-places]}.{digits[-places:].rstrip('0')}"
