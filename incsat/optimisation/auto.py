"""The default strategy, and all of its policy.

Cores go first, alone, since they settle most queries at once. Then all methods take turns on the
one solver, each with the full share that the table below gives it. A method keeps that share until
its work has doubled since it last improved the bound or the model. After that, its share falls with
the square of its work. So the work goes to what is working, and no method is ever given up.
"""

from contextlib import closing

from incsat.core.results import Status
from incsat.optimisation.core_guided import CoreSearch
from incsat.optimisation.search import Search
from incsat.turns import Method, Steps, race

# Work, in microseconds.
_SOLO_WORK = 100_000  # Less finds good models sooner, but slows quick proofs.
_TURN_WORK = 10_000  # Short turns follow success closely, but disturb the solver's heuristics.

# Full shares.
_PROVING = 1  # For cores, and for branch and cut.
_ON_SUMS = 8  # For branch and cut instead, if the problem states sums.
_SEEKING = 0.15  # For each local search.
_CLIMBING = 8  # On a counter that the caller built from groups. This share never falls.


class _Paced(Method[None]):
    """Its share is `full` while it pays. Its trial is its first step, and so much `work` more."""

    def __init__(
        self, name: str, search: Search, steps: Steps[None], full: float, work: float
    ) -> None:
        super().__init__(name, self._watched(search, steps), self._share)
        self._full, self._trial = full, work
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
        return self._full * min(1, 2 * self._earned / max(1, self.spent)) ** 2


def auto(search: Search, seeks_models: bool) -> Steps[None]:
    """Raise the bound by cores and the relaxation; with `seeks_models`, improve the value too."""
    steps = _portfolio(search, seeks_models)
    if not seeks_models or not search.problem.coding:
        return steps
    from incsat.optimisation.narrowing import narrow
    from incsat.relaxation.arithmetic import ORDER_SHARE

    narrowing = search.engine.metered(narrow(search))
    ordered = Method[None]("order encoding", narrowing, lambda: ORDER_SHARE)
    return race([ordered, Method("binary encoding", steps)], search.deadline, _TURN_WORK)


def _portfolio(search: Search, seeks_models: bool) -> Steps[None]:
    engine, metered = search.engine, search.engine.metered
    engine.backend.tune_for_counters()
    with (
        engine.holding(search.problem, search.assumptions),
        closing(CoreSearch(search)) as cores,
        closing(metered(cores.steps())) as by_cores,
    ):
        solo, spent = _SOLO_WORK + search.problem.version.size // 2, 0
        while spent < solo and not search.memory.relaxation_led:
            yield (work := next(by_cores))
            spent += work
        cores.allow_hardening()
        from incsat.optimisation.branching import Branching  # Quick runs spare these imports.
        from incsat.optimisation.local_search import polosat, swap

        climbs = seeks_models and search.is_structured
        share = _ON_SUMS if any(search.problem.bounds()) and not climbs else _PROVING
        branching = metered(Branching(search, cores).steps())
        methods: list[Method[None]] = [
            _Paced("cores", search, by_cores, _PROVING, solo / 2),
            _Paced("branch and cut", search, branching, share, solo / 2),
        ]
        moves = [swap] if climbs else [polosat, swap]  # Polosat would mislead the climb.
        for move in moves if seeks_models else ():
            methods.append(_Paced(move.__name__, search, metered(move(search)), _SEEKING, solo / 8))
        if climbs:
            climb = metered(_linear_search(search))
            methods.append(Method("linear search", climb, lambda: _CLIMBING))
        yield from race(methods, search.deadline, _TURN_WORK)


def _linear_search(search: Search) -> Steps[None]:
    """It shows nothing until its last proof is complete."""
    while True:
        best = search.best
        if (yield from search.decide([search.reaching(best + 1)])).status is Status.UNSAT:
            search.limit(best)
        yield 0
