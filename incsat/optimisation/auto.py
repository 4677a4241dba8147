"""The default strategy, and all of its policy.

Cores go first, alone, since they settle most queries at once. Then all methods take turns on the
one solver. A method's share of the work is its *pace*: how much it has narrowed the gap between the
best model and the bound in the later half of its own work, as a part of the gap that it has left.
Shares have a floor, so that no method is ever given up, and are full during a first trial.
"""

from bisect import bisect_right
from collections.abc import Callable
from contextlib import closing
from operator import itemgetter

from incsat.core.results import Status
from incsat.optimisation.core_guided import CoreSearch
from incsat.optimisation.search import Search
from incsat.turns import Method, Steps, race

# Work, in microseconds.
_SOLO_WORK = 100_000  # Less finds good models sooner, but slows quick proofs.
_TURN_WORK = 10_000  # Short turns follow success closely, but disturb the solver's heuristics.

_FULL_PACE = 0.15  # A proof that closes so much of its gap as its work doubles should end.
_LEAST_SHARE = 0.1
_SEEKING = 0.3  # The full share of a search for models, against 1 for a proof.
_TRIAL = 3  # In solos, times the full share.


class _Paced(Method[None]):
    """A method that proves a `floor` under the loss or, without one, only seeks models."""

    def __init__(
        self, search: Search, steps: Steps[None], solo: int, floor: Callable[[], int] | None = None
    ) -> None:
        super().__init__(self._watched(steps), self._share)
        self._search, self._floor = search, floor
        self._full = 1 if floor else _SEEKING
        self._trial = _TRIAL * solo * self._full**2
        self._saved = 0  # The loss that its models have saved.
        self._marks = [(0, floor() if floor else 0)]  # Work spent, and all its gain by then.

    def _watched(self, steps: Steps[None]) -> Steps[None]:
        with closing(steps):
            best = self._search.best
            for work in steps:
                self._saved += self._search.best - best
                yield work
                best = self._search.best

    def _share(self) -> float:
        search, marks = self._search, self._marks
        floor = self._floor() if self._floor else search.ceiling - search.bound
        gain = self._saved + (floor if self._floor else 0)
        if gain > marks[-1][1]:
            marks.append((self.spent, gain))
        if self.spent < self._trial:
            return self._full
        recent = gain - marks[bisect_right(marks, self.spent // 2, key=itemgetter(0)) - 1][1]
        gap = max(1, search.loss - floor)
        return self._full * max(_LEAST_SHARE, min(1, min(recent, gap) / gap / _FULL_PACE))


def auto(search: Search, seeks_models: bool) -> Steps[None]:
    """Raise the bound by cores and the relaxation; with `seeks_models`, improve the value too."""
    steps = _portfolio(search, seeks_models)
    if not seeks_models or not search.problem.coding:
        return steps
    from incsat.optimisation.narrowing import narrow
    from incsat.relaxation.arithmetic import ORDER_SHARE

    narrowing = Method[None](search.engine.metered(narrow(search)), lambda: ORDER_SHARE)
    return race([narrowing, Method(steps)], search.deadline, _TURN_WORK)


def _portfolio(search: Search, seeks_models: bool) -> Steps[None]:
    engine = search.engine
    engine.backend.tune_for_counters()
    with (
        engine.holding(search.problem, search.assumptions),
        closing(CoreSearch(search)) as cores,
        closing(engine.metered(cores.steps())) as by_cores,
    ):
        solo, spent = _SOLO_WORK + engine.stated_clauses // 2, 0
        while spent < solo and not search.memory.relaxation_led:
            yield (work := next(by_cores))
            spent += work
        cores.allow_hardening()
        from incsat.optimisation.branching import Branching  # Quick runs spare these imports.
        from incsat.optimisation.flips import flip
        from incsat.optimisation.local_search import nudge, swap

        branching = Branching(search, cores)
        methods: list[Method[None]] = [
            _Paced(search, by_cores, solo, lambda: cores.objective.lost),
            _Paced(search, engine.metered(branching.steps()), solo, lambda: branching.floor),
        ]
        if seeks_models:
            moves = (engine.metered(move(search)) for move in (flip, nudge, swap))
            methods += [_Paced(search, steps, solo) for steps in moves]
            if search.is_structured:
                methods.append(Method(engine.metered(_climb(search)), lambda: 2))
        yield from race(methods, search.deadline, _TURN_WORK)


def _climb(search: Search) -> Steps[None]:
    """On the caller's own counter. It shows no pace until its last proof is complete."""
    while True:
        best = search.best
        if (yield from search.decide([search.reaching(best + 1)])).status is Status.UNSAT:
            search.limit(best)
        yield 0
