"""What stops a query: time limits, and Ctrl-C."""

import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from itertools import takewhile
from math import inf
from numbers import Real
from time import monotonic
from typing import ParamSpec, TypeVar

from incsat.errors import UsageError

P = ParamSpec("P")
T = TypeVar("T")


class OutOfTime(Exception):
    """A deadline passed in the middle of work that has no partial result."""


class Deadline:
    """A time limit that several calls share. Pass it wherever `time_limit` is taken.

    The clock starts now. Without `seconds`, only `expire` ends it.

    >>> from incsat import Deadline, Solver
    >>> deadline = Deadline(60)
    >>> deadline.expire()
    >>> Solver().solve(time_limit=deadline)
    <Result: unknown, stopped by a limit>
    """

    def __init__(self, seconds: float | None = None) -> None:
        given: object = inf if seconds is None else seconds
        if isinstance(given, bool) or not isinstance(given, Real) or not float(given) >= 0:
            raise UsageError(f"a time limit is a number of seconds, 0 or more, not {seconds!r}")
        self._end = monotonic() + float(given)

    @property
    def expired(self) -> bool:
        """Whether the time is up."""
        return monotonic() >= self._end

    def expire(self) -> None:
        """End the time now. Safe to call from another thread or a signal handler."""
        self._end = -inf


class Early(Deadline):
    """Expires while a share of another deadline's time is still left."""

    def __init__(self, deadline: Deadline, share: float) -> None:
        self._deadline, self._end = deadline, share * monotonic() + (1 - share) * deadline._end

    @property
    def expired(self) -> bool:
        return super().expired or self._deadline.expired


TimeLimit = float | Deadline | None
NO_LIMIT = Deadline()


def until(deadline: Deadline, items: Iterable[T]) -> Iterator[T]:
    """The items, for as long as there is time."""
    return takewhile(lambda _: not deadline.expired, items)


def check_time(deadline: Deadline) -> None:
    if deadline.expired:
        raise OutOfTime


def timed(deadline: Deadline, items: Iterable[T]) -> Iterator[T]:
    """All the items, or `OutOfTime`."""
    yield from until(deadline, items)
    check_time(deadline)


def as_deadline(limit: TimeLimit) -> Deadline:
    if limit is None:
        return NO_LIMIT
    return limit if isinstance(limit, Deadline) else Deadline(limit)


def uninterrupted(function: Callable[P, T], /, *arguments: P.args, **options: P.kwargs) -> T:
    """Make a short call, and act on any Ctrl-C only after it.

    Futures take locks in Python code. A `KeyboardInterrupt` there leaves one held, and the thread
    that serves a worker then waits for ever.
    """
    handler = signal.getsignal(signal.SIGINT)
    if not callable(handler) or threading.current_thread() is not threading.main_thread():
        return function(*arguments, **options)
    arrived = []
    try:
        signal.signal(signal.SIGINT, lambda number, frame: arrived.append(frame))
        return function(*arguments, **options)
    finally:
        signal.signal(signal.SIGINT, handler)
        for frame in arrived:
            handler(signal.SIGINT, frame)
