"""Branch and bound on the linear relaxation, whose points the solver checks."""

from incsat.optimisation.core_guided import CoreSearch
from incsat.optimisation.search import Search, Steps
from incsat.relaxation.linear import Relaxation, setup_work
from incsat.relaxation.simplex import Unavailable
from incsat.relaxation.tree import Tree

_CHECK_CONFLICTS = 1000  # A point fixes nearly all, so few are needed.
_ROUNDING_CALLS = 300  # To make one model of a fractional point, each giving up a soft literal.
_WHOLE = 0.999  # Rounding takes a literal as true from this value on.
_YOUNG_NODES = 30  # A tight relaxation that needs more may well need thousands.


class Branching:
    def __init__(self, search: Search, cores: CoreSearch) -> None:
        self._search, self._cores = search, cores
        self.floor: int | None = None
        """The least loss that it has proved, once it has solved the first node."""
        self.setup = 0
        """The work that making the relaxation took."""
        self.is_tight = False
        """Whether a small tree has proved nearly all the loss, so that the end seems near."""

    def steps(self) -> Steps:
        search, memory = self._search, self._search.memory
        relaxation, memory.relaxation = memory.relaxation, None
        try:
            if not relaxation or not relaxation.serves(search.problem, search.assumptions):
                if (work := setup_work(search.problem)) is None:
                    return
                self.setup = work
                search.charged += work  # In advance: the others get as much before it is spent.
                yield
                costs = [(-soft, weight) for soft, weight in search.softs.weights.items()]
                relaxation = Relaxation(search.problem, search.assumptions, costs, search.deadline)
            if not search.deadline.expired:
                memory.relaxation = relaxation
                yield from self._branch(relaxation, relaxation.tree(search.assumptions))
        except Unavailable:
            memory.relaxation = None
        self.is_tight = False

    def _branch(self, relaxation: Relaxation, tree: Tree) -> Steps:
        search, program, rounding_due = self._search, relaxation.program, 0
        while not tree.is_stuck:
            before = program.work
            point = tree.step(search.loss, search.deadline)
            search.charged += program.work - before
            if point and (core := search.ask(relaxation.binding(point), _CHECK_CONFLICTS).core):
                relaxation.exclude(core)
            if tree.values and tree.nodes >= rounding_due:
                rounding_due = tree.nodes + tree.nodes // 2 + 1
                yield from self._round(relaxation, tree.values)
            if (floor := tree.bound) is None:
                self.floor = search.loss
                search.conclude()
                return
            if tree.nodes:
                self.floor = floor
                self.is_tight = tree.nodes <= _YOUNG_NODES and 10 * floor >= 9 * search.loss
                search.raise_floor(floor)
            self._cores.require(tree.newly_forced(search.loss))
            yield

    def _round(self, relaxation: Relaxation, values: list[float]) -> Steps:
        """Look for a model near a point: keep what is whole, and the truest soft literals."""
        search, truth = self._search, dict(zip(relaxation.program.variables, values))
        truth |= {-variable: 1 - value for variable, value in truth.items()}
        whole = relaxation.binding(literal for literal, value in truth.items() if value > _WHOLE)
        partly = [soft for soft in search.softs.weights if 1 - _WHOLE <= truth[soft] <= _WHOLE]
        partly.sort(key=truth.__getitem__, reverse=True)
        search.charged += len(truth) // 2
        for _ in range(_ROUNDING_CALLS):
            core = set(search.ask(whole + partly, _CHECK_CONFLICTS).core or ())
            if not (in_the_way := [soft for soft in partly if soft in core]):
                return
            partly.remove(in_the_way[-1])
            yield
        search.ask(whole, _CHECK_CONFLICTS)
