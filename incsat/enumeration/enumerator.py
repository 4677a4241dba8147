"""Finds one model per orbit, a cube at a time.

Blocking clauses slow a solver down as they pile up. So each cube has its own, and a cube that
has gathered too many is split in two and its clauses are retired.
"""

from collections.abc import Generator, Iterator
from itertools import compress

from attrs import frozen

from incsat.core.engine import Engine, ScopeSink
from incsat.core.results import Model, Status, bits_of, projected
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
        self._engine, self._assumptions, self._problem = engine, assumptions, engine.stated()
        self._version = self._problem.version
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
        self._audit = Audit(engine, self._problem, assumptions, variables, permutations, deadline)

    def explore(self, cubes: list[Cube]) -> Generator[tuple[Model, int], None, None]:
        """Yield orbit leaders with their orbits' sizes. `cubes` ends as what time left undone."""
        while cubes and not self.deadline.expired:
            rest = yield from self._explore(cubes[-1])
            cubes[-1:] = rest

    def _explore(self, cube: Cube) -> Generator[tuple[Model, int], None, list[Cube]]:
        seen = list(cube.seen)
        # Each cube costs a variable, and each variable slows every call: grow to keep a balance.
        room = max(_CUBE_MODELS, self._engine.size // 10)
        with self._engine.scratch() as blocking:
            for bits in seen:
                self._block(blocking, bits)
            while len(seen) < room:
                self._check_unchanged()
                assumed = [*self._assumptions, *self._leaders, *cube.literals]
                result = self._engine.solve(assumed, self.deadline, None, self._problem, [blocking])
                if result.model is None:
                    is_done = result.status is Status.UNSAT
                    return [] if is_done else [Cube(cube.literals, tuple(seen))]
                bits = bits_of(result.model, self.variables)
                if size := self._orbit_size(bits):
                    self._audit.check(result.model)
                    seen.append(bits)
                    self._block(blocking, bits)
                    yield projected(result.model, self.variables), size
        return self._split(Cube(cube.literals, tuple(seen)))

    def check_skipped_models(self) -> None:
        """Audit a sample of all models: a false symmetry can hide whole orbits from `explore`."""
        if self._audit.unproved:
            for model in self._sample():
                self._audit.check(model)

    def _check_unchanged(self) -> None:
        if not self._problem.is_open:
            raise UsageError("the scope in which this enumeration began has ended")
        if self._orbits and self._problem.version != self._version:
            raise UsageError("constraints were added during an enumeration modulo symmetry")

    def _sample(self) -> Iterator[Model]:
        engine, problem = self._engine, self._problem
        allowed = engine.effort()["conflicts"] + _AUDIT_CONFLICTS
        with engine.scratch() as blocking:
            for _ in range(_AUDIT_MODELS):
                left = allowed - engine.effort()["conflicts"]
                question = self._assumptions, self.deadline, max(1, left), problem, [blocking]
                model = engine.solve(*question).model
                if model is None:
                    return
                self._block(blocking, bits_of(model, self.variables))
                yield model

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
        for bound in self._problem.bounds():
            if bound.low == bound.high and projection.issuperset(bound.literals):
                implied.update(bound.literals)
        return [(i, v) for i, v in enumerate(self.variables) if v not in implied]

    def _block(self, blocking: ScopeSink, bits: bytes) -> None:
        clause = [*compress(self._negated, bits), *[v for i, v in self._if_false if not bits[i]]]
        blocking.add(clause)

    def _split(self, cube: Cube) -> list[Cube]:
        position = next(i for i, column in enumerate(zip(*cube.seen)) if len(set(column)) > 1)
        return cube.halves(self.variables[position], position)
