"""One sweep in one order."""

from collections import deque
from collections.abc import Iterator
from contextlib import closing, suppress
from itertools import islice

from incsat.diagrams.sweep.buckets import MAX_GROWTH, Buckets
from incsat.diagrams.sweep.few import Arrows, FewStates
from incsat.diagrams.sweep.forecast import Forecast
from incsat.diagrams.sweep.layers import EDGE_BYTES, Layer
from incsat.diagrams.sweep.plan import Plan
from incsat.diagrams.sweep.shares import share_of
from incsat.diagrams.sweep.states import States, TooLarge
from incsat.diagrams.sweep.transition import Transition
from incsat.diagrams.sweep.work import few_work
from incsat.turns import Steps

FEW_STATES = 100  # Up to so many are faster in plain Python.
_FEW_TURN_WORK = 1000
_MAX_STRETCH = 16


class Run:
    """Whenever a layer would pass `max_bytes`, it goes on with just one share of its states.

    `path` says which shares to take, and 0 is taken beyond its end. `forks` has a digest for each
    split so far. The `layers` are there while there was none, and they fit in `diagram_bytes`.
    """

    def __init__(
        self, plan: Plan, path: str, max_bytes: int, diagram_bytes: int, threads: int = 1
    ) -> None:
        self.plan, self._max_bytes, self._diagram_bytes = plan, max_bytes, diagram_bytes
        self._path, self.forks, self.is_split = path, list[str](), False
        self.layers: list[Layer] | None = []
        self.bytes = 0
        self.forecast = Forecast(len(plan.order))
        self._buckets = Buckets(plan.slot_maps, max_bytes, threads)
        self._transitions = plan.transitions()
        self._ahead: deque[Transition] = deque()  # Those that were looked at, but not yet taken.
        self._growth = 2.0  # Of the layers, lately, in one step.
        self.steps = self._steps()
        """They return the number of ways through all the layers."""

    @property
    def path(self) -> str:
        """The shares that it has taken."""
        return self._path[: len(self.forks)].ljust(len(self.forks), "0")

    def _steps(self) -> Steps[int]:
        chunks = [States.of(FewStates([0], [1]), self.plan.bits)]
        with closing(self._buckets):
            while chunks and self.forecast.steps_left:
                try:
                    chunks = yield from self._advanced(chunks)
                except TooLarge:
                    chunks = yield from self._one_share(chunks)
        if not chunks and self.layers is not None:
            self.layers = [Layer((), 1, [])]
        return sum([int(chunk.counts.whole().sum()) for chunk in chunks])

    def _advanced(self, chunks: list[States]) -> Steps[list[States]]:
        """The layer one or more steps further on, in the way that suits its size."""
        size = sum(chunk.size for chunk in chunks)
        if self._diagram_is_hopeless(size):
            self.layers = None
        if 2 * size <= FEW_STATES and not self.plan.has_fields:
            return (yield from self._while_few(States.joined(chunks).as_few()))
        if self.layers is not None:
            return (yield from self._traced(States.joined(chunks)))
        steps = 1
        while steps < _MAX_STRETCH and self._growth ** (steps + 1) <= MAX_GROWTH:
            steps += 1
        if steps > 1:
            with suppress(TooLarge):  # The split should come just where it is needed.
                return (yield from self._in_buckets(chunks, size, steps))
        return (yield from self._in_buckets(chunks, size, 1))

    def _coming(self) -> Iterator[Transition]:
        """The steps that are left. Looking at them does not take them."""
        yield from self._ahead.copy()
        for step in self._transitions:
            self._ahead.append(step)
            yield step

    def _while_few(self, few: FewStates) -> Steps[list[States]]:
        unreported = 0
        while 0 < (size := len(few.states)) <= FEW_STATES and self.forecast.steps_left:
            step = self._ahead.popleft() if self._ahead else next(self._transitions)
            few, arrows = few.advanced(step)
            if self.layers is not None:
                self._keep(step, size, arrows)
            self.forecast.note(work := few_work(size, step))
            if (unreported := unreported + work) > _FEW_TURN_WORK:
                yield unreported
                unreported = 0
        yield unreported
        return [States.of(few, self.plan.bits)] if few.states else []

    def _traced(self, states: States) -> Steps[list[States]]:
        """One step, which joins the diagram."""
        after, arrows, work = states.traced(step := next(self._coming()), self._max_bytes)
        self._keep(step, states.size, arrows)
        self._note(1, work, after.size / states.size if after else 0)
        yield work
        return [after] if after else []

    def _in_buckets(self, chunks: list[States], size: int, steps: int) -> Steps[list[States]]:
        stretch = self._buckets.stretch(chunks, islice(self._coming(), steps))
        after, work = yield from self._buckets.advanced(chunks, stretch)
        self._note(len(stretch), work, sum(chunk.size for chunk in after) / size)
        return after

    def _note(self, steps: int, work: int, growth: float) -> None:
        """So many steps have been taken, in which the layer grew by this factor."""
        for _ in range(steps):
            self._ahead.popleft()
            self.forecast.note(work // steps)
        self._growth = growth ** (1 / steps) if steps > 1 else (self._growth * growth) ** 0.5

    def _one_share(self, chunks: list[States]) -> Steps[list[States]]:
        self.is_split, self.layers = True, None
        yield 1  # Here `Sweep.steps` sees `is_split` and stops. Only a part goes on.
        self._growth = MAX_GROWTH
        share = int(self._path[len(self.forks) :][:1] or 0)
        done = len(self.plan.order) - self.forecast.steps_left
        chunks, digest = yield from share_of(chunks, share, self.plan.lasting(done))
        self.forks.append(f"{done}-{digest}")
        return chunks

    def _diagram_is_hopeless(self, size: int) -> bool:
        """Whether layers of this size, for half of the way that is left, would be too much."""
        return self.bytes + EDGE_BYTES * size * self.forecast.steps_left // 2 > self._diagram_bytes

    def _keep(self, step: Transition, width: int, arrows: Arrows) -> None:
        """Add a layer to the diagram, given the sources and the targets of each branch."""
        assert self.layers is not None
        taken = [(b.literal, *ends) for b, ends in zip(step.branches, arrows) if len(ends[0])]
        self.layers.append(layer := Layer(step.literals, width, taken))
        self.bytes += layer.bytes
        if self.bytes > self._diagram_bytes:
            self.layers = None
