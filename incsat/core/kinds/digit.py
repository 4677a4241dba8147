"""The gate for one binary digit of a sum, of which exclusive or is a case."""

from typing import Self

from attrs import evolve, frozen

from incsat.core.constraints import Rename, Terms, Truth, weight_of
from incsat.core.kinds.base import Gate
from incsat.core.kinds.readers import Algebra, Canvas, GateTranslation, Speaker
from incsat.core.kinds.threshold import Threshold, described_terms
from incsat.encodings.adder import Adder
from incsat.encodings.circuit import Circuit, parity_clauses

_SHORT_XOR = 4  # Up to so many inputs, the counters get it as clauses.


@frozen
class Digit(Gate):
    """True when the sum has a 1 at this binary `place`. Exclusive or is place 0."""

    terms: Terms
    place: int

    @property
    def inputs(self) -> list[int]:
        return [literal for literal, _ in self.terms]

    def holds(self, is_true: Truth) -> bool:
        return bool(weight_of(self.terms, is_true) >> self.place & 1)

    def renamed(self, rename: Rename) -> Self:
        return evolve(self, terms=[(rename(literal), weight) for literal, weight in self.terms])

    def encode(self, circuit: Circuit) -> int:
        return Adder(circuit, self.terms).bits[self.place]

    def words(self, holds: bool, speaker: Speaker) -> str:
        digit = f"binary digit {self.place} of " if self.place else ""
        total, _ = speaker.sum(self.terms, joins_integers=False)
        return f"{digit}{total} is {'odd' if holds else 'even'}"

    def normal_form(self, algebra: Algebra) -> int:
        return algebra.digit(self.terms, self.place)

    def draw(self, canvas: Canvas) -> int:
        return canvas.vertex(("digit", self.place), canvas.sum(self.terms))

    def description(self, name: Rename) -> tuple[int, object]:
        is_highest = sum(weight for _, weight in self.terms) >> self.place <= 1
        if is_highest:  # It then shares its literal with a bound.
            return Threshold(self.terms, 1 << self.place).description(name)
        return 1, ("digit", self.place, described_terms(self.terms, name))

    def translate(self, output: int, translation: GateTranslation) -> None:
        if self.place or len(self.terms) > _SHORT_XOR:
            translation.digit(output, self.terms, self.place)
            return
        odd = [literal for literal, weight in self.terms if weight % 2]
        for clause in parity_clauses(output, odd):
            translation.add(clause)
