"""Proves that permutations keep the stated constraints and the assumptions, listing no model.

The cheapest argument that works is taken:
1. The image of each constraint is a constraint, as it is written or as a polynomial.
2. That is so once the helper variables move too, as an isomorphism of graphs says.
3. No model breaks the other images. Helpers may need new values for that: the solver looks for a
   model that the values tried so far do not serve, and then for values that serve it (Janota and
   Marques-Silva's abstraction refinement for 2QBF, 2011). If there are none, the symmetry is false.
"""

from collections.abc import Sequence
from contextlib import suppress

from incsat.core.engine import Engine
from incsat.core.results import Model, Result
from incsat.core.stated import StatedProblem
from incsat.core.store import ScopeSink
from incsat.deadline import Deadline
from incsat.encodings.circuit import FALSE, TRUE
from incsat.errors import IncsatError, SymmetryError
from incsat.symmetry.groups.group import Permutation
from incsat.symmetry.structure.forms import Forms, exclusions
from incsat.symmetry.structure.graph import ColouredGraph, has_bliss
from incsat.symmetry.structure.images import Images, Statement
from incsat.words import abridged

# A proof must stay cheap beside the count. Higher limits would prove a few more symmetries.
CONFLICTS = 5000  # For all the solver calls on one permutation,
_CONFLICTS_FOR_A_CLAUSE = 2  # and so many more for each image that is in doubt.
_ROUNDS = 300  # Of refinement.
_ROUND_CLAUSES = 1_000_000  # Rounds times the size of the statement.
_BLISS_SECONDS = 10


class Prover:
    def __init__(
        self,
        engine: Engine,
        problem: StatedProblem,
        variables: Sequence[int],
        assumptions: list[int],
    ) -> None:
        self._engine, self._problem = engine, problem
        self._variables, self._assumptions = variables, assumptions

    def unproved(self, generators: list[Permutation], deadline: Deadline) -> list[Permutation]:
        """Those for which no proof was found. Raises `SymmetryError` on a counterexample."""
        statement = Statement(self._problem, self._variables, self._assumptions, deadline)

        images = Images(statement, Forms())
        if not (rest := list(filter(images.unstated, generators))):
            return []
        images = Images(statement, Forms(exclusions(self._problem, generators, deadline)))
        rest = list(filter(images.unstated, rest))
        if rest and statement.helpers and has_bliss():
            patience, extended = Deadline(_BLISS_SECONDS), []
            with suppress(IncsatError):  # The solver may still find a proof.
                graph = ColouredGraph(statement, self._variables, deadline)
                extended = graph.extensions(rest, lambda: deadline.expired or patience.expired)
            served = [g for g, whole in zip(rest, extended) if not images.unstated(whole)]
            rest = [generator for generator in rest if generator not in served]
        return [g for g in rest if not self._refines(g, statement, images, deadline)]

    def solve(
        self,
        literals: Sequence[int],
        deadline: Deadline,
        conflicts: int | None,
        scratch: Sequence[ScopeSink] = (),
    ) -> Result:
        assumed = [*self._assumptions, *literals]
        return self._engine.solve(assumed, deadline, conflicts, self._problem, scratch)

    def image(
        self, model: Model, generator: Permutation, deadline: Deadline, conflicts: int | None
    ) -> Model | None:
        """The image of a model, unless a limit ends the search for its helpers' values."""
        literals = [v if model[generator.get(v, v)] else -v for v in self._variables]
        result = self.solve(literals, deadline, conflicts)
        if result.core is not None:
            true = [variable for variable in self._variables if model[variable]]
            raise SymmetryError(
                "the symmetry does not keep the problem: it maps a non-solution to the "
                f"solution whose true variables are [{abridged(true)}]"
            )
        image: Model | None = result.model
        return image

    def _refines(
        self, generator: Permutation, statement: Statement, images: Images, deadline: Deadline
    ) -> bool:
        size = len(statement.clauses) + len(statement.definitions)
        allowed = self._engine.effort()["conflicts"] + CONFLICTS
        values: dict[int, int] = {}  # At first, the helpers stay as they are.
        with self._engine.scratch() as sink:
            writer = images.writer(sink)
            for _ in range(min(_ROUNDS, 1 + _ROUND_CLAUSES // size)):
                doubtful = sorted(images.unstated(generator | values), key=sorted)
                sink.add([writer.breaking(clause) for clause in doubtful])
                if not values:
                    allowed += _CONFLICTS_FOR_A_CLAUSE * len(doubtful)
                if (left := allowed - self._engine.effort()["conflicts"]) <= 0:
                    break
                result = self.solve((), deadline, left, [sink])
                if result.model is None:
                    return result.core is not None
                image = self.image(result.model, generator, deadline, left)
                if image is None or not statement.helpers:
                    break
                values = {helper: TRUE if image[helper] else FALSE for helper in statement.helpers}
        return False
