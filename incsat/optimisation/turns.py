"""Methods take turns on the one solver. Each gets work in proportion to how well it is doing.

Work is reckoned from counts, never from the clock, so that runs repeat.
"""

from bisect import bisect_right
from contextlib import ExitStack
from math import inf
from operator import itemgetter

from incsat.optimisation.branching import Branching
from incsat.optimisation.climbing import climb
from incsat.optimisation.core_guided import CoreSearch
from incsat.optimisation.local_search import nudge, swap
from incsat.optimisation.search import Search, Steps

_TURN_WORK = 10_000  # Short turns follow success closely, but disturb the solver's heuristics.
_TRIAL_WORK = 20_000  # What a search for models gets before its success is judged.
_ROOT_WORK = 500_000  # After this, a relaxation that is still unsolved loses its share.
# Shares of the work. More for the stragglers is safer, but slows whichever method wins.
_FULL, _HOPELESS, _STRAGGLER, _LEAST = 1.0, 0.3, 0.1, 0.04
_HOPEFUL_PACE = 0.15  # Of the gap, closed in the later half of a method's work.


class _Method:
    def __init__(self, steps: Steps, clock: float = 0) -> None:
        self.steps, self.spent = steps, 0
        self.clock = clock
        """The work that it has had, each part divided by its share at the time."""
        self._marks = [(0, 0)]  # Work spent, and all that it had gained by then.

    @property
    def gained(self) -> int:
        return self._marks[-1][1]

    def note(self, gained: int) -> None:
        if gained > self.gained:
            self._marks.append((self.spent, gained))

    def pace(self, gap: int) -> float:
        """What it gained in the later half of its work, as a part of the gap."""
        halfway = bisect_right(self._marks, self.spent // 2, key=itemgetter(0)) - 1
        gap = max(gap, 1)
        return min(self.gained - self._marks[halfway][1], 1000 * gap) / gap  # Fits in a float.

    def speed(self, gap: int) -> float:
        return self.pace(gap) / (self.spent + 1)


class _Turns:
    def __init__(self, search: Search, cores: CoreSearch, steps: Steps, solo: int) -> None:
        self._search, self._cores, self._solo = search, cores, solo
        self._branching = Branching(search, cores)
        self._by_cores, self._by_branching = _Method(steps, solo), _Method(self._branching.steps())
        self._by_cores.spent = solo
        self._seekers: list[_Method] = []
        self._trial = _TRIAL_WORK + search.engine.backend.clauses

    def run(self, seekers: list[Steps]) -> None:
        search, cores = self._search, self._cores
        self._seekers = [_Method(steps, self._solo) for steps in seekers]
        self.methods = [self._by_cores, self._by_branching, *self._seekers]
        with ExitStack() as stack:
            for method in self.methods:
                stack.callback(method.steps.close)
            while search.is_open:
                self._by_cores.note(cores.objective.lost)
                method = min(self.methods, key=lambda method: method.clock)
                self._turn(method)
        if self._branching.floor is not None:
            search.memory.relaxation_led = self._branching.floor > cores.objective.lost

    def _turn(self, method: _Method) -> None:
        search = self._search
        before, best = search.work, search.best
        goes_on = search.advance(method.steps, _TURN_WORK)
        method.spent += (spent := search.work - before)
        if method in self._seekers:
            method.note(method.gained + search.best - best)
        self._by_branching.note(self._branching.floor or 0)
        method.clock += spent / self._share(method) if goes_on else inf

    def _share(self, method: _Method) -> float:
        loss = self._search.loss
        if method in self._seekers:
            if method.spent < self._trial:
                return _HOPELESS
            fastest = max(seeker.speed(loss) for seeker in self._seekers)
            return max(_STRAGGLER, method.speed(loss) / fastest if fastest else 0)
        cores, branching, floor = self._by_cores, self._by_branching, self._branching.floor
        if method is branching and floor is None:
            return max(_LEAST, min(_FULL, _ROOT_WORK / (method.spent + 1)) ** 2)
        if floor is None or floor < cores.gained:
            leader = cores
        else:
            leader = max(branching, cores, key=lambda prover: prover.speed(loss - prover.gained))
        if method is leader:
            hope = method.pace(loss - method.gained) / _HOPEFUL_PACE
            return _FULL if method.spent < 5 * self._solo else max(_HOPELESS, min(_FULL, hope))
        return _LEAST if method is branching and branching.gained < cores.gained else _HOPELESS


def take_turns(
    search: Search, cores: CoreSearch, steps: Steps, solo: int, seeks_models: bool
) -> None:
    """Go on with the `steps` of the cores, which have had `solo` work, beside the other methods."""
    seekers = [nudge(search), swap(search), climb(search, cores)] if seeks_models else []
    _Turns(search, cores, steps, solo).run(seekers)
