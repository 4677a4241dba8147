"""Which symmetries keep the assumptions, and whether they keep the problem."""

from collections.abc import Hashable, Iterable, Sequence

from incsat.core.constraints import Bound
from incsat.core.counter import counter_of
from incsat.core.engine import Engine
from incsat.core.results import Model, Result
from incsat.core.stated import StatedProblem
from incsat.deadline import Deadline
from incsat.errors import SymmetryError
from incsat.symmetry.group import Action, Element, Permutation
from incsat.symmetry.meanings import Meanings

_CONFLICTS = 2000  # For one question: an audit must stay cheap.


def keeping(engine: Engine, action: Action, assumptions: Sequence[int]) -> list[Element]:
    """The elements, identity aside, that map the set of assumptions onto itself."""
    elements = action.listed()
    if not assumptions:
        return elements
    stay = {sign * v: sign * v for v in action.moved for sign in (1, -1)}
    meanings = Meanings(engine, assumptions)
    meant = set(meanings.under(stay))
    return [e for e in elements if meant.issuperset(meanings.under(action.permutation(e)))]


class Audit:
    """Raises `SymmetryError` on finding a model whose image is not one."""

    def __init__(
        self,
        engine: Engine,
        problem: StatedProblem,
        assumptions: list[int],
        variables: Sequence[int],
        permutations: Iterable[Permutation],
        deadline: Deadline,
    ) -> None:
        self._engine, self._problem, self._assumptions = engine, problem, assumptions
        self._variables, self._deadline = variables, deadline
        self.unproved = list(permutations)
        """Generators that the stated constraints do not show to be symmetries."""
        if self.unproved and not problem.has_lazy:
            stated = list(problem.bounds())
            clauses = (list(set(clause)) for clause in problem.clauses())
            stated += [Bound(clause, 1, len(clause)) for clause in clauses]
            known = {self._key(bound, {}) for bound in stated}
            self.unproved = [p for p in self.unproved if not self._proves(p, stated, known)]

    def check(self, model: Model) -> None:
        for permutation in self.unproved:
            image = [v if model[permutation.get(v, v)] else -v for v in self._variables]
            if self._solve(image).core is not None:
                true = [v for v in self._variables if model[v]]
                raise SymmetryError(
                    "the symmetry does not keep the problem: it maps a non-solution to the "
                    f"solution whose true variables are {str(true)[:200]}"
                )

    def _solve(self, literals: list[int]) -> Result:
        assumed = self._assumptions + literals
        return self._engine.solve(assumed, self._deadline, _CONFLICTS, self._problem)

    def _key(self, bound: Bound, permutation: Permutation) -> Hashable:
        terms = [(permutation.get(lit, lit), weight) for lit, weight in bound.terms]
        return tuple(sorted(terms)), bound.low, bound.high

    def _proves(self, permutation: Permutation, stated: list[Bound], known: set[Hashable]) -> bool:
        """Whether every constraint's image is stated or implied, other variables staying put."""
        # Definitions are constraints too: those in use must stay put, and keep their meaning.
        used = {abs(lit) for bound in stated for lit in bound.literals}.union(self._variables)
        meanings = Meanings(self._engine, used - permutation.keys())
        moves_a_definition = not self._problem.meanings.keys().isdisjoint(permutation)
        proved = not moves_a_definition and meanings.under(permutation) == meanings.under({})
        patience = 20
        for bound in stated:
            if self._deadline.expired or not patience:
                return False
            if self._key(bound, permutation) in known:
                continue
            for violation in self._violations(bound, permutation):
                result = self._solve(violation)
                if result.model:
                    self.check(result.model)
                if result.core is None:
                    proved, patience = False, max(0, patience - 1)
        return proved

    def _violations(self, bound: Bound, permutation: Permutation) -> list[list[int]]:
        """The ways to break the image of a constraint, as assumptions."""
        image = [permutation.get(lit, lit) for lit in bound.literals]
        if bound.low == 1 and bound.high >= len(image) and not bound.weights:
            return [[-lit for lit in image]]
        counter = counter_of(self._engine, image, bound.weights)
        return [[counter.at_most(bound.low - 1)], [counter.at_least(bound.high + 1)]]
