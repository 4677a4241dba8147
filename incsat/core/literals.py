"""Checks on what callers pass in: a bad literal would corrupt or abort the backend."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, ItemsView, Iterable, Iterator, Mapping, ValuesView
from itertools import chain, repeat
from numbers import Number
from operator import index
from typing import Any, TypeVar

from incsat.errors import UsageError, warn
from incsat.words import brief

T = TypeVar("T")

_CURES = {  # For a counter, and for None.
    "a literal": (
        "; a counter has bounds, such as at_most(k), and a value(model)",
        "; a constraint gives no literal, but s.counter(lits).at_most(k) does",
    ),
    "a bound": ("; to compare two counters, write (a - b).at_most(0)", ""),
}


class VariableMap(Mapping[Any, int]):
    """From keys to variables. Where literals are expected, it stands for its variables."""

    def __init__(self, variables: dict[Hashable, int], name: str | None) -> None:
        self._variables, self.name = variables, name

    def __getitem__(self, key: Hashable) -> int:
        return self._variables[key]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._variables)

    def __len__(self) -> int:
        return len(self._variables)

    def values(self) -> ValuesView[int]:  # The inherited views look every key up again.
        return self._variables.values()

    def items(self) -> ItemsView[Any, int]:
        return self._variables.items()

    def __repr__(self) -> str:
        return f"<{self.name or 'map'}: {len(self):,} variables>"


class Projectable(ABC):
    """Something other than a variable that models can differ on."""

    @abstractmethod
    def _variables(self, engine: Any) -> list[int]:
        """Variables of this engine whose values tell its own apart, and nothing else."""


def as_integer(value: Any, what: str) -> int:
    try:
        if not isinstance(value, bool):
            return index(value)
    except TypeError:
        pass
    cure = ""
    if isinstance(value, bool):
        cure = "; comparing gives no literal: use s.at_most(lits, k), or counter.exactly(k)"
    elif isinstance(value, Number) and what in ("a weight", "a factor"):
        cure = "; scale all the numbers to whole ones, as from dollars to cents"
    elif what in _CURES and (value is None or isinstance(value, Projectable)):
        cure = _CURES[what][value is None]
    raise UsageError(f"{what} must be an integer, not {value!r:.60}{cure}")


def as_list(values: Iterable[T], what: str) -> list[T]:
    try:
        iterator: Iterator[Any] = iter(values.values() if type(values) is VariableMap else values)
    except TypeError:
        raise UsageError(f"expected an iterable of {what}, not {values!r}") from None
    return list(iterator)


def checked_weights(weights: Iterable[int], count: int) -> list[int]:
    if isinstance(weights, Mapping):
        raise UsageError("weights go in the order of the literals; pass the dict's values")
    checked = [as_integer(weight, "a weight") for weight in as_list(weights, "weights")]
    if len(checked) != count:
        raise UsageError(f"{count} items need as many weights, not {len(checked)}")
    return checked


def checked_batch(clauses: list[Any], issued: bytearray) -> list[int] | None:
    """The clauses in one list, each ended by 0; or None if they need a check one by one."""
    if not set(map(type, clauses)) <= {list, tuple}:
        return None
    flat = list(chain.from_iterable(chain.from_iterable(zip(clauses, repeat((0,))))))
    if set(map(type, flat)) != {int} or flat.count(0) != len(clauses):
        return None
    variables = set(map(abs, set(flat))) - {0}
    is_known = max(variables, default=0) < len(issued) and all(map(issued.__getitem__, variables))
    return flat if is_known else None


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
    if any(isinstance(lit, list | tuple) for lit in copy):  # Too deep, perhaps, even to print.
        raise UsageError("a literal must be an integer, not a list or a tuple")
    copy = [as_integer(lit, "a literal") for lit in copy]
    for lit in copy:
        if lit == 0:
            raise UsageError("0 is not a literal")
        if abs(lit) >= len(issued) or not issued[abs(lit)]:
            cure = "get it from new_var()"
            if 0 < ~lit < len(issued) and issued[~lit]:
                cure += f"; to negate variable {~lit}, write -x, not ~x"
            raise UsageError(f"variable {brief(abs(lit))} was not allocated; {cure}")
    return copy


def checked_projection(over: Iterable[Any], issued: bytearray, engine: object) -> tuple[int, ...]:
    literals: list[int] = []
    for item in as_list(over, "literals"):
        is_compound = type(item) is not int and isinstance(item, Projectable)
        literals += item._variables(engine) if is_compound else [item]
    literals = checked_literals(literals, issued)
    if min(literals, default=0) < 0:
        warn(
            "`over` lists the variables to look at, and ignores their signs; "
            "to fix their values, pass them as assumptions=..."
        )
    return tuple(dict.fromkeys(map(abs, literals)))
