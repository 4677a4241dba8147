"""The order encoding of linear constraints (Tamura, Taga, Kitagawa and Banbara, 2009)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise, product

from incsat.encodings import at_most_one
from incsat.encodings.circuit import FALSE, TRUE, Circuit

Multiple = tuple["Ladder", int]
"""An integer and its nonzero factor."""


class Ladder:
    """An integer with a literal for reaching each of its `values`."""

    def __init__(self, circuit: Circuit, values: range) -> None:
        self._circuit, self.values = circuit, values
        self.rungs = [TRUE, *(circuit.sink.new_var() for _ in values[1:]), FALSE]
        for lower, higher in pairwise(self.rungs):
            circuit.require(lower, -higher)

    @cached_property
    def equalities(self) -> dict[int, int]:
        """A literal for having each value."""
        gates = [self._circuit.both(lower, -higher) for lower, higher in pairwise(self.rungs)]
        return dict(zip(self.values, gates))

    def reaches(self, factor: int, k: int) -> int:
        """The literal for "the integer times the factor is `k` or more"."""
        value = -(-k // factor) if factor > 0 else k // factor + 1
        rung = self.rungs[max(0, min(value - self.values.start, len(self.values)))]
        return rung if factor > 0 else -rung


def at_least(circuit: Circuit, condition: int, multiples: Sequence[Multiple], k: int) -> None:
    """The condition implies that one or two multiples add up to `k` or more."""
    (wide, g), *others = sorted(multiples, key=lambda multiple: -len(multiple[0].values))
    if not others:
        circuit.require(-condition, wide.reaches(g, k))
    for narrow, f in others:
        rungs = narrow.rungs
        greater = rungs[1:] if f > 0 else [-rung for rung in rungs[:-1]]
        for value, is_greater in list(zip(narrow.values, greater))[:: -1 if f > 0 else 1]:
            rest = wide.reaches(g, k - f * value)
            circuit.require(-condition, is_greater, rest)
            if rest == FALSE:
                break


def all_different(
    circuit: Circuit, sums: Sequence[tuple[Sequence[Multiple], int]]
) -> Iterator[None]:
    """Each sum is some multiples and a constant. It yields after each."""
    takers = defaultdict(list)
    for multiples, constant in sums:
        takes: dict[int, int] = defaultdict(circuit.sink.new_var)
        options = [[(f * v, -is_v) for v, is_v in x.equalities.items()] for x, f in multiples]
        for choice in product(*options):
            value = constant + sum([part for part, _ in choice])
            circuit.require(takes[value], *[literal for _, literal in choice])
        for value, literal in takes.items():
            takers[value].append(literal)
        yield
    for literals in takers.values():
        at_most_one.auto(circuit.sink, literals)
