"""What a state may have to remember, other than the slots of fields."""

from collections import defaultdict
from collections.abc import Sequence
from enum import Enum, auto

from attrs import define

from incsat.diagrams.simplify import System, is_at_most_one

Order = Sequence[Sequence[int]]
"""For each step, the literals that it decides. At most one of them is true."""


class Role(Enum):
    RULED_OUT = auto()  # Whether a binary clause has made its one reader false.
    CLAUSE = auto()  # Whether it is satisfied.
    AT_MOST_ONE = auto()  # Whether one is true.
    SUM = auto()  # Its value so far.
    MEMORY = auto()  # Whether its one writer is true, for a field that will ask.
    SLOT = auto()  # A number that only a field's events touch.


@define(eq=False)
class Cell:
    """A state has it from the first step that decides a `writer` to the last for a `reader`.

    The true readers must weigh from `low` to `high`.
    """

    role: Role
    writers: Sequence[int]
    readers: Sequence[int]
    low: int = 0
    high: int = 1
    weights: Sequence[int] | None = None
    bits: int = 1

    @property
    def terms(self) -> list[tuple[int, int]]:
        """Each writer, with its weight."""
        return list(zip(self.writers, self.weights or [1] * len(self.writers)))


def cells_of(system: System) -> list[Cell]:
    """All the binary clauses on a literal share one bit, which makes many more states equal."""
    cells, rivals = [], defaultdict(list)
    for clause in system.clauses:
        if len(clause) == 2:
            rivals[-clause[0]].append(-clause[1])
            rivals[-clause[1]].append(-clause[0])
        else:
            cells.append(Cell(Role.CLAUSE, clause, clause, low=1))
    cells += [Cell(Role.RULED_OUT, others, [literal]) for literal, others in rivals.items()]
    for bound in system.sums:
        role, literals = Role.AT_MOST_ONE if is_at_most_one(bound) else Role.SUM, bound.literals
        is_capped = bound.high < sum([weight for _, weight in bound.terms])
        bits = (bound.high if is_capped else bound.low).bit_length()
        cells.append(Cell(role, literals, literals, bound.low, bound.high, bound.weights, bits))
    return cells
