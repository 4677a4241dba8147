"""Drives the tree of a relaxation, and has the SAT solver check each point that it offers."""

from collections.abc import Callable

from attrs import define

from incsat.core.constraints import Terms
from incsat.core.results import Result
from incsat.core.stated import StatedProblem
from incsat.deadline import Deadline
from incsat.relaxation.linear import Relaxation, setup_work
from incsat.relaxation.simplex import Unavailable
from incsat.relaxation.tree import Tree
from incsat.turns import Steps

CHECK_CONFLICTS = 1000  # A point fixes nearly all, so few are needed.


@define
class BranchAndCut:
    """The search for a model with the least weight of true `costs`, or with none, for any model.

    It may be given the `relaxation` of an earlier search, and even a `tree` that is lasting.
    """

    problem: StatedProblem
    assumptions: list[int]
    costs: Terms
    deadline: Deadline
    relaxation: Relaxation | None = None
    tree: Tree | None = None
    is_lasting: bool = False

    def steps(
        self, check: Callable[[list[int]], Result], cutoff: Callable[[], int | None] = lambda: None
    ) -> Steps[None]:
        """`check` solves with a point's literals. After each step, see what the `tree` has proved.

        It ends if the tree is closed or stuck, or if there can be no relaxation.
        """
        try:
            if not self.relaxation or not self.relaxation.serves(self.problem, self.assumptions):
                earlier, self.relaxation, self.tree = self.relaxation, None, None
                if (work := setup_work(self.problem, is_first=earlier is None)) is None:
                    return
                yield work  # In advance: the other methods get their shares before it is spent.
                made = Relaxation(self.problem, self.assumptions, self.costs, self.deadline)
                if self.deadline.expired:  # It may lack rows, and must not be kept.
                    return
                self.relaxation, made.gains = made, earlier.gains if earlier else {}
            relaxation = self.relaxation
            tree = self.tree = self.tree or relaxation.tree(self.assumptions, self.is_lasting)
            tree.start_search()
            while True:
                before = tree.work
                point = None if tree.bound is None else tree.step(cutoff(), self.deadline)
                if point and (core := check(relaxation.binding(point)).core) is not None:
                    relaxation.exclude(core)
                yield tree.work - before
                if tree.is_stuck or tree.bound is None:
                    return
        except Unavailable:
            self.relaxation = self.tree = None
