"""Listing as one of the methods that compete."""

from collections.abc import Callable, Sequence
from math import cbrt, inf, prod, sqrt

from incsat.core.engine import Engine
from incsat.core.results import Model
from incsat.enumeration.enumerator import Cube, Enumerator
from incsat.turns import Steps

MODEL_WORK, _VARIABLES_IN_A_WORK = 60, 10  # What a model takes in Python.
_DROUGHT_WORK = 100_000  # Each such stretch without a model adds to the guess.
_PARTS_OF_A_CUBE = 5  # Of the cube in hand, one such part is taken to be done.
_TRUSTED_FACTOR = 3  # Times the cube root of a ratio: the most of it that is believed.
_ROUNDING, _NEXT_TO_NOTHING = 1e-9, 1e-300


class Listing:
    """`total` and `distinct` count the orbits of the pass in hand."""

    def __init__(self, engine: Engine, enumerator: Enumerator) -> None:
        self._engine, self._enumerator = engine, enumerator
        self._cubes = [Cube()]
        self.total = self.distinct = 0
        self._drought = 0  # The work since the last model.

    def steps(self, visit: Callable[[Model, int], object] | None = None) -> Steps[bool | None]:
        """One pass, which shows each orbit's leader and size. True if it has seen them all."""
        enumerator = self._enumerator
        self._cubes, self.total, self.distinct = [Cube()], 0, 0
        before = self._work
        overhead = MODEL_WORK + len(enumerator.variables) // _VARIABLES_IN_A_WORK
        for found in enumerator.explore(self._cubes):
            if found:
                self.total += found[1]
                self.distinct += 1
                if visit:
                    visit(*found)
            work = self._work - before + overhead
            self._drought = 0 if found else self._drought + work
            yield work
            before = self._work
        if self._cubes:
            return None
        enumerator.check_skipped_models()
        return True

    @property
    def _work(self) -> int:
        return self._engine.work + self._enumerator.side_work

    def remaining(self, spent: int) -> float:
        return work_left(self._cubes, spent) * (1 + self._drought / _DROUGHT_WORK)


def work_left(cubes: Sequence[Cube], spent: float) -> float:
    """A guess from the share of the models that is in no open cube, or in a part of the last.

    A variable that a cube was split on is true more often than most: as the root of their density.
    """
    seen = next((cube.seen[0] for cube in reversed(cubes) if cube.seen), b"")
    density = (seen.count(1) + 1) / (len(seen) + 2)
    chance = min(sqrt(density), 0.5)
    shares = [prod([chance if x > 0 else 1 - chance for x in cube.literals]) for cube in cubes]
    closed = max(0, 1 - sum(shares) - _ROUNDING)
    done = closed + sum(shares[-1:]) / _PARTS_OF_A_CUBE
    ratio = (1 - done) / done if done > _NEXT_TO_NOTHING else inf
    # Where variables move together, the ratio is far too high. Only a vast one says much.
    ratio = min(ratio, _TRUSTED_FACTOR * cbrt(ratio))
    # It can also stay far too low, so a long listing is taken to be at most half done.
    return spent * max(1, ratio) if spent else 0
