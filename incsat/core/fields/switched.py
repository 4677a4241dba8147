"""A field that is only checked where some literals are true."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Self

from attrs import frozen

from incsat.core.constraints import Rename
from incsat.core.fields.base import Event, Field, Program, Span, StepOf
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
        inner, start = self.inner.program(step_of), max(map(step_of, self.conditions))
        return inner._replace(events=self._guarded(inner.events, start))

    def _guarded(self, events: Iterable[Event], start: int) -> Iterator[Event]:
        """Those before `start`, when the last condition is decided, wait for it in their order."""
        for event in sorted(events, key=lambda event: event.step):
            literals = [*self.conditions, *event.literals]
            yield event._replace(step=max(start, event.step), literals=literals)
