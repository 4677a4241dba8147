"""Making puzzles with one solution and no needless clue."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain
from random import Random
from typing import Generic, TypeVar

from attrs import frozen

from incsat import Counter, Deadline, Model, Solver, Status, UsageError, minimal_core, sample

T = TypeVar("T")

_MOST_DRAWS = 500  # Of solutions that all their clues together fail to single out.


@frozen
class Generated(Generic[T]):
    """A `puzzle` with one solution. It has no needless clue if `minimal`.

    After a time limit, `puzzle` is None or not minimal.

    >>> from puzzles import futoshiki
    >>> made = futoshiki.generate(4)
    >>> made.puzzle.size, made.minimal
    (4, True)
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


def new_puzzle(
    solver: Solver,
    variables: Sequence[int | Counter],
    assumed: list[int],
    possible_clues: Callable[[Model], Mapping[T, int]],
    rng: Random,
    deadline: Deadline,
) -> Generated[list[T]]:
    """Draw solutions until one is singled out by its possible clues, and keep those needed."""
    for _ in range(_MOST_DRAWS):
        seed = rng.getrandbits(32)
        drawn = sample(solver, 1, None, None, assumed, deadline, seed=seed, uniform=False)
        if not drawn.complete:
            return Generated(None)
        if not drawn:
            raise UsageError("the puzzle has no solution to make clues for")
        with solver.scope():
            solution, facts = drawn[0], possible_clues(drawn[0])
            same = [_as_in(solution, variable) for variable in variables]
            for literal in assumed:
                solver.add(literal)
            if solver.solve([*same, *facts.values()], deadline).status is Status.UNSAT:
                raise UsageError("possible_clues gave a fact that is not true of the solution")
            shuffled = {facts[key]: key for key in rng.sample(list(facts), len(facts))}
            needed = needed_clues(solver, same, [shuffled], deadline)
        if needed.puzzle is not None:
            return Generated([key for key in facts if key in needed.puzzle], needed.minimal)
    raise UsageError(
        f"none of {_MOST_DRAWS} solutions was the only one with its possible clues; offer more"
    )


def _as_in(model: Model, variable: int | Counter) -> int:
    """The literal for "it has the value that it has in this model"."""
    if isinstance(variable, Counter):
        return variable.exactly(model[variable])
    return variable if model[variable] else -variable
