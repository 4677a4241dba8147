"""The constraint that an automaton accepts a row of items: Pesant's "regular".

Its layers are a decision diagram, in which the true letters must spell a path from end to end.
"""

from collections import Counter as Tally, defaultdict
from collections.abc import Hashable, Sequence
from typing import Self

from attrs import frozen

from incsat.core.constraints import Rename, Truth
from incsat.core.fields.automaton import REJECTED, Automaton, Layer, backwards
from incsat.core.kinds.base import Constraint
from incsat.core.kinds.readers import Translation
from incsat.encodings.circuit import TRUE, Circuit, Sink


@frozen(eq=False)
class Regular(Constraint):
    """There is at least one layer, and each state lies on a path from state 0 to state 0."""

    layers: Sequence[Layer]

    @property
    def inputs(self) -> Sequence[int]:
        return [letter for layer in self.layers for letter in layer.letters]

    def holds(self, is_true: Truth) -> bool:
        state = 0
        for letters, moves in self.layers:
            taken = (heads[state] for letter, heads in zip(letters, moves) if is_true(letter))
            if (state := next(taken, REJECTED)) == REJECTED:
                return False
        return True

    def renamed(self, rename: Rename) -> Self:
        return type(self)([layer.renamed(rename) for layer in self.layers])

    def encode(self, sink: Sink) -> None:
        """A literal for each state and arc, such that every letter left open has a path."""
        circuit, states = Circuit(sink), [TRUE]
        widths = [layer.width for layer in self.layers[1:]] + [1]
        for layer, width in zip(self.layers, widths):
            states = _encode_layer(circuit, layer, states, width)

    def translate(self, translation: Translation) -> None:
        translation.track(Automaton(self.layers))

    def outline(self) -> Hashable:
        """The same for any numbering of states and letters, and for the row read backwards."""
        readings = self.layers, backwards(self.layers)
        return Regular, min(_canonical(layers) for layers in readings if layers)


def _canonical(layers: Sequence[Layer]) -> tuple[tuple[tuple[tuple[int, int], ...], ...], ...]:
    """From the end, each state as its pairs of a letter and the rank of the next state."""
    described, ranks = [], [0]
    for letters, moves in reversed(layers):
        states = [
            tuple(sorted([(x, ranks[head]) for x, head in zip(letters, heads) if head != REJECTED]))
            for heads in zip(*moves)
        ]
        rank_of = {state: rank for rank, state in enumerate(sorted(set(states)))}
        described.append(tuple(rank_of))
        ranks = [rank_of[state] for state in states]
    return tuple(described)


def _encode_layer(circuit: Circuit, layer: Layer, tails: list[int], width: int) -> list[int]:
    """Given the literals of the states before a layer, return those of the states after it."""
    arcs = [
        (tail, letter, head)
        for letter, heads in zip(layer.letters, layer.moves)
        for tail, head in enumerate(heads)
        if head != REJECTED
    ]
    ways_out = Tally(tail for tail, _, _ in arcs)
    leaving, reading, entering = (defaultdict[int, list[int]](list) for _ in range(3))
    for tail, letter, head in arcs:
        if ways_out[tail] == 1:
            arc = tails[tail]
        else:
            arc = circuit.sink.new_var()
            circuit.require(-arc, tails[tail])
            leaving[tail].append(arc)
        circuit.require(-arc, letter)
        reading[letter].append(arc)
        entering[head].append(arc)
    for tail, ways in leaving.items():
        circuit.require(-tails[tail], *ways)
    for letter, ways in reading.items():
        circuit.require(-letter, *ways)
    if width == 1:
        return [TRUE]
    return [_any_of(circuit, entering[head]) for head in range(width)]


def _any_of(circuit: Circuit, arcs: list[int]) -> int:
    return arcs[0] if len(arcs) == 1 else circuit.gate([[arc] for arc in arcs], [arcs])
