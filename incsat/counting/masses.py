"""What the models weigh: in all, where each variable is true, and where a sum has each value.

For `a or b`, with a weight of 2 on `a`, the models weigh 1, 2 and 2. So the total is 5, of which
`a` has 4 and `b` has 3, and the sum a + b has 3 at the value 1 and 2 at the value 2. A diagram
gives each answer in one pass. Listing competes, and adds the models up.
"""

from __future__ import annotations

from collections import Counter as Tally, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import compress
from typing import Protocol

from attrs import frozen

from incsat.core.results import Model, bits_of
from incsat.counting.distribution import Spelling, distribution
from incsat.counting.question import Question
from incsat.counting.weights import Weights
from incsat.deadline import NO_LIMIT, Deadline, timed
from incsat.diagrams.diagram import Diagram
from incsat.errors import UsageError
from incsat.turns import Steps, finish

_LONG_BITS = 10_000  # Adding up weights of this length needs a look at the deadline.


class Values(Protocol):
    """What a method has kept of the models, to tell the values of sums once the query is over."""

    def masses(self, spelling: Spelling) -> Mapping[int, int] | None:
        """The weight of each value, in ascending order. None if it has not kept enough."""


@frozen
class Masses:
    """The weight of all models, and of those that make each variable true."""

    total: int
    by_variable: Mapping[int, int]
    values: Values | None = None


def compiled(question: Question, weights: Weights) -> Steps[Masses | None]:
    if (diagram := (yield from question.compiler.diagram({}))) is None:
        return None
    total, masses = yield from diagram.masses(weights.scaled)
    by_variable = {variable: masses[variable] for variable in question.variables}
    return Masses(total, by_variable, _Compiled(diagram, weights))


def masses_by_value(
    question: Question, spelling: Spelling, weights: Weights
) -> Mapping[int, int] | None:
    """For one sum of the question's variables. None if the time runs out."""
    listed = Tally[int]()

    def add(model: Model, _: int) -> None:
        if weight := weights.of(model, question.deadline):
            listed[spelling.value(model.__getitem__)] += weight

    def by_listing() -> Steps[Mapping[int, int] | None]:
        is_complete = yield from question.listing.steps(add)
        return dict(sorted(listed.items())) if is_complete else None

    def by_diagram() -> Steps[Mapping[int, int] | None]:
        if (diagram := (yield from question.compiler.diagram({}))) is None:
            return None
        return (yield from _Compiled(diagram, weights).steps(spelling, question.deadline))

    return question.answer(by_diagram(), by_listing())


@frozen
class _Compiled:
    diagram: Diagram
    weights: Weights

    def masses(self, spelling: Spelling) -> Mapping[int, int] | None:
        if not all(variable in self.diagram.images for variable in spelling.variables):
            return None
        return finish(self.steps(spelling, NO_LIMIT))

    def steps(self, spelling: Spelling, deadline: Deadline) -> Steps[Mapping[int, int]]:
        found = yield from distribution(self.diagram, spelling, self.weights.scaled, deadline)
        if found is None:
            raise UsageError("the counter takes too many values to give each a chance")
        return found


class Listed:
    """Adds listed models up. Each group of variables has a tally of its patterns."""

    def __init__(
        self, question: Question, groups: Sequence[Sequence[int]], weights: Weights
    ) -> None:
        self._variables, self._deadline = question.variables, question.deadline
        self._weights = weights
        self.total, self._masses = 0, dict.fromkeys(question.variables, 0)
        self._groups = {frozenset(group): (group, Tally[bytes]()) for group in [(), *groups]}

    def steps(self, question: Question) -> Steps[Masses | None]:
        if not (yield from question.listing.steps(self._add)):
            return None
        return Masses(self.total, self._masses, self)

    def masses(self, spelling: Spelling) -> Mapping[int, int] | None:
        if (tallied := self._groups.get(frozenset(spelling.variables))) is None:
            return None
        (group, patterns), found = tallied, defaultdict[int, int](int)
        for pattern, weight in patterns.items():
            true = {variable if bit else -variable for variable, bit in zip(group, pattern)}
            found[spelling.value(true.__contains__)] += weight
        return dict(sorted(found.items()))

    def _add(self, model: Model, _: int) -> None:
        weight = self._weights.of(model, self._deadline)
        self.total += weight
        true: Iterable[int] = compress(self._variables, bits_of(model, self._variables))
        if weight.bit_length() > _LONG_BITS:
            true = timed(self._deadline, true)
        for variable in true:
            self._masses[variable] += weight
        for group, patterns in self._groups.values() if weight else ():
            patterns[bits_of(model, group)] += weight
