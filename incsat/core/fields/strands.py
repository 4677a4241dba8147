"""The field of one cycle or one path: the "mate" states of frontier-based search (Knuth's Simpath).

The true edges so far are strands, whose ends lie on the frontier. A vertex's slot says whether it
is untouched, is full, or ends a strand, and then which slot has the other end:

    edges so far     slot 0 (a)    slot 1 (b)    slot 2 (c)
    none             untouched     untouched     untouched
    a-b              end, to 1     end, to 0     untouched
    a-b, b-c         end, to 2     full          end, to 0

The edge c-a would now close the cycle. That is allowed only if no other strand is open, and no
later edge may be true. A vertex must not leave the frontier as an end.
"""

from collections import Counter as Tally
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import assert_never

from attrs import frozen

from incsat.core.fields.base import Event, Program, Slots, Span, StepOf, Values
from incsat.core.fields.timetable import Enter, GraphField, Leave, Meet, Timetable

_UNTOUCHED, _FULL, _END = 0, 1, 2  # An end holds `_END` plus the slot of the other end.

# A vertex has three states, and a fourth while it has two edges behind it and two to come.
_VERTEX_BITS, _INNER_BITS = 3, 0.8


@frozen
class Strands(GraphField):
    """The true edges form one cycle, or if it `is_open` one path, through the `required`."""

    required: Sequence[int]
    is_open: bool

    def spans(self) -> Iterable[Span]:
        for around in self.surroundings():
            yield Span(around, around, _VERTEX_BITS)
            yield Span(around, around, _INNER_BITS, inner=True)

    def program(self, step_of: StepOf) -> Program:
        timetable = Timetable(self, step_of)
        script = _Script(self, timetable)
        ends = timetable.width + self.is_open
        return Program(ends + 1, (_END + max(ends - 1, 0)).bit_length(), script.events())


class _Script:
    """The events of a field of strands.

    The ends of a path are joined to a hub, which makes it a cycle. The hub has a slot of its own,
    and the last slot says whether the cycle is closed. All the others are then 0.
    """

    def __init__(self, field: Strands, timetable: Timetable) -> None:
        self._timetable, self._required = timetable, set(field.required)
        self._hub = timetable.width if field.is_open else None
        self._closed = timetable.width + field.is_open
        self._edges_left = Tally(end for a, b, _ in field.possible_edges() for end in (a, b))
        self._to_come = len(self._required)  # Required vertices that have yet to enter.
        self._due: set[int] = set()  # The slots of those on the frontier.

    def events(self) -> Iterator[Event]:
        slots, step = self._timetable.slots, 0
        for moment in self._timetable.moments:
            step = moment.step
            match moment:
                case Enter(vertex=vertex):
                    if vertex in self._required:
                        self._to_come -= 1
                        self._due.add(slots[vertex])
                case Meet():
                    yield from self._edge(moment)
                case Leave(vertex=vertex):
                    yield from self._departure(step, vertex)
                case _:
                    assert_never(moment)
        yield Event(step, [], [], lambda states: states.require(states.get(self._closed) == 1))

    def _edge(self, edge: Meet) -> Iterator[Event]:
        a, b = self._timetable.slots[edge.tail], self._timetable.slots[edge.head]
        if a != b:
            join = partial(self._join, a, b, self._closing(a, b))
        else:
            join = partial(self._loop, a, self._closing(a))
        yield Event(edge.step, [edge.literal], [a, b], join)
        self._edges_left.subtract([edge.tail, edge.head])
        for vertex, slot in {edge.tail: a, edge.head: b}.items():
            if self._edges_left[vertex] == 1 and self._hub is None:
                last_chance = partial(self._last_chance, slot, vertex in self._required)
                yield Event(edge.step, [], [slot], last_chance)

    def _departure(self, step: int, vertex: int) -> Iterator[Event]:
        slot = self._timetable.slots[vertex]
        if (hub := self._hub) is not None:
            to_hub = partial(self._join, slot, hub, self._closing(slot, hub))
            yield Event(step, [], [slot, hub], lambda s: s.where(s.get(slot) >= _END, to_hub))
        yield Event(step, [], [slot], partial(self._leave, slot, vertex in self._required))
        self._due.discard(slot)

    def _closing(self, *ends: int) -> partial[None]:
        """What happens if the cycle is closed at these slots, as things now stand."""
        return partial(self._close, ends, tuple(self._due.difference(ends)), not self._to_come)

    # The rest acts on states.

    def _join(self, a: int, b: int, close: partial[None], states: Slots) -> None:
        at_a, at_b = states.get(a), states.get(b)
        states.require((at_a != _FULL) & (at_b != _FULL) & (states.get(self._closed) == 0))
        # An untouched vertex is a strand of no length, and so its own far end.
        is_end_a, is_end_b = at_a >= _END, at_b >= _END
        far_a, far_b = _either(is_end_a, at_a - _END, a), _either(is_end_b, at_b - _END, b)
        closes = far_a == b
        states.add(a, is_end_a * (_FULL - at_a))
        states.add(b, is_end_b * (_FULL - at_b))
        states.add_at(far_a, ~closes * (_END + far_b - is_end_a * (_END + a)))
        states.add_at(far_b, ~closes * (_END + far_a - is_end_b * (_END + b)))
        states.where(closes, close)

    def _loop(self, slot: int, close: partial[None], states: Slots) -> None:
        is_free = (states.get(slot) == _UNTOUCHED) & (states.get(self._closed) == 0)
        states.require(is_free & (self._hub is None))
        close(states)

    def _close(
        self, ends: Sequence[int], due: Sequence[int], is_in_time: bool, states: Slots
    ) -> None:
        states.require(~states.any_has(~_FULL, but=ends) & is_in_time)
        for slot in due:
            states.require(states.get(slot) == _FULL)
        if self._hub is not None and self._hub not in ends:
            states.require(states.get(self._hub) == _FULL)
        states.clear()
        states.add(self._closed, 1)

    def _last_chance(self, slot: int, is_required: bool, states: Slots) -> None:
        """With one edge left, an untouched vertex can no longer be visited."""
        is_missed = (states.get(slot) == _UNTOUCHED) & (states.get(self._closed) == 0)
        if is_required:
            states.require(~is_missed)
        else:
            states.add(slot, is_missed * _FULL)

    def _leave(self, slot: int, is_required: bool, states: Slots) -> None:
        value = states.get(slot)
        if is_required:
            states.require((value == _FULL) | (states.get(self._closed) == 1))
        else:
            states.require(value < _END)
        states.add(slot, -value)


def _either(condition: Values, then: Values, otherwise: int) -> Values:
    return otherwise + condition * (then - otherwise)
