"""Branch and bound on the linear relaxation, whose points the solver checks."""

from incsat.core.linear import Relaxation, setup_work
from incsat.optimisation.core_guided import CoreSearch
from incsat.optimisation.search import Search, Steps
from incsat.relaxation.simplex import Unavailable
from incsat.relaxation.tree import Tree

_CHECK_CONFLICTS = 1000  # A point fixes nearly all, so few are needed.
_YOUNG_NODES = 30  # A tight relaxation that needs more may well need thousands.


class Branching:
    def __init__(self, search: Search, cores: CoreSearch) -> None:
        self._search, self._cores = search, cores
        self.floor: int | None = None
        """The least loss that it has proved, once it has solved the first node."""
        self.is_tight = False
        """Whether a small tree has proved nearly all the loss, so that the end seems near."""

    def steps(self) -> Steps:
        search, memory = self._search, self._search.memory
        relaxation, memory.relaxation = memory.relaxation, None
        try:
            if not relaxation or not relaxation.serves(search.problem, search.assumptions):
                if (work := setup_work(search.problem)) is None:
                    return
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
        search, program = self._search, relaxation.program
        while not tree.is_stuck:
            before = program.work
            point = tree.step(search.loss, search.deadline)
            search.charged += program.work - before
            if point and (core := search.ask(relaxation.binding(point), _CHECK_CONFLICTS).core):
                relaxation.exclude(core)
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
