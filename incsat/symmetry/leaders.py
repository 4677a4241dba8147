"""Keeps an enumeration to the greatest model of each orbit.

Some lex-leader constraints are stated at once. Every model is then examined, and one that is no
leader gives a clause against its kind, as in Kirchweger and Szeider's "SAT modulo symmetries".
"""

from collections.abc import Iterator, Sequence

from incsat.core.constraints import ClauseStore
from incsat.deadline import Deadline, until
from incsat.encodings.circuit import Sink
from incsat.symmetry.group import SMALL_ORDER, Generator
from incsat.symmetry.orbits import Orbits
from incsat.symmetry.permutations import compose
from incsat.symmetry.short import short_elements
from incsat.symmetry.subgroup import Subgroup

# Pairs compared for each new variable. Every model must assign those; the clauses grow as 2**this.
_STRIDE = 3
_NEGATE = bytes([1, 0]).ljust(256, b"\0")


def _compared(element: Generator) -> Iterator[tuple[int, int]]:
    """Each variable with its image, if they can be the first pair to differ."""
    earlier = set()
    for pair in element.items():
        if pair[::-1] not in earlier:
            earlier.add(pair)
            yield pair
            if pair[0] == -pair[1]:
                return


def _require_not_below(sink: Sink, element: Generator) -> None:
    """No assignment is less than its image."""
    unless: list[list[int]] = [[]]  # While all pairs so far are equal, one of these is false.
    for variable, image in _compared(element):
        if len(unless) == 2**_STRIDE:
            equal = sink.new_var()
            for clause in unless:
                sink.add([*clause, equal])
            unless = [[-equal]]
        for clause in unless:
            sink.add([*clause, variable, -image])
        unless = [[*clause, literal] for clause in unless for literal in (variable, -image)]


class Leaders:
    def __init__(self, group: Subgroup, variables: Sequence[int], deadline: Deadline) -> None:
        self._action, self._orbits = group.action, Orbits(group.chain)
        # Counted from 1, and from the end for a negation.
        self._places = {s * v: s * i for i, v in enumerate(variables, 1) for s in (1, -1)}
        self._points = tuple([self._places[literal] for literal in self._action.literals])
        is_small = group.order <= SMALL_ORDER
        self._eager = group.elements() if is_small else short_elements(group.chain, deadline)
        self._learnt = ClauseStore()

    def restrict(self, sink: Sink, deadline: Deadline) -> None:
        """Write what is known to hold of every leader, for as long as there is time."""
        for element in until(deadline, self._eager):
            _require_not_below(sink, self._action.generator(element))
        for clause in self._learnt:
            sink.add(clause)

    def orbit_size(self, bits: bytes, sink: Sink, deadline: Deadline) -> int:
        """0 for a model that is no leader, which is then ruled out with all that fail alike."""
        values = b"\0" + bits + bits.translate(_NEGATE)[::-1]
        verdict = self._orbits.examine(bytes(compose(values, self._points)), deadline)
        if isinstance(verdict, int):
            return verdict
        clause = []
        for variable, image in _compared(self._action.generator(verdict)):
            is_true = values[self._places[variable]]
            if is_true != values[self._places[image]]:
                clause += [variable, -image]
                break
            clause.append(-image if is_true else variable)
        self._learnt.add(clause)
        sink.add(clause)
        return 0
