"""What every optimisation strategy shares: the best model, the proved bound, and the record."""

from collections.abc import Callable
from contextlib import closing, suppress
from operator import itemgetter
from time import perf_counter

from attrs import field, frozen

from incsat.core.engine import Engine
from incsat.core.legend import NUMBERS, Legend
from incsat.core.results import MaybeNone, Model, Result, Status, knows
from incsat.core.stated import StatedProblem
from incsat.core.store import ScopeSink
from incsat.deadline import Deadline, OutOfTime
from incsat.log import debug
from incsat.modelling.counter import Counter, linear_form, normal_form
from incsat.optimisation.memory import Memory, Premises, recall
from incsat.turns import Steps
from incsat.words import brief

_SHOWN_RANKS = 12
_MAX_SMALL_COUNTER = 1_000_000  # Literals times range: about the clauses of all a counter's bounds.
TRIAL_CONFLICTS = 5000  # For calls that only look for a good start, and prove nothing.


@frozen
class Step:
    """An improvement: `value` and `bound` as they stood `seconds` after the start.

    >>> from incsat import Solver, maximize
    >>> s = Solver()
    >>> last = maximize(s, s.new_int(0, 9)).steps[-1]
    >>> last.value, last.bound
    (9, 9)
    """

    value: int | None = field(repr=lambda value: "None" if value is None else brief(value))
    bound: int = field(repr=brief)
    seconds: float


@frozen(repr=False)
class Optimum:
    """The outcome of an optimisation; truthy when there is a model.

    `status` is SAT if there is a `model`, which reaches `value`. No model beats `bound`. For
    UNSAT there is neither value nor bound, and `core` holds the conflicting assumptions.
    With ranked objectives, `values` has the model's value of each, and the rest is of the first.

    >>> from incsat import Solver, minimize
    >>> s = Solver()
    >>> s.add(either := s.new_vars(2))
    >>> best = minimize(s, s.counter(either, [3, 5]))
    >>> best.verdict, best.value, best.bound, list(best.model)
    ('optimal', 3, 3, [1, -2])
    """

    status: Status
    value: int | MaybeNone
    bound: int | MaybeNone
    model: Model | MaybeNone
    core: tuple[int, ...] | MaybeNone
    steps: tuple[Step, ...]
    solver_calls: int
    seconds: float
    values: tuple[int, ...] = field()
    _has_open_ranks: bool = False
    _legend: Legend = field(default=NUMBERS, kw_only=True, eq=False)

    @values.default
    def _only_value(self) -> tuple[int, ...]:
        return () if self.value is None else (self.value,)

    @property
    def optimal(self) -> bool:
        """Whether `value`, and each of the other `values`, is proved to be the best."""
        return self.value is not None and self.value == self.bound and not self._has_open_ranks

    @property
    def verdict(self) -> str:
        """In one word: "optimal", "feasible", "unsat" or "unknown"."""
        if self.model:
            return "optimal" if self.optimal else "feasible"
        return self.status.value

    def __bool__(self) -> bool:
        return self.model is not None

    def __repr__(self) -> str:
        if self.status is Status.UNSAT:
            return f"<Optimum: unsat (proved), core [{self._legend.literals(self.core or ())}]>"
        found = ", then ".join(map(brief, self.values[:_SHOWN_RANKS]))
        if len(self.values) > _SHOWN_RANKS:
            found += ", ..."
        if self.optimal:
            return f"<Optimum: {found} (proved optimal)>"
        found = f"{found} (not proved optimal)" if self else "unknown, stopped by a limit"
        whose = "the first has " if len(self.values) > 1 else ""
        return f"<Optimum: {found}; {whose}bound {brief(self.bound)}>"


def reaching(counter: Counter, sign: int, score: int) -> int:
    """The literal for "the counter's value times `sign` is at least `score`"."""
    return counter.at_least(score) if sign > 0 else counter.at_most(-score)


class Search:
    """Maximises a score: the counter's value times `sign`.

    Its methods of search yield their work apart from that of calls, which `Engine.metered` adds.
    """

    def __init__(
        self,
        engine: Engine,
        counter: Counter,
        sign: int,
        assumptions: list[int],
        deadline: Deadline,
        problem: StatedProblem | None = None,
        memory: Memory | None = None,
    ) -> None:
        self.engine, self.counter, self.sign = engine, counter, sign
        self.assumptions, self.deadline = assumptions, deadline
        self.calls, self.problem = 0, problem or engine.stated()
        terms, offset = linear_form(counter, engine)
        self.memory = memory or recall(engine, terms, sign)
        self.softs = self.memory.softs
        self.ceiling = offset + self.softs.total if sign > 0 else -offset
        """The score is this less the loss: the weight of the soft literals that are false."""
        self.bound = max(sign * counter.lowest, sign * counter.highest)
        self.best = min(sign * counter.lowest, sign * counter.highest) - 1
        self.model: Model | None = None
        self.failed: list[int] = []
        """The soft literals that are false in the last model that was found, best or not."""
        self.core: tuple[int, ...] | None = None
        self._steps: list[Step] = []
        self._news: list[Model | None] = []  # The models of the steps still to be reported.
        self._started = perf_counter()

    @property
    def is_settled(self) -> bool:
        """Whether the best model is proved optimal, or it is proved that there is none."""
        return self.core is not None or self.best >= self.bound

    @property
    def is_open(self) -> bool:
        return not self.is_settled and not self.deadline.expired

    @property
    def loss(self) -> int:
        """Of the best model; while there is none, more than any model's."""
        return self.ceiling - self.best

    @property
    def is_structured(self) -> bool:
        """Whether the caller grouped the objective's literals, in a counter of moderate size.

        Long calls on that counter learn about each group, which the cores' counters would hide.
        """
        return self.has_small_counter and normal_form(self.counter)[0].depth > 0

    @property
    def has_small_counter(self) -> bool:
        summation = normal_form(self.counter)[0]
        is_small = len(summation.terms) * summation.total <= _MAX_SMALL_COUNTER
        return is_small and summation.encoding != "binary"

    def run(self, steps: Steps[None], on_progress: Callable[[Optimum], object] | None) -> None:
        """Take steps while the search is open. Between them, report each improvement."""
        premises = Premises(self.problem.version, frozenset(self.assumptions))
        with self.memory.in_use(self.problem, premises.assumptions):
            with closing(steps), suppress(OutOfTime):
                for _ in steps if self.is_open else ():
                    self._report(on_progress)
                    if not self.is_open:
                        break
            self._report(on_progress)
            if self.core is None:
                self.memory.note(premises, self.ceiling - self.bound, self.model, self.loss)

    def recall(self) -> None:
        """Start from the best bound that still holds, and the best earlier model that fits."""
        memory, problem, assumed = self.memory, self.problem, frozenset(self.assumptions)
        floors = [loss for old, loss in memory.floors if old.hold(problem, assumed)]
        self.bound = min(self.bound, self.ceiling - max(floors, default=0))
        for version, model, loss in sorted(memory.models, key=itemgetter(2)):
            if self.ceiling - self.bound <= loss < self.loss and all(
                not knows(model, literal) or model[literal] for literal in assumed
            ):
                is_current = version == problem.version and knows(model, self.engine.newest)
                if is_current and not problem.has_lazy:
                    self.offer(model, self.ceiling - loss)
                else:
                    self.ask(list(model), TRIAL_CONFLICTS)
                return

    def reaching(self, score: int) -> int:
        """The literal for a score, built only while there is time."""
        with self.engine.building(self.deadline):
            return reaching(self.counter, self.sign, score)

    def refute(self, literals: list[int], conflicts: int) -> tuple[int, ...] | None:
        """A core, if these further assumptions are quickly seen to fail."""
        assumed, self.calls = self.assumptions + literals, self.calls + 1
        return self.engine.refute(assumed, self.deadline, conflicts, self.problem, self._sinks)

    def ask(self, literals: list[int], conflicts: int | None = None, *sinks: ScopeSink) -> Result:
        """Solve with further assumptions and scratch clauses, and keep any better model."""
        assumed, scratch = self.assumptions + literals, [*self._sinks, *sinks]
        result = self.engine.solve(assumed, self.deadline, conflicts, self.problem, scratch)
        self.take(result.model)
        return result

    def decide(self, literals: list[int], with_cores: bool = True) -> Steps[Result]:
        """Like `ask`, in as many steps as it takes. The counters of cores may be left out."""
        assumed, sinks = self.assumptions + literals, self._sinks if with_cores else []
        result = yield from self.engine.solving(assumed, self.deadline, self.problem, sinks)
        self.take(result.model)
        return result

    def take(self, model: Model | None, calls: int = 1) -> None:
        """Count some calls, and keep the model that they found if it is better."""
        self.calls += calls
        if model:
            self.failed = self.softs.failed(model)
            self.offer(model, self.ceiling - self.softs.weigh(self.failed))

    def offer(self, model: Model, score: int | None = None) -> None:
        if score is None:
            score = self.sign * self.counter.value(model)
        if score > self.best:
            self.best, self.model = score, model
            self._record()

    def rule_out(self, core: tuple[int, ...] | None) -> None:
        """Note a proof, if this is one, that there is no model."""
        self.core = core

    def raise_floor(self, loss: int) -> None:
        """Note a proof that any model better than the best loses at least so much."""
        if loss < self.loss:
            self.limit(self.ceiling - loss)
        else:
            self.conclude()

    def conclude(self) -> None:
        """Note a proof that no model is better than the best or, if none was found, exists."""
        if self.model:
            self.limit(self.best)
        else:
            self.rule_out(tuple(dict.fromkeys(self.assumptions)))

    def limit(self, score: int) -> None:
        """Note a proof that no model scores more."""
        if score < self.bound:
            self.bound = score
            self._record()

    def outcome(self) -> Optimum:
        if self.core is None:
            return self._optimum(self.model, self._step(), self._steps)
        steps, seconds = tuple(self._steps), self._step().seconds
        effort, legend = (steps, self.calls, seconds), self.engine.legend
        return Optimum(Status.UNSAT, None, None, None, self.core, *effort, legend=legend)

    @property
    def _sinks(self) -> list[ScopeSink]:
        return [frame.sink for frame in self.memory.frames]

    def _step(self) -> Step:
        value = self.sign * self.best if self.model else None
        return Step(value, self.sign * self.bound, perf_counter() - self._started)

    def _optimum(self, model: Model | None, now: Step, steps: list[Step]) -> Optimum:
        status = Status.SAT if model else Status.UNKNOWN
        return Optimum(
            status, now.value, now.bound, model, None, tuple(steps), self.calls, now.seconds
        )

    def _record(self) -> None:
        self._steps.append(step := self._step())
        self._news.append(self.model)
        debug("improved", value=step.value, bound=step.bound, solver_calls=self.calls)

    def _report(self, on_progress: Callable[[Optimum], object] | None) -> None:
        news, self._news = self._news, []
        if on_progress:
            for i, model in enumerate(news, len(self._steps) - len(news)):
                on_progress(self._optimum(model, self._steps[i], self._steps[: i + 1]))
