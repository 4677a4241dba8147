"""Time limits."""

from collections.abc import Iterable, Iterator
from itertools import takewhile
from math import inf
from numbers import Real
from time import monotonic
from typing import TypeVar

from incsat.errors import UsageError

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
