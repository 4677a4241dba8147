"""Tells a model's own constraints from those added later, so that its shortcuts stay sound."""

from collections.abc import Iterator
from contextlib import contextmanager

from incsat.core.kinds.base import Constraint, all_functions
from incsat.core.kinds.bound import Bound
from incsat.core.record import Block, Lengths
from incsat.errors import UsageError
from incsat.modelling.gates import any_of
from incsat.modelling.integers import confine
from incsat.modelling.solver import Solver, writer_of
from incsat.modelling.summation import shared_sum
from incsat.modelling.twins import Twin


class Baseline:
    """The constraints that a solver holds now. Whatever else it holds later is an addition.

    It does not see that a rule is switched off, so let no shortcut rest on a rule.

    >>> s = Solver()
    >>> s.add(s.new_vars(2))
    >>> baseline = Baseline(s)
    >>> with s.scope():
    ...     s.add(s.new_var())
    ...     baseline.has_additions
    True
    >>> baseline.has_additions
    False
    """

    def __init__(self, solver: Solver) -> None:
        self._writer = writer_of(solver)
        self._engine = self._writer.engine
        scopes = self._writer.record.scopes
        self._home, self._owner = scopes[-1], object()
        self._held = {block: block.lengths for s in scopes for block in s.blocks.values()}

    @contextmanager
    def extend(self) -> Iterator[None]:
        """Make the constraints inside part of the baseline: they outlast scopes opened since.

        >>> s = Solver()
        >>> a, b = s.new_vars(2)
        >>> baseline = Baseline(s)
        >>> with baseline.extend():
        ...     s.add([a, b])
        >>> baseline.has_additions
        False
        """
        self._check_open()
        root = self._writer.record.scopes[0].block()  # It takes the ranges of new integers.
        is_held = self._held[root] == root.lengths
        try:
            with self._writer.beneath(self._home, self._owner):
                yield
        finally:
            if is_held:
                self._held[root] = root.lengths

    @property
    def has_additions(self) -> bool:
        """Whether the solver now holds any other constraint.

        >>> s = Solver()
        >>> a, b = s.new_vars(2)
        >>> baseline = Baseline(s)
        >>> s.add([a, b])
        >>> baseline.has_additions
        True
        """
        return any(self._grown())

    def added_literals(self) -> list[int] | None:
        """Literals that are all true exactly when the additions hold.

        None if one has no such literal, as a lazy constraint or a graph has not.

        >>> s = Solver()
        >>> a, b = s.new_vars(2)
        >>> baseline = Baseline(s)
        >>> s.add([a, b])
        >>> baseline.added_literals() == [s.any_of([a, b])]
        True
        """
        return None if self._unspoken() else self._literals()

    def added_variables(self) -> set[int] | None:
        """The variables that the additions speak of, through any gates; None if that is unknown.

        >>> s = Solver()
        >>> a, b = s.new_vars(2)
        >>> baseline = Baseline(s)
        >>> s.add(-b)
        >>> baseline.added_variables() == {b}
        True
        """
        literals = self._literals()
        cone = self._engine.stated().cone(literals)
        if self._unspoken() or not all_functions(cone):
            return None
        used = set(literals).union(*(meaning.inputs for meaning in cone.values()))
        return set(map(abs, used)).difference(map(abs, cone))

    def additions_alone(self) -> Solver:
        """A new solver with the same variables, and the additions as its only constraints.

        >>> s = Solver()
        >>> a, b = s.new_vars(2)
        >>> s.add(a)
        >>> baseline = Baseline(s)
        >>> s.add([a, b])
        >>> baseline.additions_alone().solve([-a]).model
        Model([-1, 2])
        """
        literals, record = self._literals(), self._writer.record
        twin = Twin(self._writer)
        for integer in dict.fromkeys(record.coding.values()):
            confine(twin.writer, integer)
        twin.writer.clauses(record.definitions)  # A lazy constraint, or the caller, may use any.
        twin.writer.clauses([literal] for literal in literals)
        for constraint in self._unspoken():
            twin.state(constraint)
        return twin.solver

    def _grown(self) -> Iterator[tuple[Block, Lengths]]:
        """Each block that has additions, with what it had before them."""
        self._check_open()
        for block in self._engine.stated().blocks():
            held = self._held.get(block, Lengths())
            if block.owner is not self._owner and block.lengths != held:
                yield block, held

    def _unspoken(self) -> list[Constraint]:
        """The additions for which there are no literals: all but clauses and bounds."""
        added = (c for block, held in self._grown() for c in block.constraints[held.constraints :])
        return [constraint for constraint in added if not isinstance(constraint, Bound)]

    def _literals(self) -> list[int]:
        literals: list[int] = []
        for block, held in self._grown():
            clauses = block.clauses.since(held.literals)
            literals += (any_of(self._engine, clause) for clause in clauses)
            for constraint in block.constraints[held.constraints :]:
                if isinstance(constraint, Bound):
                    literals += self._literals_of(constraint)
        return list(dict.fromkeys(literals))

    def _literals_of(self, bound: Bound) -> list[int]:
        total = shared_sum(self._engine, tuple(bound.terms))
        return [total.at_least(bound.low), -total.at_least(bound.high + 1)]

    def _check_open(self) -> None:
        if not self._home.is_open:
            raise UsageError("the scope in which this model was stated has ended")
