"""What every optimisation strategy shares: the best model, the proved bound, and the record."""

from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from time import perf_counter

from attrs import field, frozen

from incsat.core.engine import Engine
from incsat.core.results import MaybeNone, Model, Result, Status
from incsat.core.stated import StatedProblem
from incsat.core.store import ScopeSink
from incsat.deadline import TimeLimit, as_deadline
from incsat.log import debug
from incsat.modelling.counter import Counter, linear_form, normal_form
from incsat.optimisation.memory import recall
from incsat.words import abridged, brief

_SHOWN_RANKS = 12
_MAX_STRUCTURED = 1_000_000  # Literals times range: about the clauses of all a counter's bounds.

Steps = Generator[None, None, None]
"""A method of search, which yields whenever another may take a turn."""


@frozen
class Step:
    """An improvement: `value` and `bound` as they stood `seconds` after the start."""

    value: int | None = field(repr=lambda value: "None" if value is None else brief(value))
    bound: int = field(repr=brief)
    seconds: float


@frozen(repr=False)
class Optimum:
    """The outcome of an optimisation; truthy when there is a model.

    `status` is SAT if there is a `model`, which reaches `value`. No model beats `bound`. For
    UNSAT there is neither value nor bound, and `core` holds the conflicting assumptions.
    With ranked objectives, `values` has the model's value of each, and the rest is of the first.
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
            return f"<Optimum: unsat (proved), core [{abridged(self.core or ())}]>"
        found = ", then ".join(map(brief, self.values[:_SHOWN_RANKS]))
        found += ", ..." * (len(self.values) > _SHOWN_RANKS)
        if self.optimal:
            return f"<Optimum: {found} (proved optimal)>"
        found = f"{found} (not proved optimal)" if self else "unknown, stopped by a limit"
        whose = "the first has " * (len(self.values) > 1)
        return f"<Optimum: {found}; {whose}bound {brief(self.bound)}>"


def reaching(counter: Counter, sign: int, score: int) -> int:
    """The literal for "the counter's value times `sign` is at least `score`"."""
    return counter.at_least(score) if sign > 0 else counter.at_most(-score)


class Search:
    """Maximises a score: the counter's value times `sign`."""

    def __init__(
        self,
        engine: Engine,
        counter: Counter,
        sign: int,
        assumptions: Iterable[int],
        time_limit: TimeLimit,
        on_progress: Callable[[Optimum], object] | None,
        problem: StatedProblem | None = None,
    ) -> None:
        self.engine, self.counter, self.sign = engine, counter, sign
        self.assumptions, self.deadline = engine.check(assumptions), as_deadline(time_limit)
        terms, offset = linear_form(counter, engine)
        self.memory = recall(engine, terms, sign)
        self.softs = self.memory.softs
        self.ceiling = offset + self.softs.total if sign > 0 else -offset
        """The score is this less the loss: the weight of the soft literals that are false."""
        self.bound = max(sign * counter.lowest, sign * counter.highest)
        self.best = min(sign * counter.lowest, sign * counter.highest) - 1
        self.model: Model | None = None
        self.failed: list[int] = []
        """The soft literals that are false in the last model that `ask` found, best or not."""
        self.core: tuple[int, ...] | None = None
        self.calls, self.problem = 0, problem or engine.stated()
        self.scratch: list[ScopeSink] = []
        self.charged = 0
        """Work done outside the engine's calls, in the units of `Engine.work`."""
        self._on_progress = on_progress
        self._steps: list[Step] = []
        self._started = perf_counter()

    @property
    def is_open(self) -> bool:
        return self.core is None and self.best < self.bound and not self.deadline.expired

    @property
    def loss(self) -> int:
        """Of the best model; while there is none, more than any model's."""
        return self.ceiling - self.best

    @property
    def is_structured(self) -> bool:
        """Whether the caller grouped the objective's literals, in a counter of moderate size.

        Long calls on that counter learn about each group, which the cores' counters would hide.
        """
        summation = normal_form(self.counter)[0]
        is_small = len(summation.terms) * summation.total <= _MAX_STRUCTURED
        return summation.depth > 0 and is_small and summation.encoding != "binary"

    @property
    def work(self) -> int:
        return self.engine.work + self.charged

    def advance(self, steps: Steps, work: int) -> bool:
        """Let a method do about so much work, and say whether it has more to do."""
        last = self.work + work
        while self.is_open:
            if next(steps, False) is not None:
                return False
            self.charged += 10
            if self.work >= last:
                break
        return True

    @contextmanager
    def building(self) -> Iterator[None]:
        """Circuits built in this block raise `OutOfTime` when the time is up."""
        try:
            self.engine.build_deadline = self.deadline
            yield
        finally:
            self.engine.build_deadline = None

    def reaching(self, score: int) -> int:
        """The literal for a score, built only while there is time."""
        with self.building():
            return reaching(self.counter, self.sign, score)

    def refute(self, literals: list[int], conflicts: int) -> tuple[int, ...] | None:
        """A core, if these further assumptions are quickly seen to fail."""
        self.calls += 1
        return self.engine.refute(
            self.assumptions + literals, self.deadline, conflicts, self.problem, self.scratch
        )

    def ask(self, literals: list[int], conflicts: int | None = None, *sinks: ScopeSink) -> Result:
        """Solve with further assumptions and scratch clauses, and keep any better model."""
        assumed, scratch = self.assumptions + literals, [*self.scratch, *sinks]
        return self.take(
            self.engine.solve(assumed, self.deadline, conflicts, self.problem, scratch)
        )

    def take(self, result: Result) -> Result:
        """Count a call to the solver, and keep its model if that is better."""
        self.calls += 1
        if result.model:
            self.failed = self.softs.failed(result.model)
            self.charged += len(self.softs.weights) // 8
            self.offer(result.model, self.ceiling - self.softs.weigh(self.failed))
        return result

    def offer(self, model: Model, score: int | None = None) -> None:
        if score is None:
            score = self.sign * self.counter.value(model)
        if score > self.best:
            self.best, self.model = score, model
            self._record()

    def raise_floor(self, loss: int) -> None:
        """Note a proof that any model better than the best loses at least so much."""
        self.limit(max(self.best, self.ceiling - loss))

    def conclude(self) -> None:
        """Note a proof that no model is better than the best."""
        self.limit(self.best)

    def limit(self, score: int) -> None:
        """Note a proof that no model scores more."""
        if score < self.bound:
            self.bound = score
            self._record()

    def outcome(self) -> Optimum:
        value = self.sign * self.best if self.model else None
        status, bound = Status.SAT if self.model else Status.UNKNOWN, None
        if self.core is None:
            bound = self.sign * self.bound
        else:
            status = Status.UNSAT
        steps, seconds = tuple(self._steps), perf_counter() - self._started
        return Optimum(status, value, bound, self.model, self.core, steps, self.calls, seconds)

    def _record(self) -> None:
        value, bound = self.sign * self.best if self.model else None, self.sign * self.bound
        self._steps.append(Step(value, bound, perf_counter() - self._started))
        debug("improved", value=value, bound=bound, solver_calls=self.calls)
        if self._on_progress:
            self._on_progress(self.outcome())
