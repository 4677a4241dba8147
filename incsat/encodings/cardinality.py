"""Hard bounds on the number, or the weight, of true literals."""

from collections.abc import Sequence
from itertools import combinations
from math import comb

from incsat.encodings import at_most_one
from incsat.encodings.adder import Adder
from incsat.encodings.circuit import Circuit, Sink
from incsat.encodings.sums import Single, Sum
from incsat.encodings.tree import count_tree, is_affordable, weighted_tree

# A bound on so few literals needs no counter, if it takes no more than so many clauses for each.
_FEW_LITERALS, _CLAUSES_FOR_A_LITERAL = 20, 10


def _is_small(n: int, size: int) -> bool:
    """Whether one clause for each `size` of n literals is no more than a counter would take."""
    return size in (1, n) or (n <= _FEW_LITERALS and comb(n, size) <= _CLAUSES_FOR_A_LITERAL * n)


def between(sink: Sink, literals: Sequence[int], low: int, high: int, encoding: str) -> None:
    """From `low` to `high` of the literals are true."""
    n = len(literals)
    if max(low, 0) > min(high, n):
        sink.add(())
        return
    has_low, has_high = low > 0, high < n
    if encoding == "auto":
        encoding = "totalizer"
        has_high = has_high and not _encode_directly(sink, literals, high)
        has_low = has_low and not _encode_directly(sink, [-lit for lit in literals], n - low)
    if has_low or has_high:
        circuit = Circuit(sink, upward=has_high, downward=has_low)
        count = count_tree(circuit, literals, encoding)
        if has_low:
            circuit.require(count.at_least(low))
        if has_high:
            circuit.require(-count.at_least(high + 1))


def weighted_between(
    sink: Sink, terms: Sequence[tuple[int, int]], low: int, high: int, encoding: str
) -> None:
    """The true ones of the (literal, positive weight) terms weigh from `low` to `high`."""
    total = sum(weight for _, weight in terms)
    if max(low, 0) > min(high, total):
        sink.add(())
        return
    if low > 0 and high >= total:  # Weight beyond what decides the matter makes no difference.
        terms = [(lit, min(weight, low)) for lit, weight in terms]
    elif low <= 0 and high < total:
        terms = [(lit, min(weight, high + 1)) for lit, weight in terms]
    circuit = Circuit(sink, upward=high < total, downward=low > 0)
    tree = weighted_tree(circuit, [(Single(lit), weight) for lit, weight in terms], encoding)
    weight: Sum = Adder(Circuit(sink), terms)
    if tree and (encoding != "auto" or all(is_affordable(tree, k) for k in (low, high + 1))):
        weight = tree
    circuit.require(weight.at_least(low))
    circuit.require(-weight.at_least(high + 1))


def _encode_directly(sink: Sink, literals: Sequence[int], most: int) -> bool:
    """Encode "at most `most`" without a counter where that is cheaper; say whether it was."""
    if _is_small(len(literals), most + 1):
        for too_many in combinations([-lit for lit in literals], most + 1):
            sink.add(too_many)
    elif most == 1:
        at_most_one.auto(sink, literals)
    else:
        return False
    return True
