"""A 0-1 program in integers, and exact bounds from the multipliers of its floating-point copy.

Any sum of rows with factors of 0 or more is true, however the factors were found (Neumaier and
Shcherbina, "Safe bounds in linear and mixed-integer linear programming").
"""

from collections.abc import Iterable, Sequence
from itertools import compress
from math import gcd, inf
from typing import NamedTuple

from incsat.core.constraints import Terms
from incsat.core.linear import on_variables
from incsat.deadline import Deadline, until
from incsat.relaxation.cuts import Row
from incsat.relaxation.simplex import FloatRow, Simplex

_PRECISION = 2**40  # Multipliers are rounded to this many parts; finer makes longer integers.
_MARGIN = 0.01  # Beyond a cutoff, so that rounding seldom spoils the proof that it is reached.
_MIP_ENTRY_WORK, _MIP_PIVOT_WORK = 30, 100  # In a run of the MIP solver.
# It is one step, and slow to stop. So it waits until as much has been done without it.
_FREE_MIP_WORK, _MAX_MIP_WORK = 100_000, 1_000_000
_COST_BITS = 20  # Greater costs are scaled down, to suit the tolerances of the simplex method.


class DualBound(NamedTuple):
    """`scale` times a model's cost is at least `least`, plus the `penalties` of its true literals.

    It holds for the models in which the `premises` are true. With a scale of 0 it speaks of no
    cost: if `least` is positive, there is no such model.
    """

    scale: int
    least: int
    penalties: dict[int, int]
    premises: list[int]


class Relaxed(NamedTuple):
    """Values of the variables from 0 to 1, or None if none seem of use, and what is proved."""

    values: list[float] | None
    estimate: float
    proof: DualBound


class Program:
    """The least weight of true `costs`, subject to rows over the `variables`."""

    def __init__(
        self, rows: Sequence[Row], costs: Terms, literals: Iterable[int], deadline: Deadline
    ) -> None:
        """The `literals` get variables too. Rows that the time does not allow are left out."""
        used = {abs(lit) for terms, _ in [*rows, (costs, 0)] for lit, _ in terms}
        self.variables = sorted(used.union(map(abs, literals)))
        self._column = {variable: column for column, variable in enumerate(self.variables)}
        self.step = gcd(*[weight for _, weight in costs]) or 1
        """Every cost is a multiple of this."""
        columns, weights, self._offset = self._signed(costs)
        self.costs = [0] * len(self.variables)
        for column, weight in zip(columns, weights):
            self.costs[column] = weight
        self._unit = 1 << max(0, max(map(abs, weights), default=0).bit_length() - _COST_BITS)
        self._simplex = Simplex([cost / self._unit for cost in self.costs])
        self._rows: list[tuple[list[int], list[int], int, int]] = []
        self._widest = 0  # The most bits by which a row was scaled down.
        self._fixed: set[int] = set()
        self.work = 0
        """About the microseconds spent, reckoned from sizes and pivots so that runs repeat."""
        self.add(until(deadline, rows))
        self._stated = len(self._rows)

    def add(self, rows: Iterable[Row]) -> None:
        scaled: list[FloatRow] = []
        for terms, least in rows:
            columns, weights, offset = self._signed(terms)
            least -= offset
            shift = max(1, abs(least) >> _COST_BITS, *map(abs, weights)).bit_length() - 1
            self._rows.append((columns, weights, least, shift))
            self._widest, unit = max(self._widest, shift), 1 << shift
            scaled.append((columns, [w / unit for w in weights], least / unit))
        self._simplex.add_rows(scaled)

    def drop_idle_cuts(self, values: list[float]) -> int:
        """Delete the later rows that this point keeps with room to spare, and say how many."""
        idle = []
        for index, (columns, weights, least, shift) in enumerate(self._rows):
            if index >= self._stated:
                unit = 1 << shift
                reached = sum([w / unit * values[c] for c, w in zip(columns, weights)])
                if reached > least / unit + _MARGIN:
                    idle.append(index)
        entries = sum([len(self._rows.pop(index)[0]) for index in reversed(idle)])
        self._simplex.delete_rows(idle, entries)
        return len(idle)

    def propose(
        self, fixed: set[int], cutoff: int | None, deadline: Deadline
    ) -> list[float] | None:
        """A point with these literals that seems to fit, and to cost less than the cutoff."""
        free = 1 - len(fixed) / max(1, len(self.variables))
        setup = int(self._simplex.entries * (1 + _MIP_ENTRY_WORK * free))
        if setup > min(_FREE_MIP_WORK + self.work, _MAX_MIP_WORK):
            return None
        before = self._fix(fixed)
        nodes = min(_FREE_MIP_WORK + self.work, _MAX_MIP_WORK) // (10 * self._pivot_work)
        values = self._simplex.propose(self._limit(cutoff), nodes, deadline)
        self.work += 10_000 + setup + _MIP_PIVOT_WORK * (self._simplex.pivots - before)
        return values

    def below(self, cutoff: int) -> int:
        """The highest cost that could be under a cutoff."""
        return (cutoff - 1) // self.step * self.step

    def estimate(self, fixed: set[int], pivots: int) -> float:
        """A quick guess at `relax(fixed).estimate`."""
        before = self._fix(fixed)
        cost = self._simplex.estimate(pivots)
        self._charge(before)
        return cost

    def relax(
        self, fixed: set[int], cutoff: int | None, work: int, deadline: Deadline
    ) -> Relaxed | None:
        """Solve with these literals true, but stop when the cost is sure to reach the cutoff.

        None if that takes more work or time. Ask again then.
        """
        before = self._fix(fixed)
        vertex = self._simplex.solve(1 + work // self._pivot_work, self._limit(cutoff), deadline)
        self._charge(before)
        if vertex is None:
            return None
        self.work += len(self.variables) + len(self._rows) // 2
        proof = self._prove(vertex.multipliers, with_costs=vertex.cost < inf)
        return Relaxed(vertex.values, vertex.cost, proof)

    def _limit(self, cutoff: int | None) -> float:
        if cutoff is None:
            return inf
        margin = _MARGIN * max(1, self.step / self._unit)
        return (self.below(cutoff) - self._offset) / self._unit + margin

    @property
    def _pivot_work(self) -> int:
        return 25 + self._simplex.entries // 300 + len(self._rows) // 150

    def _charge(self, pivots_before: int) -> None:
        pivots = self._simplex.pivots - pivots_before
        self.work += 150 + self._simplex.entries // 20 + pivots * self._pivot_work

    def _signed(self, terms: Terms) -> tuple[list[int], list[int], int]:
        """The sum as columns, their weights of either sign, and a constant."""
        weights, offset = on_variables(terms)
        return list(map(self._column.__getitem__, weights)), list(weights.values()), offset

    def _fix(self, fixed: set[int]) -> int:
        changed = sorted(set(map(abs, fixed ^ self._fixed)))
        self._fixed = set(fixed)
        self._simplex.restrict(
            [self._column[variable] for variable in changed],
            [float(variable in fixed) for variable in changed],
            [float(variable in fixed or -variable not in fixed) for variable in changed],
        )
        return self._simplex.pivots

    def _prove(self, multipliers: list[float], with_costs: bool) -> DualBound:
        scale = _PRECISION << self._widest if with_costs else 0
        reduced, least = [scale * cost for cost in self.costs], scale * self._offset
        for multiplier, row in compress(zip(multipliers, self._rows), multipliers):
            if 0 < multiplier * _PRECISION < inf:
                columns, weights, low, shift = row
                factor = round(multiplier * _PRECISION) * self._unit << self._widest - shift
                least += factor * low
                for column, weight in zip(columns, weights):
                    reduced[column] -= factor * weight
        penalties, premises, fixed = {}, [], self._fixed
        for variable, cost in compress(zip(self.variables, reduced), reduced):
            dearer = variable
            if cost < 0:
                least, dearer, cost = least + cost, -variable, -cost
            if dearer in fixed:
                least += cost
                premises.append(dearer)
            elif -dearer not in fixed:
                penalties[dearer] = cost
        return DualBound(scale, least, penalties, premises)
