"""Varied models straight from the solver, for problems that are too hard to count."""

from collections.abc import Sequence
from random import Random

from incsat.core.engine import Engine
from incsat.core.results import Model, projected
from incsat.counting.result import Samples
from incsat.counting.weights import Weights
from incsat.deadline import Deadline

_CHANGES = 3  # Literals of the last model that the next one is asked to change.
_TRIAL_CONFLICTS = 1000


def varied(
    engine: Engine,
    n: int,
    variables: Sequence[int],
    assumptions: list[int],
    weights: Weights,
    rng: Random,
    deadline: Deadline,
) -> Samples:
    """The search tries random values first. A literal's weight is its odds of being tried."""
    weight, models = weights.scaled, list[Model]()
    assumed = [*assumptions, *(-literal for literal in weight if not weight[literal])]

    def tossed(v: int) -> int:
        yes, no = weight.get(v, 1), weight.get(-v, 1)
        return v if rng.randrange(yes + no or 1) < yes else -v

    if n and not deadline.expired:
        engine.reload()  # What it has learnt must not decide what a seed draws.
    with engine.steering() as prefer:
        while len(models) < n:
            prefer(tried := list(map(tossed, variables)))
            # Phases alone would leave the choice to the variables that are decided first.
            changes = [x for x in tried if models and not models[-1][x]]
            changes = rng.sample(changes, min(_CHANGES, len(changes)))
            result = engine.solve(assumed + changes, deadline, _TRIAL_CONFLICTS)
            while changes and not result:
                changes.pop()
                result = engine.solve(assumed + changes, deadline, _TRIAL_CONFLICTS)
            if result.model is None and result.core is None:
                result = engine.solve(assumed, deadline)
            if result.model is None:
                return Samples(tuple(models), result.core is not None)
            models.append(projected(result.model, variables))
    return Samples(tuple(models), True)
