"""A question as clauses, sums and fields alone, which is what the counters read.

Each kind of constraint and gate translates itself. Gates become constraints that fix their
outputs, so no circuit hides a sum.

Say that `g` is the literal of `counter([a, b, c]).at_least(2)`. The solver has a totalizer for it,
with variables of its own. The counters get none of those, but sums over a, b, c and g alone. A gate
that nothing uses is left out, since it has one value in each model.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import combinations, count, pairwise

from incsat.core.constraints import Terms
from incsat.core.fields.base import Field
from incsat.core.kinds.base import Compound, Gate, all_functions
from incsat.core.stated import StatedProblem
from incsat.core.store import MAX_VARIABLES
from incsat.deadline import Deadline, timed
from incsat.diagrams.simplify import Simplifier, System
from incsat.encodings.circuit import TRUE

_MAX_INLINED = 100  # Inputs of a disjunction. Each pair of them is looked at.


def system_of(
    problem: StatedProblem,
    variables: Sequence[int],
    assumptions: Sequence[int],
    element: Mapping[int, int],
    deadline: Deadline,
) -> System:
    """Its models match those of the problem, on these variables, that the element fixes."""
    translation = _Translation(problem, deadline)
    asked = [*variables, *assumptions]
    if not all_functions(problem.definitions(asked)):
        translation.clauses += problem.cnf(asked).clauses  # Only those say what a leader is.
    else:
        translation.state(asked)
    counted = dict.fromkeys(variables)
    for gate, inputs in translation.gates:  # One that the others decide adds no model.
        if all(abs(literal) in counted for literal in inputs):
            counted[gate] = None

    simplifier = Simplifier(list(counted), deadline)
    for variable, image in [*element.items(), *((literal, TRUE) for literal in assumptions)]:
        simplifier.equate(variable, image)
    return simplifier.system(translation.clauses, translation.sums, translation.fields)


class _Translation:
    def __init__(self, problem: StatedProblem, deadline: Deadline) -> None:
        self._problem, self._deadline = problem, deadline
        self.clauses: list[Sequence[int]] = []
        self.sums: list[tuple[Terms, int, int]] = []  # Here a weight may be negative.
        self.fields: list[Field] = []
        self.gates: list[tuple[int, Sequence[int]]] = []  # With their inputs, which come first.
        self._spoken: set[int] = set()  # The variables of what is being translated.
        self._digits: dict[tuple[tuple[int, int], ...], dict[int, int]] = defaultdict(dict)
        self._rungs: dict[tuple[tuple[int, int], ...], dict[int, int]] = defaultdict(dict)
        self._unused = count(MAX_VARIABLES + 1)

    def state(self, asked: Sequence[int]) -> None:
        clauses, constraints, compounds = self._problem.folded(Compound)  # type: ignore[type-abstract]
        for clause in timed(self._deadline, clauses):
            self.add(clause)
        for constraint in timed(self._deadline, constraints):
            constraint.translate(self)
        for compound in timed(self._deadline, compounds):
            compound.translate(self)
        self._define(self._problem.definitions(asked), self._spoken.union(map(abs, asked)))
        for terms, digits in self._digits.items():
            self._spell(terms, digits)
        for terms, rungs in timed(self._deadline, self._rungs.items()):
            self._ladder(terms, rungs)

    def new_var(self) -> int:
        return next(self._unused)

    def add(self, clause: Sequence[int]) -> None:
        self.clauses.append(clause)
        self._spoken.update(map(abs, clause))

    def between(self, terms: Terms, low: int, high: int) -> None:
        flat = self._flat(terms)
        self._spoken.update([abs(literal) for literal, _ in flat])
        # The flat sum seems to range further, so a limit that says nothing must move out too.
        total, reach = sum([w for _, w in terms]), sum([abs(w) for _, w in flat])
        low, high = low if low > 0 else -reach, high if high < total else reach
        self.sums.append((flat, low, high))

    def track(self, field: Field) -> None:
        self.fields.append(field)
        self._spoken.update(map(abs, field.literals))

    def digit(self, output: int, terms: Terms, place: int) -> None:
        if (known := self._digits[tuple(terms)].setdefault(place, output)) != output:
            self.clauses += [[-output, known], [output, -known]]
        self._spoken.update([abs(literal) for literal, _ in terms])

    def threshold(self, output: int, terms: Terms, k: int) -> None:
        if (known := self._rungs[tuple(terms)].setdefault(k, output)) != output:
            self.clauses += [[-output, known], [output, -known]]
        self._spoken.update([abs(literal) for literal, _ in self._flat(terms)])

    def _ladder(self, terms: Terms, rungs: Mapping[int, int]) -> None:
        """State all the bounds on one sum as two sums, however many they are.

        A false rung makes up for its step from the one below, so the sum reaches the last true
        rung. It takes up the room to the one above, so the sum stays under the first false rung.
        """
        total, ks = sum([weight for _, weight in terms]), sorted(rungs)
        self.clauses += [[-rungs[high], rungs[low]] for low, high in pairwise(ks)]
        below = [(-rungs[k], k - before) for before, k in pairwise([0, *ks])]
        above = [(-rungs[k], after - k) for k, after in pairwise([*ks, total + 1])]
        self.between([*terms, *below], ks[-1], total + ks[-1])
        self.between([*terms, *above], 0, total)

    def _define(self, definitions: dict[int, Gate], used: set[int]) -> None:
        """Translate the gates that are in use, and then those that they rest on."""
        for literal, gate in timed(self._deadline, reversed(definitions.items())):
            if abs(literal) in used:
                self._spoken = set()
                gate.translate(literal, self)
                inputs = [v for v in self._spoken if v != abs(literal) and v <= MAX_VARIABLES]
                self.gates.append((abs(literal), inputs))
                used.update(inputs)
        self.gates.reverse()

    def _spell(self, terms: Terms, digits: Mapping[int, int]) -> None:
        """State that a sum equals its binary digits, of which these are in use."""
        places = max(sum(weight for _, weight in terms).bit_length(), max(digits) + 1)
        spelt = []
        for place in range(places):
            if (digit := digits.get(place)) is None:
                self.gates.append((digit := next(self._unused), [x for x, _ in terms]))
            spelt.append((digit, -(1 << place)))
        self.sums.append(([*terms, *spelt], 0, 0))

    def _flat(self, terms: Terms) -> Terms:
        """The same sum, with each disjunction of exclusive literals as the sum of those."""
        flat: list[tuple[int, int]] = []
        for literal, weight in terms:
            if members := self._exclusive_inputs(literal):
                flat += [(member, weight) for member in members]
            elif members := self._exclusive_inputs(-literal):
                flat += [(TRUE, weight), *((member, -weight) for member in members)]
            else:
                flat.append((literal, weight))
        return flat

    def _exclusive_inputs(self, gate: int) -> Sequence[int]:
        meaning = self._problem.meanings.get(gate)
        if meaning is None or (inputs := meaning.disjuncts) is None:
            return ()
        is_plain = len(set(inputs)) == len(inputs) <= _MAX_INLINED
        pairs = combinations(map(self._groups.__getitem__, inputs), 2)
        return inputs if is_plain and all(not a.isdisjoint(b) for a, b in pairs) else ()

    @cached_property
    def _groups(self) -> Mapping[int, set[int]]:
        """For a literal, the numbers of the stated groups that it is in. At most one is true.

        None holds a gate, since `_flat` might then rewrite the group by itself.
        """
        numbers = defaultdict(set)
        for number, group in enumerate(timed(self._deadline, self._problem.exclusive_groups())):
            for literal in group:
                numbers[literal].add(number)
        return numbers
