"""The constraints of a problem once its variables are replaced, as clauses of normal forms.

A permutation keeps a problem if it turns each constraint into one that is stated. Swap a and b in
(a or c), (b or c), (a or d). The first two change places. The third becomes (b or d), which is
*unstated*: the solver must show that it follows, or the swap is no symmetry.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import count

from incsat.core.kinds.base import Gate, Kind
from incsat.core.stated import StatedProblem
from incsat.core.store import MAX_VARIABLES
from incsat.deadline import Deadline, timed
from incsat.encodings.circuit import FALSE, TRUE, Circuit, Sink
from incsat.symmetry.groups.permutations import closure
from incsat.symmetry.structure.forms import Forms, Substitution

Disjunction = frozenset[int]
"""What a clause says: the set of the forms of its literals."""


class Statement:
    """A problem and its assumptions as `clauses` alone, over `definitions` and free variables.

    The projection's variables are free, and so are the `helpers`. Constraints become
    definitions, whose numbers are no variables of the solver. Out of time, it raises `OutOfTime`.
    """

    def __init__(
        self,
        problem: StatedProblem,
        variables: Sequence[int],
        assumptions: Sequence[int],
        deadline: Deadline,
        also_defined: Iterable[int] = (),
    ) -> None:
        self._deadline = deadline
        self.clauses = [
            *timed(deadline, problem.clauses()),
            *([literal] for literal in assumptions),
        ]
        self.definitions: dict[int, Kind] = {}
        projection, unused = set(variables), count(MAX_VARIABLES + 1)

        def defined(meaning: Kind) -> int:
            self.definitions[literal := next(unused)] = meaning
            return literal

        used = {abs(literal) for literal in (*assumptions, *variables, *also_defined)}
        for literal, meaning in problem.definitions(used).items():
            if abs(literal) in projection:
                same = defined(meaning)
                self.clauses += [[-literal, same], [literal, -same]]
            else:
                self.definitions[literal] = meaning
        for constraint in timed(deadline, problem.constraints()):
            if not constraint.is_black_box:  # The audit watches those.
                self.clauses += constraint.in_gates(defined)
        used.update(abs(literal) for clause in timed(deadline, self.clauses) for literal in clause)
        used.update(abs(lit) for meaning in self.definitions.values() for lit in meaning.inputs)
        self.helpers = sorted(used.difference(projection, map(abs, self.definitions)))

    def under(
        self, forms: Forms, images: Mapping[int, int]
    ) -> tuple[Substitution, set[Disjunction]]:
        """The forms of its literals and its clauses, once some variables are replaced."""
        substitution = forms.under(images, timed(self._deadline, self.definitions.items()))
        return substitution, clauses_under(substitution, timed(self._deadline, self.clauses))


def clauses_under(forms: Substitution, clauses: Iterable[Sequence[int]]) -> set[Disjunction]:
    """Their images, without those that are plainly true."""
    images = {frozenset(map(forms.__getitem__, clause)) for clause in clauses}
    return {c - {FALSE} if FALSE in c else c for c in images if TRUE not in c}


def literals_of(own: Substitution, defined: Iterable[int]) -> dict[int, int]:
    """The solver's literal for each form that one of these literals has, in both signs."""
    literals = (sign * key for key in defined if abs(key) <= MAX_VARIABLES for sign in (1, -1))
    return {own[literal]: literal for literal in literals if abs(own[literal]) > TRUE}


class Images:
    """Compares a statement with its images, and writes the difference to a solver."""

    def __init__(self, statement: Statement, forms: Forms) -> None:
        self._statement, self._forms = statement, forms
        own, self._stated = statement.under(forms, {})
        self._literals = literals_of(own, statement.definitions)

    def unstated(self, images: Mapping[int, int]) -> set[Disjunction]:
        """The images of the constraints that are not constraints themselves."""
        _, moved = self._statement.under(self._forms, images)
        new = moved - self._stated
        return {clause for clause in new if clause.isdisjoint([-form for form in clause])}

    def writer(self, sink: Sink) -> FormWriter:
        return FormWriter(self._forms, self._literals, sink)


class FormWriter:
    """Gives forms literals: those that the solver has, or new ones that are defined in a sink."""

    def __init__(self, forms: Forms, literals: Mapping[int, int], sink: Sink) -> None:
        self._recipes, self._circuit = forms.recipes, Circuit(sink)
        self._literals = Substitution(literals)
        self._broken: dict[Disjunction, int] = {}

    def negation(self, clause: Disjunction) -> list[int]:
        """Literals that are all true just when the clause is false."""
        self._define(clause)
        return [-self._literals[form] for form in sorted(clause)]

    def breaking(self, clause: Disjunction) -> int:
        """A literal that implies that the clause is false."""
        if clause not in self._broken:
            self._broken[clause] = broken = self._circuit.sink.new_var()
            for literal in self.negation(clause):
                self._circuit.require(-broken, literal)
        return self._broken[clause]

    def _define(self, forms: Collection[int]) -> None:
        def lacking(forms: Iterable[int]) -> list[int]:
            new = (form for form in forms if abs(form) > TRUE and form not in self._literals)
            return [form if form in self._recipes else -form for form in new]

        needed = closure(lacking(forms), lambda form: lacking(self._recipes[form].inputs))
        for form in sorted(needed, key=abs):
            self._literals[form] = literal = self._encoded(self._recipes[form])
            self._literals[-form] = -literal

    def _encoded(self, recipe: Kind) -> int:
        if isinstance(recipe, Gate):
            return recipe.renamed(self._literals.__getitem__).encode(self._circuit)
        return self._circuit.sink.new_var()  # No literal says that a constraint fails.
