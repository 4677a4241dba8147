"""Keeps an answer true when the caller's `on_progress` changes the problem."""

from collections.abc import Callable
from typing import TypeVar

from incsat.core.engine import Engine
from incsat.errors import UsageError

T = TypeVar("T")


def check_callback(on_progress: object) -> None:
    if on_progress is not None and not callable(on_progress):
        raise UsageError(f"on_progress is a function of one argument, not {on_progress!r:.60}")


def reporting(
    engine: Engine,
    query: Callable[[Callable[[T], object] | None], T],
    on_progress: Callable[[T], object] | None,
    is_proved: Callable[[T], bool],
) -> T:
    """The answer of `query(on_progress)`. If it is proved, that is for the problem as it now is.

    A proof that began before a change and ended after it holds for neither problem. The query is
    then run again, without the callback, which might otherwise change the problem for ever.
    """
    check_callback(on_progress)
    if on_progress is None:
        return query(None)
    version = engine.stated().version
    answer = query(on_progress)
    has_changed = engine.stated().version != version
    return query(None) if has_changed and is_proved(answer) else answer
