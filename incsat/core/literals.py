"""Checks on what callers pass in: a bad literal would corrupt or abort the backend."""

from collections.abc import Iterable
from operator import index
from typing import Any, TypeVar

from incsat.errors import UsageError

T = TypeVar("T")


def as_integer(value: Any, what: str) -> int:
    try:
        if not isinstance(value, bool):
            return index(value)
    except TypeError:
        pass
    raise UsageError(f"{what} must be an integer, not {value!r}")


def as_list(values: Iterable[T], what: str) -> list[T]:
    try:
        iterator = iter(values)
    except TypeError:
        raise UsageError(f"expected an iterable of {what}, not {values!r}") from None
    return list(iterator)


def checked_literals(literals: Iterable[int], issued: bytearray) -> list[int]:
    """A private list of plain integers, each of a variable that is marked in `issued`."""
    copy = literals.copy() if type(literals) is list else as_list(literals, "literals")
    try:
        for lit in copy:
            if type(lit) is not int or not issued[abs(lit)]:
                break
        else:
            return copy
    except IndexError:
        pass
    copy = [as_integer(lit, "a literal") for lit in copy]
    for lit in copy:
        if lit == 0:
            raise UsageError("0 is not a literal")
        if abs(lit) >= len(issued) or not issued[abs(lit)]:
            raise UsageError(f"variable {abs(lit)} was not allocated; get it from new_var()")
    return copy
