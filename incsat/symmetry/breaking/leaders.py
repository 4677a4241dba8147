"""Keeps an enumeration to the greatest model of each orbit.

Some lex-leader constraints are stated at once. Every model is then examined, and one that is no
leader gives a clause against its kind, as in Kirchweger and Szeider's "SAT modulo symmetries".

Say that the model 101 of a, b, c has the greater image 110, under the swap of b and c. The first
pair that differs is (b, c), so the clause is `b or not c`. That also rules out 001.
"""

from collections.abc import Iterator, Sequence
from itertools import islice
from operator import itemgetter

from incsat.core.store import ScopeSink
from incsat.deadline import Deadline, until
from incsat.encodings.circuit import Sink
from incsat.symmetry.groups.group import SMALL_ORDER, Permutation
from incsat.symmetry.groups.orbits import Orbits
from incsat.symmetry.groups.permutations import Element, compose
from incsat.symmetry.groups.short import short_elements
from incsat.symmetry.verifying.subgroup import Subgroup

# Pairs compared for each new variable. Every model must assign those; the clauses grow as 2**this.
_STRIDE = 3
# While models come quickly, the tail of a constraint costs more than it prunes. So it is left out
# until a call is hard, or too many models slip through that are no leaders.
_HEAD_PAIRS = 27
_SLIPS, _SLIPS_FOR_A_LEADER = 20, 0.15
_GLANCED = 32  # Values of each image. More settle a few more models, and slow all.
_NEGATE = bytes([1, 0]).ljust(256, b"\0")


def _compared(element: Permutation) -> Iterator[tuple[int, int]]:
    """Each variable with its image, if they can be the first pair to differ."""
    earlier = set()
    for pair in element.items():
        if pair[::-1] not in earlier:
            earlier.add(pair)
            yield pair
            if pair[0] == -pair[1]:
                return


class _Comparison:
    """The constraint that no assignment is less than its image, written a pair at a time."""

    def __init__(self, sink: Sink, element: Permutation) -> None:
        self._sink, self._pairs, self._equal = sink, _compared(element), 0
        self._unless: list[list[int]] = [[]]  # While all pairs are equal, one of these is false.

    def extend(self, pairs: int | None) -> None:
        sink, unless = self._sink, self._unless
        for variable, image in islice(self._pairs, pairs):
            if len(unless) == 2**_STRIDE:
                before, self._equal = self._equal, sink.new_var()
                for clause in unless:
                    sink.add([*clause, self._equal])
                if before:  # This spares the solver a decision for each of the rest.
                    sink.add([before, -self._equal])
                unless = [[-self._equal]]
            for clause in unless:
                sink.add([*clause, variable, -image])
            unless = [[*clause, literal] for clause in unless for literal in (variable, -image)]
        self._unless = unless


class Leaders:
    """It writes to `sink`, which the solver's calls must be given."""

    def __init__(
        self, group: Subgroup, variables: Sequence[int], sink: ScopeSink, deadline: Deadline
    ) -> None:
        self.sink, self._deadline = sink, deadline
        self._action, self._orbits = group.action, Orbits(group.chain, deadline)
        # Counted from 1, and from the end for a negation.
        self._places = {s * v: s * i for i, v in enumerate(variables, 1) for s in (1, -1)}
        self._points = tuple([self._places[literal] for literal in self._action.literals])
        is_small = group.order <= SMALL_ORDER
        elements = group.elements() if is_small else short_elements(group.chain)
        self._unfinished = [_Comparison(sink, self._action.generator(e)) for e in elements]
        for comparison in until(deadline, self._unfinished):
            comparison.extend(_HEAD_PAIRS)
        # A glance at the first values of all images settles most models of a small group.
        rows = [group.chain.identity, *elements] if is_small else []
        self._glances = [itemgetter(*compose(self._points, row[:_GLANCED])) for row in rows]
        self._order = group.order
        self._slips_left: float = _SLIPS

    def strengthen(self) -> None:
        """State the tails of the constraints, the first time that it is called."""
        unfinished, self._unfinished = self._unfinished, []
        for comparison in until(self._deadline, unfinished):
            comparison.extend(None)

    def orbit_size(self, bits: bytes) -> int:
        """0 for a model that is no leader, which is then ruled out with all that fail alike."""
        values = b"\0" + bits + bits.translate(_NEGATE)[::-1]  # Of each literal, at its place.
        verdict: int | Element = self._order
        starts = [glance(values) for glance in self._glances]
        if not starts or starts[0] <= max(starts[1:]):
            verdict = self._orbits.examine(bytes(compose(values, self._points)), self._deadline)
        if isinstance(verdict, int):
            self._slips_left += _SLIPS_FOR_A_LEADER
            return verdict
        self.sink.add(self._clause_against(values, verdict))
        self._slips_left -= 1
        if self._slips_left < 0:
            self.strengthen()
        return 0

    def _clause_against(self, values: bytes, greater: Element) -> list[int]:
        """It rules out the models whose image is greater for the same reason."""
        clause = []
        for variable, image in _compared(self._action.generator(greater)):
            is_true = values[self._places[variable]]
            if is_true != values[self._places[image]]:
                clause += [variable, -image]
                break
            clause.append(-image if is_true else variable)
        return clause
