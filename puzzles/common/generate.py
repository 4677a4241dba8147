"""Making puzzles with one solution and no needless clue."""

from collections.abc import Iterable, Mapping
from typing import Generic, TypeVar

from attrs import frozen

from incsat import Deadline, Solver, Status, minimal_core

T = TypeVar("T")


@frozen
class Generated(Generic[T]):
    """A `puzzle` with one solution. It has no needless clue if `minimal`.

    After a time limit, `puzzle` is None or not minimal.
    """

    puzzle: T | None
    minimal: bool = False


def needed_clues(
    solver: Solver, solution: Iterable[int], clues: Mapping[int, T], deadline: Deadline
) -> Generated[list[T]]:
    """Of clues that their literals switch on, those needed to leave no other solution.

    Later clues are dropped first.
    """
    with solver.scope():
        solver.add(-literal for literal in solution)
        core = minimal_core(solver, clues, deadline)
    if core.status is not Status.UNSAT:
        return Generated(None)
    return Generated([clues[switch] for switch in sorted(core)], core.complete)
