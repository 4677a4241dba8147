"""What an enumeration does about calls that are hard: it looks for a lemma, on the side."""

from collections import defaultdict

from incsat.core.engine import Engine
from incsat.core.stated import StatedProblem
from incsat.core.store import ScopeSink
from incsat.deadline import Deadline
from incsat.turns import Steps

# The search gets twice the work of the hard calls at first, and later an eighth.
_EAGER_SHARE, _EAGER_WORK, _LATER_DIVISOR = 2, 1_200_000, 8


class Strengthening:
    """Adds the lemma of `tightening` to a sink, which calls must be given."""

    def __init__(
        self, engine: Engine, problem: StatedProblem, assumptions: list[int], sink: ScopeSink
    ) -> None:
        self.sink = sink
        self._hard_work = self._own_work = 0
        self._steps = self._search(engine, problem, assumptions)

    def close(self) -> None:
        self._steps.close()

    def after_hard_call(self, work: int, deadline: Deadline) -> int:
        """Search for as long as a call of so much work has earned, and return the work done."""
        self._hard_work += work
        eager, later = _EAGER_SHARE * self._hard_work, self._hard_work // _LATER_DIVISOR
        before, allowed = self._own_work, min(eager, _EAGER_WORK + later)
        while self._own_work < allowed and not deadline.expired:
            if (spent := next(self._steps, None)) is None:
                break
            self._own_work += spent
        return self._own_work - before

    def _search(
        self, engine: Engine, problem: StatedProblem, assumptions: list[int]
    ) -> Steps[None]:
        from incsat.optimisation.tightening import tightening  # Easy listings spare this import.

        if lemma := (yield from tightening(engine, problem, assumptions)):
            fresh: dict[int, int] = defaultdict(self.sink.new_var)
            engine.backend.tune_for_counters()
            for clause in lemma.clauses:
                variables = [v if v <= lemma.known else fresh[v] for v in map(abs, clause)]
                self.sink.add([v if x > 0 else -v for v, x in zip(variables, clause)])
