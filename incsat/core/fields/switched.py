"""A field that is only checked where some literals are true."""

from collections.abc import Iterable, Sequence
from typing import Self

from attrs import frozen

from incsat.core.constraints import Rename
from incsat.core.fields.base import Field, Program, Span, StepOf
from incsat.encodings.circuit import FALSE


@frozen
class Switched(Field):
    """Where a condition is false no event happens, so none rules a state out."""

    conditions: Sequence[int]
    inner: Field

    @property
    def literals(self) -> Sequence[int]:
        return () if FALSE in self.conditions else [*self.conditions, *self.inner.literals]

    @property
    def early(self) -> Sequence[int]:
        return () if FALSE in self.conditions else [*self.conditions, *self.inner.early]

    @property
    def course(self) -> Sequence[int]:
        return () if FALSE in self.conditions else self.inner.course

    def renamed(self, rename: Rename) -> Self:
        return type(self)(list(map(rename, self.conditions)), self.inner.renamed(rename))

    def spans(self) -> Iterable[Span]:
        if FALSE in self.conditions:
            return ()
        return [*self.inner.spans(), Span(self.conditions, self.inner.literals, 1)]

    def program(self, step_of: StepOf) -> Program:
        if FALSE in self.conditions:
            return Program(0, 1, [])
        conditions, inner = self.conditions, self.inner.program(step_of)
        start = max(map(step_of, conditions))
        events = [
            event._replace(step=max(start, event.step), literals=[*conditions, *event.literals])
            for event in sorted(inner.events, key=lambda event: event.step)
        ]
        return inner._replace(events=events)
