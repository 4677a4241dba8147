"""Branch and bound on the linear relaxation, whose points the solver checks."""

from incsat.deadline import check_time
from incsat.optimisation.core_guided import CoreSearch
from incsat.optimisation.search import Search
from incsat.relaxation.linear import Relaxation, setup_work
from incsat.relaxation.simplex import Unavailable
from incsat.relaxation.tree import Tree
from incsat.turns import Steps

_CHECK_CONFLICTS = 1000  # A point fixes nearly all, so few are needed.
_ROUNDING_CALLS = 300  # To make one model of a fractional point, each giving up a soft literal.
_WHOLE = 0.999  # Rounding takes a literal as true from this value on.


class Branching:
    def __init__(self, search: Search, cores: CoreSearch) -> None:
        self._search, self._cores = search, cores
        self.floor = 0
        """The least loss that it has proved."""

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
        search, program, rounding_due = self._search, relaxation.program, 0
        while not tree.is_stuck:
            before = program.work
            point = tree.step(search.loss, search.deadline)
            if point and (core := search.ask(relaxation.binding(point), _CHECK_CONFLICTS).core):
                relaxation.exclude(core)
            if tree.values and tree.nodes >= rounding_due:
                rounding_due = tree.nodes + tree.nodes // 2 + 1
                yield from self._round(relaxation, tree.values)
            self.floor = search.loss if tree.bound is None else tree.bound
            search.raise_floor(self.floor)
            self._cores.require(tree.newly_forced(search.loss))
            yield program.work - before

    def _round(self, relaxation: Relaxation, values: list[float]) -> Steps[None]:
        """Look for a model near a point: keep what is whole, and the truest soft literals."""
        search, truth = self._search, dict(zip(relaxation.program.variables, values))
        truth |= {-variable: 1 - value for variable, value in truth.items()}
        whole = relaxation.binding(literal for literal, value in truth.items() if value > _WHOLE)
        partly = [soft for soft in search.softs.weights if 1 - _WHOLE <= truth[soft] <= _WHOLE]
        partly.sort(key=truth.__getitem__, reverse=True)
        for _ in range(_ROUNDING_CALLS):
            core = set(search.ask(whole + partly, _CHECK_CONFLICTS).core or ())
            if not (in_the_way := [soft for soft in partly if soft in core]):
                return
            partly.remove(in_the_way[-1])
            yield 0
        search.ask(whole, _CHECK_CONFLICTS)
