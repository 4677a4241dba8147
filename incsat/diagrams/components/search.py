"""Counts by search: DPLL with component caching (Thurley's sharpSAT).

Decide a variable and propagate. What is left often falls into *components* that share no variable,
whose counts multiply. Each is counted once, and then found in a cache. Take

    (a or b or c) and (a or d or e)

If `a` is true, four variables are free: 16 models. If it is false, (b or c) and (d or e) are two
components of 3 models each. That makes 16 + 3 * 3 = 25. The search leaves its trace as a `Dnnf`.

Sets are bit masks. A variable has two neighbouring *places*, the even one for its positive literal.
So `place ^ 1` is the negation, and `place & ~1` the variable. A set of variables uses only the even
places, and `variables | variables << 1` is the set of their literals.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Generator, Hashable, Iterator, Sequence
from itertools import chain
from math import prod
from typing import NamedTuple

from incsat.core.constraints import Clause
from incsat.core.kinds.bound import Bound
from incsat.costs import STEP_WORK
from incsat.diagrams.components.dnnf import Dnnf, Gate, node_of
from incsat.diagrams.components.elimination import bits, elimination_order
from incsat.diagrams.products import product
from incsat.diagrams.simplify import System, is_at_most_one
from incsat.symmetry.groups.permutations import closure
from incsat.turns import Steps

_DECISION_WORK, _COMPONENT_WORK, _SUM_WORK = 8, 2, 2
_LITERALS_IN_A_WORK = 2  # That are propagated.
_WEIGHTS_IN_A_WORK = 3  # Of a sum.
_MEMBERS_IN_A_WORK = 4  # Variables and constraints that are sorted into components.

_GATE_BYTES, _EDGE_BYTES = 300, 8
_KEY_BYTES, _KEY_BYTES_FOR_A_SUM = 200, 80  # Of a cached component, beside its masks.
_KEYS_IN_A_FRAME = 4  # A component in hand takes as much memory as so many in the cache.

_NO_MODEL, _ANY_MODEL = -1, -2  # In place of a node, where there is nothing to tell apart.

_Component = tuple[int, int, Hashable]
"""Its variables, its open constraints, and what its sums still need."""


def by_components(system: System, max_bytes: int) -> Steps[Dnnf | None]:
    """None if it needs more memory."""
    trace, roots = _Trace(system.counted), []
    for variables, clauses, sums in _independent_parts(system):
        mask_bytes = len(variables) * (len(variables) + len(clauses) // 4)  # Two bits a clause.
        if mask_bytes > max_bytes:
            return None
        scopes = [*clauses, *(bound.literals for bound in sums)]
        order = yield from elimination_order(variables, scopes, system.counted)
        search = _Decomposition(trace, order, clauses, sums)
        if (root := (yield from search.run(max_bytes))) is None:
            return None
        roots.append(root)
    has_model = _NO_MODEL not in roots and all(system.clauses)
    roots = [root for root in roots if root != _ANY_MODEL] if has_model else [trace.add([])]
    total = yield from product([trace.counts[root] for root in roots])
    return Dnnf(system.counted, trace.gates, roots, total, trace.bytes)


def _independent_parts(system: System) -> Iterator[tuple[list[int], list[Clause], list[Bound]]]:
    """Each gets masks of its own, which keeps them short."""
    scopes = [*system.clauses, *(bound.literals for bound in system.sums)]
    uses = defaultdict(list)
    for number, scope in enumerate(scopes):
        for literal in scope:
            uses[abs(literal)].append(number)

    def linked(number: int) -> Iterator[int]:
        return chain.from_iterable(uses.pop(abs(literal), ()) for literal in scopes[number])

    first_sum = len(system.clauses)
    for variable in range(1, system.size + 1):
        if variable in uses:
            numbers = list(closure(uses[variable], linked))
            variables = sorted({abs(literal) for n in numbers for literal in scopes[n]})
            clauses = [system.clauses[n] for n in numbers if n < first_sum]
            sums = [system.sums[n - first_sum] for n in numbers if n >= first_sum]
            yield variables, clauses, sums


class _Trace:
    """The circuit so far, with the count of each node."""

    def __init__(self, counted: int) -> None:
        self.counted, self.bytes = counted, 0
        self.gates: list[Gate] = []
        self.counts = [1] * (2 * counted)

    def add(self, gate: Gate) -> int:
        total = sum([prod(map(self.counts.__getitem__, branch)) for branch in gate])
        self.gates.append(gate)
        self.counts.append(total)
        self.bytes += _GATE_BYTES + _EDGE_BYTES * sum(map(len, gate)) + total.bit_length() // 8
        return len(self.counts) - 1


class _WeightedBound(NamedTuple):
    low: int
    high: int
    classes: list[tuple[int, int]]  # Each weight, with the literals that have it.


class _Decomposition:
    """It branches on the variables from the end of their order."""

    def __init__(
        self, trace: _Trace, order: Sequence[int], clauses: Sequence[Clause], sums: Sequence[Bound]
    ) -> None:
        self._trace, self._work = trace, 0
        self._cache: dict[_Component, int] = {}
        literals = [literal for variable in order for literal in (variable, -variable)]
        self._places = {literal: place for place, literal in enumerate(literals)}
        self._nodes = [node_of(x) if abs(x) <= trace.counted else _ANY_MODEL for x in literals]
        self._even = (1 << len(literals)) // 0b11  # 0b0101...01: all the variables.
        # By literal: the literals that it implies, and the long clauses that it satisfies.
        self._implied, self._satisfied = [0] * len(literals), [0] * len(literals)
        # By variable: the variables that it shares a binary clause with, and its other constraints.
        self._neighbours, self._uses = [0] * len(literals), [0] * len(literals)
        # By constraint, other than the binary clauses: its literals, and its variables.
        self._literals: list[int] = []
        self._variables: list[int] = []
        self._sums: dict[int, _WeightedBound] = {}
        for clause in clauses:
            if len(clause) == 2:
                self._add_at_most_one([-literal for literal in clause])
            else:
                self._add_constraint(clause, is_clause=True)
        for bound in sums:
            self._add_sum(bound)
        self._sum_mask = sum([1 << number for number in self._sums])
        mask_bytes = (len(literals) + len(self._literals)) // 8
        self._key_bytes = _KEY_BYTES + mask_bytes + _KEY_BYTES_FOR_A_SUM * len(self._sums)

    def run(self, max_bytes: int) -> Steps[int | None]:
        """The node of the whole part. Generators on a stack take the place of recursion."""
        whole = self._even, (1 << len(self._literals)) - 1, ()
        stack = [self._decide(whole, 0)]
        node: int | None = None
        while stack:
            try:
                part, true = stack[-1].send(node)  # type: ignore[arg-type]
                stack.append(self._decide(part, true))
                node = None
            except StopIteration as end:
                stack.pop()
                node = end.value
            if self._work > STEP_WORK or not stack:
                yield self._work
                self._work = 0
                held = (len(self._cache) + _KEYS_IN_A_FRAME * len(stack)) * self._key_bytes
                if self._trace.bytes + held > max_bytes:
                    return None
        return node

    def _mask(self, literals: Sequence[int]) -> int:
        return sum([1 << self._places[literal] for literal in literals])

    def _variables_of(self, literals: int) -> int:
        return (literals | literals >> 1) & self._even

    def _add_at_most_one(self, literals: Sequence[int]) -> None:
        negations = self._mask([-literal for literal in literals])
        variables = self._variables_of(negations)
        for place in map(self._places.__getitem__, literals):
            self._implied[place] |= negations ^ (1 << (place ^ 1))
            self._neighbours[place & ~1] |= variables

    def _add_constraint(self, literals: Sequence[int], is_clause: bool) -> None:
        bit = 1 << len(self._literals)
        self._literals.append(self._mask(literals))
        self._variables.append(self._variables_of(self._literals[-1]))
        for place in map(self._places.__getitem__, literals):
            self._uses[place & ~1] |= bit
            if is_clause:
                self._satisfied[place] |= bit

    def _add_sum(self, bound: Bound) -> None:
        if is_at_most_one(bound):
            self._add_at_most_one(bound.literals)
            if bound.low:
                self._add_constraint(bound.literals, is_clause=True)
            return
        classes = defaultdict[int, int](int)
        for literal, weight in bound.terms:
            classes[weight] |= 1 << self._places[literal]
        self._sums[len(self._literals)] = _WeightedBound(
            bound.low, bound.high, list(classes.items())
        )
        self._add_constraint(bound.literals, is_clause=False)

    def _decide(
        self, component: _Component, before: int
    ) -> Generator[tuple[_Component, int], int, int]:
        """The node of a component, given the true literals. It asks for the nodes of its parts."""
        variables, constraints, _ = component
        place, branches = variables.bit_length() - 1, []  # The last variable in the order.
        for literal in (place + 1, place):  # False, and then true.
            if (outcome := self._propagate(literal, variables, constraints, before)) is None:
                continue
            free, still_open, true, trail = outcome
            nodes = list(map(self._nodes.__getitem__, trail))
            for part in self._split(free, still_open, true):
                if (node := self._cache.get(part)) is None:
                    node = yield part, true
                if node == _NO_MODEL:
                    break
                nodes.append(node)
            else:
                if self._nodes[place] == _ANY_MODEL:  # No counted variable is left.
                    return self._cache.setdefault(component, _ANY_MODEL)
                branches.append(tuple([node for node in nodes if node != _ANY_MODEL]))
        node = self._cache[component] = self._trace.add(branches) if branches else _NO_MODEL
        return node

    def _propagate(
        self, literal: int, free: int, constraints: int, true: int
    ) -> tuple[int, int, int, list[int]] | None:
        """The free variables, open constraints, true literals and new ones; None on a conflict."""
        implied, satisfied, uses = self._implied, self._satisfied, self._uses
        trail, pending = [], 1 << literal
        self._work += _DECISION_WORK
        while pending:
            touched = done = 0
            while pending:  # First the binary clauses, which are cheap.
                place = pending.bit_length() - 1
                true |= 1 << place
                pending = (pending | implied[place]) & ~true
                touched |= uses[place & ~1]
                done |= satisfied[place]
                trail.append(place)
            self._work += len(trail) // _LITERALS_IN_A_WORK
            if true & (true >> 1) & self._even:  # A literal and its negation.
                return None
            free &= ~(true | true >> 1)
            constraints &= ~done
            unassigned = free | free << 1
            for number in bits(touched & constraints):  # Then the long clauses and the sums.
                self._work += 1
                if number not in self._sums:
                    if not (rest := self._literals[number] & unassigned):
                        return None
                    if rest.bit_count() == 1:
                        pending |= rest
                    continue
                low, high, room = self._needs(number, unassigned, true)
                if low > high:
                    return None
                if not low and high == room:  # It holds, whatever is decided.
                    constraints ^= 1 << number
                pending |= self._forced(number, unassigned, high, room - low)
        return free, constraints, true, trail

    def _needs(self, number: int, unassigned: int, true: int) -> tuple[int, int, int]:
        """The least and the most that a sum's open terms may weigh, and what they weigh in all."""
        low, high, classes = self._sums[number]
        value = sum([weight * (literals & true).bit_count() for weight, literals in classes])
        room = sum([weight * (literals & unassigned).bit_count() for weight, literals in classes])
        self._work += _SUM_WORK + len(classes) // _WEIGHTS_IN_A_WORK
        return max(0, low - value), min(room, high - value), room

    def _forced(self, number: int, unassigned: int, most: int, spare: int) -> int:
        """A term is true if it weighs more than is to `spare`, and false if more than `most`."""
        forced = 0
        for weight, literals in self._sums[number].classes:
            if weight > spare:
                forced |= literals
            if weight > most:
                both_signs = 0b11 * self._variables_of(literals)
                forced |= both_signs ^ literals
        return forced & unassigned

    def _split(self, free: int, constraints: int, true: int) -> Iterator[_Component]:
        """Grow each component from its last variable, breadth first, until none is `free`.

        Most of the time goes here, so the loops over `bits` are written out.
        """
        neighbours, uses, scopes = self._neighbours, self._uses, self._variables
        unassigned = free | free << 1
        self._work += (free.bit_count() + constraints.bit_count()) // _MEMBERS_IN_A_WORK
        while free:
            free_before, open_before = free, constraints
            frontier = 1 << (free.bit_length() - 1)
            free ^= frontier
            while frontier and free:
                reached = met = 0  # Variables, and constraints.
                while frontier:
                    place = frontier.bit_length() - 1
                    frontier ^= 1 << place
                    reached |= neighbours[place]
                    met |= uses[place]
                met &= constraints
                constraints ^= met
                while met:
                    number = met.bit_length() - 1
                    met ^= 1 << number
                    reached |= scopes[number]
                frontier = reached & free
                free ^= frontier
            # Growth stops once no variable is left, and then all that remains is its own.
            own = open_before ^ constraints if free else open_before
            sums = own & self._sum_mask
            needs = sums and tuple([self._needs(n, unassigned, true) for n in bits(sums)])
            self._work += _COMPONENT_WORK
            yield free_before ^ free, own, needs
