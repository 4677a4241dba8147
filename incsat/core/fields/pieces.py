"""The fields that know which vertices of the frontier are joined (Sekine, Imai and Tani, 1995).

A slot holds 0 for a vertex that is not there, and else the label of its piece. A piece is labelled
by the slot of its member that leaves the frontier last, so equal states have equal numbers. If a,
b and c will leave in that order:

    edges so far     slot 0 (a)    slot 1 (b)    slot 2 (c)
    none             1             2             3
    a-b              2             2             3
    a-b, a-c         3             3             3

So a piece is finished just when the vertex that has its own label leaves.
"""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import chain
from typing import assert_never

from attrs import frozen

from incsat.core.fields.base import Event, Program, Slots, Span, StepOf, Values
from incsat.core.fields.timetable import Enter, GraphField, Leave, Meet, Timetable
from incsat.encodings.circuit import TRUE

# A row of a grid has some 3**n states, and a diagonal 5**n: its vertices do not touch, and each has
# two edges to come.
_VERTEX_BITS, _SURE_EDGE_BITS = 3, 1.3


@frozen
class _Pieces(GraphField):
    """A slot after the last vertex's says that the piece that matters is finished."""

    def spans(self) -> Iterable[Span]:
        sure = [(a, b) for a, b, literal in self.possible_edges() if literal == TRUE]
        for a, b in sure:
            ends = [self.vertices[a], self.vertices[b]]
            yield Span(ends, ends, _SURE_EDGE_BITS)
        charged = set(chain.from_iterable(sure))
        for vertex, (literal, around) in enumerate(zip(self.vertices, self.surroundings())):
            bits = _VERTEX_BITS - _SURE_EDGE_BITS * (vertex in charged)
            yield Span(around if literal == TRUE else [literal], around, bits)

    def _events(self, timetable: Timetable, terminals: Iterable[int] = ()) -> Iterator[Event]:
        """The piece may end only once the `terminals` have all entered."""
        slots, finished = timetable.slots, timetable.width
        leaving = [moment.vertex for moment in timetable.moments if isinstance(moment, Leave)]
        turns = {vertex: turn for turn, vertex in enumerate(leaving)}
        turn_of = [-1] * (timetable.width + 1)  # By label: when its vertex leaves.
        to_come = set(terminals)
        for moment in timetable.moments:
            match moment:
                case Enter(step, vertex):
                    to_come.discard(vertex)
                    turn_of[slots[vertex] + 1] = turns[vertex]
                    enter = partial(self._enter, vertex, slots[vertex], finished)
                    yield Event(step, [self.vertices[vertex]], [slots[vertex]], enter)
                case Meet(step, a, b, literal):
                    join = partial(self._join, slots[a], slots[b], turn_of.copy())
                    yield Event(step, [literal], [], join)
                case Leave(step, vertex):
                    leave = partial(self._leave, slots[vertex], finished, not to_come)
                    yield Event(step, [], [slots[vertex]], leave)
                case _:
                    assert_never(moment)

    @abstractmethod
    def _enter(self, vertex: int, slot: int, finished: int, states: Slots) -> None: ...

    @abstractmethod
    def _join(self, a: int, b: int, turn_of: Sequence[int], states: Slots) -> None: ...

    @abstractmethod
    def _leave(self, slot: int, finished: int, may_end: bool, states: Slots) -> None: ...


@frozen
class OnePiece(_Pieces):
    """The vertices that are there form one piece, or none."""

    def program(self, step_of: StepOf) -> Program:
        timetable = Timetable(self, step_of)
        bits = max(1, timetable.width.bit_length())
        return Program(timetable.width + 1, bits, self._events(timetable))

    def _enter(self, vertex: int, slot: int, finished: int, states: Slots) -> None:
        states.require(states.get(finished) == 0)
        states.add(slot, slot + 1)

    def _join(self, a: int, b: int, turn_of: Sequence[int], states: Slots) -> None:
        def merge(apart: Slots) -> None:
            first, second = apart.get(a), apart.get(b)
            kept = _later(first, second, turn_of, apart)
            apart.replace(first + second - kept, kept)

        first, second = states.get(a), states.get(b)
        states.where((first != second) & (first != 0) & (second != 0), merge)

    def _leave(self, slot: int, finished: int, may_end: bool, states: Slots) -> None:
        def finish(ending: Slots) -> None:
            ending.require(~ending.any_has(~0) & may_end)
            ending.add(finished, 1)

        label = states.get(slot)
        states.add(slot, -label)
        states.where(label == slot + 1, finish)


@frozen
class Joined(_Pieces):
    """One piece has all the terminals.

    A slot holds twice the label of its piece, plus 1 if that piece has a terminal. Once the piece
    with all of them is finished, the other edges are free, so no vertex gets a label any more.
    """

    terminals: frozenset[int]

    def program(self, step_of: StepOf) -> Program:
        timetable = Timetable(self, step_of)
        bits = timetable.width.bit_length() + 1
        return Program(timetable.width + 1, bits, self._events(timetable, self.terminals))

    def _enter(self, vertex: int, slot: int, finished: int, states: Slots) -> None:
        still_matters = states.get(finished) == 0
        states.add(slot, still_matters * (2 * (slot + 1) + (vertex in self.terminals)))

    def _join(self, a: int, b: int, turn_of: Sequence[int], states: Slots) -> None:
        def merge(apart: Slots) -> None:
            first, second = apart.get(a), apart.get(b)
            kept = 2 * _later(first >> 1, second >> 1, turn_of, apart) + ((first | second) & 1)
            apart.replace(first, kept)
            apart.replace(second, kept)

        states.where(states.get(a) != states.get(b), merge)

    def _leave(self, slot: int, finished: int, may_end: bool, states: Slots) -> None:
        def finish(ending: Slots) -> None:
            ending.require(~ending.any_has(1) & may_end)
            ending.clear()
            ending.add(finished, 2)  # An even number, which no terminal has marked.

        value = states.get(slot)
        states.add(slot, -value)
        states.where(value == 2 * (slot + 1) + 1, finish)


def _later(first: Values, second: Values, turn_of: Sequence[int], states: Slots) -> Values:
    """Of two labels, the one whose vertex leaves later."""
    is_first = states.lookup(turn_of, first) > states.lookup(turn_of, second)
    return second + is_first * (first - second)
