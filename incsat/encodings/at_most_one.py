"""At most one of some literals is true. A repeated literal counts twice."""

from collections.abc import Callable, Sequence
from itertools import combinations
from math import isqrt
from typing import Literal

from incsat.encodings.circuit import Sink

OneEncoding = Literal["auto", "pairwise", "log", "sequential", "product"]

_MOST_PAIRWISE = 20
_SMALLEST_GRID = 5  # Fewer literals would have as many rows and columns.


def pairwise(sink: Sink, literals: Sequence[int]) -> None:
    """n(n-1)/2 clauses, no new variables."""
    for pair in combinations([-lit for lit in literals], 2):
        sink.add(pair)


def log(sink: Sink, literals: Sequence[int]) -> None:
    """A true literal spells its index in binary: n log n clauses (Frisch and others)."""
    bits = [sink.new_var() for _ in range(max(0, len(literals) - 1).bit_length())]
    for index, lit in enumerate(literals):
        for place, bit in enumerate(bits):
            sink.add((-lit, bit if index >> place & 1 else -bit))


def sequential(sink: Sink, literals: Sequence[int]) -> None:
    """A chain of "one seen so far" variables: 3n clauses (Sinz)."""
    if len(literals) < 2:
        return
    seen = literals[0]
    for lit in literals[1:-1]:
        seen_here = sink.new_var()
        sink.add((-seen, -lit))
        sink.add((-seen, seen_here))
        sink.add((-lit, seen_here))
        seen = seen_here
    sink.add((-seen, -literals[-1]))


def product(sink: Sink, literals: Sequence[int]) -> None:
    """Of a grid of the literals, at most one row and column are used: about 2n clauses (Chen)."""
    if len(literals) < _SMALLEST_GRID:
        pairwise(sink, literals)
        return
    width = isqrt(len(literals) - 1) + 1
    rows = [sink.new_var() for _ in range(0, len(literals), width)]
    columns = [sink.new_var() for _ in range(width)]
    for index, lit in enumerate(literals):
        sink.add((-lit, rows[index // width]))
        sink.add((-lit, columns[index % width]))
    auto(sink, rows)
    auto(sink, columns)


def auto(sink: Sink, literals: Sequence[int]) -> None:
    """Pairwise propagates fastest while it is small; product is the smallest beyond."""
    (pairwise if len(literals) <= _MOST_PAIRWISE else product)(sink, literals)


AT_MOST_ONE: dict[str, Callable[[Sink, Sequence[int]], None]] = {
    encode.__name__: encode for encode in (auto, pairwise, log, sequential, product)
}
