"""How the ways to count share the work: the one that expects to finish first has nearly all."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import closing
from math import inf
from typing import Generic, TypeVar

from incsat.deadline import Deadline
from incsat.turns import Method, Steps, race

T = TypeVar("T")

_TURN_WORK = 2000
_TRAILING_SHARE = 0.02  # A guess may be wrong, so the others do not quite stop.


class Contest(Generic[T]):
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
        return min((guess(method.spent) for method, guess in self._guesses.items()), default=inf)

    def leads(self, method: Method[T]) -> bool:
        return method in self._guesses and self._guesses[method](method.spent) <= self.remaining

    def steps(self, others: Iterable[Method[T]] = ()) -> Steps[T | None]:
        return race([*self._guesses, *others], self._deadline, _TURN_WORK)
