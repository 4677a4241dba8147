"""A lazy constraint that the caller wrote."""

from collections.abc import Callable, Iterable, Sequence
from types import FunctionType
from typing import NoReturn, Self

from attrs import frozen

from incsat.core.constraints import Rename, Truth
from incsat.core.kinds.base import Constraint
from incsat.core.literals import as_clauses, as_integer
from incsat.core.results import Model
from incsat.encodings.circuit import Sink
from incsat.errors import UsageError

LazyConstraint = Callable[[Model], Iterable[Iterable[int]] | None]


@frozen(eq=False)
class Function(Constraint):
    """It can only be asked about a model. If `known` is set, it may use no later variable."""

    vet: LazyConstraint
    known: int | None = None

    @property
    def inputs(self) -> Sequence[int]:
        return ()

    @property
    def is_lazy(self) -> bool:
        return True

    @property
    def is_black_box(self) -> bool:
        return True

    def holds(self, is_true: Truth) -> NoReturn:
        raise UsageError("a lazy constraint can only be asked about a whole model")

    def renamed(self, rename: Rename) -> NoReturn:
        raise UsageError("the variables of a lazy constraint cannot be known")

    def encode(self, sink: Sink) -> NoReturn:
        raise UsageError("a problem with lazy constraints cannot be written as clauses")

    def violated(self, model: Model) -> list[list[int]]:
        clauses = as_clauses(self.vet(model))
        variables = (abs(as_integer(x, "a literal")) for clause in clauses for x in clause)
        if self.known is not None and max(variables, default=0) > self.known:
            raise UsageError(
                "a lazy constraint of a copied solver made a literal in the original; define its "
                "literals beforehand, or make it a method of an object that holds the solver"
            )
        return clauses

    def copied(self, known: int) -> Self:
        """A copy shares a plain function with the original, and so the solver that it sees."""
        is_shared = type(self.vet) is FunctionType and self.known is None
        return type(self)(self.vet, known) if is_shared else self
