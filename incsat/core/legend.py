"""What lets a result print with the names of its variables."""

from collections.abc import Mapping, Sequence
from typing import Any

from incsat.words import abridged


class Legend:
    """This one knows no names, and prints numbers. A `Solver` gives its engine one that does.

    A caller's keys need not survive a pickle, so any legend comes out of one as a plain one.
    """

    def literals(self, literals: Sequence[int]) -> str:
        """Words for the first few of a list."""
        return abridged(literals)

    def assignment(self, literals: Sequence[int]) -> str:
        """Words for a model, given the true literal of each of its variables."""
        return abridged(literals)

    def chances(self, masses: Mapping[int, int], total: int) -> str:
        """Words for how much of the total makes each variable true."""
        return f"{len(masses):,} variables"

    def __reduce__(self) -> tuple[Any, ...]:
        return Legend, ()


NUMBERS = Legend()
