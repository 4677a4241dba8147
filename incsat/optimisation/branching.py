"""Branch and cut as a method of optimisation: its tree's bound is a floor for the loss."""

from contextlib import closing
from typing import TYPE_CHECKING

from incsat.optimisation.core_guided import CoreSearch
from incsat.optimisation.search import Search
from incsat.turns import Steps

if TYPE_CHECKING:
    from incsat.relaxation.tree import Tree

_FEW_NODES = 30  # A tight relaxation that needs more may well need thousands.
_TIGHT_TENTHS = 9


class Branching:
    def __init__(self, search: Search, cores: CoreSearch) -> None:
        self._search, self._cores = search, cores
        self.floor = 0
        """The least loss that it has proved."""
        self.work = 0
        """That of its tree, which a search like this one would need again."""
        self.is_tight = False
        """Whether a small tree has proved nine tenths of the loss, so that the end seems near."""

    def steps(self) -> Steps[None]:
        # Quick runs are spared this import.
        from incsat.relaxation.branch_and_cut import CHECK_CONFLICTS, BranchAndCut

        search, memory = self._search, self._search.memory
        costs = [(-soft, weight) for soft, weight in search.softs.weights.items()]
        question = search.problem, search.assumptions, costs, search.deadline
        driver = BranchAndCut(*question, memory.relaxation, memory.tree, memory.is_ranking)
        steps = driver.steps(lambda point: search.ask(point, CHECK_CONFLICTS), lambda: search.loss)
        try:
            with closing(steps):
                for work in steps:
                    if driver.tree:
                        self.work += work
                        self._take_proofs(driver.tree)
                    yield work
        finally:
            memory.keep(driver.relaxation, driver.tree)
            self.floor = self.floor if driver.tree else 0

    def _take_proofs(self, tree: "Tree") -> None:
        search = self._search
        self.floor = search.loss if tree.bound is None else min(tree.bound, search.loss)
        self.is_tight = tree.nodes <= _FEW_NODES and 10 * self.floor >= _TIGHT_TENTHS * search.loss
        if tree.bound is None and not search.model:
            search.rule_out(
                tuple(filter(tree.used.__contains__, dict.fromkeys(search.assumptions)))
            )
        else:
            search.raise_floor(self.floor)
        self._cores.require(tree.newly_forced(search.loss))
