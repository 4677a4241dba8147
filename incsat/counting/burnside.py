"""Counts orbits without listing them.

By Burnside's lemma they number the mean, over the group, of the models that an element fixes.
Conjugate elements fix equally many, so each conjugacy class takes one exact count.

Take three beads on a ring, each black or white, which may be turned and flipped. The identity fixes
all 8 colourings, each of the three flips 4, and each of the two turns 2. So three counts show that
there are (8 + 3 * 4 + 2 * 2) / 6 = 4 necklaces.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

from incsat.deadline import Deadline
from incsat.errors import IncsatError
from incsat.symmetry.groups.classes import Classes, finding_classes, listing_work
from incsat.symmetry.verifying.subgroup import Subgroup
from incsat.turns import Steps

T = TypeVar("T")

_MAX_CLASSES = 1000  # Each takes a count. The symmetric group on 21 things has 792.


class BurnsideSum:
    """Gathers the terms of Burnside's sum. Without a group, there is just one."""

    def __init__(self, group: Subgroup | None, deadline: Deadline) -> None:
        self._group, self._deadline = group, deadline
        self._found: Classes = []
        self.order = group.order if group else 1
        self.has_too_many = False
        self.remaining = 0
        """While the group's elements are being listed, about the work that this takes."""

    def each(
        self, answer: Callable[[Mapping[int, int]], Steps[T | None]]
    ) -> Steps[list[tuple[T, int]] | None]:
        """An answer for each class, with its size; None if one is missing.

        The identity comes first. It is the hardest as a rule, so the classes wait for it.
        """
        if (unmoved := (yield from answer({}))) is None:
            return None
        terms = [(unmoved, 1)]
        if self._group:
            yield from self._find_classes(self._group)
        for element, size in self._classes()[1:]:
            if (found := (yield from answer(element))) is None:
                return None
            terms.append((found, size))
        return None if self.has_too_many else terms

    def _find_classes(self, group: Subgroup) -> Steps[None]:
        try:
            self.remaining = listing_work(group.chain, group.order)
            found = yield from finding_classes(group.chain, _MAX_CLASSES, self._deadline)
        finally:
            self.remaining = 0
        self._found, self.has_too_many = found or [], found is None

    def _classes(self) -> list[tuple[Mapping[int, int], int]]:
        if self._group is None:
            return []
        return [(self._group.action.generator(element), size) for element, size in self._found]


def orbits(terms: Sequence[tuple[int, int]]) -> int:
    """From the number of models that each class's elements fix, with the size of the class."""
    mean, rest = divmod(sum(n * size for n, size in terms), sum(size for _, size in terms))
    if rest:
        raise IncsatError("the terms of Burnside's sum give no whole number; please report this")
    return mean
