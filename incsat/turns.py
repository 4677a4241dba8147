"""The one way in which competing methods take turns.

A method is a generator. After each short step it yields the work that the step took, in about
microseconds, reckoned from counts so that runs repeat. Nothing else runs during a step, and between
two steps the solver is at rest: that is when a user's callback may be run.
"""

from collections import Counter as Tally
from collections.abc import Callable, Generator, Iterable
from contextlib import ExitStack, closing
from operator import attrgetter
from typing import Generic, TypeAlias, TypeVar

from incsat.deadline import Deadline, check_time
from incsat.log import debug

T = TypeVar("T")

Steps: TypeAlias = Generator[int, None, T]

_LOG_WORK = 3_000_000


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
        self.spent = 0
        self.started, self.last_work = float(delay), 0  # Of its last turn.

    @property
    def due(self) -> float:
        return self.started + (self.last_work and self.last_work / self.share())


def race(methods: Iterable[Method[T]], deadline: Deadline, turn: int = 1) -> Steps[T | None]:
    """The first answer; None if the time is up or all give up. A turn lasts at least `turn` work.

    The race is itself a method, so races nest. All its methods are closed when it ends.
    """
    running, unlogged, now = list(methods), Tally[str](), 0.0
    with ExitStack() as stack:
        for method in running:
            stack.callback(method.steps.close)
        while running and not deadline.expired:
            method, work = min(running, key=attrgetter("due")), 0
            now = max(now, method.due)
            try:
                while work < turn and not deadline.expired:
                    step = next(method.steps)
                    work += step
                    method.spent += step
                    yield step
            except StopIteration as end:
                answer: T | None = end.value
                if answer is not None:
                    return answer
                running.remove(method)
            else:
                method.started, method.last_work = now, work
                unlogged[method.name] += work
                if unlogged.total() > _LOG_WORK:
                    debug("working", on=_shares(unlogged))
                    unlogged.clear()
    return None


def _shares(work: Tally[str]) -> str:
    return ", ".join(f"{name} {part / work.total():.0%}" for name, part in work.most_common())


def finish(
    steps: Steps[T],
    deadline: Deadline | None = None,
    after_each: Callable[[int], object] | None = None,
) -> T:
    """Run one method to its end, or raise `OutOfTime` at the deadline.

    `after_each` is called after each step, with the work of all steps so far.
    """
    spent = 0
    with closing(steps):
        while True:
            try:
                spent += next(steps)
            except StopIteration as end:
                answer: T = end.value
                return answer
            if after_each:
                after_each(spent)
            if deadline:
                check_time(deadline)
