"""A formula as plain data, and the ways into and out of a solver."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from attrs import field, frozen

from incsat.core.constraints import Clause
from incsat.core.results import Model
from incsat.errors import UsageError
from incsat.formats.linear import Linear
from incsat.modelling.counter import Counter
from incsat.modelling.solver import Solver, engine_of, writer_of

if TYPE_CHECKING:
    from fractions import Fraction


@frozen(repr=False)
class Formula:
    """The content of a DIMACS or OPB file, over the variables 1 to `variables`.

    WCNF has `soft`, pairs of a weight and a clause. iCNF has `queries`, pairs of the number of
    `clauses` read by then and the assumptions. Each is None in the other formats. `projection`
    is None if none was given. `warnings` name the lines where a file was not quite right.

    Beside the clauses, the `linear` constraints must hold, and an odd number of the literals in
    each of `xors`. An OPB objective is in `soft`. The file's count is that of the formula times
    `factor`. `names` are those of the variables, if an OPB file does not call them x1, x2, ...

    `weights` are those of literals in a weighted count, 1 where absent. A cost divided by `scale`
    is in the file's units: it undoes the scaling of decimal weights, and is -1 for `max:`.
    `factor` is a fraction only in a weighted count. `track` is the word of a `c t` line, if any.

    >>> from incsat import Solver, count
    >>> solver = Solver()
    >>> cost = Formula(3, [[1, 2], [-1, -2]]).load(solver)
    >>> count(solver).total
    4
    """

    variables: int
    clauses: Sequence[Clause]
    soft: Sequence[tuple[int, Clause]] | None = None
    queries: Sequence[tuple[int, Clause]] | None = None
    projection: Sequence[int] | None = None
    warnings: Sequence[str] = ()
    linear: Sequence[Linear] = field(default=(), kw_only=True)
    xors: Sequence[Clause] = field(default=(), kw_only=True)
    factor: "int | Fraction" = field(default=1, kw_only=True)
    names: Sequence[str] = field(default=(), kw_only=True)
    weights: "Mapping[int, Fraction]" = field(factory=dict, kw_only=True, hash=False)
    scale: int = field(default=1, kw_only=True)
    is_opb: bool = field(default=False, kw_only=True, eq=False)
    track: str = field(default="", kw_only=True, eq=False)

    def __repr__(self) -> str:
        sizes = {
            "variables": self.variables,
            "constraints": len(self.clauses) + len(self.linear) + len(self.xors),
            "soft clauses": len(self.soft or ()),
            "queries": len(self.queries or ()),
        }
        words = ", ".join(f"{size:,} {kind}" for kind, size in sizes.items() if size)
        return f"<Formula: {words or 'empty'}>"

    @classmethod
    def from_solver(cls, solver: Solver, assumptions: Iterable[int] = ()) -> "Formula":
        """The solver's problem as it stands, in CNF, projected on the caller's variables."""
        engine = engine_of(solver)
        units = [[lit] for lit in engine.check(assumptions)]
        problem = engine.stated()
        if problem.has_functions:
            raise UsageError("a problem with lazy constraints cannot be written as clauses")
        cnf = problem.cnf()
        return cls(cnf.variables, cnf.clauses + units, projection=tuple(problem.variables))

    def load(self, solver: Solver) -> Counter:
        """Put variables and constraints into a new solver; return the cost of the soft clauses."""
        if engine_of(solver).size:
            raise UsageError("a formula needs a solver that has no variables yet")
        if self.soft:
            engine_of(solver).expect_short_calls()  # While a change of backend costs nothing.
        solver.new_vars(self.variables)
        writer_of(solver).clauses(self.clauses)
        for constraint in self.linear:
            constraint.add_to(solver)
        for literals in self.xors:
            solver.add(solver.xor(literals))
        soft = self.soft or ()
        broken = [-solver.any_of(clause) for _, clause in soft]
        return solver.counter(broken, [weight for weight, _ in soft])

    def falsified(self, model: Model) -> list[tuple[int, Clause]]:
        """The soft clauses that a model gives up, with their weights."""
        return [
            (weight, clause)
            for weight, clause in self.soft or ()
            if not any(model[literal] for literal in clause)
        ]
