"""All that a solver was told. The engine writes it; everything else reads a `StatedProblem`."""

from collections.abc import Callable, Hashable, Iterable
from types import FunctionType

from attrs import define, field, frozen

from incsat.core.constraints import Bound, ClauseStore, Meaning
from incsat.core.integers import AllDifferent, Integer
from incsat.core.literals import as_clauses, as_integer
from incsat.core.results import Model
from incsat.errors import UsageError

LazyConstraint = Callable[[Model], Iterable[Iterable[int]] | None]


@define(eq=False)
class Block:
    """Constraints of one scope that hold while the selectors of the same `rules` are true.

    `clauses`, `bounds` and `lazy` are what the caller stated; a lazy constraint is a function or a
    `Connected`. The backend got the bounds as `encoded` or `native`, and the lazy constraints as
    the `lazy_clauses` returned so far.
    """

    rules: tuple[int, ...] = ()
    owner: Hashable = None
    clauses: ClauseStore = field(factory=ClauseStore)
    bounds: list[Bound] = field(factory=list)
    lazy: list[LazyConstraint] = field(factory=list)
    all_different: list[AllDifferent] = field(factory=list)
    encoded: ClauseStore = field(factory=ClauseStore)
    native: list[Bound] = field(factory=list)
    lazy_clauses: ClauseStore = field(factory=ClauseStore)


@define(eq=False)
class Scope:
    """Constraints that hold while `selector` is assumed. The root, of `serial` 0, needs none.

    `extent` counts what was stated. `new_rules` are those first named here, and end with it.
    """

    serial: int
    is_open: bool = True
    selector: int = 0
    extent: int = 0
    blocks: dict[Hashable, Block] = field(factory=dict)
    lazy_blocks: list[Block] = field(factory=list)
    auxiliaries: list[int] = field(factory=list)
    new_rules: list[str] = field(factory=list)

    def block(self, rules: tuple[int, ...] = (), owner: Hashable = None) -> Block:
        """The block for these rules. An `owner` gets one to itself."""
        key = rules, owner
        return self.blocks.get(key) or self.blocks.setdefault(key, Block(rules, owner))


@frozen
class _Shared:
    """A lazy constraint that may speak only of the variables from before a copy was made."""

    constraint: LazyConstraint
    known: int

    def __call__(self, model: Model) -> list[list[int]]:
        clauses = as_clauses(self.constraint(model))
        if any(abs(as_integer(lit, "a literal")) > self.known for c in clauses for lit in c):
            raise UsageError(
                "a lazy constraint of a copied solver made a literal in the original; define its "
                "literals beforehand, or make it a method of an object that holds the solver"
            )
        return clauses


class Record:
    """Variables, definitions and open scopes.

    A definition only gives meaning to new variables, so it is never retracted.
    """

    def __init__(self) -> None:
        self.issued = bytearray(1)  # By variable: may the caller use it?
        self.variables: list[int] = []  # Those that the caller allocated.
        self.coding: dict[int, Integer] = {}  # For those among them that spell one out.
        self.meanings: dict[int, Meaning] = {}  # Of issued literals that definitions fix.
        self.definitions = ClauseStore()
        self.lemmas = ClauseStore()  # They follow from the definitions, and help the search.
        self.scopes: tuple[Scope, ...] = (Scope(0),)
        self.rules: dict[str, int] = {}  # Words -> selector.
        self.all_rules = 0  # A literal that implies every rule's selector, once there is one.
        self.dropped: tuple[str, ...] = ()  # The words of the rules that are switched off.

    def mark_copied(self) -> None:
        """A copy shares its plain functions with the original, and so the solver that they see."""
        for block in (block for scope in self.scopes for block in scope.lazy_blocks):
            known = len(self.issued) - 1
            block.lazy = [_Shared(f, known) if type(f) is FunctionType else f for f in block.lazy]
