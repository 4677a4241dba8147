"""What a count may use: memory, threads and workers."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import Protocol, TypeVar

from attrs import field, frozen

from incsat.machine import default_threads, memory
from incsat.turns import Steps

T = TypeVar("T")

MAX_BYTES = 2**30  # For one counter at work.
_MEMORY_PARTS = 4  # Nor may it take more than one of so many parts of the memory.


def max_bytes() -> int:
    return min(MAX_BYTES, memory() // _MEMORY_PARTS)


class PartPool(Protocol):
    """Workers, as far as a count in parts needs them."""

    def size(self) -> int: ...

    def start(self, method: Callable[..., Steps[T]], *arguments: object) -> Future[T]:
        """Run a method to its end."""

    def abandon(self) -> None:
        """Stop all that was started."""


@frozen
class Spread:
    """Who counts the parts of a sweep, if not this process, and the counts of those `finished`.

    In this process, a sweep takes so many `threads`.
    """

    pool: PartPool | None = None
    finished: dict[str, int] = field(factory=dict)
    threads: int = field(factory=default_threads)
