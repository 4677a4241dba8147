"""What a solver call returns."""

from collections.abc import Iterator, Mapping, Sequence
from enum import StrEnum
from typing import Any, TypeAlias, TypeVar, overload

from attrs import frozen

from incsat.core.literals import Projectable, as_integer
from incsat.errors import UsageError
from incsat.words import abridged

K = TypeVar("K")

MaybeNone: TypeAlias = Any
"""`X | MaybeNone` is an X, or None if the query found none; callers need no assert."""


class Status(StrEnum):
    """SAT and UNSAT are proved. UNKNOWN means that a limit ended the search."""

    SAT = "sat"
    UNSAT = "unsat"
    UNKNOWN = "unknown"


@frozen(eq=False, repr=False)
class Model:
    """An assignment. `model[literal]` says whether it is true, and `model[counter]` is its value.

    Iterating gives one true literal for each of the caller's variables or, in an enumeration,
    for each projected one. Models are equal when those are.

    >>> from incsat import Solver
    >>> s = Solver()
    >>> on = s.new_map("ab")
    >>> model = s.solve([on["a"], -on["b"]]).model
    >>> model[on["a"]], model[s.counter(on)], model.true_keys(on), list(model)
    (True, 1, ['a'], [1, -2])
    """

    _assignment: Sequence[int]
    _known: int
    _shown: Sequence[int]

    @overload
    def __getitem__(self, literal: int) -> bool: ...

    @overload
    def __getitem__(self, literal: Projectable) -> int: ...

    def __getitem__(self, literal: int | Projectable) -> int:
        if type(literal) is not int:
            if isinstance(literal, Projectable):
                return literal.value(self)
            literal = as_integer(literal, "a literal")
        variable = abs(literal)
        if 0 < variable <= len(self._assignment):
            return self._assignment[variable - 1] == literal
        if 0 < variable <= self._known:
            return literal < 0  # It is in no clause, so the backend never saw it.
        raise UsageError(f"variable {variable} did not exist when this model was found")

    def true_keys(self, mapping: Mapping[K, int]) -> list[K]:
        """The keys whose literals are true, in order."""
        if not isinstance(mapping, Mapping):
            raise UsageError(f"expected a mapping to literals, not {type(mapping).__name__}")
        return [key for key, literal in mapping.items() if self[literal]]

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
        return f"Model([{abridged(list(self))}])"


def knows(model: Model, literal: int) -> bool:
    """Whether the literal existed when the model was found."""
    return abs(literal) <= model._known


def bits_of(model: Model, variables: Sequence[int]) -> bytes:
    """One byte for each variable: 1 if it is true."""
    assignment, seen = model._assignment, len(model._assignment)
    return bytes([v <= seen and assignment[v - 1] > 0 for v in variables])


def true_literals(model: Model) -> set[int]:
    """Of all variables, shown or not."""
    return {*model._assignment, *range(-model._known, -len(model._assignment))}


def projected(model: Model, variables: Sequence[int]) -> Model:
    return Model(model._assignment, model._known, variables)


def truncated(model: Model, known: int) -> Model:
    """The model without variables above `known`, which mean something else in another solver."""
    return Model(model._assignment[:known], known, model._shown)


@frozen(repr=False)
class Result:
    """The answer to `Solver.solve`; truthy when satisfiable.

    `model` is set for SAT. `core` is set for UNSAT: those of the caller's assumptions that
    conflict, and empty if the clauses do on their own.
    """

    status: Status
    model: Model | MaybeNone = None
    core: tuple[int, ...] | MaybeNone = None

    def __bool__(self) -> bool:
        return self.status is Status.SAT

    def __repr__(self) -> str:
        if self.status is Status.UNSAT:
            return f"<Result: unsat (proved), core [{abridged(self.core or ())}]>"
        return f"<Result: sat, {self.model}>" if self else "<Result: unknown, stopped by a limit>"


@frozen
class Stats:
    """Totals over a solver's life. Variables and clauses include those of encodings.

    `reloads` counts how often the native solver gave way to a new one, which had learnt nothing.
    """

    variables: int
    clauses: int
    solver_calls: int
    conflicts: int
    decisions: int
    propagations: int
    seconds: float
    reloads: int = 0
