"""A question as clauses and sums alone, which is what the counters read.

Gates become constraints that fix their outputs, so no circuit hides a sum.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import combinations, count

from incsat.core.constraints import Choice, Digit, Meaning, Terms, Threshold, has_opaque
from incsat.core.stated import StatedProblem
from incsat.core.store import MAX_VARIABLES
from incsat.deadline import Deadline, timed
from incsat.diagrams.simplify import Simplifier, System
from incsat.encodings.circuit import TRUE, parity_clauses

_SHORT_XOR = 4  # Up to so many inputs, it is written as clauses.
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
    if has_opaque(problem.definitions(asked)):
        translation.clauses = problem.cnf(asked).clauses  # Only its clauses say what it means.
    else:
        translation.state(asked)
    counted = dict.fromkeys(variables)
    for gate, inputs in translation.gates:  # One that the others decide adds no model.
        if all(abs(literal) in counted for literal in inputs):
            counted[gate] = None

    simplifier = Simplifier(list(counted), deadline)
    for variable, image in [*element.items(), *((literal, TRUE) for literal in assumptions)]:
        simplifier.equate(variable, image)
    return simplifier.system(translation.clauses, translation.sums)


class _Translation:
    def __init__(self, problem: StatedProblem, deadline: Deadline) -> None:
        self._problem, self._deadline = problem, deadline
        self.clauses: list[list[int]] = []
        self.sums: list[tuple[Terms, int, int]] = []  # Here a weight may be negative.
        self.gates: list[tuple[int, Sequence[int]]] = []  # With their inputs, which come first.
        self._used: set[int] = set()
        self._digits: dict[tuple[tuple[int, int], ...], dict[int, int]] = defaultdict(dict)
        self._unused = count(MAX_VARIABLES + 1)

    def state(self, asked: Sequence[int]) -> None:
        problem = self._problem
        self.clauses += timed(self._deadline, problem.clauses())
        self._used.update(map(abs, asked), (abs(x) for clause in self.clauses for x in clause))
        for bound in timed(self._deadline, problem.bounds()):
            self.sums.append((self._flat(bound.terms), bound.low, bound.high))
        for literal, meaning in timed(self._deadline, reversed(problem.definitions(asked).items())):
            if abs(literal) in self._used:
                self.gates.append((abs(literal), self._define(literal, meaning)))
        self.gates.reverse()
        for terms, digits in self._digits.items():
            self._spell(terms, digits)

    def _define(self, gate: int, meaning: Meaning) -> Sequence[int]:
        """State what a gate means, and return the literals that this rests on."""
        inputs = meaning.inputs
        if isinstance(meaning, Choice):
            condition, then, otherwise = inputs
            for sign in (1, -1):
                self.clauses.append([sign * gate, -condition, -sign * then])
                self.clauses.append([sign * gate, condition, -sign * otherwise])
        elif isinstance(meaning, Threshold) and meaning.k == 1:
            self.clauses += [[-gate, *inputs], *([gate, -literal] for literal in inputs)]
        elif isinstance(meaning, Threshold):
            terms, k = self._flat(meaning.terms), meaning.k
            most = sum(weight for _, weight in meaning.terms)
            reach = sum(abs(weight) for _, weight in terms) + most
            self.sums.append(([*terms, (-gate, k)], k, reach))
            self.sums.append(([*terms, (-gate, most - k + 1)], -reach, most))
            return [literal for literal, _ in terms if literal != TRUE]
        elif isinstance(meaning, Digit) and not meaning.place and len(inputs) <= _SHORT_XOR:
            odd = [literal for literal, weight in meaning.terms if weight % 2]
            self.clauses += map(list, parity_clauses(gate, odd))
        elif isinstance(meaning, Digit):
            known = self._digits[tuple(meaning.terms)].setdefault(meaning.place, gate)
            self.clauses += [[-gate, known], [gate, -known]]
        self._used.update(map(abs, inputs))
        return inputs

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
        self._used.update(abs(literal) for literal, _ in flat)
        return flat

    def _exclusive_inputs(self, gate: int) -> Sequence[int]:
        meaning = self._problem.meanings.get(gate)
        if not isinstance(meaning, Threshold) or meaning.k != 1:
            return ()
        inputs = meaning.inputs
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
