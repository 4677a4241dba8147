"""Clauses and sums, which every kind of constraint can be put in terms of."""

from array import array
from collections.abc import Callable, Iterator, Sequence

Clause = Sequence[int]
"""Literals of which at least one is true."""
Terms = Sequence[tuple[int, int]]
"""A sum: pairs of a literal and the positive weight that it adds when true."""
Truth = Callable[[int], bool]
"""Whether a literal is true."""
Rename = Callable[[int], int]
"""The literal, or the constant `TRUE` or `FALSE`, that takes a literal's place."""


def weight_of(terms: Terms, is_true: Truth) -> int:
    return sum([weight for literal, weight in terms if is_true(literal)])


class ClauseStore:
    """Clauses at four bytes a literal."""

    def __init__(self) -> None:
        self.flat = array("i")

    def add(self, clause: Sequence[int]) -> None:
        self.flat.fromlist([*clause, 0])

    def __iter__(self) -> Iterator[list[int]]:
        return self.since(0)

    def since(self, start: int) -> Iterator[list[int]]:
        """The clauses added after `flat` had this length."""
        flat = self.flat
        while start < len(flat):
            end = flat.index(0, start)
            yield flat[start:end].tolist()
            start = end + 1
