"""A kind of constraint, and one of gate, that the library has never heard of."""

from collections.abc import Sequence
from itertools import pairwise, product

from attrs import frozen

from incsat.core.kinds.base import Constraint, Gate
from incsat.encodings.circuit import Circuit
from incsat.modelling.solver import engine_of, writer_of


@frozen
class Changes(Constraint):
    """Some two neighbours in a row of literals differ."""

    row: Sequence[int]

    @property
    def inputs(self):
        return self.row

    def holds(self, is_true):
        return len(set(map(is_true, self.row))) > 1

    def renamed(self, rename):
        return Changes(list(map(rename, self.row)))

    def encode(self, sink):
        circuit = Circuit(sink)
        circuit.require(*[circuit.parity(pair) for pair in pairwise(self.row)])

    def outline(self):  # Optional. It lets any permutation of the row be proved a symmetry.
        return Changes, frozenset(self.row)


@frozen
class Majority(Gate):
    three: Sequence[int]

    @property
    def inputs(self):
        return self.three

    def holds(self, is_true):
        return sum(map(is_true, self.three)) >= 2

    def renamed(self, rename):
        return Majority(list(map(rename, self.three)))

    def encode(self, circuit):
        pairs = [(self.three[i], self.three[j]) for i, j in product(range(3), repeat=2) if i < j]
        return circuit.gate(pairs, pairs)


def changes(solver, row):
    writer_of(solver).state(Changes(list(row)))


def majority(solver, three):
    engine, gate = engine_of(solver), Majority(list(three))
    return engine.issue(gate.encode(Circuit(engine)), gate)
