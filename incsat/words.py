"""Numbers and lists of any size as text. `str` and `int` refuse more than 4,300 digits."""

from collections.abc import Sequence

_SHOWN_ITEMS = 12
_SHOWN_BITS = 140
_DIRECT_BITS = 2000  # A direct conversion takes quadratic time, so longer numbers are halved.


def from_digits(digits: str) -> int:
    if len(digits) <= _DIRECT_BITS // 4:
        return int(digits)
    half = len(digits) // 2
    return int(from_digits(digits[:-half]) * 10**half + from_digits(digits[-half:]))


def as_digits(number: int) -> str:
    if number.bit_length() <= _DIRECT_BITS:
        return str(number)
    from decimal import MAX_EMAX, MAX_PREC, Decimal, localcontext

    def converted(part: int) -> Decimal:
        if (half := part.bit_length() // 2) < _DIRECT_BITS:
            return Decimal(part)
        return converted(part >> half) * Decimal(2) ** half + converted(part & (1 << half) - 1)

    with localcontext(prec=MAX_PREC, Emax=MAX_EMAX):
        return str(converted(number))


def storable(number: int) -> int | str:
    """For JSON, whose writer may refuse a long number."""
    return number if number.bit_length() <= _DIRECT_BITS else hex(number)


def brief(number: int) -> str:
    """A number for a message: in full up to about 40 digits, and approximate beyond."""
    if number.bit_length() <= _SHOWN_BITS:
        return str(number)
    from decimal import Decimal

    return f"about {Decimal(as_digits(number)):.6e}"


def abridged(items: Sequence[object]) -> str:
    """The first few items, parted by commas."""
    words = list(map(repr, items[:_SHOWN_ITEMS]))
    if len(items) > _SHOWN_ITEMS:
        words.append(f"... {len(items) - _SHOWN_ITEMS:,} more")
    return ", ".join(words)


def counted(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number} {noun}s"
