"""Conjugacy classes: of a small group by listing it, of symmetric groups from partitions."""

from collections import Counter as Tally
from collections.abc import Iterator
from functools import reduce
from itertools import islice, product
from math import factorial, prod

from incsat.deadline import Deadline, check_time
from incsat.symmetry.groups.chain import Chain
from incsat.symmetry.groups.group import SMALL_ORDER
from incsat.symmetry.groups.permutations import Element, compose, conjugates, generated
from incsat.symmetry.groups.short import short_classes

_LISTED_ENTRIES = 5_000_000  # Elements times points: listing this many takes about a second.
_MOST_SWAPS = 40  # The symmetric group on more things has over 40,000 classes.

Classes = list[tuple[Element, int]]
"""A member of each class, with the size of the class. The identity comes first."""


def conjugacy_classes(chain: Chain, most: int, deadline: Deadline) -> Classes | None:
    """None if there are more than `most`, or if the group is too large to find them."""
    if chain.order > SMALL_ORDER and (factors := _symmetric_factors(chain, deadline)):
        found = _of_product(factors, chain.identity, most)
    elif chain.order <= max(SMALL_ORDER, _LISTED_ENTRIES // max(1, len(chain.identity))):
        found = _listed(chain)
    else:
        return None
    classes = []
    for entry in islice(found, most + 1):
        check_time(deadline)
        classes.append(entry)
    return classes if len(classes) <= most else None


def _listed(chain: Chain) -> Iterator[tuple[Element, int]]:
    seen: set[Element] = set()
    for element in generated(chain.generators(), len(chain.identity)):
        if element not in seen:
            members = list(conjugates(element, chain.generators()))
            seen.update(members)
            yield element, len(members)


def _symmetric_factors(chain: Chain, deadline: Deadline) -> list[list[Element]] | None:
    """If the group is a direct product of symmetric groups, the adjacent swaps of each.

    They satisfy Coxeter's relations, so they generate an image of that product. If the image holds
    all the short elements, it is the whole group; and with the product's order, it is the product.
    """
    factors: list[list[Element]] = []
    for members in short_classes(chain):
        others = [swap for factor in factors for swap in factor]
        path: list[Element] = []
        while swap := _next_swap(members, path, others, chain.identity):
            if len(path) == _MOST_SWAPS:
                return None
            check_time(deadline)
            path.append(swap)
        if not path or not set(conjugates(path[0], path)).issuperset(members):
            return None
        factors.append(path)
    return factors if prod(factorial(len(path) + 1) for path in factors) == chain.order else None


def _next_swap(
    members: list[Element], path: list[Element], others: list[Element], identity: Element
) -> Element | None:
    """An involution that braids with the last of the path, and commutes with all the rest."""
    for s in members:
        if (
            s not in path
            and all(compose(s, compose(t, s)) == compose(t, compose(s, t)) for t in path[-1:])
            and compose(s, s) == identity
            and all(compose(s, t) == compose(t, s) for t in [*reversed(path[:-1]), *others])
        ):
            return s
    return None


def _of_product(
    factors: list[list[Element]], identity: Element, most: int
) -> Iterator[tuple[Element, int]]:
    shapes = [list(islice(_partitions(len(swaps) + 1), most + 1)) for swaps in factors]
    for cycle_types in product(*shapes):
        word, size = [], 1
        for swaps, lengths in zip(factors, cycle_types):
            start = 0
            for length in lengths:  # A run of adjacent swaps makes one cycle.
                word += swaps[start : start + length - 1]
                start += length
            centraliser = prod(k**times * factorial(times) for k, times in Tally(lengths).items())
            size *= factorial(start) // centraliser
        yield reduce(compose, word, identity), size


def _partitions(n: int, largest: int | None = None) -> Iterator[tuple[int, ...]]:
    if n == 0:
        yield ()
    for first in range(1, min(n, largest or n) + 1):
        for rest in _partitions(n - first, first):
            yield first, *rest
