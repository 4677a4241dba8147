"""The default strategy, and all of its policy.

Cores go first, alone, since they settle most queries at once. Then all methods take turns on the
one solver, each with the full share that the table below gives it. A method keeps that share until
its work has doubled since it last improved the bound or the model. After that, its share falls with
the square of its work. So the work goes to what is working, and no method is ever given up. Branch
and cut goes before all while its tree is small and nearly closes the gap.
"""

from collections.abc import Callable
from contextlib import ExitStack, closing
from functools import partial

from incsat.optimisation.branching import Branching
from incsat.optimisation.climbing import linear_in_turns
from incsat.optimisation.core_guided import CoreSearch
from incsat.optimisation.lead import Leader
from incsat.optimisation.search import Search
from incsat.turns import Method, Steps, race

# Work, in microseconds.
_SOLO_WORK = 100_000  # Less finds good models sooner, but slows quick proofs.
_TREE_SOLO = 4  # Times that, where branch and cut leads: it shows little before its end.
_TURN_WORK = 10_000  # Short turns follow success closely, but disturb the solver's heuristics.

# Full shares.
_CORES = 1
_BRANCHING, _BRANCHING_ON_SUMS, _BRANCHING_WHEN_TIGHT = 1, 8, 32
_LOCAL_SEARCH = 0.15  # For each.
_LINEAR_ON_GROUPS = 8  # On a counter that the caller built from groups. This share never falls.
_LINEAR_NEAR_AN_END = 16  # It halves with each step that the optimum turns out to lie beyond
_NEAR_AN_END = 14  # this distance from the least or the greatest value of the counter.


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


def auto(search: Search, first_model: Steps[None], seeks_models: bool) -> Steps[None]:
    """Raise the bound by cores and the relaxation; with `seeks_models`, improve the value too."""
    engine, lead = search.engine, search.memory.lead
    leader, solo = lead.leader, _SOLO_WORK + search.problem.version.size // 2
    if leader == "cores":
        yield from first_model
    engine.backend.tune_for_counters()
    with ExitStack() as stack:
        stack.enter_context(engine.holding(search.problem, search.assumptions))
        cores = stack.enter_context(closing(CoreSearch(search)))
        branching = Branching(search, cores)
        by_cores = stack.enter_context(closing(engine.metered(cores.steps())))
        by_branching = stack.enter_context(closing(engine.metered(branching.steps())))

        steps, allowed = (
            (by_cores, solo) if leader == "cores" else (by_branching, _TREE_SOLO * solo)
        )
        spent = 0
        while spent < allowed and (work := next(steps, None)) is not None:
            spent += work
            if search.is_settled:
                lead.note_solo(leader, spent if leader == "cores" else branching.work)
            yield work
        if leader != "cores":
            yield from first_model

        cores.allow_hardening()
        climbs = seeks_models and _suits_linear_search(search)
        methods: list[Method[None]] = [
            _Paced("cores", search, by_cores, _CORES, solo / 2),
            _branch_and_cut(search, branching, by_branching, climbs, solo / 2),
        ]
        if seeks_models:
            methods += _model_seekers(search, climbs, solo / 8)
        for work in stack.enter_context(closing(race(methods, search.deadline, _TURN_WORK))):
            spent += work
            lost = cores.objective.lost
            winner: Leader = "relaxation" if branching.floor > lost else "cores"
            lead.note_race(winner, spent)
            yield work


def _suits_linear_search(search: Search) -> bool:
    is_near_an_end = search.has_small_counter and search.distance_from_an_end <= _NEAR_AN_END
    return is_near_an_end or search.is_structured


def _branch_and_cut(
    search: Search, branching: Branching, steps: Steps[None], climbs: bool, trial: float
) -> _Paced:
    has_sums = any(search.problem.bounds()) and not climbs
    full = _BRANCHING_ON_SUMS if has_sums else _BRANCHING

    def least() -> float:
        return _BRANCHING_WHEN_TIGHT if branching.is_tight else 0

    return _Paced("branch and cut", search, steps, full, trial, least)


def _model_seekers(search: Search, climbs: bool, trial: float) -> list[Method[None]]:
    from incsat.optimisation.local_search import polosat, swap

    metered = search.engine.metered
    swaps = _Paced("swaps", search, metered(swap(search)), _LOCAL_SEARCH, trial)
    if not climbs:  # Polosat's phases would mislead linear search.
        return [_Paced("Polosat", search, metered(polosat(search)), _LOCAL_SEARCH, trial), swaps]
    search.engine._leave_quick_backend(
        list(search.engine.facts)
    ) if search.engine._policy.is_quick else None
    climb = metered(linear_in_turns(search))
    return [swaps, Method("linear search", climb, partial(_linear_share, search))]


def _linear_share(search: Search) -> float:
    if search.is_structured:
        return _LINEAR_ON_GROUPS
    steps_beyond = max(0, search.distance_from_an_end - _NEAR_AN_END)
    return max(_LOCAL_SEARCH, _LINEAR_NEAR_AN_END / 2 ** min(steps_beyond, _NEAR_AN_END))
