"""An objective as soft literals, each of which loses its weight when false."""

from collections.abc import Iterable, Sequence
from itertools import compress
from operator import ne

from attrs import define, field

from incsat.core.constraints import Terms
from incsat.core.results import Model, bits_of
from incsat.encodings.circuit import TRUE
from incsat.encodings.sums import Unary


class Softs:
    """The objective as the caller gave it."""

    def __init__(self, terms: Terms, sign: int) -> None:
        self.weights = {sign * literal: weight for literal, weight in terms}
        if len(self.weights) < len(terms):
            self.weights = dict.fromkeys(self.weights, 0)
            for literal, weight in terms:
                self.weights[sign * literal] += weight
        self.total = sum(self.weights.values())
        self._variables = list(map(abs, self.weights))
        self._wanted = bytes([literal > 0 for literal in self.weights])

    def failed(self, model: Model) -> list[int]:
        """Those that are false."""
        return list(compress(self.weights, map(ne, bits_of(model, self._variables), self._wanted)))

    def weigh(self, literals: Iterable[int]) -> int:
        return sum(map(self.weights.__getitem__, literals))


Successor = tuple[Unary, int, int]
"""A count of failures, a number, and the weight that is lost if the count reaches the number."""


@define
class Rewritten:
    """The same objective after some cores: `lost`, and the `weights` of false soft literals.

    "Fewer than k fail" implies "fewer than k + 1", so that waits in `successors` until the first
    is in a core. A model with all soft literals true therefore loses just `lost`.
    """

    weights: dict[int, int]
    lost: int = 0
    successors: dict[int, tuple[Successor, ...]] = field(factory=dict)

    def copy(self) -> "Rewritten":
        return Rewritten(self.weights.copy(), self.lost, self.successors.copy())

    def absorb(self, softs: Sequence[int], least: int, failures: Unary | int | None) -> None:
        """Use the fact that at `least` so many of these fail.

        `failures` counts them. If just one may be true, it is the literal for "one is".
        """
        weights = self.weights
        weight = min([weights[soft] for soft in softs])
        self.lost += weight * least
        successors = [(failures, least + 1, weight)] if isinstance(failures, Unary) else []
        for soft in softs:
            successors += self.successors.pop(soft, ())
            weights[soft] -= weight
            if not weights[soft]:
                del weights[soft]
        if isinstance(failures, int):
            weights[failures] = weight
        for count, k, its_weight in successors:
            if (soft := -count.at_least(k)) != TRUE:
                weights[soft] = weights.get(soft, 0) + its_weight
                self.successors[soft] = (
                    *self.successors.get(soft, ()),
                    (count, k + 1, its_weight),
                )
