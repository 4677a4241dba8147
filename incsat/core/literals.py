"""Checks on what callers pass in: a bad literal would corrupt or abort the backend."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, ItemsView, Iterable, Iterator, Mapping, ValuesView
from itertools import chain, repeat
from numbers import Integral, Number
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


class ArgumentError(UsageError, TypeError):
    """A slip for which Python itself would raise a `TypeError`."""


class VariableMap(Mapping[Any, T]):
    """From keys to variables, Boolean or integer. Where those are expected, it stands for them."""

    def __init__(self, variables: dict[Hashable, T], name: str | None) -> None:
        self._variables, self.name = variables, name

    def __getitem__(self, key: Hashable) -> T:
        return self._variables[key]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._variables)

    def __len__(self) -> int:
        return len(self._variables)

    def values(self) -> ValuesView[T]:  # The inherited views look every key up again.
        return self._variables.values()

    def items(self) -> ItemsView[Any, T]:
        return self._variables.items()

    def __repr__(self) -> str:
        return f"<{self.name or 'map'}: {len(self):,} variables>"


class Projectable(ABC):
    """Something other than a variable that models can differ on."""

    @abstractmethod
    def value(self, model: Any) -> int: ...

    @abstractmethod
    def _variables(self, engine: Any) -> list[int]:
        """Variables of this engine whose values tell its own apart, and nothing else."""


def is_number(value: object) -> bool:
    return hasattr(value, "__index__") and not hasattr(value, "__len__")  # An array has both.


def as_integer(value: Any, what: str) -> int:
    try:
        if not isinstance(value, bool):
            return index(value)
    except TypeError:
        pass
    cure = ""
    if isinstance(value, bool):
        cure = (
            "; comparing gives no literal: a == 3 is a.exactly(3), a == b is (a - b).exactly(0), "
            "a != b is its negation or s.all_different([a, b]), and sum(lits) <= k is "
            "s.at_most(lits, k)"
        )
    elif isinstance(value, Number) and what in ("a weight", "a factor"):
        cure = "; scale all the numbers to whole ones, as from dollars to cents"
    elif what in _CURES and (value is None or isinstance(value, Projectable)):
        cure = _CURES[what][value is None]
    raise UsageError(f"{what} must be an integer, not {value!r:.60}{cure}")


def one_literal(value: Any, result: str) -> int:
    """What a result is asked about, once it is known to be no counter and no mapping."""
    if isinstance(value, list | tuple | set):
        raise UsageError(f"for several values, write [{result}[x] for x in items], or pass a dict")
    if isinstance(value, str):
        raise UsageError(f"write {result}[x] with the variable or its map, not with {value!r:.60}")
    return as_integer(value, "a literal")


def keys_of(values: Iterable[T], what: str) -> list[T]:
    """The items as Python iterates them, so that a mapping stands for its keys."""
    try:
        iterator = iter(values)
    except TypeError:
        raise UsageError(f"expected an iterable of {what}, not {values!r}") from None
    return list(iterator)


def as_list(values: Iterable[T], what: str) -> list[T]:
    return keys_of(values.values() if type(values) is VariableMap else values, what)


def as_literals(items: Iterable[T], weights: list[int] | None = None) -> list[T]:
    """Like `as_list`, with a warning if a dict's values could have been meant, and not its keys."""
    listed = as_list(items, "literals")
    if type(items) is not VariableMap and isinstance(items, Mapping):
        values = list(items.values())
        could_be_meant = any(isinstance(v, Integral | Projectable | list) for v in values)
        if (
            could_be_meant
            and all(isinstance(key, Integral) for key in listed)
            and values != weights
        ):
            warn(
                "a dict's keys are taken as the literals; pass d.values() or d.keys() to say which "
                "you mean, or weights=d.values() if the values weigh the keys"
            )
    return listed


def as_clauses(answer: Iterable[Iterable[int]] | None) -> list[list[int]]:
    """What a lazy constraint returned."""
    clauses = as_list(() if answer is None else answer, "clauses")
    if any(isinstance(clause, Integral) for clause in clauses):
        raise UsageError("a lazy constraint returns a list of clauses; for one, return [clause]")
    return list(map(as_literals, clauses))


def weighed(items: Iterable[T], weights: Iterable[int] | None) -> tuple[list[T], list[int]]:
    """The items, still to be checked, and a checked weight for each: 1 if none are given."""
    if weights is None:
        listed = as_literals(items)
        return listed, [1] * len(listed)
    if isinstance(weights, Mapping):
        raise UsageError("weights go in the order of the literals; pass the dict's values")
    checked = [as_integer(weight, "a weight") for weight in as_list(weights, "weights")]
    listed = as_literals(items, checked)
    if len(checked) != len(listed):
        raise UsageError(f"{len(listed)} items need as many weights, not {len(checked)}")
    return listed, checked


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
    copy = literals.copy() if type(literals) is list else as_literals(literals)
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


def checked_projection(over: Iterable[Any], issued: bytearray, engine: Any) -> tuple[int, ...]:
    literals: list[int] = []
    for item in as_literals(over):
        is_compound = type(item) is not int and isinstance(item, Projectable)
        literals += item._variables(engine) if is_compound else [item]
    literals = checked_literals(literals, issued)
    if any(engine.stated().is_boolean(-literal) for literal in literals if literal < 0):
        warn(
            "`over` lists the variables to look at, and ignores their signs; "
            "to fix their values, pass them as assumptions=..."
        )
    return tuple(dict.fromkeys(map(abs, literals)))
