"""The only module that touches HiGHS. Nothing that it returns is trusted."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from itertools import accumulate, chain
from math import inf
from typing import NamedTuple

from incsat.deadline import Deadline
from incsat.log import debug

_SLICE_ENTRIES = 20_000_000  # Pivots times matrix entries between two looks at the clock.
_LEAST_SLICE_PIVOTS = 20
_OPTIONS = {
    "output_flag": False,
    "presolve": "off",  # It would discard the basis, and hide the proof of infeasibility.
    "solver": "simplex",
    "parallel": "off",
}
# Its own searches of neighbourhoods, restarts and trial branches cost more than they find.
_MIP_OPTIONS = {
    "output_flag": False,
    "parallel": "off",
    "mip_allow_cut_separation_at_nodes": False,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pool_soft_limit": 1,
    "mip_pscost_minreliable": 0,
    "mip_rel_gap": 0.0,
}

FloatRow = tuple[Sequence[int], Sequence[float], float]
"""Columns, their coefficients, and the least that the sum may be."""


class Unavailable(Exception):
    """HiGHS is missing or has failed. The caller goes on without it."""


class Vertex(NamedTuple):
    """The `values` of the columns, with their `cost`, and a multiplier for each row.

    There are no values if the rows conflict (the cost is then infinite), or if the cost is sure to
    pass a limit. The multipliers should show why.
    """

    values: list[float] | None
    cost: float
    multipliers: list[float]


@contextmanager
def _distrusting() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        debug("no relaxation", cause=repr(error))
        raise Unavailable(repr(error)) from error


class Simplex:
    """Minimises a cost over columns from 0 to 1. Each solve starts from the last basis."""

    @_distrusting()
    def __init__(self, costs: Sequence[float]) -> None:
        self.pivots, self.entries = 0, len(costs)
        self._highs = import_module("highspy").Highs()
        for option, value in _OPTIONS.items():
            self._highs.setOptionValue(option, value)
        size = len(costs)
        self._highs.addCols(size, costs, [0.0] * size, [1.0] * size, 0, [], [], [])

    @_distrusting()
    def add_rows(self, rows: Sequence[FloatRow]) -> None:
        *starts, entries = accumulate((len(row[0]) for row in rows), initial=0)
        columns = list(chain.from_iterable(row[0] for row in rows))
        values = list(chain.from_iterable(row[1] for row in rows))
        lows, highs = [row[2] for row in rows], [inf] * len(rows)
        self._highs.addRows(len(rows), lows, highs, entries, starts, columns, values)
        self.entries += entries

    @_distrusting()
    def delete_rows(self, rows: list[int], entries: int) -> None:
        self._highs.deleteRows(len(rows), rows)
        self.entries -= entries

    @_distrusting()
    def propose(self, limit: float, nodes: int, deadline: Deadline) -> list[float] | None:
        """Whole values that seem to cost less than the limit, from a short run as a MIP."""
        highspy, size = import_module("highspy"), self._highs.getNumCol()
        mip = highspy.Highs()
        for option, value in {**_MIP_OPTIONS, "mip_max_nodes": nodes}.items():
            mip.setOptionValue(option, value)
        mip.passModel(self._highs.getLp())
        mip.changeColsIntegrality(size, range(size), [highspy.HighsVarType.kInteger] * size)
        mip.cbMipInterrupt += lambda event: event.interrupt(
            event.data_out.mip_dual_bound >= limit or deadline.expired
        )
        mip.run()
        self.pivots += max(0, mip.getInfo().simplex_iteration_count)
        found = mip.getSolution()
        return found.col_value if found.value_valid and mip.getObjectiveValue() < limit else None

    @_distrusting()
    def restrict(self, columns: list[int], lows: list[float], highs: list[float]) -> None:
        if columns:
            self._highs.changeColsBounds(len(columns), columns, lows, highs)

    @_distrusting()
    def estimate(self, pivots: int) -> float:
        """About the least cost, from a few pivots; infinite if the rows conflict."""
        return inf if self._run(pivots) == "kInfeasible" else self._highs.getObjectiveValue()

    @_distrusting()
    def solve(self, pivots: int, limit: float, deadline: Deadline) -> Vertex | None:
        """None if about so many pivots, or the time, were not enough. The next call goes on."""
        highs, last = self._highs, self.pivots + pivots
        highs.setOptionValue("objective_bound", limit)
        in_a_slice = _LEAST_SLICE_PIVOTS + _SLICE_ENTRIES // (self.entries + 1)
        while self.pivots < last and not deadline.expired:
            before = self.pivots
            status = self._run(min(last - before, in_a_slice))
            if status in ("kOptimal", "kObjectiveBound"):
                found = highs.getSolution()
                values = found.col_value if status == "kOptimal" else None
                return Vertex(values, highs.getObjectiveValue(), found.row_dual)
            if status == "kInfeasible":
                return Vertex(None, inf, highs.getDualRay()[2].tolist())
            if status != "kIterationLimit" or self.pivots == before:
                raise RuntimeError(status)
        return None

    def _run(self, pivots: int) -> str:
        self._highs.setOptionValue("simplex_iteration_limit", pivots)
        self._highs.run()
        self.pivots += max(0, self._highs.getInfoValue("simplex_iteration_count")[1])
        return str(self._highs.getModelStatus().name)
