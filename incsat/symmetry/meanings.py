"""What defined literals, such as a counter's bounds, say once their inputs are permuted."""

from collections import Counter as Tally
from collections.abc import Hashable, Iterable
from itertools import count

from incsat.core.constraints import Choice, Opaque, Threshold
from incsat.core.engine import Engine
from incsat.symmetry.group import Permutation


class Meanings:
    """Numbers the meanings of some literals, so that equal numbers are equivalent literals."""

    def __init__(self, engine: Engine, literals: Iterable[int]) -> None:
        self._literals = list(literals)
        self._numbers: dict[Hashable, int] = {}
        self._unused = count(engine.size + 1)
        self._inputs_first = engine.stated().cone(self._literals)

    def under(self, permutation: Permutation) -> list[int]:
        """The literals' numbers. A variable that the permutation lists counts as undefined."""
        numbers = dict(permutation)
        for literal, meaning in self._inputs_first.items():
            if literal in permutation:
                continue
            number = next(self._unused)  # An opaque meaning keeps this, and so equals nothing.
            if isinstance(meaning, Choice):
                inputs = tuple(numbers.get(lit, lit) for lit in meaning.inputs)
                number = self._numbers.setdefault(inputs, number)
            elif not isinstance(meaning, Opaque):
                terms = Tally((numbers.get(term, term), weight) for term, weight in meaning.terms)
                test = meaning.k if isinstance(meaning, Threshold) else ("digit", meaning.place)
                number = self._numbers.setdefault((frozenset(terms.items()), test), number)
            numbers[literal], numbers[-literal] = number, -number
        return [numbers.get(literal, literal) for literal in self._literals]
