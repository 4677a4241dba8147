"""Tells a model's own constraints from those added later, so that its shortcuts stay sound."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice

from attrs import frozen

from incsat.core.constraints import Bound, Opaque
from incsat.core.gates import any_of
from incsat.core.summation import Summation
from incsat.core.writer import Writer
from incsat.errors import UsageError


@frozen
class Additions:
    """The constraints beyond a baseline; truthy if there are any.

    They hold exactly when all the `literals` do, and speak only of `variables`. That is None if
    there is no telling, as with a lazy constraint, which no literal stands for.
    """

    literals: tuple[int, ...]
    variables: frozenset[int] | None

    def __bool__(self) -> bool:
        return bool(self.literals) or self.variables is None


class Baseline:
    """The constraints that a solver held when `Solver.baseline` was called."""

    def __init__(self, writer: Writer) -> None:
        self._writer, problem = writer, writer.engine.stated()
        self._home = problem.scopes[-1]
        self._owner = object()
        self._held = {
            b: (len(b.clauses.flat), len(b.bounds), len(b.lazy)) for b in problem.blocks()
        }

    @contextmanager
    def extend(self) -> Iterator[None]:
        """Make the constraints inside part of the baseline: they outlast scopes opened since."""
        self._check_open()
        with self._writer.beneath(self._home, self._owner):
            yield

    def additions(self) -> Additions:
        """What else the solver now holds."""
        self._check_open()
        engine = self._writer.engine
        problem, own = engine.stated(), self._home.blocks.get(((), self._owner))
        literals, is_opaque = list[int](), False
        for block in (block for block in problem.blocks() if block is not own):
            clauses, bounds, lazy = self._held.get(block, (0, 0, 0))
            literals += (any_of(engine, clause) for clause in block.clauses.since(clauses))
            for bound in islice(block.bounds, bounds, None):
                literals += self._literals_of(bound)
            is_opaque |= len(block.lazy) > lazy
        cone = problem.cone(literals)
        is_opaque |= any(isinstance(meaning, Opaque) for meaning in cone.values())
        used = set(map(abs, literals)).union(*(map(abs, m.inputs) for m in cone.values()))
        variables = None if is_opaque else frozenset(used.difference(map(abs, cone)))
        return Additions(tuple(dict.fromkeys(literals)), variables)

    def _literals_of(self, bound: Bound) -> list[int]:
        engine, key = self._writer.engine, ("sum", *bound.terms)
        if key not in engine.memo:
            engine.memo[key] = Summation(engine, bound.terms, "auto")
        summation: Summation = engine.memo[key]
        return [summation.at_least(bound.low), -summation.at_least(bound.high + 1)]

    def _check_open(self) -> None:
        if not self._home.is_open:
            raise UsageError("the scope in which these constraints were stated has ended")
