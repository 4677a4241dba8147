"""Finds one model per orbit, a cube at a time.

Blocking clauses slow a solver down as they pile up. So each cube has its own, and a cube that
has gathered too many is split in two and its clauses are retired.
"""

from collections.abc import Generator, Iterator
from itertools import compress

from attrs import frozen

from incsat.core.engine import Engine
from incsat.core.results import Model, Status, bits_of, projected
from incsat.core.scope import Scope
from incsat.deadline import Deadline
from incsat.errors import UsageError
from incsat.symmetry.audit import Audit, keeping
from incsat.symmetry.breaking import EAGER_ELEMENTS, leader_literal
from incsat.symmetry.group import Action, Orbits, Symmetry

_CUBE_MODELS = 200
_AUDIT_MODELS = 256
_AUDIT_CONFLICTS = 5000


@frozen
class Cube:
    """The models in which `literals` hold, less those `seen`: one byte a projected variable."""

    literals: tuple[int, ...] = ()
    seen: tuple[bytes, ...] = ()

    def halves(self, variable: int, position: int) -> list["Cube"]:
        return [
            Cube((*self.literals, lit), tuple(b for b in self.seen if b[position] == (lit > 0)))
            for lit in (-variable, variable)
        ]


class Enumerator:
    def __init__(
        self,
        engine: Engine,
        variables: tuple[int, ...],
        symmetry: Symmetry | None,
        assumptions: list[int],
        deadline: Deadline,
    ) -> None:
        self.variables, self.deadline = variables, deadline
        self._engine, self._assumptions, self._scopes = engine, assumptions, engine.scopes
        self._extents = [scope.extent for scope in self._scopes]
        self._negated = [-v for v in variables]
        self._if_false = self._informative_when_false()
        self._orbits: Orbits | None = None
        self._leaders: list[int] = []
        permutations = []
        if symmetry is not None:
            action = Action(symmetry, variables)
            if elements := keeping(engine, action, assumptions):
                self._orbits = Orbits(action, elements)
                self._leaders = [
                    leader_literal(engine, action, element) for element in elements[:EAGER_ELEMENTS]
                ]
                permutations = [action.permutation(g) for g in self._orbits.generators()]
        self._audit = Audit(engine, self._scopes, assumptions, variables, permutations, deadline)

    def explore(self, cubes: list[Cube]) -> Generator[tuple[Model, int], None, None]:
        """Yield orbit leaders with their orbits' sizes. `cubes` ends as what time left undone."""
        while cubes and not self.deadline.expired:
            rest = yield from self._explore(cubes[-1])
            cubes[-1:] = rest

    def _explore(self, cube: Cube) -> Generator[tuple[Model, int], None, list[Cube]]:
        seen = list(cube.seen)
        # Each cube costs a variable, and each variable slows every call: grow to keep a balance.
        room = max(_CUBE_MODELS, self._engine.size // 10)
        blocking = Scope()
        try:
            for bits in seen:
                self._block(blocking, bits)
            while len(seen) < room:
                self._check_unchanged()
                assumed = [*self._assumptions, *self._leaders, *cube.literals]
                result = self._engine.solve(assumed, self.deadline, None, [*self._scopes, blocking])
                if result.model is None:
                    is_done = result.status is Status.UNSAT
                    return [] if is_done else [Cube(cube.literals, tuple(seen))]
                bits = bits_of(result.model, self.variables)
                if size := self._orbit_size(bits):
                    self._audit.check(result.model)
                    seen.append(bits)
                    self._block(blocking, bits)
                    yield projected(result.model, self.variables), size
        finally:
            self._engine.retire(blocking)
        return self._split(Cube(cube.literals, tuple(seen)))

    def check_skipped_models(self) -> None:
        """Audit a sample of all models: a false symmetry can hide whole orbits from `explore`."""
        if self._audit.unproved:
            for model in self._sample():
                self._audit.check(model)

    def _check_unchanged(self) -> None:
        for scope, extent in zip(self._scopes, self._extents):
            if not scope.is_open:
                raise UsageError("the scope in which this enumeration began has ended")
            if self._orbits and scope.extent != extent:
                raise UsageError("constraints were added during an enumeration modulo symmetry")

    def _sample(self) -> Iterator[Model]:
        engine, blocking = self._engine, Scope()
        allowed = engine.backend.effort()["conflicts"] + _AUDIT_CONFLICTS
        try:
            for _ in range(_AUDIT_MODELS):
                left = allowed - engine.backend.effort()["conflicts"]
                scopes = [*self._scopes, blocking]
                model = engine.solve(self._assumptions, self.deadline, max(1, left), scopes).model
                if model is None:
                    return
                self._block(blocking, bits_of(model, self.variables))
                yield model
        finally:
            engine.retire(blocking)

    def _orbit_size(self, bits: bytes) -> int:
        """0 for a model that is no leader, which is then ruled out with all that fail alike."""
        if self._orbits is None:
            return 1
        size, witness = self._orbits.examine(bits)
        if witness is None:
            return size
        self._leaders.append(leader_literal(self._engine, self._orbits.action, witness))
        return 0

    def _informative_when_false(self) -> list[tuple[int, int]]:
        """Skip the variables of an exactly-k group: the true ones already imply the rest."""
        projection, implied = set(self.variables), set[int]()
        for scope in self._scopes:
            for bound in scope.bounds:
                if bound.low == bound.high and projection.issuperset(bound.literals):
                    implied.update(bound.literals)
        return [(i, v) for i, v in enumerate(self.variables) if v not in implied]

    def _block(self, blocking: Scope, bits: bytes) -> None:
        clause = [*compress(self._negated, bits), *[v for i, v in self._if_false if not bits[i]]]
        self._engine.enforce(blocking, clause)

    def _split(self, cube: Cube) -> list[Cube]:
        position = next(i for i, column in enumerate(zip(*cube.seen)) if len(set(column)) > 1)
        return cube.halves(self.variables[position], position)
