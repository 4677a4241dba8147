"""The diagrams that a solver keeps, and which later questions they answer.

A diagram serves a question that only adds unit clauses or assumptions to its own: each of those is
a weight of 0 for the opposite literal. This is *conditioning*. So after `count(s)`, the call
`count(s, assumptions=[x])` is one pass over the same diagram. Anything else needs a new one.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from incsat.core.record import Lengths
from incsat.core.stated import StatedProblem
from incsat.diagrams.diagram import Diagram

MAX_KEPT_BYTES = 64 * 2**20
_MAX_DIAGRAMS = 64
_IMAGE_BYTES = 150


class Subject:
    """What a diagram is of: a problem at one moment, and a question about it."""

    def __init__(
        self, problem: StatedProblem, variables: Sequence[int], assumptions: Sequence[int]
    ) -> None:
        self.problem, self._variables = problem, frozenset(variables)
        self._assumptions = frozenset(assumptions)
        self._lengths = {block: block.lengths for block in problem.blocks()}

    def further_than(self, older: "Subject") -> frozenset[int] | None:
        """The literals that this adds to an older subject; None if they differ in any other way."""
        stated = (block for block, lengths in older._lengths.items() if any(lengths))
        if self._variables != older._variables or not all(b in self._lengths for b in stated):
            return None
        units = set(self._assumptions)
        for block, lengths in self._lengths.items():
            before = older._lengths.get(block, Lengths())
            if lengths.constraints != before.constraints:
                return None
            for clause in block.clauses.since(before.literals):
                if len(clause) != 1:
                    return None
                units.update(clause)
        return frozenset(units - older._assumptions) if units >= older._assumptions else None


class Kept:
    """Each diagram is of the models that a group's element fixes. The oldest goes first."""

    def __init__(self) -> None:
        self._entries: list[tuple[Subject, Mapping[int, int], Diagram]] = []

    @property
    def bytes(self) -> int:
        return sum(_bytes(diagram) for _, _, diagram in self._entries)

    def find(self, subject: Subject, element: Mapping[int, int]) -> Diagram | None:
        """The oldest that serves, so that a seed goes on drawing the same models."""
        self._entries = [entry for entry in self._entries if entry[0].problem.is_open]
        for older, fixing, diagram in self._entries:
            further = subject.further_than(older) if fixing == element else None
            if further is not None and all(abs(x) in diagram.images for x in further):
                return diagram.assuming(sorted(further))
        return None

    def keep(self, subject: Subject, element: Mapping[int, int], diagram: Diagram) -> None:
        if _bytes(diagram) <= MAX_KEPT_BYTES:
            self._entries.append((subject, element, diagram))
            while self.bytes > MAX_KEPT_BYTES or len(self._entries) > _MAX_DIAGRAMS:
                del self._entries[0]

    def __reduce__(self) -> tuple[Any, ...]:
        return Kept, ()  # A copy of a solver starts afresh.


def _bytes(diagram: Diagram) -> int:
    return diagram.graph.bytes + _IMAGE_BYTES * len(diagram.images)
