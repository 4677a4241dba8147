"""What an enumeration does about calls that are hard: it looks for a lemma, on the side."""

from collections import defaultdict

from incsat.core.engine import Engine
from incsat.core.stated import StatedProblem
from incsat.core.store import ScopeSink
from incsat.turns import Steps

# The search gets twice the work of the hard calls at first, and later an eighth.
_EAGER_SHARE, _EAGER_WORK, _LATER_DIVISOR = 2, 1_200_000, 8
_PATIENCE = 16  # A search that will end within so many times their work goes on to its end.


class Strengthening:
    """Adds the lemma of a `Tightening` to a sink, which calls must be given."""

    def __init__(
        self, engine: Engine, problem: StatedProblem, assumptions: list[int], sink: ScopeSink
    ) -> None:
        from incsat.optimisation.tightening import Tightening  # Easy listings spare this import.

        self._engine, self.sink = engine, sink
        self._tightening = Tightening(engine, problem, assumptions)
        self._hard_work = self._own_work = 0
        self._steps = self._search()

    @property
    def work_left(self) -> float | None:
        """A guess, while the search is sure to end."""
        return self._tightening.work_left

    def close(self) -> None:
        self._steps.close()

    def after_hard_call(self, work: int) -> Steps[None]:
        """Search for as long as a call of so much work has earned."""
        self._hard_work += work
        eager, later = _EAGER_SHARE * self._hard_work, self._hard_work // _LATER_DIVISOR
        allowed = min(eager, _EAGER_WORK + later)
        while self._own_work < allowed or self._is_nearly_done:
            if (spent := next(self._steps, None)) is None:
                return
            self._own_work += spent
            yield spent

    @property
    def _is_nearly_done(self) -> bool:
        return self.work_left is not None and self.work_left < _PATIENCE * self._hard_work

    def _search(self) -> Steps[None]:
        if lemma := (yield from self._tightening.steps()):
            fresh: dict[int, int] = defaultdict(self.sink.new_var)
            self._engine.backend.tune_for_counters()
            for clause in lemma.clauses:
                variables = [v if v <= lemma.known else fresh[v] for v in map(abs, clause)]
                self.sink.add([v if x > 0 else -v for v, x in zip(variables, clause)])
