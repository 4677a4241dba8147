"""One sweep in one order."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from incsat.diagrams.sweep.layers import Edges, Layer
from incsat.diagrams.sweep.plan import Plan, Transition
from incsat.diagrams.sweep.states import Array, States
from incsat.turns import Steps

SHARES = 4
_BRANCH_WORK = 45
_BRANCH_BYTES = 400
_BYTES_IN_A_WORK = 1600


class Run:
    """Whenever a layer would pass `max_bytes`, it goes on with just one share of its states.

    `path` says which shares, and grows by a 0 for each further split. The `layers` are there
    while there was no split, and they take at most `diagram_bytes`.
    """

    def __init__(self, plan: Plan, path: str, max_bytes: int, diagram_bytes: int) -> None:
        self._plan, self._max_bytes, self._diagram_bytes = plan, max_bytes, diagram_bytes
        self.order, self.path, self._splits = plan.order, path, 0
        self.layers: list[Layer] | None = []
        self.bytes = self.spent = 0
        self._works: list[int] = []  # Of each step so far.
        self.steps = self._steps()
        """They return the number of ways through all the layers."""

    @property
    def is_split(self) -> bool:
        return self._splits > 0

    @property
    def progress(self) -> float:
        return len(self._works) / len(self.order)

    @property
    def remaining(self) -> float:
        """Layers that have lately grown will grow on for a while, and shrink towards the end."""
        works, span = self._works or [2 * _BRANCH_WORK], 1 + len(self._works) // 4
        latest, earlier = max(works[-span:]), max(works[-2 * span : -span], default=works[0])
        growth = max(1, latest / earlier) ** (2 - 3 * self.progress)
        return float(latest * growth * (len(self.order) - len(self._works)))

    def _steps(self) -> Steps[int]:
        states = States.first(self._plan.bits)
        for step in self._plan.steps():
            states, sources = yield from self._fitting(states, step)
            width, edges = len(states.counts), sum(map(len, sources))
            work = edges * states.edge_bytes // _BYTES_IN_A_WORK
            self.bytes += 8 * edges + _BRANCH_BYTES * len(sources)
            if self.bytes > self._diagram_bytes or self._splits:
                self.layers = None
            if not edges:
                self.layers = None if self._splits else [Layer(step.literals, 1, [])]
                return 0
            states = states.moved(step, sources)
            yield work // 3
            states, targets = states.merged(self._plan.bits, self.layers is not None)
            if self.layers is not None and targets is not None:
                self.layers.append(Layer(step.literals, width, _edges(step, sources, targets)))
            self._works.append(work + len(sources) * _BRANCH_WORK)
            self.spent += self._works[-1]
            yield work - work // 3
        return int(states.counts[0])

    def _fitting(self, states: States, step: Transition) -> Steps[tuple[States, Sequence[Array]]]:
        """The states, or a share of them, and the sources of each branch."""
        while True:
            sources, room = [], self._max_bytes // states.edge_bytes
            for numbers in states.sources(step):
                sources.append(numbers.astype(np.int32))
                room -= len(numbers)
                yield _BRANCH_WORK + len(states.counts) // (100 * len(step.branches))
                if room < 0 and len(states.counts) >= SHARES:
                    break
            else:
                return states, sources
            self._splits += 1
            self.path = self.path.ljust(self._splits, "0")
            share = int(self.path[self._splits - 1])
            yield len(states.counts) // 5  # A sweep that was meant to be whole ends here.
            states = states.share(share, SHARES, self._plan.lasting(len(self._works)))


def _edges(step: Transition, sources: Sequence[Array], targets: Array) -> list[Edges]:
    ends = accumulate(map(len, sources))
    return [
        Edges(branch.literal, numbers, targets[end - len(numbers) : end])
        for branch, numbers, end in zip(step.branches, sources, ends)
        if len(numbers)
    ]
