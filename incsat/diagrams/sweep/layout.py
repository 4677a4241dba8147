"""Finds an order by laying the variables out in a plane, and crossing that in a straight line.

The layout is spectral (Hall, 1970): it puts near each other the groups that share constraints. So
it finds the rows of a board, however its squares are numbered.
"""

from collections.abc import Callable

import numpy as np

from incsat.diagrams.sweep.arrays import Array
from incsat.diagrams.sweep.cells import Order
from incsat.diagrams.sweep.order import Lists, Orders
from incsat.turns import Steps

_SQUARINGS, _ITERATIONS = 4, 80
_NEGLIGIBLE = 1e-15  # Products of such numbers would be subnormal, which is slow.
_DIRECTIONS = 36
_REFINEMENTS = 4  # Of the best direction, each by half as much as the last.
_MAX_ENTRIES = 8_000_000
_PRODUCTS_IN_A_STEP, _PRODUCTS_IN_A_WORK, _CALL_WORK = 500_000_000, 20_000, 20

Ranking = Callable[[Array], Array]
"""From a height for each variable to the numbers of the groups, in the order to take them."""


def straight(orders: Orders) -> Steps[Order | None]:
    """None if the problem is too small or too large for a layout."""
    groups, members = orders.groups, Lists(orders.groups)
    entries = len(groups) * max(len(orders.writers.variables), len(groups))
    if len(groups) < 3 or entries > _MAX_ENTRIES or not orders.spans:
        return None
    yield entries // 300
    plane = yield from _plane(orders, members)
    crossings = _Crossings(orders, members, plane)
    found = []
    for ranking in crossings.rankings:
        found.append((yield from crossings.best(ranking)))
    _, ranked = min(found, key=lambda pair: pair[0])
    return orders.in_turn(groups[number] for number in ranked)


class _Crossings:
    def __init__(self, orders: Orders, members: Lists, plane: Array) -> None:
        self._orders, self._members, self._plane = orders, members, plane
        self._comes_last = np.array(list(map(orders.comes_last, orders.groups)))
        self.rankings: list[Ranking] = [self._by_height]
        vertices = [s.readers for s in orders.field_spans if s.readers == s.writers and not s.inner]
        if vertices:
            self._vertices = Lists(vertices)
            self.rankings.append(self._by_vertex)

    def best(self, ranking: Ranking) -> Steps[tuple[float, Array]]:
        """The least cost of any direction, and the groups in that order."""
        costs: dict[float, tuple[float, Array]] = {}
        turn = np.pi / _DIRECTIONS
        angles = [turn * i for i in range(_DIRECTIONS * (2 if self._orders.field_spans else 1))]
        for _ in range(1 + _REFINEMENTS):
            for angle in angles:
                costs[angle] = self._crossing(ranking(self._plane @ [np.cos(angle), np.sin(angle)]))
                yield 100 + len(self._orders.writers.variables) // 50
            best, turn = min(costs, key=lambda angle: costs[angle][0]), turn / 2
            angles = [best - turn, best + turn]
        return costs[best]

    def _crossing(self, ranked: Array) -> tuple[float, Array]:
        ranked = ranked[self._comes_last[ranked].argsort(kind="stable")]
        steps = np.full(len(self._plane), len(ranked) - 1)
        ranks = ranked.argsort().repeat(self._members.sizes)
        np.minimum.at(steps, self._members.variables, ranks)
        return self._orders.cost_of_steps(steps), ranked

    def _by_height(self, heights: Array) -> Array:
        """A group that lies along the way comes late, when others have decided its variables."""
        means, squares = (self._members.sums(heights**n) / self._members.sizes for n in (1, 2))
        ends: Array = means + 2 * np.sqrt(np.abs(squares - means**2))
        return ends.argsort(kind="stable")

    def _by_vertex(self, heights: Array) -> Array:
        """Vertex by vertex, each with all its edges. Other variables keep their own heights."""
        vertices = self._vertices
        due = heights.copy()
        due[vertices.variables] = np.inf
        middles = vertices.sums(heights) / vertices.sizes
        np.minimum.at(due, vertices.variables, middles.repeat(vertices.sizes))
        return np.lexsort([self._members.sums(own) / self._members.sizes for own in (heights, due)])


def _plane(orders: Orders, members: Lists) -> Steps[Array]:
    """Two coordinates for each variable: the mean of those of its groups."""
    shares = np.zeros((orders.system.size + 1, len(members.sizes)), np.float32)
    shares[members.variables, np.arange(len(members.sizes)).repeat(members.sizes)] = 1
    shares[1:] /= shares[1:].sum(axis=1, keepdims=True)
    pulls = orders.readers.sums(shares) / orders.readers.sizes[:, np.newaxis] ** 2
    links = yield from _product(orders.writers.sums(shares).T, pulls.astype(np.float32))
    modes = yield from _slowest_modes((links + links.T) / 2)
    plane: Array = np.einsum("vg,gd->vd", shares, modes)
    return plane


def _slowest_modes(links: Array) -> Steps[Array]:
    """The two eigenvectors that a random walk along the links is slowest to forget.

    They come from power iteration, since LAPACK's threads take seconds on a busy machine.
    """
    scale = (links.sum(axis=0, dtype=float).clip(min=_NEGLIGIBLE) ** -0.5)[:, np.newaxis]
    walk = ((links * scale * scale.T + np.eye(len(links))) / 2).astype(np.float32)
    for _ in range(_SQUARINGS):
        walk = yield from _product(walk, walk)
        walk[walk < _NEGLIGIBLE] = 0
    modes = np.hstack([1 / scale, np.sin(np.outer(np.arange(len(links)) ** 2, [1, 2]))])
    for _ in range(_ITERATIONS):
        modes = np.linalg.qr(np.einsum("ij,kj->ik", walk, modes.T.astype(np.float32, order="C")))[0]
        yield 30 + len(links) ** 2 // 1000
    plane: Array = modes[:, 1:] * scale
    return plane


def _product(left: Array, right: Array) -> Steps[Array]:
    """Of two matrices, some rows at a time, so that no step is long."""
    rows, blocks = max(1, _PRODUCTS_IN_A_STEP // right.size), []
    for start in range(0, len(left), rows):
        blocks.append(block := left[start : start + rows] @ right)
        yield _CALL_WORK + len(block) * right.size // _PRODUCTS_IN_A_WORK
    return np.concatenate(blocks)
