"""A good order in which to compare models, to decide which leads an orbit."""

from collections import Counter as Tally
from collections.abc import Sequence

from incsat.core.stated import StatedProblem
from incsat.deadline import Deadline
from incsat.symmetry.chain import Unfinished
from incsat.symmetry.group import SMALL_ORDER, Action, Symmetry
from incsat.symmetry.permutations import support


def leader_order(
    problem: StatedProblem, variables: Sequence[int], symmetry: Symmetry | None, deadline: Deadline
) -> tuple[int, ...]:
    """The variables in a new order. Unless time runs out, the same question gives the same one.

    The solver settles the most constrained variables first, so lex-leader constraints prune soonest
    if they start there. In a large group, a variable comes as soon as those before it pin it down:
    then few images of a model tie with it. A graph is thus compared a vertex at a time.
    """
    if symmetry is None:
        return tuple(variables)
    neighbours = Tally[int]()
    for clause in problem.clauses():
        if len(clause) == 2:
            neighbours.update(map(abs, clause))
    for bound in problem.bounds():
        if bound.high < len(bound.literals):
            for literal in bound.literals:
                neighbours[abs(literal)] += len(bound.literals) - 1
    order = sorted(variables, key=neighbours.__getitem__, reverse=True)
    action = Action(symmetry, order)
    try:
        chain = action.chain(deadline, certain=False)
    except Unfinished:
        return tuple(order)
    if chain.order > SMALL_ORDER:
        pinned = {
            abs(action.literals[point]): depth
            for depth, level in enumerate(chain.levels, 1)
            for generator in level.generators
            for point in support(generator)
        }
        order.sort(key=lambda variable: pinned.get(variable, 0))
    return tuple(order)
