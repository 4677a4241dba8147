"""Words for literals."""

from bisect import bisect_right
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import islice
from operator import attrgetter

from attrs import frozen

from incsat.core.constraints import Choice, Digit, Meaning, Opaque, Terms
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


class Names:
    def __init__(self, meanings: Mapping[int, Meaning]) -> None:
        self._meanings = meanings
        self._firsts: list[int] = []
        self._maps: list[tuple[str | None, Sequence[object]]] = []
        self._integers: list[_NamedInteger] = []

    def add(self, variables: VariableMap[int]) -> None:
        """Name a map's variables, which are consecutive and the newest."""
        if variables:
            self._firsts.append(next(iter(variables.values())))
            self._maps.append((variables.name, list(variables)))

    def add_integer(self, name: str | None, terms: Terms, low: int) -> None:
        if terms:
            name = name or f"integer {len(self._integers) + 1}"
            self._integers.append(_NamedInteger(terms[0][0], name, terms, low))

    def of(self, literal: int, depth: int = 0) -> str:
        if (integer := self._integer(literal)) is not None:
            place = abs(literal) - integer.first
            if integer.terms[-1][1] > 1:
                return f"binary digit {place} of {integer.name} is {int(literal > 0)}"
            return f"{integer.name} is {_relation(literal > 0, integer.low + place + 1)}"
        for sign in (1, -1):
            if depth < _SHOWN_DEPTH and sign * literal in self._meanings:
                words = self._gate(self._meanings[sign * literal], sign > 0, depth + 1)
                return f"({words})" if depth else words
        return self._variable(literal) if literal > 0 else f"not {self._variable(-literal)}"

    def _integer(self, literal: int) -> _NamedInteger | None:
        index = bisect_right(self._integers, abs(literal), key=attrgetter("first"))
        integer = self._integers[index - 1] if index else None
        return integer if integer and abs(literal) < integer.first + len(integer.terms) else None

    def _variable(self, variable: int) -> str:
        if index := bisect_right(self._firsts, variable):
            (name, keys), place = self._maps[index - 1], variable - self._firsts[index - 1]
            if place < len(keys):
                return keyed(name, keys[place])
        return f"variable {variable}"

    def _gate(self, meaning: Meaning, holds: bool, depth: int) -> str:
        if isinstance(meaning, Opaque):
            return "symmetry is broken" if holds else "symmetry need not be broken"
        if isinstance(meaning, Choice):
            then, otherwise = (self.of(x if holds else -x, depth) for x in meaning.inputs[1:])
            return f"if {self.of(meaning.condition, depth)} then {then} else {otherwise}"
        if not meaning.terms:
            return str(holds == meaning.holds(bool)).lower()
        if isinstance(meaning, Digit):
            digit = f"binary digit {meaning.place} of " if meaning.place else ""
            total, _ = self._sum(meaning.terms, depth, False)
            return f"{digit}{total} is {'odd' if holds else 'even'}"
        if meaning.k == 1 and not any(map(self._integer, meaning.inputs[_SHOWN_TERMS - 1 :])):
            words = [self.of(x if holds else -x, depth) for x in meaning.inputs[:_SHOWN_TERMS]]
            return (" or " if holds else " and ").join(words + _others(len(meaning.terms)))
        total, offset = self._sum(meaning.terms, depth, True)
        return f"{total} is {_relation(holds, meaning.k + offset)}"

    def _sum(self, terms: Terms, depth: int, joins_integers: bool) -> tuple[str, int]:
        """Words for a sum, and by how much they exceed it."""
        parts: list[tuple[int, _NamedInteger | int]] = []
        offset = place = 0
        while place < len(terms):
            literal, factor = terms[place]
            integer, sign = self._integer(literal), 1 if literal > 0 else -1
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


def _relation(is_reached: bool, k: int) -> str:
    return f"at least {brief(k)}" if is_reached else f"at most {brief(k - 1)}"


def _others(number: int) -> list[str]:
    return [f"{number - _SHOWN_TERMS:,} more"] if number > _SHOWN_TERMS else []


def _times(factor: int) -> str:
    return {1: "", -1: "-"}.get(factor, f"{brief(factor)} * ")
