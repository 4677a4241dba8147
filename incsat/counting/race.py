"""Races an exact counter against listing, since nothing tells in advance which will win."""

from collections.abc import Callable, Sequence
from functools import partial
from time import monotonic, sleep
from typing import Literal, Self, get_args

from incsat.core.constraints import Opaque
from incsat.core.engine import Engine
from incsat.counting.burnside import BurnsideSum, Classes, CounterFailed, Slot
from incsat.counting.regroup import clauses_to_count
from incsat.counting.result import Count
from incsat.deadline import Deadline
from incsat.errors import UsageError, check_choice, warn
from incsat.log import debug
from incsat.symmetry.group import Symmetry
from incsat.symmetry.subgroup import subgroup_of

Method = Literal["auto", "list", "compile"]
METHODS = get_args(Method)

# Listing's head start. It spares quick counts a process, and delays the others by as much.
_HEAD_START_SECONDS = 0.1
_HEAD_START_PER_CLAUSE = 2e-6  # About what it costs to hand one to the counter.
_POLL_SECONDS = 0.005
_ADVICE_SECONDS = 5.0  # A count that ends sooner needs no help.
_MAX_CLASSES = 1000  # Each takes a count. The symmetric group on 21 things has 792.


class _Unsuitable(CounterFailed):
    """Nothing would help, so it is told only to a caller who asked for the counter."""


def local_slots(number: int = 1) -> list[Slot]:
    from incsat.counting.ganak import Ganak

    return [lambda request: Ganak(request, number)] * number


class Race(Deadline):
    """The deadline for listing: it also expires when the counter has the `answer`.

    The solver holds the GIL, which would starve a thread. But it looks at its deadline between
    slices of work, so that is when the counter is started and polled.
    """

    def __init__(
        self,
        engine: Engine,
        variables: Sequence[int],
        assumptions: list[int],
        deadline: Deadline,
        method: Method,
        slots: Callable[[], Sequence[Slot]] = local_slots,
    ) -> None:
        super().__init__()
        check_choice("method", method, METHODS)
        self.answer: Count | None = None
        self._engine, self._problem = engine, engine.stated()
        self._variables, self._assumptions = variables, assumptions
        self._deadline, self._method, self._slots = deadline, method, slots
        self._head_start = _HEAD_START_SECONDS + _HEAD_START_PER_CLAUSE * engine.backend.clauses
        self._sum: BurnsideSum | None = None
        self._step: Callable[[], None] | None = None  # What is to be done when it is `_due`.
        self._due = self._began = monotonic()
        if method == "compile" and self._problem.has_lazy:
            raise UsageError('lazy constraints can only be counted by listing: drop "compile"')
        self._warn_if_broken()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._step = None
        if self._sum:
            self._sum.stop()

    def enter_counter(
        self, symmetry: Symmetry | None, verified: bool, by_value: bool = True
    ) -> None:
        """Let the counter run, as the method allows. For "compile", wait for it.

        It counts the orbits of the subgroup that listing uses, which depends on `by_value`.
        """
        if self._method == "list" or self._problem.has_lazy or self._deadline.expired:
            return
        if not verified:
            self._list_on(_Unsuitable("the symmetry is not proved to keep the problem"))
            return
        is_alone = self._method == "compile"
        classes = partial(self._classes, symmetry, by_value)
        self._later(0 if is_alone else self._head_start, lambda: self._start(classes))
        while is_alone and self._step and not self.expired:
            sleep(_POLL_SECONDS)

    @property
    def expired(self) -> bool:
        if self._deadline.expired:
            return True
        if self._step and monotonic() >= self._due:
            step, self._step = self._step, None
            try:
                step()
            except CounterFailed as failure:
                self._list_on(failure)
        return self.answer is not None

    def _later(self, seconds: float, step: Callable[[], None]) -> None:
        self._due, self._step = monotonic() + seconds, step

    def _classes(self, symmetry: Symmetry | None, by_value: bool) -> Classes:
        if symmetry is None:
            return [({}, 1)]
        question = self._problem, self._variables, symmetry, self._assumptions
        group = subgroup_of(self._engine, *question, self._deadline, by_value)
        if classes := group and group.classes(_MAX_CLASSES):
            return classes
        raise _Unsuitable("the group's conjugacy classes are too many, or too hard to find")

    def _start(self, classes: Callable[[], Classes]) -> None:
        if not (slots := self._slots()):  # No worker has joined the cluster yet.
            self._later(_HEAD_START_SECONDS, lambda: self._start(classes))
            return
        debug("compiling")
        used = [*self._variables, *self._assumptions]
        clauses = clauses_to_count(self._problem, used, self._engine.size)
        clauses += ([literal] for literal in self._assumptions)
        self._sum = BurnsideSum(clauses, self._variables, classes, slots, self._method == "auto")
        self._poll()

    def _poll(self) -> None:
        if self._sum and (found := self._sum.poll()):
            self.answer = Count(*found, complete=True)
        else:
            self._later(_POLL_SECONDS, self._poll)

    def _list_on(self, failure: CounterFailed) -> None:
        debug("not compiling", cause=str(failure))
        if self._sum:
            self._sum.stop()
        advice = f"counting by listing alone, since {failure}"
        if self._method == "compile":
            if not self._deadline.expired:
                warn(advice)
        elif not isinstance(failure, _Unsuitable):
            self._later(self._began + _ADVICE_SECONDS - monotonic(), lambda: warn(advice))

    def _warn_if_broken(self) -> None:
        problem = self._problem
        if any(isinstance(meaning, Opaque) for meaning in problem.meanings.values()):
            used = problem.definitions([*self._variables, *self._assumptions])
            if any(isinstance(meaning, Opaque) for meaning in used.values()):
                warn(
                    "under break_symmetry's literal this counts neither models nor orbits; "
                    "drop the literal, and pass symmetry= to count"
                )
