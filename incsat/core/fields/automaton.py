"""The field of an automaton that reads one item after another.

The automaton is unrolled, so that each item has a layer of its own. For "two bits are equal":

    layer 0:  state 0 goes to 0 if -x, and to 1 if x
    layer 1:  state 0 goes to 0 if -y;  state 1 goes to 0 if y

One slot holds twice the state. A true letter takes it to twice the next state, plus 1. That 1 says
that the item was read, and is taken off when all its letters have been seen.
"""

from __future__ import annotations

from collections import defaultdict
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
_MAX_GROWTH = 4  # Read backwards, an automaton may need exponentially many more states.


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

    @property
    def course(self) -> Sequence[int]:
        return self.literals

    def renamed(self, rename: Rename) -> Self:
        return type(self)([layer.renamed(rename) for layer in self.layers])

    def spans(self) -> Iterable[Span]:
        # All are alike, lest the narrow layers at both ends tempt an order to begin at both.
        bits = 1 + log2(max(layer.width for layer in self.layers))
        items = filter(None, [_unknown(layer.letters) for layer in self.layers])
        return [Span(a + b, a + b, bits) for a, b in pairwise(items)]

    def program(self, step_of: StepOf) -> Program:
        """It reads from the end that the sweep comes to first."""
        layers = self.layers
        steps = [step_of(letter) for letter in _unknown(self.literals)]
        if steps and steps[0] > steps[-1]:
            layers = backwards(layers) or layers
        bits = (2 * max(layer.width for layer in layers) - 1).bit_length()
        return Program(1, bits, list(_events(layers, step_of, bits)))


def backwards(layers: Sequence[Layer]) -> list[Layer] | None:
    """Layers that accept the same rows from their other end; None if they would be too wide.

    This is the subset construction, whose result is minimal here (Brzozowski).
    """
    widest = _MAX_GROWTH * max(layer.width for layer in layers)
    turned, subsets = [], [frozenset([0])]
    for letters, moves in reversed(layers):
        numbers: dict[frozenset[int], int] = {}
        turned_moves = [
            [numbers.setdefault(s, len(numbers)) if s else REJECTED for s in _tails(heads, subsets)]
            for heads in moves
        ]
        if len(subsets := list(numbers)) > widest:
            return None
        turned.append(Layer(letters, turned_moves))
    return turned


def _tails(heads: Sequence[int], subsets: list[frozenset[int]]) -> list[frozenset[int]]:
    """For each set of states, those from which one letter leads into it."""
    sources = defaultdict(list)
    for tail, head in enumerate(heads):
        sources[head].append(tail)
    return [frozenset([tail for head in subset for tail in sources[head]]) for subset in subsets]


def _events(layers: Sequence[Layer], step_of: StepOf, bits: int) -> Iterator[Event]:
    start = 0  # No item is read before the one before it.
    for letters, moves in layers:
        for letter, heads in zip(letters, moves):
            if letter != FALSE:
                table = [0] * (1 << bits)
                table[: 2 * len(heads) : 2] = map(_as_read, heads)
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
