"""What a solver call returns."""

from collections.abc import Iterator, Sequence
from enum import StrEnum

from attrs import frozen

from incsat.core.literals import as_integer
from incsat.errors import UsageError


class Status(StrEnum):
    """SAT and UNSAT are proved. UNKNOWN means that a limit ended the search."""

    SAT = "sat"
    UNSAT = "unsat"
    UNKNOWN = "unknown"


@frozen(eq=False, repr=False)
class Model:
    """An assignment. `model[literal]` says whether the literal is true.

    Iterating gives one true literal for each of the caller's variables or, in an enumeration,
    for each projected one. Models are equal when those are.
    """

    _assignment: Sequence[int]
    _known: int
    _shown: Sequence[int]

    def __getitem__(self, literal: int) -> bool:
        if type(literal) is not int:
            literal = as_integer(literal, "a literal")
        variable = abs(literal)
        if 0 < variable <= len(self._assignment):
            return self._assignment[variable - 1] == literal
        if 0 < variable <= self._known:
            return literal < 0  # It is in no clause, so the backend never saw it.
        raise UsageError(f"variable {variable} did not exist when this model was found")

    def __iter__(self) -> Iterator[int]:
        assignment, seen = self._assignment, len(self._assignment)
        return iter([assignment[v - 1] if v <= seen else -v for v in self._shown])

    def __len__(self) -> int:
        return len(self._shown)

    def __bool__(self) -> bool:
        return True

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and set(self) == set(other)

    def __hash__(self) -> int:
        return hash(frozenset(self))

    def __repr__(self) -> str:
        return f"Model({list(self)})"


def bits_of(model: Model, variables: Sequence[int]) -> bytes:
    """One byte for each variable: 1 if it is true."""
    assignment, seen = model._assignment, len(model._assignment)
    return bytes([v <= seen and assignment[v - 1] > 0 for v in variables])


def projected(model: Model, variables: Sequence[int]) -> Model:
    return Model(model._assignment, model._known, variables)


def truncated(model: Model, known: int) -> Model:
    """The model without variables above `known`, which mean something else in another solver."""
    return Model(model._assignment[:known], known, model._shown)


@frozen
class Result:
    """The answer to `Solver.solve`; truthy when satisfiable.

    `model` is set for SAT. `core` is set for UNSAT: those of the caller's assumptions that
    conflict, and empty if the clauses do on their own.
    """

    status: Status
    model: Model | None = None
    core: tuple[int, ...] | None = None

    def __bool__(self) -> bool:
        return self.status is Status.SAT


@frozen
class Stats:
    """Totals over a solver's life. Variables and clauses include those of encodings."""

    variables: int
    clauses: int
    solver_calls: int
    conflicts: int
    decisions: int
    propagations: int
    seconds: float
