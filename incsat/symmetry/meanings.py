"""What defined literals, such as a counter's bounds, say once their inputs are permuted."""

from collections import Counter as Tally
from collections.abc import Hashable, Iterable
from itertools import count

from incsat.core.engine import Engine
from incsat.symmetry.group import Permutation


class Meanings:
    """Numbers the meanings of some literals, so that equal numbers are equivalent literals."""

    def __init__(self, engine: Engine, literals: Iterable[int]) -> None:
        self._definitions = engine.meanings
        self._literals = list(literals)
        self._numbers: dict[Hashable, int] = {}
        self._unused = count(engine.size + 1)
        needed, queue = set(), list(self._literals)
        for literal in queue:
            for defined in (literal, -literal):
                if defined in self._definitions and defined not in needed:
                    needed.add(defined)
                    if not isinstance(meaning := self._definitions[defined], str):
                        queue += (term for term, _ in meaning[0])
        self._inputs_first = sorted(needed, key=abs)

    def under(self, permutation: Permutation) -> list[int]:
        """The literals' numbers. A variable that the permutation lists counts as undefined."""
        numbers = dict(permutation)
        for literal in self._inputs_first:
            if literal in permutation:
                continue
            number = next(self._unused)  # An opaque meaning keeps this, and so equals nothing.
            if not isinstance(meaning := self._definitions[literal], str):
                terms = Tally((numbers.get(term, term), weight) for term, weight in meaning[0])
                number = self._numbers.setdefault((frozenset(terms.items()), meaning[1]), number)
            numbers[literal], numbers[-literal] = number, -number
        return [numbers.get(literal, literal) for literal in self._literals]
