"""Any constraint, required only where some literals are all true."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Self

from attrs import frozen

from incsat.core.constraints import Rename, Terms, Truth
from incsat.core.fields.base import Field
from incsat.core.fields.switched import Switched
from incsat.core.kinds.base import Compound, Constraint, Kind
from incsat.core.kinds.readers import Translation
from incsat.core.literals import as_clauses
from incsat.core.results import Model
from incsat.encodings.circuit import Sink


@frozen(eq=False)
class Conditional(Constraint):
    conditions: Sequence[int]
    inner: Constraint

    @property
    def inputs(self) -> Sequence[int]:
        return [*self.conditions, *self.inner.inputs]

    @property
    def is_lazy(self) -> bool:
        return self.inner.is_lazy

    @property
    def is_black_box(self) -> bool:
        return self.inner.is_black_box

    def holds(self, is_true: Truth) -> bool:
        return not all(map(is_true, self.conditions)) or self.inner.holds(is_true)

    def renamed(self, rename: Rename) -> Self:
        return type(self)(list(map(rename, self.conditions)), self.inner.renamed(rename))

    def encode(self, sink: Sink) -> None:
        self.inner.encode(_GuardedSink(self.conditions, sink))

    def violated(self, model: Model) -> list[list[int]] | None:
        if not all(model[condition] for condition in self.conditions):
            return None
        return guarded(self.conditions, as_clauses(self.inner.violated(model)))

    def copied(self, known: int) -> Self:
        return type(self)(self.conditions, self.inner.copied(known))

    def outline(self) -> Hashable:
        return frozenset(self.conditions), self.inner.outline()

    def in_gates(self, literal_of: Callable[[Kind], int]) -> list[list[int]]:
        return guarded(self.conditions, self.inner.in_gates(literal_of))

    def description(self, name: Rename) -> object:
        return "only if", list(map(name, self.conditions)), self.inner.description(name)

    def sums(self) -> Iterable[tuple[Terms, int, int]]:
        return [side for one in self.inner.sums() for side in _slackened(self.conditions, *one)]

    def translate(self, translation: Translation) -> None:
        self.inner.translate(_GuardedTranslation(self.conditions, translation))


@frozen(eq=False)
class ConditionalCompound(Compound):
    conditions: Sequence[int]
    inner: Compound

    def parts(self) -> tuple[Sequence[Sequence[int]], Sequence[Constraint]]:
        clauses, constraints = self.inner.parts()
        conditionals = [Conditional(self.conditions, part) for part in constraints]
        return guarded(self.conditions, clauses), conditionals

    def translate(self, translation: Translation) -> None:
        self.inner.translate(_GuardedTranslation(self.conditions, translation))


def guarded(conditions: Sequence[int], clauses: Iterable[Sequence[int]]) -> list[list[int]]:
    excuses = [-condition for condition in conditions]
    return [[*clause, *excuses] for clause in clauses]


def _slackened(
    conditions: Sequence[int], terms: Terms, low: int, high: int
) -> Iterable[tuple[Terms, int, int]]:
    """Each limit as a sum of its own, in which a false condition weighs enough to meet it."""
    total = sum(weight for _, weight in terms)
    negated = [(-literal, weight) for literal, weight in terms]
    for side, least in ((terms, low), (negated, total - high)):
        if least > 0:
            excuses = [(-condition, least) for condition in conditions]
            yield [*side, *excuses], least, total + least * len(conditions)


class _GuardedSink:
    def __init__(self, conditions: Sequence[int], sink: Sink) -> None:
        self._conditions, self._sink = conditions, sink

    def new_var(self) -> int:
        return self._sink.new_var()

    def add(self, clause: Sequence[int]) -> None:
        self._sink.add(*guarded(self._conditions, [clause]))


class _GuardedTranslation(_GuardedSink):
    def __init__(self, conditions: Sequence[int], translation: Translation) -> None:
        super().__init__(conditions, translation)
        self._translation = translation

    def between(self, terms: Terms, low: int, high: int) -> None:
        for side in _slackened(self._conditions, terms, low, high):
            self._translation.between(*side)

    def track(self, field: Field) -> None:
        self._translation.track(Switched(self._conditions, field))
