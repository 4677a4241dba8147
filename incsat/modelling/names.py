"""Words for literals."""

from bisect import bisect_right
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import islice
from operator import attrgetter
from typing import NamedTuple

from attrs import frozen

from incsat.core.constraints import Terms
from incsat.core.kinds.base import Gate
from incsat.core.kinds.threshold import relation
from incsat.core.literals import VariableMap, as_list
from incsat.core.store import MAX_VARIABLES
from incsat.errors import UsageError
from incsat.words import brief

_SHOWN_TERMS = 3
_SHOWN_DEPTH = 2  # Of gates within gates.


@frozen
class _NamedInteger:
    """`low` plus the weights of the true terms, whose variables are consecutive from `first`."""

    first: int
    name: str
    terms: Terms
    low: int
    family: int


class Subject(NamedTuple):
    """A variable, or a whole integer. Those made by one call have the same `family`."""

    first: int
    family: int
    integer: _NamedInteger | None = None


class Names:
    """Truthy once anything has a name."""

    def __init__(self, meanings: Mapping[int, Gate]) -> None:
        self._meanings = meanings
        self._firsts: list[int] = []
        self._maps: list[tuple[str | None, Sequence[object]]] = []
        self._integers: list[_NamedInteger] = []

    def __bool__(self) -> bool:
        return bool(self._maps or self._integers)

    def add(self, variables: VariableMap[int]) -> None:
        """Name a map's variables, which are consecutive and the newest."""
        if variables:
            self._firsts.append(next(iter(variables.values())))
            self._maps.append((variables.name, list(variables)))

    def add_integers(self, integers: Iterable[tuple[str | None, Terms, int]]) -> None:
        """Name a family of the newest integers, each given with its terms and its least value."""
        family = 0
        for name, terms, low in integers:
            if terms:
                first, _ = terms[0]
                name, family = str(name or f"integer {len(self._integers) + 1}"), family or first
                self._integers.append(_NamedInteger(first, name, terms, low, family))

    def subjects(self, variables: Iterable[int]) -> list[Subject]:
        """The variables in order, but with each integer that has all its own there as one."""
        shown, told, subjects = dict.fromkeys(variables), set[int](), []
        for variable in shown:
            if variable in told:
                continue
            integer = self.integer(variable)
            if integer and all(x in shown for x, _ in integer.terms):
                subjects.append(Subject(integer.first, integer.family, integer))
                told.update(x for x, _ in integer.terms)
            else:
                index = self._map_of(variable)
                subjects.append(Subject(variable, 0 if index is None else self._firsts[index]))
        return subjects

    def of(self, literal: int, depth: int = 0) -> str:
        if (integer := self.integer(literal)) is not None:
            place = abs(literal) - integer.first
            if integer.terms[-1][1] > 1:
                return f"binary digit {place} of {integer.name} is {int(literal > 0)}"
            return f"{integer.name} is {relation(literal > 0, integer.low + place + 1)}"
        for sign in (1, -1):
            if depth < _SHOWN_DEPTH and sign * literal in self._meanings:
                words = self._meanings[sign * literal].words(sign > 0, _Speaker(self, depth + 1))
                return f"({words})" if depth else words
        return self._variable(literal) if literal > 0 else f"not {self._variable(-literal)}"

    def integer(self, literal: int) -> _NamedInteger | None:
        index = bisect_right(self._integers, abs(literal), key=attrgetter("first"))
        integer = self._integers[index - 1] if index else None
        return integer if integer and abs(literal) < integer.first + len(integer.terms) else None

    def _variable(self, variable: int) -> str:
        if (index := self._map_of(variable)) is None:
            return f"variable {variable}"
        name, keys = self._maps[index]
        return keyed(name, keys[variable - self._firsts[index]])

    def _map_of(self, variable: int) -> int | None:
        index = bisect_right(self._firsts, variable) - 1
        if index >= 0 and variable < self._firsts[index] + len(self._maps[index][1]):
            return index
        return None

    def sum(self, terms: Terms, depth: int, joins_integers: bool) -> tuple[str, int]:
        """Words for a sum, and by how much they exceed it."""
        parts: list[tuple[int, _NamedInteger | int]] = []
        offset = place = 0
        while place < len(terms):
            literal, factor = terms[place]
            integer, sign = self.integer(literal), 1 if literal > 0 else -1
            own = (
                [(sign * lit, factor * weight) for lit, weight in integer.terms] if integer else []
            )
            if integer and joins_integers and list(terms[place : place + len(own)]) == own:
                parts.append((sign * factor, integer))
                offset += sign * factor * integer.low - (sign < 0) * sum(w for _, w in own)
                place += len(own)
            else:
                parts.append((factor, literal))
                place += 1
        words = [
            _times(factor) + (self.of(part, depth) if isinstance(part, int) else part.name)
            for factor, part in parts[:_SHOWN_TERMS]
        ]
        return " + ".join(words + _others(len(parts))).replace(" + -", " - "), offset


@frozen
class _Speaker:
    """Words for the parts of a gate, which lies so deep within others."""

    names: Names
    depth: int

    def literal(self, literal: int) -> str:
        return self.names.of(literal, self.depth)

    def sum(self, terms: Terms, joins_integers: bool) -> tuple[str, int]:
        return self.names.sum(terms, self.depth, joins_integers)

    def listed(self, literals: Sequence[int], conjunction: str) -> str | None:
        if any(map(self.names.integer, literals[_SHOWN_TERMS - 1 :])):
            return None
        words = list(map(self.literal, literals[:_SHOWN_TERMS]))
        return f" {conjunction} ".join(words + _others(len(literals)))


def checked_keys(keys: Iterable[Hashable]) -> list[Hashable]:
    """Those of a new map, each once."""
    first = islice(keys, MAX_VARIABLES + 1) if isinstance(keys, Iterable) else keys
    listed = as_list(first, "keys")
    if len(listed) > MAX_VARIABLES:
        raise UsageError(f"a map takes at most {MAX_VARIABLES:,} keys")
    try:
        return list(dict.fromkeys(listed))
    except TypeError as error:
        raise UsageError(f"keys are numbers, strings, tuples and the like: {error}") from None


def keyed(name: str | None, key: object) -> str:
    """Words for one entry of a map."""
    if name is None:
        return str(key)
    return f"{name}[{', '.join(map(repr, key if type(key) is tuple else [key]))}]"


def _others(number: int) -> list[str]:
    return [f"{number - _SHOWN_TERMS:,} more"] if number > _SHOWN_TERMS else []


def _times(factor: int) -> str:
    return {1: "", -1: "-"}.get(factor, f"{brief(factor)} * ")
