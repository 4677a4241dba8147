"""What a problem says about differences of integers, and the ranges that this leaves them.

Two tasks of lengths 3 and 4 start at x and y, with the clause `y >= x + 3 or x >= y + 4`. So they
share a *machine*. If both must end by 6, x is at most 3 and y at most 2, which is all that the
order encoding needs to spell. But 3 + 4 do not fit in 6, and the *overload check* refutes it at
once.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain
from math import prod

from incsat.core.integers import Affine, Inequalities, Integer, Ranges
from incsat.core.kinds.all_different import AllDifferent
from incsat.core.stated import StatedProblem
from incsat.relaxation.cliques import covering_cliques

_CONSTRAINTS_PER_DIFFERENCE = 20  # With more, the differences are not what makes it hard.

Machine = list[tuple[Integer, int]]
"""Tasks of which no two overlap: the start and the length of each."""
_Gaps = dict[tuple[Integer, Integer], int]
"""By how much, at least, the second starts after the first."""


class Survey:
    """A problem's constraints with each `AllDifferent` kept whole, and its differences.

    Of other constraints it has only their sums, so the solver must check each model.
    """

    def __init__(self, problem: StatedProblem, assumptions: Sequence[int]) -> None:
        self.problem, self.inequalities = problem, Inequalities(problem.meanings, problem.coding)
        self.clauses, constraints, wholes = problem.folded(AllDifferent)
        self.sums = [one for constraint in constraints for one in constraint.sums()]
        self.all_different = [whole.operands for whole in wholes]
        self._units = [clause[0] for clause in self.clauses if len(clause) == 1]
        used = chain(assumptions, *self.clauses, (x for terms, _, _ in self.sums for x, _ in terms))
        said = [self.inequalities[x] for x in problem.cone(used)]
        self._pairs = [one.integers for one in said if one and len(one.factors) == 2]
        self._operands = [one.integers for operands in self.all_different for one in operands]
        self._integers = dict.fromkeys(chain(*self._pairs, *self._operands))

    @cached_property
    def _machines(self) -> list[Machine]:
        return list(_machines(self.clauses, self.inequalities))

    @property
    def is_promising(self) -> bool:
        """Whether the problem is one of differences, and not one that happens to have a few."""
        constraints = len(self.clauses) + len(self.sums) - len(self.problem.coding)
        return _CONSTRAINTS_PER_DIFFERENCE * len(self._pairs + self._operands) > max(0, constraints)

    def ranges(self, assumptions: Sequence[int]) -> Ranges | None:
        """None if the assumptions are seen to have no model."""
        ranges = self.inequalities.ranges([*assumptions, *self._units])
        if ranges is None or any(_is_overloaded(machine, ranges) for machine in self._machines):
            return None
        return {integer: ranges[integer] for integer in self._integers}

    def size(self, assumptions: Sequence[int]) -> int:
        """About the number of clauses in the order encoding; 0 just if there are no `ranges`."""
        if (ranges := self.ranges(assumptions)) is None:
            return 0
        width = {integer: values.stop - values.start for integer, values in ranges.items()}
        size = sum(width.values()) + sum(min(width[x], width[y]) for x, y in self._pairs)
        return size + sum(prod(width[x] for x in integers) for integers in self._operands)


def _precedence(said: Affine | None) -> _Gaps:
    """Empty unless it says that one integer is above another."""
    if not said or sorted(factor for _, factor in said.factors) != [-1, 1]:
        return {}
    (early, _), (late, _) = sorted(said.factors, key=lambda pair: pair[1])
    gap = late.low - early.low - said.constant
    return {(early, late): gap} if gap > 0 else {}


def _machines(clauses: list[list[int]], inequalities: Inequalities) -> Iterator[Machine]:
    """Two tasks are apart if a literal puts them in one order, and its negation in the other."""
    implied: dict[int, _Gaps] = defaultdict(dict)
    for clause in (clause for clause in clauses if len(clause) == 2):
        for literal, other in (clause, clause[::-1]):
            if precedence := _precedence(inequalities[literal]):
                implied[literal] |= precedence
                implied[-other] |= precedence
    gaps: _Gaps = {}
    for literal, orders in implied.items():
        for (x, y), gap in orders.items():
            if opposite := implied.get(-literal, {}).get((y, x)):
                gaps[x, y], gaps[y, x] = gap, opposite
    starts = list(dict.fromkeys(early for early, _ in gaps))
    number = {start: place for place, start in enumerate(starts)}
    for clique in covering_cliques(((number[x], number[y]) for x, y in gaps), ()):
        tasks = [starts[place] for place in clique]
        yield [(x, min(gaps[x, y] for y in tasks if y is not x)) for x in tasks]


def _is_overloaded(machine: Machine, ranges: Ranges) -> bool:
    """Whether the tasks that must lie within some window are longer than it (Carlier, 1982)."""
    tasks = sorted(
        (x.low + ranges[x][-1] + length, x.low + ranges[x][0], length) for x, length in machine
    )
    for opening in {earliest_start for _, earliest_start, _ in tasks}:
        busy_until = opening
        for latest_end, earliest_start, length in tasks:
            if earliest_start >= opening:
                busy_until += length
                if busy_until > latest_end:
                    return True
    return False
