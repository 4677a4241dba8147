"""All that a solver was told. The engine writes it; everything else reads a `StatedProblem`."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from attrs import define, field

from incsat.core.constraints import ClauseStore
from incsat.core.integers import Integer
from incsat.core.kinds.base import Compound, Constraint, Gate


class Lengths(NamedTuple):
    """How far a block's two lists have grown."""

    literals: int = 0
    constraints: int = 0


@define(eq=False)
class Block:
    """Constraints of one scope that hold while the selectors of the same `rules` are true.

    `clauses` and `constraints` are what the caller stated. Each of the `compounds` is there as its
    parts, between two lengths. The backend got the constraints as `encoded` clauses, as `native`
    groups with at most one true literal or, if they are `lazy`, as the `lazy_clauses` so far.
    """

    rules: tuple[int, ...] = ()
    owner: Hashable = None
    clauses: ClauseStore = field(factory=ClauseStore)
    constraints: list[Constraint] = field(factory=list)
    compounds: list[tuple[Compound, Lengths, Lengths]] = field(factory=list)
    encoded: ClauseStore = field(factory=ClauseStore)
    native: list[Sequence[int]] = field(factory=list)
    lazy: list[Constraint] = field(factory=list)
    lazy_clauses: ClauseStore = field(factory=ClauseStore)

    @property
    def lengths(self) -> Lengths:
        return Lengths(len(self.clauses.flat), len(self.constraints))

    def without(self, kind: type[Compound]) -> tuple[ClauseStore, list[Constraint]]:
        """The clauses and constraints that are no parts of compounds of this kind."""
        clauses, constraints, done = ClauseStore(), list[Constraint](), Lengths()
        gaps = [(start, end) for whole, start, end in self.compounds if isinstance(whole, kind)]
        for start, end in [*gaps, (self.lengths, self.lengths)]:
            clauses.flat += self.clauses.flat[done.literals : start.literals]
            constraints += self.constraints[done.constraints : start.constraints]
            done = end
        return clauses, constraints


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


class Record:
    """Variables, definitions and open scopes.

    A definition only gives meaning to new variables, so it is never retracted.
    """

    def __init__(self) -> None:
        self.issued = bytearray(1)  # By variable: may the caller use it?
        self.variables: list[int] = []  # Those that the caller allocated.
        self.coding: dict[int, Integer] = {}  # For those among them that spell one out.
        self.meanings: dict[int, Gate] = {}  # Of issued literals that definitions fix.
        self.definitions = ClauseStore()
        self.lemmas = ClauseStore()  # They follow from the definitions, and help the search.
        self.scopes: tuple[Scope, ...] = (Scope(0),)
        self.rules: dict[str, int] = {}  # Words -> selector.
        self.all_rules = 0  # A literal that implies every rule's selector, once there is one.
        self.dropped: tuple[str, ...] = ()  # The words of the rules that are switched off.

    def mark_copied(self) -> None:
        known = len(self.issued) - 1
        for block in (block for scope in self.scopes for block in scope.lazy_blocks):
            block.constraints = [constraint.copied(known) for constraint in block.constraints]
            block.lazy = [constraint for constraint in block.constraints if constraint.is_lazy]
