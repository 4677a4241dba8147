"""Words for literals."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence

from incsat.core.constraints import Choice, Digit, Meaning, Opaque, Terms
from incsat.core.literals import VariableMap
from incsat.core.results import brief

_SHOWN_TERMS = 3
_SHOWN_DEPTH = 2  # Of gates within gates.


class Names:
    def __init__(self, meanings: Mapping[int, Meaning]) -> None:
        self._meanings = meanings
        self._firsts: list[int] = []
        self._maps: list[tuple[str | None, Sequence[object]]] = []

    def add(self, variables: VariableMap) -> None:
        """Name a map's variables, which are consecutive and the newest."""
        if variables:
            self._firsts.append(next(iter(variables.values())))
            self._maps.append((variables.name, list(variables)))

    def of(self, literal: int, depth: int = 0) -> str:
        for sign in (1, -1):
            if depth < _SHOWN_DEPTH and sign * literal in self._meanings:
                words = self._gate(self._meanings[sign * literal], sign > 0, depth + 1)
                return f"({words})" if depth else words
        return "not " * (literal < 0) + self._variable(abs(literal))

    def _variable(self, variable: int) -> str:
        if index := bisect_right(self._firsts, variable):
            (name, keys), place = self._maps[index - 1], variable - self._firsts[index - 1]
            if place < len(keys):
                key = keys[place]
                if name is None:
                    return str(key)
                return f"{name}[{', '.join(map(repr, key if type(key) is tuple else [key]))}]"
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
            return f"{digit}{self._sum(meaning.terms, depth)} is {'odd' if holds else 'even'}"
        if meaning.k == 1:
            words = [self.of(x if holds else -x, depth) for x in meaning.inputs[:_SHOWN_TERMS]]
            return (" or " if holds else " and ").join(words + _others(meaning.terms))
        relation = f"at least {brief(meaning.k)}" if holds else f"at most {brief(meaning.k - 1)}"
        return f"{self._sum(meaning.terms, depth)} is {relation}"

    def _sum(self, terms: Terms, depth: int) -> str:
        words = [
            f"{brief(weight)} * " * (weight > 1) + self.of(literal, depth)
            for literal, weight in terms[:_SHOWN_TERMS]
        ]
        return " + ".join(words + _others(terms))


def _others(terms: Terms) -> list[str]:
    return [f"{len(terms) - _SHOWN_TERMS:,} more"] * (len(terms) > _SHOWN_TERMS)
