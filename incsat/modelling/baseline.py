"""Tells a model's own constraints from those added later, so that its shortcuts stay sound."""

from collections.abc import Iterator
from contextlib import contextmanager

from incsat.core.constraints import Bound, Opaque
from incsat.core.record import Block, LazyConstraint
from incsat.errors import UsageError
from incsat.modelling.gates import any_of
from incsat.modelling.solver import Solver, writer_of
from incsat.modelling.summation import shared_sum

_Lengths = tuple[int, int, int]


def _lengths(block: Block) -> _Lengths:
    return len(block.clauses.flat), len(block.bounds), len(block.lazy)


class Baseline:
    """The constraints that a solver holds now. Whatever else it holds later is an addition."""

    def __init__(self, solver: Solver) -> None:
        self._writer = writer_of(solver)
        self._engine = self._writer.engine
        problem = self._engine.stated()
        self._home, self._owner = problem.scopes[-1], object()
        self._held = {block: _lengths(block) for block in problem.blocks()}

    @contextmanager
    def extend(self) -> Iterator[None]:
        """Make the constraints inside part of the baseline: they outlast scopes opened since."""
        self._check_open()
        with self._writer.beneath(self._home, self._owner):
            yield

    @property
    def has_additions(self) -> bool:
        """Whether the solver now holds any other constraint."""
        return any(self._grown())

    def added_literals(self) -> list[int] | None:
        """Literals that are all true exactly when the additions hold; None if one is lazy."""
        return None if self._lazy() else self._literals()

    def added_variables(self) -> set[int] | None:
        """The variables that the additions speak of, through any gates; None if that is unknown."""
        literals = self._literals()
        cone = self._engine.stated().cone(literals)
        if self._lazy() or any(isinstance(meaning, Opaque) for meaning in cone.values()):
            return None
        used = set(literals).union(*(meaning.inputs for meaning in cone.values()))
        return set(map(abs, used)).difference(map(abs, cone))

    def additions_alone(self) -> Solver:
        """A new solver with the same variables, and the additions as its only constraints."""
        literals, backend = self._literals(), self._engine.backend
        solver = Solver(backend.name, backend.seed)
        solver.new_vars(self._engine.size)
        writer_of(solver).clauses(self._engine.stated().defining(literals))
        writer_of(solver).clauses([literal] for literal in literals)
        for constraint in self._lazy():
            solver.add_lazy(constraint)
        return solver

    def _grown(self) -> Iterator[tuple[Block, _Lengths]]:
        """Each block that has additions, with what it had before them."""
        self._check_open()
        own = self._home.blocks.get(((), self._owner))
        for block in self._engine.stated().blocks():
            held = self._held.get(block, (0, 0, 0))
            if block is not own and _lengths(block) != held:
                yield block, held

    def _lazy(self) -> list[LazyConstraint]:
        return [lazy for block, (_, _, held) in self._grown() for lazy in block.lazy[held:]]

    def _literals(self) -> list[int]:
        literals: list[int] = []
        for block, (clauses, bounds, _) in self._grown():
            literals += (any_of(self._engine, clause) for clause in block.clauses.since(clauses))
            for bound in block.bounds[bounds:]:
                literals += self._literals_of(bound)
        return list(dict.fromkeys(literals))

    def _literals_of(self, bound: Bound) -> list[int]:
        total = shared_sum(self._engine, bound.terms)
        return [total.at_least(bound.low), -total.at_least(bound.high + 1)]

    def _check_open(self) -> None:
        if not self._home.is_open:
            raise UsageError("the scope in which this model was stated has ended")
