"""The one way in for constraints: each goes to the backend and, once, into the record."""

from array import array
from collections import Counter as Tally
from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import chain, islice
from operator import neg
from typing import Any, cast

from attrs import frozen

from incsat.backend import BackendName
from incsat.core.constraints import Terms
from incsat.core.engine import Engine
from incsat.core.kinds.base import Compound, Constraint
from incsat.core.kinds.bound import AtMostOne, Bound
from incsat.core.kinds.conditional import Conditional, ConditionalCompound
from incsat.core.linear import in_lowest_terms, with_positive_weights
from incsat.core.literals import checked_batch, checked_literals
from incsat.core.record import Block, Record, Scope
from incsat.core.store import ScopeSink
from incsat.errors import UsageError
from incsat.words import abridged

_BATCH = 4096  # Clauses checked at once. More take memory, and put off Ctrl-C.


@frozen
class _Diversion:
    """Constraints go to the `owner`'s blocks of an outer scope, unless one is opened meanwhile.

    The scopes, rules and conditions that were open when it began are passed over.
    """

    scope: Scope
    owner: Hashable
    newest_serial: int
    rules: int
    conditions: int


class Writer:
    """States checked constraints in the innermost scope, under the open rules and conditions."""

    def __init__(self, backend: BackendName | None, seed: int) -> None:
        self.record = Record()
        self.engine = Engine(self.record, backend, seed)
        self._rules: list[int] = []
        self._conditions: list[int] = []
        self._guards: tuple[int, ...] = ()  # The conditions that no diversion passes over.
        self._spare_rules: list[int] = []
        self._diversion: _Diversion | None = None
        self._scope: Scope = self.record.scopes[0]
        self._block: Block = self._scope.block()

    def new_vars(self, count: int) -> list[int]:
        variables = list(self.engine.allocate(count, issued=True))
        self.record.variables += variables
        return variables

    def clause(self, literals: list[int]) -> None:
        """It takes over the list."""
        self._clause([*literals, *map(neg, self._guards)] if self._guards else literals)

    def clauses(self, clauses: Iterable[Iterable[int]]) -> None:
        """Check and state many clauses."""
        issued, rest = self.record.issued, iter(clauses)
        is_plain = not (self._scope.serial or self._block.rules or self._guards)
        while batch := list(islice(rest, _BATCH)):
            if is_plain and (flat := checked_batch(batch, issued)):
                self.engine.backend.add_all(cast(list[list[int]], batch))
                self._block.clauses.flat.fromlist(flat)
                self._scope.extent += len(batch)
            else:
                for clause in batch:
                    self.clause(checked_literals(clause, issued))

    def state(self, constraint: Constraint | Compound) -> None:
        if isinstance(constraint, Compound):
            wrap = partial(ConditionalCompound, self._guards)
            self._state_parts(wrap(constraint) if self._guards else constraint)
        else:
            self._post(Conditional(self._guards, constraint) if self._guards else constraint)

    def one(self, literals: list[int], low: int, encoding: str) -> None:
        """From `low` (0 or 1) to 1 of the literals are true."""
        self.state(AtMostOne(array("i", literals), low, 1, None, encoding))

    def between(self, literals: list[int], low: int, high: int, encoding: str) -> None:
        self.state(Bound(array("i", literals), low, high, None, encoding))

    def weighted(self, pairs: Terms, low: int | None, high: int | None, encoding: str) -> None:
        """Like `between`, for weights of either sign. None is no limit."""
        terms, offset = with_positive_weights(pairs)
        low = 0 if low is None else low - offset
        high = sum(weight for _, weight in terms) if high is None else high - offset
        terms, low, high = in_lowest_terms(terms, low, high)
        literals, weights = [lit for lit, _ in terms], [weight for _, weight in terms]
        if set(weights) <= {1}:
            self.between(literals, low, high, encoding)
        else:
            self.state(Bound(array("i", literals), low, high, weights, encoding))

    @contextmanager
    def scope(self) -> Iterator[None]:
        record, scope = self.record, self.engine.new_scope()
        try:
            record.scopes += (scope,)
            self._aim()
            yield
        finally:
            record.scopes = tuple(other for other in record.scopes if other is not scope)
            self.engine.retire(scope)
            self._aim()
            self._release_rules(scope)

    @contextmanager
    def rule(self, words: str) -> Iterator[None]:
        selector = self.record.rules.get(words) or self._new_rule(words)
        yield from self._under(self._rules, selector)

    @contextmanager
    def only_if(self, literal: int) -> Iterator[None]:
        yield from self._under(self._conditions, literal)

    def _under(self, stack: list[int], literal: int) -> Iterator[None]:
        """The body of a block in which the literal is on the stack."""
        stack.append(literal)
        try:
            self._aim()
            yield
        finally:
            last = -1 - stack[::-1].index(literal)  # Blocks need not end in order.
            del stack[last]
            self._aim()

    @contextmanager
    def beneath(self, scope: Scope | None = None, owner: Hashable = None) -> Iterator[None]:
        """Write to an outer scope (default: the root), whatever is open, and under no rule."""
        before, scopes = self._diversion, self.record.scopes
        try:
            passed = scopes[-1].serial, len(self._rules), len(self._conditions)
            self._diversion = _Diversion(scope or scopes[0], owner, *passed)
            self._aim()
            yield
        finally:
            self._diversion = before
            self._aim()

    @contextmanager
    def without(self, words: tuple[str, ...]) -> Iterator[None]:
        record = self.record
        for name in words:
            if not isinstance(name, str) or name not in record.rules:
                raise UsageError(
                    f"there is no rule {name!r} among [{abridged(list(record.rules))}]"
                )
        record.dropped += words
        try:
            yield
        finally:
            record.dropped = tuple((Tally(record.dropped) - Tally(words)).elements())

    def __getstate__(self) -> dict[str, Any]:
        # The engine goes first: a lazy constraint may lead back to it before the record is whole.
        # No copy leaves the `with` blocks that are open now, so it is in no rule.
        scope = self.record.scopes[-1]
        outside: dict[str, Any] = {
            "_rules": [],
            "_conditions": [],
            "_guards": (),
            "_diversion": None,
            "_scope": scope,
            "_block": scope.block(),
        }
        return {"engine": self.engine} | vars(self) | outside

    def _clause(self, literals: list[int]) -> None:
        scope, block, engine = self._scope, self._block, self.engine
        is_plain = not scope.serial and not block.rules
        engine.backend.add(literals if is_plain else engine.guarded(scope, block, literals))
        literals.append(0)
        block.clauses.flat.fromlist(literals)
        scope.extent += 1

    def _post(self, constraint: Constraint) -> None:
        scope, block = self._scope, self._block
        constraint.post(ScopeSink(self.engine, scope, block))
        block.constraints.append(constraint)
        if constraint.is_lazy:
            if not block.lazy:
                scope.lazy_blocks.append(block)
            block.lazy.append(constraint)
        scope.extent += 1

    def _state_parts(self, compound: Compound) -> None:
        start, (clauses, constraints) = self._block.lengths, compound.parts()
        for clause in clauses:
            self._clause(list(clause))
        for constraint in constraints:
            self._post(constraint)
        self._block.compounds.append((compound, start, self._block.lengths))

    def _aim(self) -> None:
        scope, rules, owner = self.record.scopes[-1], self._rules, None
        conditions = self._conditions
        if diversion := self._diversion:
            conditions = conditions[diversion.conditions :]
            rules, owner = rules[diversion.rules :], diversion.owner
            if scope.serial <= diversion.newest_serial:
                scope = diversion.scope
        self._scope, self._block = scope, scope.block(tuple(sorted(set(rules))), owner)
        self._guards = tuple(dict.fromkeys(conditions))

    def _new_rule(self, words: str) -> int:
        record, engine = self.record, self.engine
        if not self._spare_rules:
            record.all_rules = record.all_rules or engine.new_var()
            [selector] = engine.allocate(1, issued=True)
            engine.add_lemma([-record.all_rules, selector])  # So a query assumes one literal.
            self._spare_rules.append(selector)
        record.rules[words] = self._spare_rules.pop()
        self._scope.new_rules.append(words)
        return record.rules[words]

    def _release_rules(self, ended: Scope) -> None:
        """Forget the rules that ended with a scope. Blocks may end out of order, so look."""
        if ended.new_rules:
            blocks = (block for scope in self.record.scopes for block in scope.blocks.values())
            in_use = set(chain.from_iterable(block.rules for block in blocks))
            for words in ended.new_rules:
                if self.record.rules[words] not in in_use:
                    self._spare_rules.append(self.record.rules.pop(words))
