"""What a solver call returns."""

from collections.abc import Iterator, Mapping, Sequence
from enum import StrEnum
from typing import Any, TypeAlias, TypeVar, overload

from attrs import evolve, field, frozen

from incsat.core.legend import NUMBERS, Legend
from incsat.core.literals import Projectable, one_literal
from incsat.errors import UsageError

K = TypeVar("K")

MaybeNone: TypeAlias = Any
"""`X | MaybeNone` is an X, or None if the query found none; callers need no assert."""


class Status(StrEnum):
    """SAT and UNSAT are proved. UNKNOWN means that a limit ended the search.

    >>> from incsat import Solver
    >>> Solver().solve().status, Solver().solve(time_limit=0).status
    (<Status.SAT: 'sat'>, <Status.UNKNOWN: 'unknown'>)
    """

    SAT = "sat"
    UNSAT = "unsat"
    UNKNOWN = "unknown"


@frozen(eq=False, repr=False)
class Model:
    """An assignment. `model[literal]` says whether it is true, and `model[counter]` is its value.

    For a mapping of literals or of counters, `model[mapping]` is a dict with the same keys.
    Iterating gives one true literal for each of the caller's variables or, in an enumeration,
    for each projected one. Models are equal when those are.

    >>> from incsat import Solver
    >>> s = Solver()
    >>> on = s.new_map("ab")
    >>> model = s.solve([on["a"], -on["b"]]).model
    >>> model[on["a"]], model[s.counter(on)], model.true_keys(on), list(model)
    (True, 1, ['a'], [1, -2])
    >>> model, model[on]
    (Model([a, not b]), {'a': True, 'b': False})
    """

    _assignment: Sequence[int]
    _known: int
    _shown: Sequence[int]
    _legend: Legend = NUMBERS

    @overload
    def __getitem__(self, literal: int) -> bool: ...

    @overload
    def __getitem__(self, literal: Projectable) -> int: ...

    @overload
    def __getitem__(self, literal: Mapping[K, int]) -> dict[K, bool]: ...

    @overload
    def __getitem__(self, literal: Mapping[K, int | Projectable]) -> dict[K, int]: ...

    def __getitem__(self, literal: int | Projectable | Mapping[K, Any]) -> int | Mapping[K, int]:
        if type(literal) is not int:
            if isinstance(literal, Projectable):
                return literal.value(self)
            if isinstance(literal, Mapping):
                return {key: self[item] for key, item in literal.items()}
            literal = one_literal(literal, "model")
        variable = abs(literal)
        if 0 < variable <= len(self._assignment):
            return self._assignment[variable - 1] == literal
        if 0 < variable <= self._known:
            return literal < 0  # It is in no clause, so the backend never saw it.
        raise UsageError(f"variable {variable} did not exist when this model was found")

    def true_keys(self, mapping: Mapping[K, int]) -> list[K]:
        """The keys whose literals are true, in order.

        >>> from incsat import Solver
        >>> s = Solver()
        >>> takes = s.new_map(["tea", "coffee"])
        >>> s.solve([-takes["tea"], takes["coffee"]]).model.true_keys(takes)
        ['coffee']
        """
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
        return f"Model([{self._legend.assignment(list(self))}])"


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
    return Model(model._assignment, model._known, variables, model._legend)


def truncated(model: Model, known: int) -> Model:
    """The model without variables above `known`, which mean something else in another solver."""
    return Model(model._assignment[:known], known, model._shown, model._legend)


def with_legend(model: Model, legend: Legend) -> Model:
    return evolve(model, legend=legend)


@frozen(repr=False)
class Result:
    """The answer to `Solver.solve`; truthy when satisfiable.

    `model` is set for SAT. `core` is set for UNSAT: those of the caller's assumptions that
    conflict, and empty if the clauses do on their own.

    >>> from incsat import Solver
    >>> s = Solver()
    >>> rain, picnic = s.new_var("rain"), s.new_var("picnic")
    >>> s.add([-rain, -picnic])
    >>> s.solve([rain])
    <Result: sat, Model([rain, not picnic])>
    >>> s.solve([rain, picnic])
    <Result: unsat (proved), core [rain, picnic]>
    """

    status: Status
    model: Model | MaybeNone = None
    core: tuple[int, ...] | MaybeNone = None
    _legend: Legend = field(default=NUMBERS, kw_only=True, eq=False)

    def __bool__(self) -> bool:
        return self.status is Status.SAT

    def __repr__(self) -> str:
        if self.status is Status.UNSAT:
            return f"<Result: unsat (proved), core [{self._legend.literals(self.core or ())}]>"
        return f"<Result: sat, {self.model}>" if self else "<Result: unknown, stopped by a limit>"


@frozen
class Stats:
    """Totals over a solver's life. Variables and clauses include those of encodings.

    `reloads` counts how often the native solver gave way to a new one, which had learnt nothing.

    >>> from incsat import Solver
    >>> s = Solver()
    >>> s.add(s.new_vars(3))
    >>> s.stats.variables, s.stats.clauses, s.stats.solver_calls
    (3, 1, 0)
    """

    variables: int
    clauses: int
    solver_calls: int
    conflicts: int
    decisions: int
    propagations: int
    seconds: float
    reloads: int = 0
