"""The part of a symmetry that applies to a question."""

from collections.abc import Sequence
from itertools import islice

from incsat.core.engine import Engine
from incsat.core.stated import StatedProblem
from incsat.deadline import Deadline, OutOfTime
from incsat.symmetry.groups.classes import conjugacy_classes
from incsat.symmetry.groups.group import Action, Permutation, Symmetry
from incsat.symmetry.groups.permutations import Element, generated
from incsat.symmetry.verifying.keeping import keeping
from incsat.symmetry.verifying.proof import Prover


class Subgroup:
    """The elements of a symmetry that keep the assumptions. `subgroup_of` makes one."""

    def __init__(self, action: Action, prover: Prover, deadline: Deadline) -> None:
        self.action, self.chain, self.prover = action, action.chain(deadline), prover
        self.order, self._deadline = self.chain.order, deadline

    def elements(self) -> list[Element]:
        """All but the identity. This is for small groups."""
        return list(islice(generated(self.chain.generators(), len(self.chain.identity)), 1, None))

    def classes(self, most: int) -> list[tuple[Permutation, int]] | None:
        """A member and the size of each conjugacy class. The identity, `{}`, comes first.

        A member `g` maps the variables that it moves to literals, and fixes the models in which
        each `v` equals `g[v]`. The sizes add up to `order`. None if there are more than `most`
        classes, if time runs out, or if the group is neither small enough to list nor a direct
        product of symmetric groups.
        """
        try:
            classes = conjugacy_classes(self.chain, most, self._deadline)
        except OutOfTime:
            return None
        return [(self.action.generator(e), size) for e, size in classes] if classes else None


def subgroup_of(
    engine: Engine,
    problem: StatedProblem,
    variables: Sequence[int],
    symmetry: Symmetry,
    assumptions: list[int],
    deadline: Deadline,
) -> Subgroup | None:
    """The group whose orbits `solutions` and `count` speak of, or None if time runs out first.

    `variables` is the projection, in the order in which models are compared. The result has the
    `order`, and gives the `classes` on demand, within the same deadline. Burnside's lemma holds for
    it if a new `Enumerator` is `verified`, which lists no model. Raises `SymmetryError` if the
    symmetry moves other variables.
    """
    Action(symmetry, variables)  # Checks the whole group, not only what is left of it.
    try:
        action = Action(keeping(problem, symmetry, assumptions, deadline), variables)
        return Subgroup(action, Prover(engine, problem, variables, assumptions), deadline)
    except OutOfTime:
        return None
