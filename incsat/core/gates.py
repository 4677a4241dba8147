"""A meaning as clauses, in a sink that has other literals for its inputs."""

from collections.abc import Callable

from incsat.core.constraints import Choice, Digit, Meaning, Opaque
from incsat.encodings.adder import Adder
from incsat.encodings.circuit import Circuit
from incsat.encodings.sums import Single
from incsat.encodings.tree import is_affordable, weighted_tree


def encoded(circuit: Circuit, meaning: Meaning, own: Callable[[int], int]) -> int:
    if isinstance(meaning, Opaque):
        return circuit.sink.new_var()  # It may be anything.
    if isinstance(meaning, Choice):
        condition, then, otherwise = map(own, meaning.inputs)
        return circuit.either(circuit.both(condition, then), circuit.both(-condition, otherwise))
    terms = [(own(literal), weight) for literal, weight in meaning.terms]
    if isinstance(meaning, Digit):
        return Adder(circuit, terms).bits[meaning.place]
    tree = weighted_tree(circuit, [(Single(lit), w) for lit, w in terms], "totalizer")
    total = tree if tree and is_affordable(tree, meaning.k) else Adder(circuit, terms)
    return total.at_least(meaning.k)
