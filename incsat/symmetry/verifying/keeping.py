"""The subgroup that maps a set of assumptions onto itself, by backtracking through a chain.

This is a setwise stabiliser. Take all orders of a, b, c, and assume a and b. At the first level of
the chain, a may stay or go to b, but not to c, which is not assumed. Below that, b must take the
other of the two places. So the swap of a and b is left, a group of order 2.
"""

from __future__ import annotations

from collections import Counter as Tally
from collections.abc import Sequence
from math import prod

from incsat.core.kinds.base import all_functions
from incsat.core.stated import StatedProblem
from incsat.deadline import Deadline, check_time, timed
from incsat.symmetry.groups.group import Action, Symmetry, moved_by, negates, of_order
from incsat.symmetry.groups.permutations import Element, closure, compose, orbit, orbits
from incsat.symmetry.structure.forms import Forms, exclusions, invariant_part


def keeping(
    problem: StatedProblem, symmetry: Symmetry, assumptions: Sequence[int], deadline: Deadline
) -> Symmetry:
    """The elements under which each assumption becomes an assumption.

    A defined literal is kept by what keeps its terms, or just their sum in the models of the
    problem, as a turn of the board keeps the number of occupied rows.
    """
    if not all_functions(problem.cone(assumptions)):
        return Symmetry([])
    forms = Forms()
    rest = unsettled(forms, problem, symmetry, assumptions, deadline)
    if problem.cone(rest) and not negates(symmetry):
        forms = Forms(exclusions(problem, symmetry.generators, deadline))
        rest = unsettled(forms, problem, symmetry, assumptions, deadline)
    return Backtracking(problem, symmetry, rest, forms, deadline).run() if rest else symmetry


def unsettled(
    forms: Forms,
    problem: StatedProblem,
    symmetry: Symmetry,
    assumptions: Sequence[int],
    deadline: Deadline,
) -> list[int]:
    """The assumptions that some element takes to a literal that is not assumed."""
    definitions, stay = problem.cone(assumptions), {v: v for v in moved_by(symmetry)}
    own = forms.under(stay, definitions.items())
    images: dict[int, list[int]] = {own[literal]: [] for literal in assumptions}
    for generator in timed(deadline, symmetry.generators if assumptions else ()):
        moved = forms.under(stay | generator, definitions.items())
        for literal in assumptions:
            images[own[literal]].append(moved[literal])
    kept = invariant_part(images)
    return [literal for literal in assumptions if own[literal] not in kept]


class Backtracking:
    """Sims's search for the elements that have a property, from the deepest level up."""

    def __init__(
        self,
        problem: StatedProblem,
        symmetry: Symmetry,
        assumptions: list[int],
        forms: Forms,
        deadline: Deadline,
    ) -> None:
        self._problem, self._forms, self._deadline = problem, forms, deadline
        self._stay = {variable: variable for variable in sorted(moved_by(symmetry))}
        own = forms.under(self._stay, problem.cone(assumptions).items())
        self._meant = {own[literal] for literal in assumptions}

        # The variables that the assumptions use come first, so that each is tested early.
        used = {literal: self._moved_inputs(literal) for literal in assumptions}
        first = dict.fromkeys(v for inputs in sorted(used.values(), key=len) for v in inputs)
        self._action = action = Action(symmetry, list(first | self._stay))
        self._chain = chain = action.chain(deadline)
        self._depth = sum(action.literals[level.point] in first for level in chain.levels)
        self._cells = [self._cells_at(depth) for depth in range(self._depth + 1)]
        # By depth: the assumptions whose images are settled there.
        self._due: list[list[int]] = [[] for _ in self._cells]
        points = {literal: point for point, literal in enumerate(action.literals)}
        for literal, inputs in used.items():
            last = max((points[variable] for variable in inputs), default=-1)
            self._due[sum(level.point <= last for level in chain.levels)].append(literal)

        # A point can only go to one of its colour, so each orbit must keep its census of colours.
        roles = forms.roles(self._meant)
        self._colours = [hash((roles.get(abs(x)), x in self._meant)) for x in action.literals]
        self._census = [Tally(zip(cells, self._colours)) for cells in self._cells]

    def run(self) -> Symmetry:
        levels, found = self._chain.levels, list(self._chain.generators(self._depth))
        order = prod(len(level.transversal) for level in levels[self._depth :])
        for depth in reversed(range(self._depth)):
            level = levels[depth]
            reached, refuted = {level.point}, set[int]()
            for point, start in level.transversal.items():
                if point in reached or point in refuted:
                    continue
                if element := self._completed(start, depth + 1):
                    found.append(element)
                    reached = set(orbit(level.point, found))
                else:
                    refuted.update(orbit(point, found))
            order *= len(reached)
        return of_order(Symmetry(map(self._action.generator, found)), order)

    def _moved_inputs(self, literal: int) -> list[int]:
        meanings = self._problem.meanings

        def inputs(variable: int) -> list[int]:
            meaning = meanings.get(variable) or meanings.get(-variable)
            if meaning is None or variable in self._stay:
                return []
            return [abs(x) for x in meaning.inputs]

        return [variable for variable in closure([abs(literal)], inputs) if variable in self._stay]

    def _cells_at(self, depth: int) -> list[int]:
        """For each point, a number for its orbit under this level's subgroup."""
        cells = list(self._chain.identity)
        for members in orbits(self._chain.generators(depth), len(cells)):
            for point in members:
                cells[point] = members[0]
        return cells

    def _completed(self, start: Element, depth: int) -> Element | None:
        """A product of `start` and an element of this level that keeps the assumptions."""
        stack = [(start, depth)]
        while stack:
            check_time(self._deadline)
            element, depth = stack.pop()
            if self._is_promising(element, depth):
                if depth == self._depth:
                    return element
                steps = reversed(self._chain.levels[depth].transversal.values())
                stack += ((compose(element, step), depth + 1) for step in steps)
        return None

    def _is_promising(self, element: Element, depth: int) -> bool:
        if Tally(zip(self._cells[depth], compose(self._colours, element))) != self._census[depth]:
            return False
        if not (due := self._due[depth]):
            return True
        images = self._stay | self._action.generator(element)
        forms = self._forms.under(images, self._problem.cone(due).items())
        return all(forms[literal] in self._meant for literal in due)
