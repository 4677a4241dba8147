"""The default strategy, and all of its policy.

Cores go first, alone, since they settle most queries at once. Then all methods take turns on the
one solver, each with the full share that the table below gives it. A method keeps that share until
its work has doubled since it last improved the bound or the model. After that, its share falls with
the square of its work. So the work goes to what is working, and no method is ever given up. Branch
and cut goes before all while its tree is small and nearly closes the gap.
"""

from collections.abc import Callable
from contextlib import closing

from incsat.core.results import Status
from incsat.optimisation.core_guided import CoreSearch
from incsat.optimisation.search import Search
from incsat.turns import Method, Steps, race

# Work, in microseconds.
_SOLO_WORK = 100_000  # Less finds good models sooner, but slows quick proofs.
_TURN_WORK = 10_000  # Short turns follow success closely, but disturb the solver's heuristics.

# Full shares.
_CORES = 1
_BRANCHING, _BRANCHING_ON_SUMS, _BRANCHING_WHEN_TIGHT = 1, 8, 32
_LOCAL_SEARCH = 0.15  # For each.
_LINEAR_SEARCH = 8  # Only on a counter that the caller built from groups. This share never falls.


class _Paced(Method[None]):
    """Its share is `full` while it pays. Its trial is its first step, and so much `work` more."""

    def __init__(
        self,
        name: str,
        search: Search,
        steps: Steps[None],
        full: float,
        work: float,
        least: Callable[[], float] = lambda: 0,
    ) -> None:
        super().__init__(name, self._watched(search, steps), self._share)
        self._full, self._trial, self._least = full, work, least
        self._earned = 0.0  # Its work when it last paid, or when its trial ends.

    def _watched(self, search: Search, steps: Steps[None]) -> Steps[None]:
        with closing(steps):
            gap = search.bound - search.best
            for work in steps:
                self._earned = self._earned or work + self._trial
                if search.bound - search.best < gap:
                    self._earned = max(self._earned, self.spent + work)
                yield work
                gap = search.bound - search.best

    def _share(self) -> float:
        return max(self._least(), self._full * min(1, 2 * self._earned / self.spent) ** 2)


def auto(search: Search, seeks_models: bool) -> Steps[None]:
    """Raise the bound by cores and the relaxation; with `seeks_models`, improve the value too."""
    engine = search.engine
    engine.backend.tune_for_counters()
    with (
        engine.holding(search.problem, search.assumptions),
        closing(CoreSearch(search)) as cores,
        closing(engine.metered(cores.steps())) as by_cores,
    ):
        solo, spent = _SOLO_WORK + search.problem.version.size // 2, 0
        while spent < solo and not search.memory.relaxation_led:
            yield (work := next(by_cores))
            spent += work
        cores.allow_hardening()
        is_grouped = search.is_structured
        methods: list[Method[None]] = [
            _Paced("cores", search, by_cores, _CORES, solo / 2),
            _branch_and_cut(search, cores, is_grouped, solo / 2),
        ]
        if seeks_models:
            methods += _model_seekers(search, is_grouped, solo / 8)
        yield from race(methods, search.deadline, _TURN_WORK)


def _branch_and_cut(search: Search, cores: CoreSearch, is_grouped: bool, trial: float) -> _Paced:
    from incsat.optimisation.branching import Branching  # Quick runs spare this import.

    branching = Branching(search, cores)
    steps = search.engine.metered(branching.steps())
    full = _BRANCHING_ON_SUMS if any(search.problem.bounds()) and not is_grouped else _BRANCHING

    def least() -> float:
        return _BRANCHING_WHEN_TIGHT if branching.is_tight else 0

    return _Paced("branch and cut", search, steps, full, trial, least)


def _model_seekers(search: Search, is_grouped: bool, trial: float) -> list[Method[None]]:
    from incsat.optimisation.local_search import polosat, swap

    metered = search.engine.metered
    swaps = _Paced("swaps", search, metered(swap(search)), _LOCAL_SEARCH, trial)
    if is_grouped:  # Polosat's phases would mislead linear search.
        climb = metered(_linear_search(search))
        return [swaps, Method("linear search", climb, lambda: _LINEAR_SEARCH)]
    return [_Paced("Polosat", search, metered(polosat(search)), _LOCAL_SEARCH, trial), swaps]


def _linear_search(search: Search) -> Steps[None]:
    """It shows nothing until its last proof is complete."""
    while True:
        best = search.best
        if (yield from search.decide([search.reaching(best + 1)])).status is Status.UNSAT:
            search.limit(best)
        yield 0
