"""How the ways to count share the work: the one that expects to finish first has nearly all.

Say that listing guesses that it needs 9,000 more work, and the sweep 4,000. The sweep leads, and
gets fifty times the work of listing. If its guess then rises above 9,000, the two change places.
This is a portfolio of algorithms whose shares follow their own forecasts.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import closing
from math import inf
from typing import Generic, TypeVar

from incsat.costs import STEP_WORK
from incsat.deadline import Deadline
from incsat.turns import Method, Steps, favoured, race

T = TypeVar("T")

_TRAILING_SHARE = 0.02  # A guess may be wrong, so the others do not quite stop.


class Contest(Generic[T]):
    """A race whose methods each guess how far they have to go."""

    def __init__(self, deadline: Deadline) -> None:
        self._deadline = deadline
        self._guesses: dict[Method[T], Callable[[int], float]] = {}

    def enter(
        self, name: str, steps: Steps[T | None], remaining: Callable[[int], float], delay: int = 0
    ) -> Method[T]:
        """`remaining` guesses the work that a method still needs, from what it has spent."""

        def until_it_ends() -> Steps[T | None]:
            with closing(steps):
                answer = yield from steps
            del self._guesses[method]
            return answer

        def share() -> float:
            return 1 if self.leads(method) else _TRAILING_SHARE

        method = Method[T](name, until_it_ends(), share, delay)
        self._guesses[method] = remaining
        return method

    @property
    def remaining(self) -> float:
        """The lowest guess."""
        at_work = favoured(self._guesses) or self._guesses
        return min((self._guesses[method](method.spent) for method in at_work), default=inf)

    def leads(self, method: Method[T]) -> bool:
        return method in self._guesses and self._guesses[method](method.spent) <= self.remaining

    def steps(self, others: Iterable[Method[T]] = ()) -> Steps[T | None]:
        """The race. The `others` make no guess, and keep their own shares."""
        return race([*self._guesses, *others], self._deadline, STEP_WORK)
