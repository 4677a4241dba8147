"""Permutations of the points 0 to n - 1, each a tuple of their images.

>>> turn, swap = (1, 2, 0), (1, 0, 2)
>>> compose(turn, swap), inverse(turn), len(list(generated([turn, swap], 3)))
((2, 1, 0), (2, 0, 1), 6)
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import compress, count
from operator import itemgetter, ne
from typing import TypeVar

H = TypeVar("H", bound=Hashable)
Element = tuple[int, ...]


def compose(outer: Sequence[int], inner: Element) -> Element:
    """First `inner`, then `outer`. If `outer` holds a value for each point, this permutes them."""
    return itemgetter(*inner)(outer) if len(inner) > 1 else tuple([outer[i] for i in inner])


def inverse(element: Element) -> Element:
    return tuple(sorted(range(len(element)), key=element.__getitem__))


def support(element: Element) -> Iterator[int]:
    """The points that it moves, in order."""
    return compress(count(), map(ne, element, count()))


def closure(start: Iterable[H], images: Callable[[H], Iterable[H]]) -> Iterator[H]:
    """All that `images` leads to from `start`, which is included, breadth first."""
    queue = list(dict.fromkeys(start))
    seen = set(queue)
    yield from queue
    for item in queue:
        for image in images(item):
            if image not in seen:
                seen.add(image)
                queue.append(image)
                yield image


def generated(generators: Sequence[Element], degree: int) -> Iterator[Element]:
    """Every element of a group: the identity, the generators, and then their products."""
    return closure([tuple(range(degree))], lambda e: (compose(e, g) for g in generators))


def conjugates(element: Element, generators: Sequence[Element]) -> Iterator[Element]:
    """The conjugacy class of an element in the group of these generators."""
    pairs = [(g, inverse(g)) for g in generators]
    return closure([element], lambda e: (compose(compose(g, e), back) for g, back in pairs))


def orbit(point: int, generators: Sequence[Element]) -> list[int]:
    return list(closure([point], lambda p: (g[p] for g in generators)))


def orbits(generators: Sequence[Element], degree: int) -> list[list[int]]:
    """The orbits of all points, in the order of their least."""
    found, reached, images = [], set[int](), list(zip(range(degree), *generators))
    for point in range(degree):
        if point not in reached:
            found.append(list(closure([point], lambda p: dict.fromkeys(images[p]))))
            reached.update(found[-1])
    return found
