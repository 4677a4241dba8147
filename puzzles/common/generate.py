"""Making puzzles with one solution and no needless clue."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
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
    solver: Solver, solution: Iterable[int], tiers: Sequence[Mapping[int, T]], deadline: Deadline
) -> Generated[list[T]]:
    """Of clues that their literals switch on, those needed to leave no other solution.

    Each tier is thinned out while all of the later ones still hold.
    """
    kept, is_minimal = [list(tier) for tier in tiers], True
    differs = [-literal for literal in solution]
    for switches in kept:
        with solver.scope():
            solver.add(differs)
            for switch in chain.from_iterable(tier for tier in kept if tier is not switches):
                solver.add(switch)
            core = minimal_core(solver, switches, deadline)
        if core.status is Status.UNSAT:
            switches[:] = sorted(core)
        elif switches is kept[0]:
            return Generated(None)
        is_minimal = is_minimal and core.complete
    return Generated([tier[s] for tier, switches in zip(tiers, kept) for s in switches], is_minimal)
