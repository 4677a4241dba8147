"""What each reader of a problem offers to a kind of constraint or gate."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Protocol

from incsat.core.constraints import Terms
from incsat.core.fields.base import Field
from incsat.encodings.circuit import Sink


class SolverSink(Sink, Protocol):
    """The native solver, under the scope and the rules that are being written."""

    def at_most_one(self, literals: Sequence[int]) -> None:
        """In the way that suits this solver best."""


class Translation(Sink, Protocol):
    """The counters. They take clauses, sums and fields, and never count a `new_var`."""

    def between(self, terms: Terms, low: int, high: int) -> None:
        """Require that the true terms weigh from `low` to `high`."""

    def track(self, field: Field) -> None:
        """Require what a field of the sweep checks."""


class GateTranslation(Translation, Protocol):
    def threshold(self, output: int, terms: Terms, k: int) -> None:
        """Require that a literal is true just when a sum reaches `k`."""

    def digit(self, output: int, terms: Terms, place: int) -> None:
        """Require that a literal equals a binary digit of a sum."""


class Canvas(Protocol):
    """The coloured graph in which symmetry is sought. Its methods return vertices."""

    def vertex(self, colour: Hashable, *neighbours: int) -> int: ...

    def literal(self, literal: int) -> int: ...

    def sum(self, terms: Terms) -> int: ...


class Algebra(Protocol):
    """The normal forms with which a symmetry is proved. Its methods return forms."""

    def reaches(self, terms: Terms, k: int) -> int: ...

    def digit(self, terms: Terms, place: int) -> int: ...


class Speaker(Protocol):
    """Words for the parts of a gate, in a message."""

    def literal(self, literal: int) -> str: ...

    def sum(self, terms: Terms, joins_integers: bool) -> tuple[str, int]:
        """Words for a sum, and by how much they exceed it."""

    def listed(self, literals: Sequence[int], conjunction: str) -> str | None:
        """The first few joined by a word; None if they are better told as a sum."""
