"""Second solvers that number the variables as the first does, so that its literals hold there."""

from functools import partial

from incsat.core.kinds.base import Compound, Constraint
from incsat.core.kinds.function import Function, LazyConstraint
from incsat.core.literals import as_clauses, checked_literals
from incsat.core.record import Block
from incsat.core.results import Model, truncated
from incsat.modelling.solver import Solver, writer_of
from incsat.modelling.writer import Writer


class Twin:
    """Its `solver` starts with all the variables that the original has now, and nothing else."""

    def __init__(self, original: Writer) -> None:
        self.solver = Solver(original.engine.backend.name, original.engine.backend.seed)
        self.writer = writer_of(self.solver)
        self.writer.engine.allocate(original.engine.size, issued=True)
        self.writer.record.variables += original.record.variables
        self._interpreter = _Interpreter(original, self.writer)

    def state(self, constraint: Constraint) -> None:
        """State one of the original's constraints."""
        if constraint.is_black_box:
            constraint = Function(partial(self._interpreter.ask, constraint.violated))
        self.writer.state(constraint)


class Snapshot:
    """The problem as it stands now, to be asked about after it has changed.

    A block of the record only ever grows, so it is enough to note how long each is.
    """

    def __init__(self, solver: Solver) -> None:
        self._writer = writer_of(solver)
        blocks = self._writer.engine.stated().blocks()
        self._extents = [(block, block.lengths, len(block.compounds)) for block in blocks]

    def restored(self) -> Solver:
        """A new solver with that problem. It has the later gates too, which constrain nothing."""
        twin, record = Twin(self._writer), self._writer.record
        twin.writer.record.coding |= record.coding
        twin.writer.record.meanings |= record.meanings
        for clause in record.definitions:
            twin.writer.engine.add(clause)
        for block, lengths, compounds in self._extents:
            old = Block(
                constraints=block.constraints[: lengths.constraints],
                compounds=block.compounds[:compounds],
            )
            old.clauses.flat += block.clauses.flat[: lengths.literals]
            clauses, constraints = old.without(Compound)  # type: ignore[type-abstract]
            twin.writer.clauses(clauses)
            for constraint in constraints:
                twin.state(constraint)
            for compound, _, _ in old.compounds:
                twin.writer.state(compound)
        return twin.solver


class _Interpreter:
    """Serves a solver's lazy constraints to its twin, which takes over the literals they define."""

    def __init__(self, original: Writer, twin: Writer) -> None:
        self._original, self._twin = original.record, twin.engine
        self._shared = original.engine.size
        self._copied = len(self._original.definitions.flat)
        self._variables: dict[int, int] = {}

    def ask(self, constraint: LazyConstraint, model: Model) -> list[list[int]]:
        clauses = as_clauses(constraint(truncated(model, self._shared)))
        definitions = self._original.definitions
        for clause in definitions.since(self._copied):
            self._twin.add(list(map(self._own, clause)))
        self._copied = len(definitions.flat)
        return [list(map(self._own, checked_literals(c, self._original.issued))) for c in clauses]

    def _own(self, literal: int) -> int:
        if (variable := abs(literal)) <= self._shared:
            return literal
        if variable not in self._variables:
            [self._variables[variable]] = self._twin.allocate(1, issued=True)
        return self._variables[variable] if literal > 0 else -self._variables[variable]
