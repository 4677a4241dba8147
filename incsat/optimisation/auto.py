"""The default strategy, and all of its policy.

One method goes first, alone: cores, which settle most queries at once, or branch and cut if that
did better last time (see `Lead`). Then all methods take turns on the one solver, each with the full
share that the table below gives it. A method keeps that share until its work has doubled since it
last improved the bound or the model. After that, its share falls with the square of its work: one
that last paid at 10 ms has all of it until 20 ms, and a quarter at 40. So the work goes to what is
working, and no method is ever given up.

There are two exceptions. Branch and cut goes before all while its tree is small and nearly closes
the gap. And linear search, which shows nothing until its proof is done, has a share by the shape of
the objective: see `_suits_linear_search`.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import ExitStack, closing

from incsat.optimisation.branching import Branching
from incsat.optimisation.climbing import linear_in_turns
from incsat.optimisation.core_guided import CoreSearch
from incsat.optimisation.search import Search
from incsat.turns import Method, Steps, is_favoured, race

_PROVERS = "cores", "branch and cut", "hitting sets", "linear search"
_MODEL_SEEKERS = "Polosat", "swaps", "clause weighting"

# Work, in the unit of `incsat.costs`.
_SOLO_WORK = 100_000  # Less finds good models sooner, but slows quick proofs.
_CONSTRAINTS_IN_A_SOLO_WORK = 2  # A larger problem gets a longer solo.
_TREE_SOLOS = 4  # Branch and cut gets so many times that, as it shows little before its end.
_TURN_WORK = 10_000  # Short turns follow success closely, but disturb the solver's heuristics.

# Trials, as parts of the solo.
_PROVER_TRIAL, _LOCAL_TRIAL, _WEIGHTING_TRIAL = 1 / 2, 1 / 8, 1 / 2

# Full shares.
_CORES = 1
_BRANCHING, _BRANCHING_ON_SUMS, _BRANCHING_WHEN_TIGHT = 1, 8, 32
_LOCAL_SEARCH = 0.15  # For Polosat, and for swaps.
_WEIGHTING = 0.5
_HITTING = 8  # It gives up at once unless its tree is small.
_LINEAR_ON_GROUPS, _LINEAR_NEAR_AN_END = 8, 16

# Distances of the optimum from the least or the greatest value of its counter.
_NEAR_AN_END, _FADING = 14, 0.8  # Linear search's share fades with each step that it is farther.
_FAR_FROM_AN_END = 40  # A best model this far off gives no hope of that.


def auto(search: Search, first_model: Steps[None], seeks_models: bool) -> Steps[None]:
    """Raise the bound by cores and the relaxation; with `seeks_models`, improve the value too.

    The steps of `first_model` are taken when a method first needs a model.
    """
    leader = search.memory.lead.leader
    if leader == "cores":
        yield from first_model
    search.engine.backend.tune_for_counters()
    with ExitStack() as stack:
        stack.enter_context(search.engine.holding(search.problem, search.assumptions))
        team = _Team(search, stack)
        if not is_favoured(*_PROVERS, *_MODEL_SEEKERS):
            yield from team.solo()
        if leader != "cores":
            yield from first_model
        yield from team.turns(seeks_models)


class _Team:
    """The methods of one search. They end with the `stack`."""

    def __init__(self, search: Search, stack: ExitStack) -> None:
        self._search, self._lead, self._stack = search, search.memory.lead, stack
        self._solo_work = _SOLO_WORK + search.problem.version.size // _CONSTRAINTS_IN_A_SOLO_WORK
        self._spent = 0
        self._cores = stack.enter_context(closing(CoreSearch(search)))
        self._branching = Branching(search, self._cores)
        self._by_cores = self._metered(self._cores.steps())
        self._by_branching = self._metered(self._branching.steps())

    def solo(self) -> Steps[None]:
        leader, steps, allowed = self._lead.leader, self._by_cores, self._solo_work
        if leader != "cores":
            steps, allowed = self._by_branching, _TREE_SOLOS * allowed
        while self._spent < allowed and (work := next(steps, None)) is not None:
            self._spent += work
            if self._search.is_settled:
                price = self._spent if leader == "cores" else self._branching.work
                self._lead.note_solo(leader, price)
            yield work

    def turns(self, seeks_models: bool) -> Steps[None]:
        self._cores.allow_hardening()
        climbs = seeks_models and _suits_linear_search(self._search)
        methods = self._provers(climbs) + (self._model_seekers(climbs) if seeks_models else [])
        with closing(race(methods, self._search.deadline, _TURN_WORK)) as steps:
            for work in steps:
                self._spent += work
                tree_is_ahead = self._branching.floor > self._cores.objective.lost
                self._lead.note_race("relaxation" if tree_is_ahead else "cores", self._spent)
                yield work

    def _provers(self, climbs: bool) -> list[Method[None]]:
        def least() -> float:
            return _BRANCHING_WHEN_TIGHT if self._branching.is_tight else 0

        search, trial = self._search, _PROVER_TRIAL * self._solo_work
        share = _BRANCHING_ON_SUMS if any(search.problem.bounds()) and not climbs else _BRANCHING
        return [
            _Paced("cores", search, self._by_cores, _CORES, trial),
            _Paced("branch and cut", search, self._by_branching, share, trial, least),
        ]

    def _model_seekers(self, climbs: bool) -> list[Method[None]]:
        # Quick runs are spared these imports.
        from incsat.optimisation.hitting import deepening
        from incsat.optimisation.local_search import polosat, swap
        from incsat.optimisation.weighting import clause_weighting

        def paced(name: str, steps: Steps[None], share: float, trial: float) -> Method[None]:
            return _Paced(name, search, self._metered(steps), share, trial * self._solo_work)

        search = self._search
        swaps = paced("swaps", swap(search), _LOCAL_SEARCH, _LOCAL_TRIAL)
        flips = paced("clause weighting", clause_weighting(search), _WEIGHTING, _WEIGHTING_TRIAL)
        hitting = Method[None]("hitting sets", self._metered(deepening(search)), lambda: _HITTING)
        others = [swaps, flips, hitting]
        if not climbs:  # Polosat's phases would mislead linear search.
            return [paced("Polosat", polosat(search), _LOCAL_SEARCH, _LOCAL_TRIAL), *others]
        search.engine.expect_long_calls()
        climb = self._metered(linear_in_turns(search))
        return [*others, Method("linear search", climb, lambda: _linear_share(search))]

    def _metered(self, steps: Steps[None]) -> Steps[None]:
        return self._stack.enter_context(closing(self._search.engine.metered(steps)))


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


def _suits_linear_search(search: Search) -> bool:
    """Whether the caller grouped the objective, or it is a count whose optimum is near an end.

    For 10 queens among 64 squares, the objective's own counter needs only 11 outputs. Cores would
    have to pile counters on counters, until they had shown that 54 squares are empty.
    """
    if search.is_structured or is_favoured("linear search"):
        return True
    is_a_count = search.has_small_counter and search.softs.total <= 2 * len(search.softs.weights)
    if not is_a_count or any(bound.weights for bound in search.problem.bounds()):
        return False  # Weights are for the relaxation.
    best_from_an_end = min(search.loss, search.softs.total - search.loss)
    return _least_from_an_end(search) <= _NEAR_AN_END and best_from_an_end < _FAR_FROM_AN_END


def _least_from_an_end(search: Search) -> int:
    """How near the optimum may yet be to losing nothing, or to losing all."""
    return min(search.ceiling - search.bound, search.softs.total - search.loss)


def _linear_share(search: Search) -> float:
    if search.is_structured:
        return _LINEAR_ON_GROUPS
    steps_beyond = max(0, _least_from_an_end(search) - _NEAR_AN_END)
    return max(_LOCAL_SEARCH, _LINEAR_NEAR_AN_END * _FADING**steps_beyond)
