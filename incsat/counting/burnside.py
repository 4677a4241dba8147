"""Counts orbits without listing them.

By Burnside's lemma they number the mean, over the group, of the models that an element fixes.
Conjugate elements fix equally many, so each conjugacy class takes one exact count.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TypeVar

from incsat.errors import IncsatError
from incsat.symmetry.verifying.subgroup import Subgroup
from incsat.turns import Steps

T = TypeVar("T")

_MAX_CLASSES = 1000  # Each takes a count. The symmetric group on 21 things has 792.


class BurnsideSum:
    """Gathers the terms of Burnside's sum. Without a group, there is just one."""

    def __init__(self, group: Subgroup | None) -> None:
        self._group = group
        self.has_too_many = False

    def each(
        self, answer: Callable[[Mapping[int, int]], Steps[T | None]]
    ) -> Steps[list[tuple[T, int]] | None]:
        """An answer for each class, with its size; None if one is missing.

        The identity comes first. It is the hardest as a rule, so the classes wait for it.
        """
        terms = []
        for element, size in self._classes():
            if (found := (yield from answer(element))) is None:
                return None
            terms.append((found, size))
        return None if self.has_too_many else terms

    def _classes(self) -> Iterator[tuple[Mapping[int, int], int]]:
        yield {}, 1
        if self._group:
            classes = self._group.classes(_MAX_CLASSES)
            self.has_too_many = classes is None
            yield from (classes or [])[1:]


def orbits(terms: Sequence[tuple[int, int]]) -> int:
    """From the number of models that each class's elements fix, with the size of the class."""
    mean, rest = divmod(sum(n * size for n, size in terms), sum(size for _, size in terms))
    if rest:
        raise IncsatError("the terms of Burnside's sum give no whole number; please report this")
    return mean
