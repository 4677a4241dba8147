"""Branch and bound on the linear relaxation, whose points the solver checks."""

from incsat.deadline import check_time
from incsat.optimisation.core_guided import CoreSearch
from incsat.optimisation.search import Search
from incsat.relaxation.linear import Relaxation, setup_work
from incsat.relaxation.simplex import Unavailable
from incsat.relaxation.tree import Tree
from incsat.turns import Steps

_CHECK_CONFLICTS = 1000  # A point fixes nearly all, so few are needed.
_FEW_NODES = 30  # A tight relaxation that needs more may well need thousands.


class Branching:
    def __init__(self, search: Search, cores: CoreSearch) -> None:
        self._search, self._cores = search, cores
        self.floor = 0
        """The least loss that it has proved."""
        self.is_tight = False
        """Whether a small tree has proved nine tenths of the loss, so that the end seems near."""

    def steps(self) -> Steps[None]:
        search, relaxation = self._search, self._search.memory.relaxation
        try:
            if not relaxation or not relaxation.serves(search.problem, search.assumptions):
                if (work := setup_work(search.problem)) is None:
                    return
                yield work  # In advance: the others get their shares before it is spent.
                costs = [(-soft, weight) for soft, weight in search.softs.weights.items()]
                made = Relaxation(search.problem, search.assumptions, costs, search.deadline)
                check_time(search.deadline)  # Else it may lack rows, and must not be kept.
                relaxation = made
            yield from self._branch(relaxation, relaxation.tree(search.assumptions))
        except Unavailable:
            relaxation, self.floor = None, 0
        finally:
            search.memory.keep(relaxation, self.floor > self._cores.objective.lost)

    def _branch(self, relaxation: Relaxation, tree: Tree) -> Steps[None]:
        search = self._search
        while not tree.is_stuck:
            before = tree.work
            point = tree.step(search.loss, search.deadline)
            if point and (core := search.ask(relaxation.binding(point), _CHECK_CONFLICTS).core):
                relaxation.exclude(core)
            self.floor = search.loss if tree.bound is None else tree.bound
            self.is_tight = tree.nodes <= _FEW_NODES and 10 * self.floor >= 9 * search.loss
            search.raise_floor(self.floor)
            self._cores.require(tree.newly_forced(search.loss))
            yield tree.work - before
