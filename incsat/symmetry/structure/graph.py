"""A coloured graph whose automorphisms are the symmetries of a statement.

The idea is from Crawford, Ginsberg, Luks and Roy (1996). Bounds and gates stay whole here, so the
graph is small, and an encoding's own variables hide no symmetry.

Each literal is a vertex, tied to its negation by a vertex for their variable. A clause is a vertex
beside its literals, or just an edge if it has two. So `a or b` is the path

    not a - (A) - a - b - (B) - not b

whose mirror image swaps a and b. Colours keep literals, clauses and each kind of gate apart.
"""

from collections import Counter as Tally
from collections.abc import Callable, Hashable, Iterable, Sequence
from importlib.util import find_spec
from typing import Any

from incsat.core.constraints import Terms
from incsat.core.kinds.base import Kind
from incsat.deadline import Deadline, timed
from incsat.encodings.circuit import FALSE, TRUE
from incsat.symmetry.groups.group import Permutation
from incsat.symmetry.structure.forms import Forms
from incsat.symmetry.structure.images import Statement


def has_bliss() -> bool:
    return find_spec("bliss_bind") is not None


class ColouredGraph:
    """Its first vertices are the literals of `variables` and then of the statement's helpers.

    Each sum of `kept` must go to itself.
    """

    def __init__(
        self,
        statement: Statement,
        variables: Sequence[int],
        deadline: Deadline,
        kept: Iterable[Terms] = (),
    ) -> None:
        self._colours: list[int] = []
        self._edges: list[int] = []
        self._palette: dict[Hashable, int] = {}
        self._sums: dict[Hashable, int] = {}
        self._variables, free = variables, [*variables, *statement.helpers]
        self._literals = [sign * variable for variable in free for sign in (1, -1)]
        self._vertices = {literal: self.vertex("literal") for literal in self._literals}
        self._vertices |= {TRUE: self.vertex("true"), FALSE: self.vertex("false")}
        for index, variable in enumerate(free):
            colour = "shown" if index < len(variables) else "helper"
            self.vertex(colour, self._vertices[variable], self._vertices[-variable])

        forms = Forms()  # Equal definitions become one.
        own, clauses = statement.under(forms, {})
        for form, recipe in timed(deadline, forms.recipes.items()):
            self._define(form, recipe)
        for clause in timed(deadline, clauses):
            members = [self._vertices[form] for form in clause]
            if len(members) == 2:
                self._edges += members
            else:
                self.vertex("clause", *members)
        for number, terms in enumerate(kept):
            self.vertex(("kept", number), self.sum([(own[lit], w) for lit, w in terms]))

    def automorphisms(self, is_late: Callable[[], bool]) -> list[Permutation]:
        """Generators on the variables: those found so far, if it gets late."""
        literals = self._literals
        found = self._ask(2 * len(self._variables), [], is_late)
        return [{literals[v]: literals[w] for v, w in moved if v % 2 == 0} for moved in found]

    def extensions(
        self, generators: Sequence[Permutation], is_late: Callable[[], bool]
    ) -> list[Permutation]:
        """The first generators, each with the images of the helpers that would suit it.

        They come from canonical labellings, and mean nothing unless the two graphs are isomorphic.
        """
        first, shown = len(self._palette), self._literals[: 2 * len(self._variables)]
        recolourings = []
        for generator in [{}, *generators]:
            sources = {s * image: s * v for v, image in generator.items() for s in (1, -1)}
            recolourings.append([first + self._vertices[sources.get(x, x)] for x in shown])
        own, *others = self._ask(len(self._literals), recolourings, is_late) or [[]]
        extended = []
        for generator, labels in zip(generators, others):
            labelled = dict(zip(labels, self._literals))
            helpers = list(zip(self._literals, own))[len(shown) :: 2]
            extended.append(generator | {v: labelled.get(label, v) for v, label in helpers})
        return extended

    def vertex(self, colour: Hashable, *neighbours: int) -> int:
        vertex = len(self._colours)
        self._colours.append(self._palette.setdefault(colour, len(self._palette)))
        for neighbour in neighbours:
            self._edges += vertex, neighbour
        return vertex

    def literal(self, literal: int) -> int:
        return self._vertices[literal]

    def _define(self, form: int, recipe: Kind) -> None:
        hub = recipe.draw(self)
        self._vertices |= {form: self.vertex("holds", hub), -form: self.vertex("fails", hub)}

    def sum(self, terms: Terms) -> int:
        weights = Tally[int]()
        for form, weight in terms:
            weights[form] += weight
        if (key := frozenset(weights.items())) not in self._sums:
            inputs = ((self._vertices[form], weight) for form, weight in weights.items())
            ports = [v if w == 1 else self.vertex(("weight", w), v) for v, w in inputs]
            self._sums[key] = self.vertex("sum", *ports)
        return self._sums[key]

    def _ask(
        self, shown: int, recolourings: list[list[int]], is_late: Callable[[], bool]
    ) -> list[Any]:
        from incsat.symmetry.structure.bliss import ask  # The launcher is slow to import.

        return ask(self._colours, self._edges, shown, recolourings, is_late)
