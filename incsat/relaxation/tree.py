"""Branch and bound (Land and Doig), in which only an exact proof closes a node.

It dives, and goes on from the node with the lowest bound. It fixes variables by their reduced
costs, and uses reliability branching (Achterberg, Koch and Martin, "Branching rules revisited").
"""

from collections.abc import Iterable, Mapping, Sequence
from heapq import heappop, heappush
from itertools import chain, count
from math import inf
from typing import NamedTuple

from incsat.deadline import Deadline, until
from incsat.relaxation.program import Program, Proof, Relaxed

_WHOLE = 1e-6  # A value this near to 0 or 1 counts as that.
_TRIALS, _TRIAL_PIVOTS = 6, 25  # Branches tried out at a node: dearer nodes, but fewer.
_NO_GAIN = 1e-6  # Keeps a branch that gains on one side ahead of one that gains on neither.
_STEP_WORK = 30_000  # Of one step, in microseconds. Less takes turns sooner, but refactors more.


class _Node(NamedTuple):
    bound: int
    age: int  # Among equal bounds, the newest comes first.
    fixed: tuple[tuple[int, ...], ...]  # In blocks, which the node shares with its ancestors.
    branch: tuple[int, float, float] | None = None  # A literal, how far it moved, the cost before.


class Tree:
    """The search for a program's cheapest point under assumptions, a step at a time."""

    def __init__(
        self,
        program: Program,
        assumptions: Iterable[int],
        ranks: Mapping[int, int],
        ladders: Sequence[Sequence[int]],
    ) -> None:
        """It branches on variables with a cost first, and then on those of the highest rank.

        A ladder is an integer in unary. Only the literal at its value is a candidate.
        """
        self._ladders = ladders
        self.program, self._assumed = program, set(assumptions)
        self.used: set[int] = set()
        """The assumptions on which the proofs so far rest."""
        self.nodes = 0
        self.values: list[float] | None = None
        """Of the program's variables, at the last node that was split."""
        self.is_stuck = False
        """Whether a node can be neither closed nor split, so that more steps are of no use."""
        columns = zip(program.variables, program.costs)
        self._ranks = {v: inf if cost else ranks.get(v, 0) for v, cost in columns}
        self._ages = count(0, -1)
        self._next: _Node | None = _Node(0, next(self._ages), (tuple(self._assumed),))
        self._waiting: list[_Node] = []
        self._gains: dict[int, tuple[float, int]] = {}  # By literal: their sum and number.
        self._root: Proof | None = None
        self._forced_below: int | None = None
        self._offered: list[int] | None = None

    @property
    def bound(self) -> int | None:
        """No open node has a lower cost. None if all are closed."""
        nodes = self._waiting[:1] + ([self._next] if self._next else [])
        return min((node.bound for node in nodes), default=None)

    def newly_forced(self, cutoff: int) -> list[int]:
        """Literals that the first node shows any cheaper model to have, each given only once."""
        if self._root is None or cutoff == self._forced_below:
            return []
        self._forced_below, forced = cutoff, self._forced(self._root, cutoff)
        for literal in forced:
            del self._root.penalties[-literal]
        return forced

    def step(self, cutoff: int | None, deadline: Deadline) -> list[int] | None:
        """Work on a node, in search of a cost below `cutoff`, which must never rise.

        Return the literals of a point that seems to fit every row, if one turns up. Its node stays
        open, until the caller lowers the cutoff or excludes the point.
        """
        node = self._next = self._next or heappop(self._waiting)
        if cutoff is not None and node.bound >= cutoff:
            self._next = None
            if self._waiting and self._waiting[0].bound >= cutoff:
                self._waiting.clear()
            return None
        fixed = set(chain.from_iterable(node.fixed))
        if (relaxed := self.program.relax(fixed, cutoff, _STEP_WORK, deadline)) is None:
            return None
        if not self.nodes and relaxed.proof.scale:
            self._root = relaxed.proof
        self.nodes += 1
        if node.branch and relaxed.estimate < inf:
            literal, distance, before = node.branch
            self._learn(literal, (relaxed.estimate - before) / distance)
        self._next = self._tightened(node, relaxed, cutoff)
        if self._next is None:
            return None
        fixed.update(self._next.fixed[-1])
        return self._split(self._next, fixed, relaxed, deadline)

    def _tightened(self, node: _Node, relaxed: Relaxed, cutoff: int | None) -> _Node | None:
        """The node with what the proof adds to it, or None if that closes it."""
        (scale, least, _, premises), step = relaxed.proof, self.program.step
        self.used.update(self._assumed.intersection(premises))
        if not scale:
            return None if least > 0 else node
        bound, forced = max(node.bound, -(-least // (scale * step)) * step), []
        if cutoff is not None:
            if bound >= cutoff:
                return None
            forced = self._forced(relaxed.proof, cutoff)
        return _Node(bound, node.age, (*node.fixed, tuple(forced)) if forced else node.fixed)

    def _forced(self, proof: Proof, cutoff: int) -> list[int]:
        room = self.program.below(cutoff) * proof.scale - proof.least
        return [-literal for literal, penalty in proof.penalties.items() if penalty > room]

    def _split(
        self, node: _Node, fixed: set[int], relaxed: Relaxed, deadline: Deadline
    ) -> list[int] | None:
        variables, self.values = self.program.variables, relaxed.values
        pairs = zip(variables, relaxed.values or ())
        parts = {v: x for v, x in pairs if _WHOLE < x < 1 - _WHOLE}
        parts = {v: x for v, x in parts.items() if v not in fixed and -v not in fixed}
        if parts:
            self._drop_rungs(parts, relaxed.values or ())
            top = max(map(self._ranks.__getitem__, parts))
            parts = {v: x for v, x in parts.items() if self._ranks[v] == top}
            variable = self._choose(parts, fixed, relaxed.estimate, deadline)
            value = parts[variable]
        else:
            point = [v if x > 0.5 else -v for v, x in zip(variables, relaxed.values or ())]
            if point and point != self._offered:
                self._offered = point
                return point
            # Rounding errors have spoilt the proof. With more fixed, they weigh less.
            costs = zip(map(abs, self.program.costs), variables)
            free = [(cost, v) for cost, v in costs if v not in fixed and -v not in fixed]
            if not free:
                self.is_stuck = True
                return None
            variable, value = max(free)[1], 0.5
        sides = [(-variable, value), (variable, 1 - value)]
        far, near = (
            _Node(node.bound, next(self._ages), (*node.fixed, (lit,)), (lit, way, relaxed.estimate))
            for lit, way in (sides if value >= 0.5 else sides[::-1])
        )
        heappush(self._waiting, far)
        self._next = near
        return None

    def _drop_rungs(self, parts: dict[int, float], values: Sequence[float]) -> None:
        value = dict(zip(self.program.variables, values)) if self._ladders else {}
        for ladder in self._ladders:
            height = sum([value.get(x, 0) if x > 0 else 1 - value.get(-x, 1) for x in ladder])
            undecided = [
                (abs(i + 0.5 - height), abs(x)) for i, x in enumerate(ladder) if abs(x) in parts
            ]
            for _, variable in sorted(undecided)[1:]:
                parts.pop(variable, None)

    def _choose(
        self, parts: dict[int, float], fixed: set[int], cost: float, deadline: Deadline
    ) -> int:
        """The variable whose two branches promise to raise the bound most."""
        order = sorted(parts, key=lambda v: abs(parts[v] - 0.5))
        if len(order) == 1 or not any(self.program.costs):
            return order[0]
        untried = [v for v in order if v not in self._gains or -v not in self._gains]
        for variable in until(deadline, untried[:_TRIALS]):
            for literal, way in ((-variable, parts[variable]), (variable, 1 - parts[variable])):
                gain = self.program.estimate(fixed | {literal}, _TRIAL_PIVOTS) - cost
                if gain == inf:
                    return variable
                self._learn(literal, gain / way)

        def promise(v: int) -> float:
            (down, downs), (up, ups) = self._gains.get(-v, (0, 1)), self._gains.get(v, (0, 1))
            return (down / downs * parts[v] + _NO_GAIN) * (up / ups * (1 - parts[v]) + _NO_GAIN)

        return max(order, key=promise)

    def _learn(self, literal: int, gain: float) -> None:
        total, number = self._gains.get(literal, (0.0, 0))
        self._gains[literal] = total + max(gain, 0.0), number + 1
