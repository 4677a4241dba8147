"""A second solver for a query on differences, with the integers in the order encoding.

Wide integers are stated in binary, which is small but hardly propagates. Once a query confines them
to narrow ranges, a literal for each `x >= k` is affordable. The twin holds only what follows from
the query, and the problem's own solver checks its models.

In this encoding (Crawford and Baker; Tamura and others), `y >= x + 2` is one clause for each k:
`x >= k` implies `y >= k + 2`. So unit propagation alone carries a bound along a chain of tasks.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import chain
from math import inf

from incsat.backend import QUICK_BACKEND, open_backend
from incsat.core.engine import Engine
from incsat.core.integers import Affine, Integer
from incsat.core.results import Result, Status
from incsat.core.stated import StatedProblem
from incsat.costs import search_work
from incsat.deadline import Deadline
from incsat.encodings import order
from incsat.encodings.cardinality import weighted_between
from incsat.encodings.circuit import Circuit
from incsat.relaxation.differences import Survey
from incsat.turns import Steps

MAX_CLAUSES = 2_000_000
ORDER_SHARE = 16  # The order encoding gives up at once where it is not by far the best.
_SLICE_CONFLICTS = 2000
_SLICE_CLAUSES = 5000


def deciding_in_order(
    engine: Engine, assumptions: list[int], deadline: Deadline, problem: StatedProblem
) -> Steps[Result | None]:
    survey = Survey(problem, assumptions)
    if not survey.is_promising or survey.size(assumptions) > MAX_CLAUSES:
        return None
    with closing(Twin(engine, survey, assumptions, deadline)) as twin:
        return (yield from twin.solve([]))


class Twin:
    """It is a sink. A literal of the problem is defined when first used, in that direction only."""

    def __init__(
        self, engine: Engine, survey: Survey, assumptions: list[int], deadline: Deadline
    ) -> None:
        self._engine, self._assumptions, self._deadline = engine, assumptions, deadline
        self._problem, self._inequalities = survey.problem, survey.inequalities
        self._backend, self._circuit = open_backend(QUICK_BACKEND, 0), Circuit(self)
        self._variables = self._work = 0
        self._own: dict[int, int] = defaultdict(self.new_var)  # By the problem's variable.
        self._used: set[int] = set()
        self._undefined: list[int] = []
        self._ladders: dict[Integer, order.Ladder] = {}
        self._stating = self._state(survey)

    def close(self) -> None:
        self._backend.close()

    def new_var(self) -> int:
        self._variables += 1
        return self._variables

    def add(self, clause: Sequence[int]) -> None:
        self._backend.add(clause)

    def require(self, clause: Sequence[int]) -> None:
        """Add a clause of the problem's literals."""
        self.add(list(map(self._use, clause)))

    def solve(self, literals: list[int], conflicts: float = inf) -> Steps[Result]:
        """With further assumptions. A core holds all the assumptions."""
        assumed, everything = list(map(self._use, literals)), [*self._assumptions, *literals]
        while conflicts > 0 and not self._deadline.expired:
            due = self._backend.clauses + _SLICE_CLAUSES
            for _ in chain(self._stating, self._defining()):
                if self._backend.clauses > due:
                    due = self._backend.clauses + _SLICE_CLAUSES
                    yield self._spent()
            verdict, answer = self._backend.solve(assumed, self._deadline, _SLICE_CONFLICTS)
            conflicts -= _SLICE_CONFLICTS
            yield self._spent()
            if verdict is False:
                return Result(Status.UNSAT, None, tuple(dict.fromkeys(everything)))
            if verdict:
                model = everything + self._values(set(answer))
                checked = self._engine.resume(model, self._deadline, None, self._problem)
                if checked.core is None:
                    return checked
                self.require([-literal for literal in checked.core])  # As of a lazy constraint.
        return Result(Status.UNKNOWN)

    def _spent(self) -> int:
        backend, effort, before = self._backend, self._backend.effort(), self._work
        searching = search_work(backend.conflict_work, effort["conflicts"], effort["propagations"])
        self._work = backend.clauses + searching
        return 1 + self._work - before

    def _state(self, survey: Survey) -> Iterator[None]:
        if (ranges := survey.ranges(self._assumptions)) is None:
            self.add([])
            return
        self.add([true := self.new_var()])
        for integer, values in ranges.items():
            self._ladders[integer] = order.Ladder(self, values, true)
            yield
        for clause in chain(([literal] for literal in self._assumptions), survey.clauses):
            self.require(clause)
            yield
        spans = {(*x.code, 0, x.span) for x in ranges}  # The ladders imply these.
        for terms, low, high in survey.sums:
            if (*terms, low, high) not in spans:
                own = [(self._equal(literal), weight) for literal, weight in terms]
                weighted_between(self, own, low, high, "auto")
                yield
        for operands in survey.all_different:
            sums = [(self._multiples(operand), operand.constant) for operand in operands]
            for clauses in order.all_different(self, sums):
                self._backend.add_all(clauses)
                yield

    def _multiples(self, total: Affine) -> list[order.Multiple]:
        return [(self._ladders[integer], factor) for integer, factor in total.factors]

    def _use(self, literal: int) -> int:
        """The twin's literal, which will imply what the problem's means."""
        if literal not in self._used:
            self._used.add(literal)
            self._undefined.append(literal)
        return self._own[literal] if literal > 0 else -self._own[-literal]

    def _equal(self, literal: int) -> int:
        self._use(-literal)
        return self._use(literal)

    def _defining(self) -> Iterator[None]:
        while self._undefined:
            self._define(self._undefined.pop())
            yield

    def _define(self, literal: int) -> None:
        own, circuit, meanings = self._use(literal), self._circuit, self._problem.meanings
        sign = 1 if literal in meanings else -1
        said, meaning = self._inequalities[literal], meanings.get(sign * literal)
        integer = self._problem.coding.get(abs(literal))
        if said and len(said.factors) in (1, 2) and all(x in self._ladders for x in said.integers):
            self._backend.add_all(order.at_least(own, self._multiples(said), -said.constant))
        elif integer in self._ladders:
            for value, has_it in self._ladders[integer].equalities.items():
                if literal not in integer.spelling(value):
                    circuit.require(-own, -has_it)
        elif meaning and (disjuncts := meaning.disjuncts) is not None:
            for clause in [disjuncts] if sign > 0 else [[-x] for x in disjuncts]:
                self.add([-own, *map(self._use, clause)])
        elif meaning:
            circuit.require(-own, sign * meaning.renamed(self._equal).encode(circuit))

    def _values(self, true: set[int]) -> list[int]:
        """The caller's variables in a model of the twin."""
        literals: list[int] = []
        for integer, ladder in self._ladders.items():
            literals += integer.spelling(ladder.value(true))
        spelt, own = set(map(abs, literals)), self._own
        others = (v for v in self._problem.variables if v in own and v not in spelt)
        return literals + [v if own[v] in true else -v for v in others]
