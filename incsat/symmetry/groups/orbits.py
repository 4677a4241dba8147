"""Whether an assignment is the greatest of its orbit, and the size of that orbit.

The search goes down a stabiliser chain with the images that tie with the assignment so far, as in
Linton, "Finding the smallest image of a set" (2004). Equal images are merged and counted.

Under all orders of three points, 110 ties with itself at the first level in two ways (point 0 or
point 1 comes first), and at the second in one. So 2 of the 6 elements fix it, and its orbit has
6 / 2 = 3 members. For 011, the first level already finds a greater image, which begins with 1.
"""

from collections.abc import Callable, Iterator
from functools import reduce
from itertools import islice

from incsat.deadline import Deadline, check_time
from incsat.symmetry.groups.chain import Chain
from incsat.symmetry.groups.permutations import Element, compose

_BYTE_POINTS = 256  # Up to here `bytes.translate` permutes, ten times faster than indexing.
_BATCH_ENTRIES = 4_000_000  # Bytes of images made at once. More merge better, and take memory.

Ties = dict[bytes, int]
"""Images, each with the number of ways in which it was reached."""


def _mover(element: Element) -> Callable[[bytes], bytes]:
    if len(element) <= _BYTE_POINTS:
        return bytes(element).ljust(_BYTE_POINTS, b"\0").translate
    return lambda values: bytes(compose(values, element))


def _orderly_transversals(chain: Chain, deadline: Deadline) -> Iterator[dict[int, Element]]:
    """For each level, deepest first, elements that leave the other points in order if they can.

    They make more images equal. They are the shortest products of a few least elements, which in a
    symmetric group are the swaps of neighbours.
    """
    swaps: list[Element] = []
    for depth, level in reversed(list(enumerate(chain.levels, 1))):
        steps = {level.point: chain.identity}
        for target in sorted(level.transversal):
            if target not in steps:
                swaps.append(chain.least(level.transversal[target], depth))
                steps, queue = {level.point: chain.identity}, [level.point]
                for point in queue:
                    check_time(deadline)
                    for swap in swaps:
                        if swap[point] not in steps:
                            steps[swap[point]] = compose(swap, steps[point])
                            queue.append(swap[point])
        yield steps


class Orbits:
    """The orbits of a group on assignments, which have one byte for each point."""

    def __init__(self, chain: Chain, deadline: Deadline) -> None:
        self._order, self._degree = chain.order, len(chain.identity)
        self._steps = list(_orderly_transversals(chain, deadline))[::-1]
        self._movers = [[(p, _mover(step)) for p, step in steps.items()] for steps in self._steps]
        # Each level settles the values from its own base point up to the next.
        self._bases = [level.point for level in chain.levels] + [self._degree]

    def examine(self, values: bytes, deadline: Deadline) -> int | Element:
        """The size of the orbit that `values` leads, or else an element with a greater image."""
        fixing = 0
        path: list[Ties] = []
        batches = [iter([{values.ljust(_BYTE_POINTS, b"\0"): 1}])]
        while batches:
            check_time(deadline)
            depth = len(batches) - 1
            if (batch := next(batches[-1], None)) is None:
                batches.pop()
                continue
            path[depth:] = [batch]
            wanted, prefix = values[self._bases[depth]], values[: self._bases[depth + 1]]
            ties: Ties = {}
            for source, ways in batch.items():
                for point, move in self._movers[depth]:
                    if source[point] >= wanted and (image := move(source)) >= prefix:
                        ties[image] = ties.get(image, 0) + ways
            if ties and not (greatest := max(ties)).startswith(prefix):
                return self._leading_to(greatest, path)
            if depth + 1 == len(self._movers):
                fixing += sum(ties.values())
            elif ties:
                batches.append(self._batches(ties, depth + 1))
        return self._order // fixing

    def _batches(self, ties: Ties, depth: int) -> Iterator[Ties]:
        size = 1 + _BATCH_ENTRIES // (max(_BYTE_POINTS, self._degree) * len(self._movers[depth]))
        if len(ties) <= size:
            return iter([ties])
        items = iter(ties.items())
        return iter(lambda: dict(islice(items, size)), {})

    def _leading_to(self, image: bytes, path: list[Ties]) -> Element:
        """The element that made an image, traced back through the ties of each level."""
        steps = []
        for depth in reversed(range(len(path))):
            step, image = next(
                (step, source)
                for step, (_, move) in zip(self._steps[depth].values(), self._movers[depth])
                for source in path[depth]
                if move(source) == image
            )
            steps.append(step)
        return reduce(compose, reversed(steps))
