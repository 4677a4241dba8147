"""Takes the hidden variables out of a diagram, so that each path is one projected model.

It is the subset construction of automata (Rabin and Scott). A new state is the *set* of old states
that some values of the hidden variables reach. With h hidden, in the clauses (h or a), (-h or b):

    after h:   {needs a, needs b}
    a true:    {done, needs b}   and then b may be anything
    a false:   {needs b}         and then b must be true

That makes three paths, where the old diagram had four.
"""

from collections.abc import Sequence

import numpy as np

from incsat.diagrams.sweep.arrays import Array
from incsat.diagrams.sweep.forecast import Forecast
from incsat.diagrams.sweep.layers import EDGE_BYTES, Edges, Layer
from incsat.turns import Steps

_CALLS_WORK = 60
_MEMBERS_IN_A_WORK = 100
_MEMBER_BYTES = 6  # At the peak of a step.


class Projection:
    """Of layers that have a path. Variables above `counted` are hidden."""

    def __init__(self, layers: Sequence[Layer], counted: int, max_bytes: int) -> None:
        self._layers, self._counted, self._max_bytes = layers, counted, max_bytes
        self.forecast = Forecast(len(layers))

    def steps(self) -> Steps[list[Layer] | None]:
        """None if the sets are too many."""
        layers = yield from self._without_dead_ends()
        while layers and self._is_hidden(layers[-1]):  # Each of its states now has a way on.
            layers.pop()
        if any(map(self._is_hidden, layers)) and not (layers := (yield from self._by_sets(layers))):
            return None
        if layers:
            ends = [e._replace(targets=np.zeros_like(e.targets)) for e in layers[-1].branches]
            layers[-1] = Layer(layers[-1].literals, layers[-1].width, ends)
        return layers

    def _is_hidden(self, layer: Layer) -> bool:
        return not layer.literals or abs(layer.literals[0]) > self._counted

    def _without_dead_ends(self) -> Steps[list[Layer]]:
        """Only the states from which the end can be reached, numbered anew."""
        pruned, is_alive = [], np.ones(1, bool)
        for layer in reversed(self._layers):
            new_targets = is_alive.cumsum(dtype=np.int32) - 1
            live = []
            for literal, sources, targets in layer.branches:
                if (goes_on := is_alive[targets]).any():
                    live.append(Edges(literal, sources[goes_on], new_targets[targets[goes_on]]))
            is_alive = np.zeros(layer.width, bool)
            for edges in live:
                is_alive[edges.sources] = True
            new_sources = is_alive.cumsum(dtype=np.int32) - 1
            branches = [edges._replace(sources=new_sources[edges.sources]) for edges in live]
            pruned.append(Layer(layer.literals, int(new_sources[-1]) + 1, branches))
            yield _CALLS_WORK + layer.work(is_alive)
        return pruned[::-1]

    def _by_sets(self, layers: Sequence[Layer]) -> Steps[list[Layer]]:
        """Empty if the sets are too many."""
        members = np.ones((1, 1), bool)  # For each old state, whether each set has it.
        result, room = [], self._max_bytes
        for layer in layers:
            width = 1 + max(int(edges.targets.max()) for edges in layer.branches)
            size = max(width, layer.width) * members.shape[1] * len(layer.branches)
            if size * _MEMBER_BYTES > room:
                return []
            images = [_image(members, edges, width) for edges in layer.branches]
            if self._is_hidden(layer):
                members = np.logical_or.reduce(images)
            else:
                sets, (members, branches) = members.shape[1], _merged(layer, images)
                result.append(Layer(layer.literals, sets, branches))
                room -= EDGE_BYTES * sets * len(branches)
            self.forecast.note(
                work := 3 * _CALLS_WORK + size // _MEMBERS_IN_A_WORK + members.shape[1]
            )
            yield work
        return result


def _image(members: Array, edges: Edges, width: int) -> Array:
    """Where a branch takes each set."""
    by_target = edges.targets.argsort()
    reached, starts = np.unique(edges.targets[by_target], return_index=True)
    image = np.zeros((width, members.shape[1]), bool)
    image[reached] = np.logical_or.reduceat(members[edges.sources[by_target]], starts)
    return image


def _merged(layer: Layer, images: Sequence[Array]) -> tuple[Array, list[Edges]]:
    """The different sets among the images, other than the empty one, and the edges to them."""
    sources = [np.flatnonzero(image.any(axis=0)) for image in images]
    sets = np.hstack([image[:, own] for image, own in zip(images, sources)])
    packed = np.ascontiguousarray(np.packbits(sets, axis=0).T)
    keys = packed.view(f"V{packed.shape[1]}").ravel()
    _, firsts, numbers = np.unique(keys, return_index=True, return_inverse=True)
    targets = np.split(numbers, np.cumsum([len(own) for own in sources])[:-1])
    literals = [edges.literal for edges in layer.branches]
    return sets[:, firsts], list(map(Edges, literals, sources, targets))
