"""An all-different on differences of integers, such as the marks of a ruler."""

from collections.abc import Sequence

from attrs import frozen

from incsat.core.integers import Affine
from incsat.core.kinds.base import Compound, Constraint


@frozen
class AllDifferent(Compound):
    """The order encoding of differences takes the `operands`, and has no need of their literals."""

    operands: Sequence[Affine]
    clauses: Sequence[Sequence[int]]
    groups: Sequence[Constraint]

    def parts(self) -> tuple[Sequence[Sequence[int]], Sequence[Constraint]]:
        return self.clauses, self.groups
