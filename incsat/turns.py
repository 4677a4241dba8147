"""The one way in which competing methods take turns: stride scheduling (Waldspurger and Weihl).

A method is a generator. After each short step it yields the work that the step took, in the unit
of `incsat.costs`. Nothing else runs during a step, and between two steps the solver is at rest:
that is when a user's callback may be run.

The methods of a race share a clock. A turn of 12 work puts a method's next turn 12 later if its
share is 1, and 4 later if its share is 3. Whoever is due first goes next. So those two start
together at 0, the second goes again at 4 and 8, and both are due at 12.
"""

from __future__ import annotations

from collections import Counter as Tally, defaultdict
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from operator import attrgetter
from time import process_time
from typing import Generic, TypeAlias, TypeVar

from incsat.deadline import Deadline, check_time
from incsat.log import debug

T = TypeVar("T")

Steps: TypeAlias = Generator[int, None, T]

LOG_WORK = 3_000_000  # Between two lines of the log.


class Stepper(Generic[T]):
    """Iterates over the work of each step, and then holds the answer, which `for` would drop.

    >>> def adding():
    ...     yield 5
    ...     return 2 + 2
    >>> stepper = Stepper(adding())
    >>> list(stepper), stepper.has_ended, stepper.answer
    ([5], True, 4)
    """

    answer: T

    def __init__(self, steps: Steps[T]) -> None:
        self._steps, self.has_ended = steps, False

    def __iter__(self) -> Iterator[int]:
        return self

    def __next__(self) -> int:
        try:
            return next(self._steps)
        except StopIteration as end:
            if not self.has_ended:
                self.answer, self.has_ended = end.value, True
            raise


def finish(
    steps: Steps[T],
    deadline: Deadline | None = None,
    after_each: Callable[[int], object] | None = None,
) -> T:
    """Run one method to its end, or raise `OutOfTime` at the deadline.

    `after_each` is called after each step, with the work of all steps so far.
    """
    stepper, spent = Stepper(steps), 0
    with closing(steps):
        for work in stepper:
            spent += work
            if after_each:
                after_each(spent)
            if deadline:
                check_time(deadline)
    return stepper.answer


class Method(Generic[T]):
    """Steps that return an answer, or None to leave it to the others.

    It gets work in proportion to its `share`, which may change at any time. It first waits until a
    method with a share of 1 could have done `delay` work.
    """

    def __init__(
        self,
        name: str,
        steps: Steps[T | None],
        share: Callable[[], float] = lambda: 1,
        delay: float = 0,
    ) -> None:
        self.name, self.steps, self.share = name, steps, share
        self.spent = self.turns = 0
        self.started, self.last_work = float(delay), 0  # Of its last turn.

    @property
    def due(self) -> float:
        """The time of its next turn, on the clock of its race."""
        return self.started + self.last_work / self.share() if self.last_work else self.started


def race(methods: Iterable[Method[T]], deadline: Deadline, turn: int = 1) -> Steps[T | None]:
    """The first answer; None if the time is up or all give up. A turn lasts at least `turn` work.

    The race is itself a method, so races nest. All its methods are closed when it ends.
    """
    running = {m: Stepper(switch.watched(m) if switch else m.steps) for m in methods}
    unlogged, now = Tally[str](), 0.0
    with ExitStack() as stack:
        for method in running:
            stack.callback(method.steps.close)
        while running and not deadline.expired:
            if chosen := favoured(running):
                method, length = min(chosen, key=attrgetter("turns")), 1
            else:
                method, length = min(running, key=attrgetter("due")), turn
                now = max(now, method.due)
            stepper, work = running[method], 0
            for step in stepper:
                work += step
                method.spent += step
                yield step
                if work >= length or deadline.expired:
                    break
            if not stepper.has_ended:
                method.started, method.last_work, method.turns = now, work, method.turns + 1
                _log_now_and_then(unlogged, method.name, work)
            elif stepper.answer is None:
                del running[method]
            else:
                return stepper.answer
    return None


def _log_now_and_then(unlogged: Tally[str], name: str, work: int) -> None:
    unlogged[name] += work
    if (total := unlogged.total()) > LOG_WORK:
        shares = (f"{method} {part / total:.0%}" for method, part in unlogged.most_common())
        debug("working", on=", ".join(shares))
        unlogged.clear()


class Switch:
    """How tests and benchmarks choose among the methods, and see what each did. See `favouring`."""

    def __init__(self, *names: str) -> None:
        self.names = frozenset(names)
        self.answered, self.work = Tally[str](), Tally[str]()
        self.seconds = defaultdict[str, float](float)

    def watched(self, method: Method[T]) -> Steps[T | None]:
        stepper = Stepper(method.steps)
        while True:
            started = process_time()
            work = next(stepper, None)
            self.seconds[method.name] += process_time() - started
            if work is None:
                self.answered[method.name] += stepper.answer is not None
                return stepper.answer
            self.work[method.name] += work
            yield work


switch: Switch | None = None


@contextmanager
def favouring(*names: str) -> Iterator[Switch]:
    """Let the methods with these names start at once, and take a step each in turn.

    The others in their race wait until these have all given up. A race without any of them is run
    as usual. This holds for all threads, but not for workers.

    >>> from incsat import Solver, count
    >>> s = Solver()
    >>> s.add(s.new_vars(2))
    >>> with favouring("compiling", "components") as seen:
    ...     count(s).total
    3
    >>> seen.answered["components"], seen.answered["listing"]
    (1, 0)
    """
    global switch
    outer, switch = switch, Switch(*names)
    try:
        yield switch
    finally:
        switch = outer


def is_favoured(*names: str) -> bool:
    """Whether any of these methods is. Nothing should then be tried alone before their race."""
    return switch is not None and not switch.names.isdisjoint(names)


def favoured(methods: Iterable[Method[T]]) -> list[Method[T]]:
    """Those that the others wait for. As a rule there are none."""
    return [method for method in methods if method.name in switch.names] if switch else []
