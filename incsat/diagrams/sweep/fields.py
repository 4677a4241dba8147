"""What a state may have to remember."""

from collections import defaultdict
from collections.abc import Sequence
from enum import Enum, auto

from attrs import frozen

from incsat.core.kinds.bound import Bound
from incsat.diagrams.simplify import System, is_at_most_one

Order = Sequence[Sequence[int]]
"""For each step, the literals that it decides. At most one of them is true."""


class Kind(Enum):
    RULED_OUT = auto()  # Whether a binary clause has made its literal false.
    CLAUSE = auto()  # Whether it is satisfied.
    AT_MOST_ONE = auto()  # Whether one is true.
    SUM = auto()  # Its value so far.


@frozen(eq=False)
class Field:
    """A state has it from the first step that decides a `writer` to the last for a `reader`."""

    kind: Kind
    bound: Bound
    writers: Sequence[int]
    bits: int = 1

    @property
    def readers(self) -> Sequence[int]:
        return self.bound.literals


def fields_of(system: System) -> list[Field]:
    """All the binary clauses on a literal share one bit, which makes many more states equal."""
    fields, rivals = [], defaultdict(list)
    for clause in system.clauses:
        if len(clause) == 2:
            rivals[-clause[0]].append(-clause[1])
            rivals[-clause[1]].append(-clause[0])
        else:
            fields.append(Field(Kind.CLAUSE, Bound(clause, 1, len(clause)), clause))
    fields += [Field(Kind.RULED_OUT, Bound([x], 0, 1), others) for x, others in rivals.items()]
    for bound in system.sums:
        kind = Kind.AT_MOST_ONE if is_at_most_one(bound) else Kind.SUM
        is_capped = bound.high < sum([weight for _, weight in bound.terms])
        most = bound.high if is_capped else bound.low
        fields.append(Field(kind, bound, bound.literals, most.bit_length()))
    return fields
