"""The iterator of every question that has several answers."""

from collections.abc import Iterator
from typing import TypeVar

from incsat.core.stated import StatedProblem
from incsat.deadline import Deadline, OutOfTime
from incsat.errors import UsageError

T = TypeVar("T")


class Answers(Iterator[T]):
    """A lazy iterator. `complete` turns true once it has run out with a proof that that was all.

    Other queries may run between its steps. It answers for the scopes and rules that were in force
    when it was made, and raises if one of those scopes has ended or has gained constraints.

    >>> from incsat import Solver, deductions
    >>> answers = deductions(Solver())
    >>> list(answers), answers.complete
    ([], True)
    """

    def __init__(
        self,
        problem: StatedProblem,
        found: Iterator[T],
        deadline: Deadline,
        limit: int | None = None,
    ) -> None:
        """`found` raises `OutOfTime` if it has to stop before its end."""
        self.complete = False
        self._problem, self._version = problem, problem.version
        self._found: Iterator[T] | None = found
        self._given, self._limit, self._deadline = 0, limit, deadline

    def __repr__(self) -> str:
        return f"<Answers: {self._given:,}{', complete' if self.complete else ' so far'}>"

    def __next__(self) -> T:
        # It is put back only after a whole step, so that an error is never taken for the end.
        found, self._found = self._found, None
        if found is None or self._given == self._limit or self._deadline.expired:
            raise StopIteration
        if not self._problem.is_open:
            raise UsageError("the scope in which this iterator was made has ended")
        if self._problem.version != self._version:
            raise UsageError(
                "constraints were added since this iterator was made; ask again, or add them "
                "inside `with s.scope():`"
            )
        try:
            answer = next(found)
        except OutOfTime:
            raise StopIteration from None
        except StopIteration:
            self.complete = True
            raise
        self._found, self._given = found, self._given + 1
        return answer
