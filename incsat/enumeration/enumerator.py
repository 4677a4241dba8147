"""Finds one model per orbit, a cube at a time.

Blocking clauses slow a solver down as they pile up. So each cube has its own, and a cube that
has gathered too many is split in two and its clauses are retired.
"""

from collections.abc import Generator, Sequence
from contextlib import suppress
from itertools import compress

from attrs import frozen

from incsat.core.engine import Engine, ScopeSink
from incsat.core.results import Model, bits_of, projected
from incsat.deadline import Deadline
from incsat.errors import UsageError
from incsat.symmetry.audit import Audit
from incsat.symmetry.chain import Unfinished
from incsat.symmetry.group import Symmetry
from incsat.symmetry.leaders import Leaders
from incsat.symmetry.subgroup import subgroup_of

_CUBE_MODELS = 200  # More slow every call down; fewer cost more cubes.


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
    """An orbit's leader is its greatest model in `order`, which `leader_order` chooses well.

    Without one, orbits and leaders are those that checkpoints of format 1 rest on: the order is
    that of `variables`, and an assumed counter is kept only by the elements that keep its terms.
    """

    def __init__(
        self,
        engine: Engine,
        variables: tuple[int, ...],
        symmetry: Symmetry | None,
        assumptions: list[int],
        deadline: Deadline,
        order: Sequence[int] | None = None,
    ) -> None:
        self.variables, self.deadline = variables, deadline
        self._engine, self._assumptions, self._problem = engine, assumptions, engine.stated()
        self._version = self._problem.version
        self._negated = [-v for v in variables]
        self._if_false = self._informative_when_false()
        positions = {variable: position for position, variable in enumerate(variables)}
        self._split_order = [positions[variable] for variable in order or variables]
        self._leaders: Leaders | None = None
        self._audit: Audit | None = None
        self._is_ready = symmetry is None
        if symmetry is not None:
            with suppress(Unfinished):
                self._prepare(symmetry, order)

    @property
    def verified(self) -> bool:
        """Whether the symmetry is proved to keep the problem, or there is none.

        With lazy constraints, that is known only after `check_skipped_models`.
        """
        return self._is_ready and (self._audit is None or self._audit.verified)

    def explore(self, cubes: list[Cube]) -> Generator[tuple[Model, int], None, None]:
        """Yield orbit leaders with their orbits' sizes. `cubes` ends as what time left undone."""
        with self._engine.scratch() as leading:
            if self._leaders:
                self._leaders.restrict(leading, self.deadline)
            while self._is_ready and cubes and not self.deadline.expired:
                rest = yield from self._explore(cubes[-1], leading)
                cubes[-1:] = rest

    def check_skipped_models(self) -> None:
        """Call it once no cube is left: a false symmetry can hide whole orbits from `explore`."""
        if self._audit:
            with suppress(Unfinished):
                self._audit.finish(self._block, self.deadline)

    def _prepare(self, symmetry: Symmetry, order: Sequence[int] | None) -> None:
        engine, problem, deadline = self._engine, self._problem, self.deadline
        question = order or self.variables, symmetry, self._assumptions, deadline
        group = subgroup_of(engine, problem, *question, by_value=order is not None)
        if group and group.order > 1:
            self._audit = Audit(engine, problem, self.variables, group, deadline)
            self._leaders = Leaders(group, self.variables, deadline)
        self._is_ready = group is not None

    def _explore(
        self, cube: Cube, leading: ScopeSink
    ) -> Generator[tuple[Model, int], None, list[Cube]]:
        engine, seen, assumed = self._engine, list(cube.seen), [*self._assumptions, *cube.literals]
        # Each cube costs a variable, and each variable slows every call: grow to keep a balance.
        room = max(_CUBE_MODELS, engine.size // 10)
        with engine.scratch() as blocking, suppress(Unfinished):
            for bits in seen:
                self._block(blocking, bits)
            while len(seen) < room:
                self._check_unchanged()
                deadline, sinks = self.deadline, [leading, blocking]
                result = engine.solve(assumed, deadline, None, self._problem, sinks)
                if result.model is None:
                    if result.core is None:
                        break
                    if self._audit:
                        self._audit.check_lazy_clauses(self._block, deadline)
                    return []
                bits = bits_of(result.model, self.variables)
                size = self._leaders.orbit_size(bits, leading, deadline) if self._leaders else 1
                if size:
                    if self._audit:
                        self._audit.check(result.model, deadline)
                    seen.append(bits)
                    self._block(blocking, bits)
                    yield projected(result.model, self.variables), size
        cube = Cube(cube.literals, tuple(seen))
        return [cube] if len(seen) < room else self._split(cube)

    def _check_unchanged(self) -> None:
        if not self._problem.is_open:
            raise UsageError("the scope in which this enumeration began has ended")
        if self._leaders and self._problem.version != self._version:
            raise UsageError("constraints were added during an enumeration modulo symmetry")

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
        first, *others = cube.seen
        position = next(i for i in self._split_order if any(b[i] != first[i] for b in others))
        return cube.halves(self.variables[position], position)
