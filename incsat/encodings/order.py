"""The order encoding of linear constraints (Tamura, Taga, Kitagawa and Banbara, 2009).

Its clauses are many, so they come in bulk, and a real literal that is `true` stands for constants.

An integer from 0 to 2 is a ladder of two literals, for 1 and for 2. Then x + y >= 3 has a clause
for each value of x: if x is no more than 1, y reaches 2; if no more than 2, y reaches 1; and x is
more than 0. Unit propagation on those is propagation of bounds.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property
from itertools import pairwise, product, repeat

from incsat.encodings import at_most_one
from incsat.encodings.circuit import Circuit, Sink

Multiple = tuple["Ladder", int]
"""An integer and its nonzero factor."""
Clauses = Iterable[Sequence[int]]


class Ladder:
    """An integer with a literal for reaching each of its `values`."""

    def __init__(self, sink: Sink, values: range, true: int) -> None:
        self._sink, self.values = sink, values
        self.rungs = [true, *(sink.new_var() for _ in values[1:]), -true]
        self.reaches = cache(self._reaches)
        for lower, higher in pairwise(self.rungs):
            sink.add([lower, -higher])

    @cached_property
    def equalities(self) -> dict[int, int]:
        """A literal for having each value."""
        circuit = Circuit(self._sink)
        gates = [circuit.both(lower, -higher) for lower, higher in pairwise(self.rungs)]
        return dict(zip(self.values, gates))

    def value(self, true: set[int]) -> int:
        return self.values[len(true.intersection(self.rungs[1:-1]))]

    def _reaches(self, factor: int, k: int) -> int:
        """The literal for "the integer times the factor is `k` or more"."""
        value = -(-k // factor) if factor > 0 else k // factor + 1
        rung = self.rungs[max(0, min(value - self.values.start, len(self.values)))]
        return rung if factor > 0 else -rung


def at_least(condition: int, multiples: Sequence[Multiple], k: int) -> Clauses:
    """The condition implies that one or two multiples add up to `k` or more."""
    (wide, g), *others = sorted(multiples, key=lambda multiple: -len(multiple[0].values))
    if not others:
        return [(-condition, wide.reaches(g, k))]
    [(narrow, f)] = others
    is_greater = narrow.rungs[1:] if f > 0 else [-rung for rung in narrow.rungs[:-1]]
    rests = range(k - f * narrow.values.start, k - f * narrow.values.stop, -f)
    return zip(repeat(-condition), is_greater, map(wide.reaches, repeat(g), rests))


def all_different(sink: Sink, sums: Sequence[tuple[Sequence[Multiple], int]]) -> Iterator[Clauses]:
    """Each sum is some multiples and a constant. The clauses of each are yielded."""
    takers = defaultdict(list)
    for multiples, constant in sums:
        takes: dict[int, int] = defaultdict(sink.new_var)
        parts = product(*([f * value for value in x.values] for x, f in multiples))
        denials = product(*([-is_v for is_v in x.equalities.values()] for x, _ in multiples))
        yield [(takes[constant + sum(part)], *denial) for part, denial in zip(parts, denials)]
        for value, literal in takes.items():
            takers[value].append(literal)
    for literals in takers.values():
        at_most_one.auto(sink, literals)
