"""Elements that move few points, such as the swaps of two rows, from any generators.

Their lex-leader constraints are short and rule out the most. The deepest levels of a chain are
small groups, so theirs are at hand; they then shorten the elements of the levels above.

Take all orders of four rows, given as one swap and one turn of all four. The deepest level only
swaps the last two rows. The conjugates of that are all six swaps, and they generate the group.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby, islice
from operator import itemgetter, ne

from incsat.symmetry.groups.chain import Budget, Chain
from incsat.symmetry.groups.permutations import Element, compose, conjugates, orbit, support

_CLASS_ENTRIES = 5_000_000  # Conjugates times points: a larger class is cut short.
_CLASS_SIZE = 2000  # All swaps of 63 things. Larger classes are seldom of short elements.
_MOVED_POINTS = 20_000  # In all the elements chosen. More prune more, but slow the solver down.


def short_elements(chain: Chain) -> list[Element]:
    """The swaps of neighbours, or what is most like them, and then further ones while few."""
    ranked = []
    for members in short_classes(chain):
        moves = sorted(map(_first_move, members))
        for _, alike in groupby(moves, itemgetter(0)):
            ranked += [(rank, element) for rank, (_, _, element) in enumerate(alike)]
    chosen, room = [], _MOVED_POINTS
    for rank, element in sorted(ranked, key=itemgetter(0)):
        room -= sum(map(ne, element, chain.identity))
        if rank and room < 0:
            break
        chosen.append(element)
    return list(dict.fromkeys(chosen))


def _first_move(element: Element) -> tuple[int, int, Element]:
    """The first point that it moves, where that goes, and the element."""
    point = next(support(element))
    return point, element[point], element


def short_classes(chain: Chain) -> Iterator[list[Element]]:
    """Conjugacy classes of short elements, or parts of them, that together generate the group."""
    known: dict[Element, int] = {}  # With the first point that each moves.
    most = min(_CLASS_SIZE, 1 + _CLASS_ENTRIES // max(1, len(chain.identity)))
    for depth, level in reversed(list(enumerate(chain.levels, 1))):
        reached: set[int] = set()
        for point in sorted(level.transversal):
            if point not in reached:
                inside = [element for element, first in known.items() if first >= level.point]
                reached = set(orbit(level.point, inside))
            if point not in reached:
                least = chain.least(level.transversal[point], depth)
                element = _shortened(least, inside, chain.budget)
                found = list(islice(conjugates(element, chain.generators()), most))
                known.update((e, next(support(e))) for e in found)
                yield found


def _shortened(element: Element, others: Sequence[Element], budget: Budget) -> Element:
    """Multiply by the others for as long as the element, or else its square, moves fewer points."""
    points = range(len(element))

    def length(e: Element) -> tuple[int, int]:
        return sum(map(ne, e, points)), sum(map(ne, compose(e, e), points))

    before, best = None, length(element)
    while best != before:
        before = best
        for other in others:
            budget.spend()
            if (shorter := length(product := compose(element, other))) < best:
                element, best = product, shorter
    return element
