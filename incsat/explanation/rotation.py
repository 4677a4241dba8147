"""Recursive model rotation (Belov and Marques-Silva), which spares calls in search of a conflict.

A model that breaks just one member of a conflict shows that member to be needed. Flipping one
variable often gives a model that breaks just one other.

The rules `a`, `a implies b` and `not b` conflict. With a and b false, only the first is broken.
Flipping a breaks only the second, and then flipping b only the third. One call has shown all
needed.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import chain

from incsat.core.results import Model, true_literals
from incsat.core.stated import StatedProblem

_Clause = tuple[list[int], tuple[int, ...]]
"""Literals, and the members of the conflict without any of which the clause does not hold."""


class Rotation:
    """For a problem with no lazy constraints, whose rules and these assumptions are the members."""

    def __init__(self, problem: StatedProblem, assumptions: list[int]) -> None:
        self._with: dict[int, list[_Clause]] = defaultdict(list)  # By literal.
        self._of: dict[int, list[_Clause]] = defaultdict(list)  # By member.
        # Only clauses are looked at, so whatever else speaks of a variable keeps it as it is.
        others = chain.from_iterable(constraint.inputs for constraint in problem.constraints())
        self._frozen = set(map(abs, chain(others, problem.coding)))
        for gate, meaning in problem.definitions(assumptions).items():
            self._frozen.update(map(abs, [gate, *meaning.support]))
        self._with_sums = {
            rule for block in problem.blocks() if block.constraints for rule in block.rules
        }
        stated = ((clause, block.rules) for block in problem.blocks() for clause in block.clauses)
        for entry in chain(stated, (([literal], (literal,)) for literal in assumptions)):
            for literal in entry[0]:
                self._with[literal].append(entry)
            for member in entry[1]:
                self._of[member].append(entry)

    def needed(
        self, model: Model, member: int, conflict: set[int], known: Collection[int]
    ) -> set[int]:
        """The needed members not yet `known`, from a model that keeps all but one of them."""
        true = true_literals(model)
        found = {member}
        stack = [self._moves(true, member, conflict)]
        while stack:
            other = next(stack[-1], None)
            if other is None:
                stack.pop()
            elif other not in found and other not in known:
                found.add(other)
                stack.append(self._moves(true, other, conflict))
        return found

    def _moves(self, true: set[int], member: int, conflict: set[int]) -> Iterator[int]:
        """Each member that alone is broken after a flip. The flip lasts until the next one."""

        def broken(clauses: list[_Clause]) -> list[_Clause]:
            return [c for c in clauses if true.isdisjoint(c[0]) and conflict.issuperset(c[1])]

        before = [] if member in self._with_sums else broken(self._of[member])
        for literal in before[0][0] if before else ():
            if abs(literal) not in self._frozen:
                true.discard(-literal)
                true.add(literal)
                if after := broken(before + self._with.get(-literal, [])):
                    yield from set(after[0][1]).intersection(*[members for _, members in after])
                true.discard(literal)
                true.add(-literal)
