"""A retractable set of constraints, and the record of what is in it."""

from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence

from attrs import define, field, frozen

from incsat.core.results import Model

LazyConstraint = Callable[[Model], Iterable[Iterable[int]] | None]


class ClauseStore:
    """Clauses at four bytes a literal."""

    def __init__(self) -> None:
        self.flat = array("i")

    def add(self, clause: Sequence[int]) -> None:
        self.flat.fromlist([*clause, 0])

    def __iter__(self) -> Iterator[list[int]]:
        flat, start = self.flat, 0
        while start < len(flat):
            end = flat.index(0, start)
            yield flat[start:end].tolist()
            start = end + 1


@frozen
class Bound:
    """From `low` to `high` of the literals are true."""

    literals: Sequence[int]
    low: int
    high: int


@define(eq=False)
class Scope:
    """Constraints that hold while `selector` is assumed; the root scope needs none.

    `clauses`, `bounds` and `lazy` are what the caller stated, and what a symmetry must keep.
    `encoded` and `native` are what the backend got for the last two.
    """

    is_root: bool = False
    is_open: bool = True
    selector: int = 0
    clauses: ClauseStore = field(factory=ClauseStore)
    bounds: list[Bound] = field(factory=list)
    lazy: list[LazyConstraint] = field(factory=list)
    encoded: ClauseStore = field(factory=ClauseStore)
    native: list[Bound] = field(factory=list)
    auxiliaries: list[int] = field(factory=list)

    @property
    def extent(self) -> int:
        """A number that grows with every stated constraint."""
        return len(self.clauses.flat) + len(self.bounds) + len(self.lazy)
