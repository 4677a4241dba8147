"""The constraints of OPB and `p cnf+` files."""

import re
from collections.abc import Sequence

from attrs import field, frozen

from incsat.modelling.counter import Counter
from incsat.modelling.solver import Solver

Term = tuple[int, Sequence[int]]
"""A weight, which counts when all of the literals are true."""

# What each relation adds to its right-hand side, for the lowest and the highest sum allowed.
RELATIONS = {">=": (0, None), ">": (1, None), "<=": (None, 0), "<": (None, -1), "=": (0, 0)}
RELATIONS |= {"≥": RELATIONS[">="], "≤": RELATIONS["<="]}
_UNEQUAL = ("!=", "≠")  # The negation of an equation.
RELATIONS |= dict.fromkeys(_UNEQUAL, RELATIONS["="])
RELATION = re.compile("[<>!]=|[<>=≤≥≠]")


@frozen
class Linear:
    """The `terms` add up to at least `low` and at most `high`; None is no bound.

    If `negated`, they do not. An `indicator` is true exactly if all that holds, which it need not.
    """

    terms: Sequence[Term]
    low: int | None
    high: int | None
    negated: bool = field(default=False, kw_only=True)
    indicator: int | None = field(default=None, kw_only=True)

    @classmethod
    def of(cls, terms: Sequence[Term], relation: str, bound: int) -> "Linear":
        low, high = (None if shift is None else bound + shift for shift in RELATIONS[relation])
        return cls(terms, low, high, negated=relation in _UNEQUAL)

    def add_to(self, solver: Solver) -> None:
        literals = [solver.all_of(product) for _, product in self.terms]
        weights = [weight for weight, _ in self.terms]
        if self.negated or self.indicator:
            self._add_as_literal(solver, solver.counter(literals, weights))
            return
        if self.low is not None and self.low == self.high:
            solver.exactly(literals, self.low, weights=weights)
            return
        if self.low is not None:
            solver.at_least(literals, self.low, weights=weights)
        if self.high is not None:
            solver.at_most(literals, self.high, weights=weights)

    def _add_as_literal(self, solver: Solver, total: Counter) -> None:
        bounds = ((total.at_least, self.low), (total.at_most, self.high))
        within = solver.all_of([literal(bound) for literal, bound in bounds if bound is not None])
        holds = -within if self.negated else within
        if self.indicator:
            solver.add([-self.indicator, holds])
            solver.add([self.indicator, -holds])
        else:
            solver.add(holds)

    def as_clause(self) -> list[int] | None:
        """The clause that says the same, if there is one. Most constraints of real files have.

        The constraint is rewritten as positive weights that must reach `needed`. It is a clause
        if any one of them does. So x - y >= 0 becomes x + ~y >= 1, the clause of x and ~y.
        """
        if self.high is None and self.low is not None:
            sign, needed = 1, self.low
        elif self.low is None and self.high is not None:
            sign, needed = -1, -self.high
        else:
            return None
        clause = []
        for weight, product in self.terms:
            if len(product) != 1:
                return None
            if sign * weight < 0:
                needed += abs(weight)
            clause.append(product[0] if sign * weight > 0 else -product[0])
        lightest = min((abs(weight) for weight, _ in self.terms), default=0)
        return clause if 0 < needed <= lightest else None
