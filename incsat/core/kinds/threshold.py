"""The gate "this sum reaches k", of which a disjunction and a conjunction are cases."""

from collections import Counter as Tally
from collections.abc import Sequence
from functools import lru_cache
from math import gcd
from typing import Self

from attrs import evolve, frozen

from incsat.core.constraints import Rename, Terms, Truth, weight_of
from incsat.core.kinds.base import Gate
from incsat.core.kinds.readers import Algebra, Canvas, GateTranslation, Speaker
from incsat.encodings.adder import Adder
from incsat.encodings.circuit import Circuit
from incsat.encodings.sums import Single
from incsat.encodings.tree import is_affordable, weighted_tree
from incsat.words import brief, storable

_KEPT_SUMS = 32  # The bounds of one counter share their weights, and so these.
_MAX_ADDITIONS = 3_000_000  # Beyond this a sum is an adder, where no two bounds share a literal.


@frozen
class Threshold(Gate):
    """True when the sum reaches `k`."""

    terms: Terms
    k: int

    @property
    def inputs(self) -> list[int]:
        return [literal for literal, _ in self.terms]

    @property
    def disjuncts(self) -> Sequence[int] | None:
        return self.inputs if self.k == 1 else None

    def holds(self, is_true: Truth) -> bool:
        return weight_of(self.terms, is_true) >= self.k

    def renamed(self, rename: Rename) -> Self:
        return evolve(self, terms=[(rename(literal), weight) for literal, weight in self.terms])

    def encode(self, circuit: Circuit) -> int:
        tree = weighted_tree(circuit, [(Single(x), w) for x, w in self.terms], "totalizer")
        total = tree if tree and is_affordable(tree, self.k) else Adder(circuit, self.terms)
        return total.at_least(self.k)

    def words(self, holds: bool, speaker: Speaker) -> str:
        if not self.terms:
            return str(holds == (self.k <= 0)).lower()
        if self.k == 1:
            literals = [literal if holds else -literal for literal in self.inputs]
            if listed := speaker.listed(literals, "or" if holds else "and"):
                return listed
        total, offset = speaker.sum(self.terms, joins_integers=True)
        return f"{total} is {relation(holds, self.k + offset)}"

    def normal_form(self, algebra: Algebra) -> int:
        return algebra.reaches(self.terms, self.k)

    def draw(self, canvas: Canvas) -> int:
        return canvas.vertex(("reaches", self.k), canvas.sum(self.terms))

    def description(self, name: Rename) -> tuple[int, object]:
        """Equal bounds share a literal, so this must not tell which of them was asked first."""
        total = sum(weight for _, weight in self.terms)
        sign = -1 if max(map(name, self.inputs), key=abs, default=0) < 0 else 1
        unit = gcd(*(weight for _, weight in self.terms)) or 1
        terms = [(sign * literal, weight // unit) for literal, weight in self.terms]
        k = -(-(self.k if sign > 0 else total - self.k + 1) // unit)
        reachable = subset_sums(tuple(sorted([weight for _, weight in terms])))
        k = min((value for value in reachable if value >= k), default=k)
        return sign, ("reaches", hex(k), described_terms(terms, name))

    def translate(self, output: int, translation: GateTranslation) -> None:
        if self.k == 1:
            translation.add([-output, *self.inputs])
            for literal in self.inputs:
                translation.add([output, -literal])
            return
        translation.threshold(output, self.terms, self.k)


def relation(is_reached: bool, k: int) -> str:
    return f"at least {brief(k)}" if is_reached else f"at most {brief(k - 1)}"


def described_terms(terms: Terms, name: Rename) -> list[tuple[int, int | str]]:
    return sorted([(name(literal), storable(weight)) for literal, weight in terms], key=repr)


@lru_cache(maxsize=_KEPT_SUMS)
def subset_sums(weights: tuple[int, ...]) -> set[int]:
    """Empty if they are too many."""
    sums, work = {0}, 0
    for weight, times in Tally(weights).items():
        if (work := work + len(sums) * times) > _MAX_ADDITIONS:
            return set()
        sums = {before + weight * taken for before in sums for taken in range(times + 1)}
    return sums
