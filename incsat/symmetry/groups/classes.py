"""Conjugacy classes: of a small group by listing it, of symmetric groups from partitions.

Two elements are conjugate if they differ only by a renaming of the points that is in the group.
All orders of three things fall into three classes, one for each partition of 3 into the lengths of
cycles: the identity (1+1+1), the three swaps (2+1), and the two turns (3).
"""

from collections import Counter as Tally
from collections.abc import Iterator
from functools import reduce
from itertools import islice, product
from math import factorial, prod

from incsat.deadline import Deadline, check_time, timed
from incsat.symmetry.groups.chain import Chain
from incsat.symmetry.groups.group import SMALL_ORDER
from incsat.symmetry.groups.permutations import Element, compose, conjugates, generated
from incsat.symmetry.groups.short import short_classes
from incsat.turns import Steps, finish

_LISTED_ENTRIES = 5_000_000  # Elements times points: listing this many takes about a second.
_MOST_SWAPS = 40  # The symmetric group on more things has over 40,000 classes.
_STEP_ELEMENTS = 100
_POINTS_IN_A_WORK = 40  # Of a product of two elements, which takes one more to begin.
_LISTING_PRODUCTS, _CONJUGATING_PRODUCTS = 1, 2  # For each element and generator.

Classes = list[tuple[Element, int]]
"""A member of each class, with the size of the class. The identity comes first."""


def conjugacy_classes(chain: Chain, most: int, deadline: Deadline) -> Classes | None:
    """None if there are more than `most`, or if the group is too large to find them."""
    return finish(finding_classes(chain, most, deadline), deadline)


def finding_classes(chain: Chain, most: int, deadline: Deadline) -> Steps[Classes | None]:
    """The same in steps, so that other methods can take their turns."""
    if chain.order > SMALL_ORDER and (factors := _symmetric_factors(chain, deadline)):
        classes = list(
            timed(deadline, islice(_of_product(factors, chain.identity, most), most + 1))
        )
        return classes if len(classes) <= most else None
    if chain.order > max(SMALL_ORDER, _LISTED_ENTRIES // max(1, len(chain.identity))):
        return None
    return (yield from _listed(chain, most))


def listing_work(chain: Chain, elements: int) -> int:
    """To list so many elements and conjugate them."""
    return _products_work(chain, elements * (_LISTING_PRODUCTS + _CONJUGATING_PRODUCTS))


def _products_work(chain: Chain, products: int) -> int:
    """Of so many with each generator."""
    return products * len(chain.generators()) * (1 + len(chain.identity) // _POINTS_IN_A_WORK)


def _listed(chain: Chain, most: int) -> Steps[Classes | None]:
    classes: Classes = []
    seen: set[Element] = set()
    for number, element in enumerate(generated(chain.generators(), len(chain.identity)), 1):
        if number % _STEP_ELEMENTS == 0:
            yield _products_work(chain, _STEP_ELEMENTS * _LISTING_PRODUCTS)
        if element in seen:
            continue
        if len(classes) == most:
            return None
        before = len(seen)
        for member in conjugates(element, chain.generators()):
            seen.add(member)
            if len(seen) % _STEP_ELEMENTS == 0:
                yield _products_work(chain, _STEP_ELEMENTS * _CONJUGATING_PRODUCTS)
        classes.append((element, len(seen) - before))
        if len(seen) == chain.order:
            break
    return classes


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
