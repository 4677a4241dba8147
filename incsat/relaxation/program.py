"""A 0-1 program in integers, and exact bounds from the multipliers of its floating-point copy.

Any sum of rows with factors of 0 or more is true, however the factors were found (Neumaier and
Shcherbina, "Safe bounds in linear and mixed-integer linear programming").

To minimise a + b + c with a + b >= 1, b + c >= 1 and a + c >= 1, the simplex method may suggest
0.49 times each row. In hundredths, that sum is 98a + 98b + 98c >= 147. So 100 times the cost is at
least 147 + 2a + 2b + 2c: a `DualBound` of scale 100, with a penalty of 2 for each. The factors
should have been 0.5, but the error has only made the bound weaker.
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
_COST_BITS = 20  # Greater costs are scaled down, to suit the tolerances of the simplex method.

# A run of the simplex method, and each of its pivots, have a fixed price and one by size.
_RUN_WORK, _RUN_ENTRIES_IN_A_WORK = 150, 20
_PIVOT_WORK, _PIVOT_ENTRIES_IN_A_WORK, _PIVOT_ROWS_IN_A_WORK = 25, 300, 150
_PROOF_ROWS_IN_A_WORK = 2
_MIP_RUN_WORK, _MIP_ENTRY_WORK, _MIP_PIVOT_WORK = 10_000, 30, 100
_MIP_NODE_PIVOTS = 10
# A run of the MIP solver is one step, and slow to stop. So it waits until as much has been done.
_FREE_MIP_WORK, _MAX_MIP_WORK = 100_000, 1_000_000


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
        """So far, in the unit of `incsat.costs`."""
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
        allowed = min(_FREE_MIP_WORK + self.work, _MAX_MIP_WORK)
        if setup > allowed:
            return None
        before = self._fix(fixed)
        nodes = allowed // (_MIP_NODE_PIVOTS * self._pivot_work)
        values = self._simplex.propose(self._limit(cutoff), nodes, deadline)
        self.work += _MIP_RUN_WORK + setup + _MIP_PIVOT_WORK * (self._simplex.pivots - before)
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
        self.work += len(self.variables) + len(self._rows) // _PROOF_ROWS_IN_A_WORK
        proof = self._prove(vertex.multipliers, with_costs=vertex.cost < inf)
        return Relaxed(vertex.values, vertex.cost, proof)

    def _limit(self, cutoff: int | None) -> float:
        if cutoff is None:
            return inf
        margin = _MARGIN * max(1, self.step / self._unit)
        return (self.below(cutoff) - self._offset) / self._unit + margin

    @property
    def _pivot_work(self) -> int:
        by_entries = self._simplex.entries // _PIVOT_ENTRIES_IN_A_WORK
        return _PIVOT_WORK + by_entries + len(self._rows) // _PIVOT_ROWS_IN_A_WORK

    def _charge(self, pivots_before: int) -> None:
        pivots = self._simplex.pivots - pivots_before
        by_entries = self._simplex.entries // _RUN_ENTRIES_IN_A_WORK
        self.work += _RUN_WORK + by_entries + pivots * self._pivot_work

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
                factor = (round(multiplier * _PRECISION) * self._unit) << (self._widest - shift)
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
