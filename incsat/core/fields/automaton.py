"""The field of an automaton that reads one item after another.

The automaton is unrolled, so that each item has a layer of its own. For "two bits are equal":

    layer 0:  state 0 goes to 0 if -x, and to 1 if x
    layer 1:  state 0 goes to 0 if -y;  state 1 goes to 0 if y

One slot holds twice the state. A true letter takes it to twice the next state, plus 1. That 1 says
that the item was read, and is taken off when all its letters have been seen.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from math import log2
from typing import NamedTuple, Self

from attrs import frozen

from incsat.core.constraints import Rename
from incsat.core.fields.base import Event, Field, Program, Slots, Span, StepOf
from incsat.encodings.circuit import FALSE, TRUE

REJECTED = -1


class Layer(NamedTuple):
    """At most one of its `letters` is true. Letter i takes a state to `moves[i][state]`."""

    letters: Sequence[int]
    moves: Sequence[Sequence[int]]

    @property
    def width(self) -> int:
        """The number of states before it."""
        return len(self.moves[0])

    def renamed(self, rename: Rename) -> Layer:
        return Layer(list(map(rename, self.letters)), self.moves)


@frozen
class Automaton(Field):
    """The true letters lead through all the layers, from state 0 to state 0."""

    layers: Sequence[Layer]

    @property
    def literals(self) -> Sequence[int]:
        return [letter for layer in self.layers for letter in layer.letters]

    def renamed(self, rename: Rename) -> Self:
        return type(self)([layer.renamed(rename) for layer in self.layers])

    def spans(self) -> Iterable[Span]:
        items = [(_unknown(layer.letters), layer.width) for layer in self.layers]
        items = [(letters, width) for letters, width in items if letters]
        for (before, _), (letters, width) in pairwise(items):
            yield Span(before, letters, log2(width))
            # An item that is decided too soon is remembered until its turn comes.
            yield Span(letters, [*items[0][0], *before], log2(max(2, len(letters))))

    def program(self, step_of: StepOf) -> Program:
        bits = (2 * max(layer.width for layer in self.layers) - 1).bit_length()
        return Program(1, bits, list(self._events(step_of, bits)))

    def _events(self, step_of: StepOf, bits: int) -> Iterator[Event]:
        start = 0  # No item is read before the one before it.
        for letters, moves in self.layers:
            for letter, heads in zip(letters, moves):
                if letter != FALSE:
                    table = [0] * (1 << bits)
                    table[: 2 * len(heads) : 2] = [_as_read(head) for head in heads]
                    step = max(start, step_of(letter))
                    yield Event(step, _unknown([letter]), [0], partial(_move, table))
            start = max(start, *map(step_of, letters))
            yield Event(start, [], [0], _finish_item)


def _unknown(literals: Sequence[int]) -> list[int]:
    return [literal for literal in literals if abs(literal) != TRUE]


def _as_read(state: int) -> int:
    return 0 if state == REJECTED else 2 * state + 1


def _move(table: Sequence[int], states: Slots) -> None:
    before = states.get(0)
    after = states.lookup(table, before)
    states.require(after != 0)
    states.add(0, after - before)


def _finish_item(states: Slots) -> None:
    was_read = states.get(0) & 1
    states.require(was_read == 1)
    states.add(0, -was_read)
