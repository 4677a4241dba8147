"""The contract between a field and the sweep.

The sweep decides the variables in an order of its own. Given that order, a field makes a `Program`:
some slots, which are all 0 at first, and events. An event acts on all the states of a layer at
once, and may rule some out. The models are the assignments that no event rules out.

Slots lie side by side in a word, and nothing checks their range. In a state that is not ruled out,
an event must leave each from 0 to 2**bits - 1, or it spoils its neighbours.

For "an even number of these literals are true", one slot of one bit is enough:

>>> from attrs import frozen
>>> @frozen
... class Even(Field):
...     row: Sequence[int]
...
...     @property
...     def literals(self):
...         return self.row
...
...     def renamed(self, rename):
...         return Even([rename(x) for x in self.row])
...
...     def spans(self):
...         return [Span(writers=self.row, readers=self.row, bits=1)]
...
...     def program(self, step_of):
...         def flip(states):
...             states.add(0, 1 - 2 * states.get(0))
...
...         def check(states):
...             states.require(states.get(0) == 0)
...
...         flips = [Event(step_of(x), [x], [0], flip) for x in self.row]
...         end = Event(max(map(step_of, self.row)), [], [0], check)
...         return Program(slots=1, bits=1, events=[*flips, end])

A kind of constraint hands it to the counters, with `translation.track(Even(row))`. Swept alone:

>>> from incsat.diagrams.simplify import System
>>> from incsat.diagrams.sweep.sweep import Sweep
>>> from incsat.turns import finish
>>> system = System(3, 3, clauses=[], sums=[], fields=[Even([1, 2, 3])], images={}, free=range(0))
>>> total, diagram = finish(Sweep(system, 10**6, 10**6, spread=None).steps())
>>> total
4
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, Protocol, Self, TypeAlias

from incsat.core.constraints import Rename

Values: TypeAlias = Any
"""An array with a number, or a truth, for each state. A plain number stands for all alike."""
StepOf = Callable[[int], int]
"""The step at which a literal is decided; -1 for a constant."""


class Slots(Protocol):
    """One field's slots, in many states."""

    def get(self, slot: int) -> Values: ...

    def add(self, slot: int, change: Values) -> None: ...

    def add_at(self, slots: Values, change: Values) -> None:
        """Like `add`, with another slot in each state."""

    def replace(self, old: Values, new: Values) -> None:
        """In all the slots that hold `old`."""

    def clear(self) -> None: ...

    def any_has(self, bits: int, but: Sequence[int] = ()) -> Values:
        """Whether some slot, other than these, has one of these bits set."""

    def lookup(self, table: Sequence[int], indices: Values) -> Values: ...

    def require(self, condition: Values) -> None:
        """Rule out the states in which it is false."""

    def where(self, condition: Values, action: Callable[["Slots"], None]) -> None:
        """Act on only the states in which it is true."""


class Event(NamedTuple):
    """At this step, act on the states in which the literals are all true.

    They may have been decided earlier: the sweep then remembers them. `touched` is a hint, which
    bears only on speed: the slots that may change from 0, or to 0.
    """

    step: int
    literals: Sequence[int]
    touched: Sequence[int]
    action: Callable[[Slots], None]


class Program(NamedTuple):
    """Slots of so many bits each. The events of one step happen in the order given.

    They are read once, and only if the slots fit in a state. So costly ones are best made lazily.
    """

    slots: int
    bits: int
    events: Iterable[Event]


class Span(NamedTuple):
    """A guess, for choosing an order: that a state has so many more `bits` for a while.

    That is from the first of the `writers` to the last of the `readers` or, if it is `inner`, from
    the second to the last but one.
    """

    writers: Sequence[int]
    readers: Sequence[int]
    bits: float
    inner: bool = False


class Field(ABC):
    """Its literals may repeat, and may be the constants `TRUE` and `FALSE`."""

    __slots__ = ()

    @property
    @abstractmethod
    def literals(self) -> Sequence[int]: ...

    @property
    def early(self) -> Sequence[int]:
        """The literals that should be decided before its others."""
        return ()

    @property
    def course(self) -> Sequence[int]:
        """Its literals in the order that suits it best, if it knows of one."""
        return ()

    @abstractmethod
    def renamed(self, rename: Rename) -> Self: ...

    @abstractmethod
    def spans(self) -> Iterable[Span]: ...

    @abstractmethod
    def program(self, step_of: StepOf) -> Program: ...
