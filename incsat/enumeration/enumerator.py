"""Finds one model per orbit, a cube at a time.

This is all-SAT by blocking clauses (McMillan, 2002). For `a or b`, the solver may find (a, not b).
The clause `not a or b` blocks that, so the next call finds another, until the fourth finds none.

Blocking clauses slow a solver down as they pile up. So a cube that has gathered many is split in
two, and from time to time all but those of the cube in hand are retired. Had (a, not b) and
(not a, b) been too many, the cube `a` would go on with just the first, and `not a` with the second.

With a symmetry, only the greatest model of each orbit is kept: see `Leaders`.
"""

from collections.abc import Generator, Sequence
from contextlib import ExitStack, suppress
from functools import reduce
from itertools import filterfalse
from operator import and_, or_

from attrs import frozen

from incsat.core.engine import Engine
from incsat.core.results import Model, projected
from incsat.core.store import ScopeSink
from incsat.deadline import Deadline, OutOfTime, check_time
from incsat.enumeration.sieve import Sieve
from incsat.enumeration.strengthening import Strengthening
from incsat.errors import UsageError
from incsat.symmetry.groups.group import Symmetry

# Small cubes keep what is learnt to the point, but each ends with a call that finds no model.
_CUBE_MODELS = 32
# More blocking clauses slow every call down. Retiring them costs a variable, and some come back.
_BLOCKED_MODELS = 400
_VARIABLES_TO_A_SCALE = 4000  # Each variable slows every call, so both grow to keep a balance.
_FIRST_CONFLICTS, _MOST_CONFLICTS = 1000, 20_000  # Of a step. They grow, as each is a restart.
_CONFLICTS_GROWTH = 1.25

Found = tuple[Model, int] | None
"""A leader and the size of its orbit; or None, between the steps of a long search."""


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
    """Its arguments are those of a `Sieve`."""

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
        positions = {variable: position for position, variable in enumerate(variables)}
        self._split_order = [positions[variable] for variable in order or variables]
        # `deadline` may be set anew for each slice of work. The sieve keeps to this first one.
        self._sieve = Sieve(
            engine, self._problem, variables, symmetry, assumptions, deadline, order
        )
        self.group = self._sieve.group
        self._scratches = ExitStack()
        self._strengthening: Strengthening | None = None
        self.side_work = 0
        """Done apart from the solver's calls."""

    @property
    def verified(self) -> bool:
        return self._sieve.verified

    def explore(self, cubes: list[Cube]) -> Generator[Found, None, None]:
        """Yield orbit leaders as they come. `cubes` ends as what time left undone."""
        with suppress(OutOfTime):
            if self.group and not self._sieve.leaders:
                self._sieve.break_symmetry(self._scratches.enter_context(self._engine.scratch()))
            while self._sieve.is_ready and cubes and not self.deadline.expired:
                scale = max(1, self._engine.size // _VARIABLES_TO_A_SCALE)
                room, most = scale * _CUBE_MODELS, scale * _BLOCKED_MODELS
                blocked: set[bytes] = set()
                with self._engine.scratch() as blocking:
                    while cubes and len(blocked) < most and not self.deadline.expired:
                        rest = yield from self._explore(cubes[-1], room, blocking, blocked)
                        cubes[-1:] = rest

    def close(self) -> None:
        """Retire the lex-leader constraints and the lemma now, not when this is collected."""
        self._sieve.leaders = self._strengthening = None
        self._scratches.close()

    def check_skipped_models(self) -> None:
        """Call it once no cube is left: a false symmetry can hide whole orbits from `explore`."""
        self._sieve.check_skipped_models(self.deadline)

    def _explore(
        self, cube: Cube, room: int, blocking: ScopeSink, blocked: set[bytes]
    ) -> Generator[Found, None, list[Cube]]:
        engine, sieve, leaders = self._engine, self._sieve, self._sieve.leaders
        seen, assumed = list(cube.seen), [*self._assumptions, *cube.literals]
        sinks = [leaders.sink, blocking] if leaders else [blocking]
        if len(seen) < room:  # A full cube is split without a call.
            for bits in filterfalse(blocked.__contains__, seen):
                sieve.block(blocking, bits)
                blocked.add(bits)
        conflicts: int | None = _FIRST_CONFLICTS
        with suppress(OutOfTime):
            while len(seen) < room:
                self._check_unchanged()
                deadline = self.deadline
                lemmas = [self._strengthening.sink] if self._strengthening else []
                result = engine.solve(assumed, deadline, conflicts, self._problem, lemmas + sinks)
                if result.core is not None:
                    sieve.check_lazy_clauses(deadline)
                    return []
                if result.model is None:
                    check_time(deadline)
                    self._after_hard_call(conflicts or 0)
                    conflicts = self._longer(conflicts or 0)
                    yield None
                    continue
                bits = sieve.bits(result.model)
                orbit_size = sieve.orbit_size(result.model, bits, deadline)
                if not orbit_size:  # It leads no orbit.
                    yield None
                    continue
                seen.append(bits)
                blocked.add(bits)
                sieve.block(blocking, bits)
                yield projected(result.model, self.variables), orbit_size
        cube = Cube(cube.literals, tuple(seen))
        return [cube] if len(seen) < room else self._split(cube)

    def _after_hard_call(self, conflicts: int) -> None:
        """Take up what would only have slowed easy calls down."""
        engine = self._engine
        engine.expect_long_calls()
        if self._sieve.leaders:
            self._sieve.leaders.strengthen()
        if self._strengthening is None:
            sink = self._scratches.enter_context(engine.scratch())
            self._strengthening = Strengthening(engine, self._problem, self._assumptions, sink)
            self._scratches.callback(self._strengthening.close)
        work = conflicts * engine.backend.conflict_work
        self.side_work += self._strengthening.after_hard_call(work, self.deadline)

    def _longer(self, conflicts: int) -> int | None:
        """Only a call without a limit goes by the caller's cases."""
        if self._engine.hints.cases:
            return None
        return min(int(conflicts * _CONFLICTS_GROWTH), _MOST_CONFLICTS)

    def _check_unchanged(self) -> None:
        if not self._problem.is_open:
            raise UsageError("the scope in which this enumeration began has ended")
        if self._sieve.leaders and self._problem.version != self._version:
            raise UsageError("constraints were added during an enumeration modulo symmetry")

    def _split(self, cube: Cube) -> list[Cube]:
        """On the first variable in which the models that were seen differ."""
        numbers = list(map(int.from_bytes, cube.seen))
        true_in_some, true_in_all = reduce(or_, numbers), reduce(and_, numbers)
        varies = (true_in_some ^ true_in_all).to_bytes(len(self.variables))
        position = next(filter(varies.__getitem__, self._split_order))
        return cube.halves(self.variables[position], position)
