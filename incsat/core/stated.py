"""The one read-only view of a problem: for export, workers, symmetry, counting and bounds."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import TypeVar

from attrs import define, frozen

from incsat.core.constraints import Terms, Truth
from incsat.core.integers import Integer
from incsat.core.kinds.base import Compound, Constraint, Gate, Row, all_functions
from incsat.core.kinds.bound import Bound
from incsat.core.record import Block, Record, Scope
from incsat.core.results import Model, knows
from incsat.encodings import at_most_one

C = TypeVar("C", bound=Compound)


@frozen
class Version:
    """A problem at one moment. Two of one solver are equal only if they state the same."""

    extents: tuple[tuple[int, int], ...]
    rules: frozenset[int] | None

    @property
    def size(self) -> int:
        """The number of stated constraints."""
        return sum(extent for _, extent in self.extents)


@define
class Cnf:
    """Clauses over the variables 1 to `variables`. It is a sink, so encodings can add more."""

    variables: int
    clauses: list[list[int]]

    def new_var(self) -> int:
        self.variables += 1
        return self.variables

    def add(self, clause: Sequence[int]) -> None:
        self.clauses.append(list(clause))


class StatedProblem:
    """The constraints of the scopes that were open when the view was made, as they now stand.

    It leaves out the rules that were switched off then and, given the selectors of some `rules`,
    all the others. The solver still enforces those in a model that makes their selectors true, so
    what follows here holds there.
    """

    def __init__(self, record: Record, rules: Iterable[int] | None = None) -> None:
        self._record, self._dropped = record, frozenset(record.dropped)
        self._chosen = None if rules is None else frozenset(rules)
        self.scopes: Sequence[Scope] = record.scopes

    @property
    def variables(self) -> Sequence[int]:
        """Those that the caller allocated."""
        return self._record.variables

    @property
    def coding(self) -> Mapping[int, Integer]:
        """The integer of each variable that spells one out."""
        return self._record.coding

    @property
    def integers(self) -> list[list[int]]:
        """The variables of each integer that has more than one value."""
        return [[v for v, _ in integer.code] for integer in dict.fromkeys(self.coding.values())]

    def is_boolean(self, variable: int) -> bool:
        """Whether the caller made it as a Boolean, so that any minus sign is the caller's too."""
        is_defined = variable in self.meanings or -variable in self.meanings
        return not is_defined and variable not in self.coding

    @property
    def meanings(self) -> Mapping[int, Gate]:
        """Of all defined literals, in use or not. A variable is there in one sign only."""
        return self._record.meanings

    @property
    def rules(self) -> Mapping[str, int]:
        """Each rule's selector: the literal that switches it on in a view without it."""
        rules = self._record.rules
        return {w: rules[w] for w in rules if w not in self._dropped} if self._dropped else rules

    @property
    def _rules(self) -> frozenset[int] | None:
        """The selectors of the rules in force, or None for all."""
        if not self._dropped:
            return self._chosen
        kept = frozenset(self.rules.values())
        return kept if self._chosen is None else kept & self._chosen

    @property
    def has_lazy(self) -> bool:
        """Whether the solver gets some constraint only as models break it."""
        return any(self._lazy_blocks())

    @property
    def has_functions(self) -> bool:
        """Whether some constraint is a function of the caller's, of which nothing is known."""
        return any(constraint.is_black_box for constraint in self.lazy())

    @property
    def is_open(self) -> bool:
        """Whether none of its scopes has ended. Only then can it be solved."""
        return all(scope.is_open for scope in self.scopes)

    @property
    def version(self) -> Version:
        extents = tuple([(scope.serial, scope.extent) for scope in self.scopes if scope.extent])
        if (rules := self._rules) is not None:  # The rules of later scopes say nothing here.
            later = (scope for scope in self._record.scopes if scope not in self.scopes)
            rules -= {self._record.rules[words] for scope in later for words in scope.new_rules}
        return Version(extents, rules)

    def extends(self, version: Version) -> bool:
        """Whether it states all that an earlier version did, and so has no further models."""
        now = dict(self.version.extents)
        is_kept = all(now.get(serial, 0) >= extent for serial, extent in version.extents)
        if self._rules is None:
            return is_kept
        return is_kept and version.rules is not None and self._rules >= version.rules

    def selectors(self) -> list[int]:
        """The assumptions under which the backend holds just this problem."""
        assumed = [scope.selector for scope in self.scopes if scope.selector]
        if self._rules is not None:
            assumed += sorted(self._rules)
        elif self._record.all_rules:
            assumed.append(self._record.all_rules)
        return assumed

    def blocks(self) -> Iterator[Block]:
        return self._in_force(block for scope in self.scopes for block in scope.blocks.values())

    def _lazy_blocks(self) -> Iterator[Block]:
        return self._in_force(block for scope in self.scopes for block in scope.lazy_blocks)

    def _in_force(self, blocks: Iterable[Block]) -> Iterator[Block]:
        rules = self._rules
        return (block for block in blocks if rules is None or rules.issuperset(block.rules))

    def clauses(self) -> Iterator[list[int]]:
        return chain.from_iterable(block.clauses for block in self.blocks())

    def constraints(self) -> Iterator[Constraint]:
        """With the clauses, they are the whole problem. A compound is there as its parts."""
        return chain.from_iterable(block.constraints for block in self.blocks())

    def folded(self, kind: type[C]) -> tuple[list[list[int]], list[Constraint], list[C]]:
        """The whole problem again, with the compounds of a kind in place of their parts."""
        clauses, constraints, compounds = list[list[int]](), list[Constraint](), list[C]()
        for block in self.blocks():
            own_clauses, own_constraints = block.without(kind)
            clauses += own_clauses
            constraints += own_constraints
            compounds += [whole for whole, _, _ in block.compounds if isinstance(whole, kind)]
        return clauses, constraints, compounds

    def bounds(self) -> Iterator[Bound]:
        """Some of the constraints, for a reader that only takes hints from them."""
        return (constraint for constraint in self.constraints() if isinstance(constraint, Bound))

    def sums(self) -> Iterator[tuple[Terms, int, int]]:
        """Sums that every model keeps within limits."""
        return chain.from_iterable(constraint.sums() for constraint in self.constraints())

    def exclusive_groups(self) -> Iterator[Sequence[int]]:
        """The stated groups of which at most one is true, other than those that hold a gate."""
        pairs = ([-literal for literal in clause] for clause in self.clauses() if len(clause) == 2)
        bounds = (bound.literals for bound in self.bounds() if bound.high <= 1)
        gates = set(map(abs, self.meanings))
        return (group for group in chain(pairs, bounds) if gates.isdisjoint(map(abs, group)))

    def lazy(self) -> Iterator[Constraint]:
        return chain.from_iterable(block.lazy for block in self._lazy_blocks())

    def cuts(self, values: Mapping[int, float]) -> Iterator[Row]:
        """Rows that a fractional point breaks: in each model, the terms weigh at least so much."""
        return chain.from_iterable(constraint.cuts(values) for constraint in self.constraints())

    def lazy_clauses(self) -> Iterator[list[int]]:
        """What lazy constraints have returned so far."""
        return chain.from_iterable(block.lazy_clauses for block in self.blocks())

    def occurrences(self) -> Iterator[int]:
        """Each literal of each clause and constraint."""
        for block in self.blocks():
            yield from filter(None, block.clauses.flat)
            for constraint in block.constraints:
                yield from constraint.inputs

    def definitions(self, literals: Iterable[int] = ()) -> dict[int, Gate]:
        """The meanings that the constraints and these literals use, inputs first."""
        if not self.meanings:
            return {}
        return self.cone(chain(self.occurrences(), literals))

    def cone(self, literals: Iterable[int]) -> dict[int, Gate]:
        """The meanings that these literals alone use, inputs first."""
        meanings, reached = self.meanings, set(map(abs, literals))
        queue, found = list(reached), []
        for variable in queue:
            literal = variable if variable in meanings else -variable
            if literal in meanings:
                found.append(literal)
                queue += (new := set(map(abs, meanings[literal].inputs)) - reached)
                reached |= new
        return {literal: meanings[literal] for literal in sorted(found, key=abs)}

    def truth(self, model: Model, literals: Iterable[int]) -> Truth:
        """The model's view of these literals, even those defined after it was found."""
        later: dict[int, bool] = {}

        def is_true(literal: int) -> bool:
            return later[literal] if literal in later else model[literal]

        for literal, meaning in self.cone(x for x in literals if not knows(model, x)).items():
            if not knows(model, literal):
                later[literal] = meaning.holds(is_true)
                later[-literal] = not later[literal]
        return is_true if later else model.__getitem__

    def cnf(self, literals: Iterable[int] | None = None) -> Cnf:
        """The constraints, with the definitions that they and these literals use (default: all).

        Variables keep their numbers. Those of an encoding may be free to take either value, so a
        count must be projected. The caller's functions are left out.
        """
        record = self._record
        cnf = Cnf(len(record.issued) - 1, [])
        for block in self.blocks():
            cnf.clauses += chain(block.clauses, block.encoded)
            for group in block.native:
                at_most_one.auto(cnf, group)
        for constraint in self.lazy():
            if not constraint.is_black_box:
                constraint.encode(cnf)
        if literals is None:
            cnf.clauses[:0] = chain(record.definitions, record.lemmas)
        else:
            cnf.clauses[:0] = self.defining({*self.occurrences(), *literals})
        return cnf

    def defining(self, literals: Collection[int]) -> list[list[int]]:
        """The clauses that give these literals their meanings."""
        clauses = list(self._record.definitions)
        if not all_functions(self.cone(literals)):
            return clauses
        # A gate is newer than its inputs, and its clauses come after theirs.
        needed, kept = set(map(abs, literals)), []
        for clause in reversed(clauses):
            if max(map(abs, clause)) in needed:
                needed.update(map(abs, clause))
                kept.append(clause)
        return kept[::-1]
