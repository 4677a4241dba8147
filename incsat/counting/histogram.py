"""The number of models, and of orbits, for every value of a counter at once.

It is the counter's generating function. Let each true term weigh x to the power of what it adds,
and weigh all models (`distribution`). For `a or b` and the counter a + b, that gives 2x + x^2: two
models with the value 1, and one with 2. If a and b may be swapped, the swap fixes only the model
x^2, and Burnside's mean of the two, x + x^2, shows one orbit for each value. Listing competes.
"""

from __future__ import annotations

from collections import Counter as Tally
from collections.abc import Iterable, Mapping, Sequence

from incsat.core.engine import Engine
from incsat.core.literals import Projectable
from incsat.core.results import Model
from incsat.counting.burnside import orbits
from incsat.counting.count import count
from incsat.counting.distribution import Spelling, distribution
from incsat.counting.question import Question
from incsat.counting.result import Count, Histogram
from incsat.deadline import TimeLimit, as_deadline
from incsat.errors import UsageError
from incsat.modelling.counter import Counter
from incsat.modelling.gates import any_of
from incsat.modelling.solver import Solver, engine_of
from incsat.symmetry.groups.group import Action, Symmetry, image_of, moved_by
from incsat.turns import Steps


def histogram(
    solver: Solver,
    counter: Counter,
    over: Iterable[int | Projectable] | None = None,
    symmetry: Symmetry | None = None,
    assumptions: Iterable[int] = (),
    time_limit: TimeLimit = None,
) -> Histogram:
    """What `count` would give under `counter.exactly(k)`, for each k that has a model.

    `over` must decide the counter's value, and the symmetry must keep it.

    >>> from incsat import Solver, histogram
    >>> s = Solver()
    >>> histogram(s, s.counter(s.new_vars(3)))
    <Histogram: complete, {0: 1, 1: 3, 2: 3, 3: 1}>
    """
    engine, deadline = engine_of(solver), as_deadline(time_limit)
    variables, assumed = engine.projection_in_time(over, deadline), engine.check(assumptions)
    spelling = Spelling.by_terms(counter, engine)
    if variables is None:
        return Histogram({}, False)
    if not _suits(engine, spelling, variables, symmetry):
        # Its digits join `over`, so that whatever keeps the problem also keeps the counter.
        if engine.projection_in_time([counter], deadline) is None:
            return Histogram({}, False)
        spelling = _unmoved(engine, Spelling.by_digits(counter, engine), symmetry)

    extended = tuple(dict.fromkeys([*variables, *spelling.variables]))
    with Question(engine, extended, symmetry, assumed, deadline) as question:
        tally = _ListedValues(question, spelling)
        found = question.answer(_compiled(question, spelling), tally.listed())
        if found is None:
            return Histogram(tally.counts(complete=False), False)

    if not spelling.follows_from(variables, engine):
        # Constraints may still decide it. If not, some model has been counted at two values.
        whole = count(solver, variables, None, assumed, time_limit=deadline)
        if not whole.complete:
            return Histogram({}, False)
        if whole.total != sum(entry.total for entry in found.values()):
            doubt = "" if question.verified else ", unless it is the symmetry that is false"
            raise UsageError(
                f"`over` does not decide the counter's value{doubt}; add the counter to it"
            )
    return Histogram(found, True)


def _suits(
    engine: Engine, spelling: Spelling, variables: Sequence[int], symmetry: Symmetry | None
) -> bool:
    """Whether the terms can be weighed as they are, with no need for the counter's digits."""
    if symmetry is None:
        return spelling.follows_from(variables, engine)
    Action(symmetry, variables)  # Checks the symmetry.
    are_shown = set(variables).issuperset(spelling.variables)
    return are_shown and _exchanges_only_equals(symmetry, spelling)


def _exchanges_only_equals(symmetry: Symmetry, spelling: Spelling) -> bool:
    """Whether each literal adds as much to the sum as its images do."""
    added = Tally[int]()
    for literal, weight in spelling.terms:
        added[literal] += weight
    for generator in symmetry.generators:
        for variable in generator:
            image = image_of(generator, variable)
            if added[image] != added[variable] or added[-image] != added[-variable]:
                return False
    return True


def _unmoved(engine: Engine, spelling: Spelling, symmetry: Symmetry | None) -> Spelling:
    """A digit may be one of the terms. If the symmetry moves that, a copy takes its place."""
    moved = moved_by(symmetry) if symmetry else set()

    def copy_of(literal: int) -> int:
        return any_of(engine, [literal, literal])  # Of a single literal, it would make no gate.

    terms = [(copy_of(x) if abs(x) in moved else x, weight) for x, weight in spelling.terms]
    return Spelling(terms, spelling.offset)


def _compiled(question: Question, spelling: Spelling) -> Steps[dict[int, Count] | None]:
    """Burnside's sum, for each value by itself."""

    def fixed_by(element: Mapping[int, int]) -> Steps[dict[int, int] | None]:
        """For each value, the number of its models that an element of the group fixes."""
        diagram = yield from question.compiler.diagram(element)
        if diagram is None:
            return None
        return (yield from distribution(diagram, spelling, {}, question.deadline))

    classes = yield from question.burnside.each(fixed_by)
    if classes is None:
        return None
    totals, _ = classes[0]  # The identity fixes every model.
    counts = {}
    for value, total in totals.items():
        terms = [(fixed.get(value, 0), class_size) for fixed, class_size in classes]
        counts[value] = Count(total, orbits(terms), complete=True)
    return counts


class _ListedValues:
    """Sorts the listed orbits by their value."""

    def __init__(self, question: Question, spelling: Spelling) -> None:
        self._question, self._spelling = question, spelling
        self._totals, self._orbits = Tally[int](), Tally[int]()

    def listed(self) -> Steps[dict[int, Count] | None]:
        is_complete = yield from self._question.listing.steps(self._add)
        return self.counts(complete=True) if is_complete else None

    def counts(self, complete: bool) -> dict[int, Count]:
        return {
            value: Count(total, self._orbits[value], complete, self._question.verified)
            for value, total in sorted(self._totals.items())
        }

    def _add(self, model: Model, orbit_size: int) -> None:
        value = self._spelling.value(model.__getitem__)
        self._totals[value] += orbit_size
        self._orbits[value] += 1
