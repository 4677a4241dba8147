"""Branch and cut, in which only an exact proof closes a node.

It dives, and goes on from the node with the lowest bound. It fixes variables by their reduced
costs, and uses reliability branching (Achterberg, Koch and Martin, "Branching rules revisited").
Now and then it adds cuts, or lets HiGHS look for a point among the variables that matter most.

Take the fewest of a, b and c that cover the pairs ab, bc and ac. The root's relaxation sets each to
1/2, which proves a cost of 3/2, and so of 2. A branch on a gives the whole point {a, b}, of cost 2.
Once the caller has checked that and made 2 the cutoff, the bound closes both nodes.
"""

from collections.abc import Iterable, Mapping, Sequence
from heapq import heappop, heappush
from itertools import chain, count
from math import inf
from typing import NamedTuple

from incsat.deadline import Deadline, until
from incsat.relaxation.cuts import WHOLE, Separator
from incsat.relaxation.program import DualBound, Program, Relaxed

_TRIALS, _TRIAL_PIVOTS = 6, 25  # Branches tried out at a node: dearer nodes, but fewer.
_NO_GAIN = 1e-6  # Keeps a branch that gains on one side ahead of one that gains on neither.
_STEP_WORK = 30_000  # Of one step. Less takes turns sooner, but refactors more.
_STALL = 0.02  # Cutting ends when two rounds bring less than this part of what all have brought.
_FREE = 50  # Variables of the first proposal, besides those of no reduced cost. They double.
_PAUSE = 4  # After cuts, or a proposal that fails, branching gets this many times their work.
_FIRST_CUTS = 60_000  # Work. An earlier tree has taught it where to branch, and that may be enough.

Gains = dict[int, tuple[float, int]]
"""Pseudo-costs. By literal: the sum of what branching on it has gained, and how often it has."""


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
        separator: Separator,
        assumptions: Iterable[int],
        ranks: Mapping[int, int],
        ladders: Sequence[Sequence[int]],
        gains: Gains,
        is_lasting: bool = False,
    ) -> None:
        """It branches on variables with a cost first, and then on those of the highest rank.

        A ladder is an integer in unary. Only the literal at its value is a candidate.

        A tree that `is_lasting` serves several searches, with any cutoffs. It puts a node aside
        where another would close it, and fixes nothing for a cutoff's sake.
        """
        self._separator, self._ladders, self._is_lasting = separator, ladders, is_lasting
        self.program, self._assumed = program, set(assumptions)
        self.used: set[int] = set()
        """The assumptions on which the proofs so far rest."""
        self.nodes = 0
        self.is_stuck = False
        """Whether a node can be neither closed nor split, so that more steps are of no use."""
        columns = zip(program.variables, program.costs)
        self._ranks = {v: inf if cost else ranks.get(v, 0) for v, cost in columns}
        self._ages = count(0, -1)
        self._next: _Node | None = _Node(0, next(self._ages), (tuple(self._assumed),))
        self._waiting: list[_Node] = []
        self._gains = gains
        self._root: DualBound | None = None
        self._forced_below: int | None = None
        self._given: set[int] = set()  # The literals that `newly_forced` has returned.
        self._offered: list[int] | None = None
        self._rounds: list[tuple[float, int]] = []  # Of cuts at a node: cost and work before.
        self._proposal_due = self._proposals = 0
        self._cuts_due = self.work + _FIRST_CUTS if gains else 0

    @property
    def work(self) -> int:
        return self.program.work + self._separator.work

    @property
    def bound(self) -> int | None:
        """No open node has a lower cost. None if all are closed."""
        nodes = self._waiting[:1] + ([self._next] if self._next else [])
        return min((node.bound for node in nodes), default=None)

    def start_search(self) -> None:
        """Forget what was offered or forced for the cutoffs of an earlier one."""
        self._forced_below, self._given, self._offered = None, set(), None

    def newly_forced(self, cutoff: int) -> list[int]:
        """Literals that the first node shows any cheaper model to have, each given only once."""
        if self._root is None or cutoff == self._forced_below:
            return []
        forced = [x for x in self._forced(self._root, cutoff) if x not in self._given]
        self._forced_below = cutoff
        self._given.update(forced)
        return forced

    def step(self, cutoff: int | None, deadline: Deadline) -> list[int] | None:
        """Work on a node, in search of a cost below `cutoff`, which must not rise in a search.

        Return the literals of a point that seems to fit every row, if one turns up. Its node stays
        open, until the caller lowers the cutoff or excludes the point.
        """
        if self._is_lasting and self._next and self._is_behind(self._next):
            heappush(self._waiting, self._next)
            self._next = None
        node = self._next = self._next or heappop(self._waiting)
        if cutoff is not None and node.bound >= cutoff:
            if not self._is_lasting:
                self._next = None
                if self._waiting and self._waiting[0].bound >= cutoff:
                    self._waiting.clear()
            return None
        if self.nodes and self._root and self.work >= self._proposal_due:
            return self._propose(self._root, cutoff, deadline)
        fixed = set(chain.from_iterable(node.fixed))
        if (relaxed := self.program.relax(fixed, cutoff, _STEP_WORK, deadline)) is None:
            return None
        if not self.nodes and relaxed.proof.scale:
            self._root = relaxed.proof
        if node.branch and relaxed.estimate < inf:
            literal, distance, before = node.branch
            self._learn(literal, (relaxed.estimate - before) / distance)
        self._next = self._tightened(node, relaxed, cutoff)
        if self._next is None or (cutoff is not None and self._next.bound >= cutoff):
            self._end_rounds()
            return None
        if relaxed.values and self._cut(relaxed.values, relaxed.estimate, deadline):
            return None
        self.nodes += 1
        fixed.update(self._next.fixed[-1])
        return self._split(self._next, fixed, relaxed, deadline)

    def _is_behind(self, node: _Node) -> bool:
        return bool(self._waiting) and self._waiting[0].bound < node.bound

    def _cut(self, values: list[float], cost: float, deadline: Deadline) -> bool:
        """Add a round of cuts if that may pay, and say whether there were any."""
        rounds, is_paying = self._rounds, False
        if self.work >= self._cuts_due:
            rounds.append((cost, self.work))
            is_paying = len(rounds) < 3 or cost - rounds[-3][0] > _STALL * (cost - rounds[0][0])
        cuts = self._separator.cuts(values, is_paying, deadline)
        if rounds and not cuts:
            if self.program.drop_idle_cuts(values):
                self._offered = None  # The row that excluded it may be gone.
            self._end_rounds()
        self.program.add(cuts)
        return bool(cuts)

    def _end_rounds(self) -> None:
        if self._rounds:
            self._cuts_due = self.work + _PAUSE * (self.work - self._rounds[0][1])
            self._rounds.clear()

    def _propose(self, root: DualBound, cutoff: int | None, deadline: Deadline) -> list[int] | None:
        """Search with the variables of the highest reduced costs fixed as at the root."""
        cheapest_first = sorted(root.penalties, key=root.penalties.__getitem__)
        dearest = cheapest_first[_FREE << self._proposals :]
        fixed, before = {*self._assumed, *self._given, *(-x for x in dearest)}, self.work
        # With nothing fixed, HiGHS would only search as we do. That is worth it for a first model.
        is_worthwhile = cutoff is None or dearest or self._given
        values = self.program.propose(fixed, cutoff, deadline) if is_worthwhile else None
        if spent := self.work - before:
            self._proposals += 1 if values else 2
            self._proposal_due = self.work + spent * (1 if values or cutoff is None else _PAUSE)
        else:
            self._proposal_due = self.work + self.work // 2 + 1
        return self._point(values) if values else None

    def _point(self, values: Sequence[float]) -> list[int]:
        return [v if x > 0.5 else -v for v, x in zip(self.program.variables, values)]

    def _tightened(self, node: _Node, relaxed: Relaxed, cutoff: int | None) -> _Node | None:
        """The node with what the proof adds to it, or None if that closes it."""
        (scale, least, _, premises), step = relaxed.proof, self.program.step
        self.used.update(self._assumed.intersection(premises))
        if not scale:
            return None if least > 0 else node._replace(branch=None)
        whole_steps = -(-least // (scale * step))  # Rounded up.
        bound, forced = max(node.bound, whole_steps * step), []
        if cutoff is not None and not self._is_lasting:
            if bound >= cutoff:
                return None
            forced = self._forced(relaxed.proof, cutoff)
        return _Node(bound, node.age, (*node.fixed, tuple(forced)) if forced else node.fixed)

    def _forced(self, proof: DualBound, cutoff: int) -> list[int]:
        room = self.program.below(cutoff) * proof.scale - proof.least
        return [-literal for literal, penalty in proof.penalties.items() if penalty > room]

    def _split(
        self, node: _Node, fixed: set[int], relaxed: Relaxed, deadline: Deadline
    ) -> list[int] | None:
        variables = self.program.variables
        pairs = zip(variables, relaxed.values or ())
        parts = {v: x for v, x in pairs if WHOLE < x < 1 - WHOLE}
        parts = {v: x for v, x in parts.items() if v not in fixed and -v not in fixed}
        if parts:
            self._drop_rungs(parts, relaxed.values or ())
            top = max(map(self._ranks.__getitem__, parts))
            parts = {v: x for v, x in parts.items() if self._ranks[v] == top}
            variable = self._choose(parts, fixed, relaxed.estimate, deadline)
            value = parts[variable]
        else:
            point = self._point(relaxed.values or ())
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
