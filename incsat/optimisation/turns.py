"""Methods take turns on the one solver. Each gets work in proportion to how well it is doing.

Work is reckoned from counts, never from the clock, so that runs repeat.
"""

from bisect import bisect_right
from contextlib import ExitStack
from math import inf
from operator import itemgetter

from incsat.optimisation.branching import Branching
from incsat.optimisation.climbing import ascend, climb
from incsat.optimisation.core_guided import CoreSearch
from incsat.optimisation.flips import flip
from incsat.optimisation.local_search import nudge, swap
from incsat.optimisation.search import Search, Steps

# Work, in microseconds.
_TURN_WORK = 10_000  # Short turns follow success closely, but disturb the solver's heuristics.
_TRIAL_WORK = 20_000  # What a search for models gets before its success is judged.
_ROOT_WORK = 200_000  # With twice its set-up: a relaxation still unsolved then loses its share.

# Shares of the work. More for the laggards is safer, but slows whichever method wins.
_DOUBLE, _FULL, _MODEST, _SMALL, _LEAST = 2.0, 1.0, 0.3, 0.1, 0.04

_HOPEFUL_PACE = 0.15  # A proof that closes so much of its gap as its work doubles should end.
_FAR_AHEAD = 20  # A relaxation whose gap is this many times smaller is worth it at any pace.
_PATIENCE = 5  # No proof is given up before it has had this many times the cores' solo work.


class _Method:
    def __init__(self, steps: Steps, clock: float = 0) -> None:
        self.steps, self.spent = steps, 0
        self.clock = clock
        """The work that it has had, each part divided by its share at the time."""
        self._marks = [(0, 0)]  # Work spent, and all that it had gained by then.

    @property
    def gained(self) -> int:
        """The least loss that it has proved, or the loss that its models have saved."""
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


class Turns:
    """Goes on with the `steps` of the cores, which have had `solo` work, beside other methods."""

    def __init__(
        self, search: Search, cores: CoreSearch, steps: Steps, solo: int, seeks_models: bool
    ) -> None:
        self._search, self._cores, self._solo = search, cores, solo
        self._branching = Branching(search, cores)
        self._by_cores, self._by_branching = _Method(steps, solo), _Method(self._branching.steps())
        self._by_cores.spent = solo
        self._methods = [self._by_cores, self._by_branching]
        self._seekers: list[_Method] = []
        if seeks_models:
            self._seekers += [_Method(move(search), solo) for move in (flip, nudge, swap)]
            if search.is_structured:
                self._methods.append(_Method(ascend(search), solo))
            else:
                self._seekers.append(_Method(climb(search, cores), solo))
        self._methods += self._seekers

    def run(self) -> None:
        search, cores = self._search, self._cores
        with ExitStack() as stack:
            for method in self._methods:
                stack.callback(method.steps.close)
            while search.is_open:
                self._by_cores.note(cores.objective.lost)
                self._turn(min(self._methods, key=lambda method: method.clock))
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
        if method in self._seekers:
            return self._seeker_share(method)
        if method in (self._by_cores, self._by_branching):
            return self._prover_share(method)
        # The climb on a structured counter shows no progress until its last proof is complete.
        is_early = self._branching.floor is None and method.spent < self._solo
        if is_early or self._is_nearly_proved():
            return _MODEST
        return _FULL if self._hope(self._by_cores) >= _FULL else _DOUBLE

    def _seeker_share(self, method: _Method) -> float:
        """By how fast it has lately improved the best model, against the fastest."""
        is_ending = self._hope(self._by_cores) >= _FULL  # A better model would then save little.
        least, most = (_LEAST, _MODEST) if is_ending else (_SMALL, _FULL)
        if method.spent < _TRIAL_WORK + self._search.engine.backend.clauses:
            return _MODEST * most
        loss = self._search.loss
        fastest = max(seeker.speed(loss) for seeker in self._seekers)
        return max(least, most * method.speed(loss) / fastest if fastest else 0)

    def _prover_share(self, method: _Method) -> float:
        """By whether it is likely to close the gap, and to be the first that does."""
        cores, branching, loss = self._by_cores, self._by_branching, self._search.loss
        if self._is_nearly_proved():
            return _DOUBLE if method is branching else _MODEST
        if self._branching.floor is None:
            if method is branching:
                allowed = _ROOT_WORK + 2 * self._branching.setup
                return max(_LEAST, min(_FULL, allowed / (method.spent + 1)) ** 2)
        elif branching.gained < cores.gained:
            if method is branching:
                return _LEAST
        elif method is branching and _FAR_AHEAD * (loss - method.gained) < loss - cores.gained:
            return _FULL
        elif method is not max(branching, cores, key=lambda one: one.speed(loss - one.gained)):
            return _MODEST
        return max(_MODEST, min(_FULL, self._hope(method)))

    def _hope(self, prover: _Method) -> float:
        """1 or more if its proof seems likely to end."""
        if prover.spent < _PATIENCE * self._solo:
            return _FULL
        return prover.pace(self._search.loss - prover.gained) / _HOPEFUL_PACE

    def _is_nearly_proved(self) -> bool:
        return self._branching.is_tight and self._by_branching.gained >= self._by_cores.gained
