"""The stated problem as linear inequalities, which every model satisfies."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from math import gcd

from incsat.core.constraints import Choice, Digit, Meaning, Terms, Threshold
from incsat.core.stated import StatedProblem
from incsat.deadline import Deadline, until
from incsat.relaxation.cliques import covering_cliques
from incsat.relaxation.program import Program, Row
from incsat.relaxation.tree import Tree

_IMPORT_WORK = 120_000  # Of HiGHS, in microseconds; always counted, so that runs repeat.
_ENTRY_WORK = 5
_MAX_ENTRIES = 1_000_000  # Beyond this, the simplex method takes much memory and seldom ends.


def setup_work(problem: StatedProblem) -> int | None:
    """About the work to make a `Relaxation`; None if the problem is too large for one."""
    entries = sum(len(block.clauses.flat) for block in problem.blocks())
    entries += sum(len(bound.literals) for bound in problem.bounds())
    entries += 5 * len(problem.meanings)
    return _IMPORT_WORK + _ENTRY_WORK * entries if entries <= _MAX_ENTRIES else None


def has_sums(problem: StatedProblem, assumptions: Iterable[int]) -> bool:
    """Whether the query says more than clauses do."""
    if any(problem.bounds()):
        return True
    meanings = problem.definitions(assumptions).values()
    return any(isinstance(meaning, Threshold) and meaning.k > 1 for meaning in meanings)


class Relaxation:
    """A program with a problem's constraints, and the definitions that they and a query use.

    Of a definition it has only the direction in use (Plaisted and Greenbaum). Lazy constraints,
    and whatever the time did not allow, are left out. So each point needs the solver's check.
    """

    def __init__(
        self, problem: StatedProblem, assumptions: Sequence[int], costs: Terms, deadline: Deadline
    ) -> None:
        self.version = problem.version
        rows = _Rows(deadline)
        rows.used.update(assumptions, [-literal for literal, _ in costs])
        rows.state(problem)
        meanings = problem.cone(rows.used)
        rows.define(meanings)
        self._heights: dict[int, int] = {}  # Of gates. A branch on a high one decides much.
        for gate, meaning in until(deadline, meanings.items()):
            below = [self._heights.get(abs(literal), 0) for literal in meaning.inputs]
            self._heights[abs(gate)] = 1 + max(below, default=0)
        self._used = rows.used
        self.program = Program(rows.finished(), costs, assumptions)
        self._variables = set(self.program.variables)
        self._meanings = problem.meanings

    def serves(self, problem: StatedProblem, assumptions: Iterable[int]) -> bool:
        """Whether it would be the same if it were made for this query."""
        gates = (x for x in assumptions if x in self._meanings or -x in self._meanings)
        return problem.version == self.version and self._used.issuperset(gates)

    def tree(self, assumptions: Iterable[int]) -> Tree:
        known = [literal for literal in assumptions if abs(literal) in self._variables]
        return Tree(self.program, known, self._heights)

    def binding(self, point: Iterable[int]) -> list[int]:
        """The literals of a point that a model must share with it to be as good."""
        return [x for x in point if x in self._used or abs(x) not in self._heights]

    def exclude(self, core: Sequence[int]) -> None:
        """Note that no model has all these literals, if the program knows them."""
        if self._variables.issuperset(map(abs, core)):
            self.program.add([([(-literal, 1) for literal in core], 1)])


def _negated(terms: Terms) -> Terms:
    return [(-literal, weight) for literal, weight in terms]


def _total(terms: Terms) -> int:
    return sum([weight for _, weight in terms])


class _Rows:
    def __init__(self, deadline: Deadline) -> None:
        self.used: set[int] = set()  # The literals whose truth helps some row.
        self._deadline = deadline
        self._rows: list[Row] = []
        self._pairs: list[tuple[int, int]] = []  # These exclude each other.
        self._groups: list[list[int]] = []  # And so do these, by a row.

    def state(self, problem: StatedProblem) -> None:
        for clause in until(self._deadline, problem.clauses()):
            self.used.update(clause)
            self._clause(clause)
        for bound in until(self._deadline, problem.bounds()):
            terms = bound.terms
            for side, least in ((terms, bound.low), (_negated(terms), _total(terms) - bound.high)):
                if least > 0:
                    self.used.update([literal for literal, _ in side])
                    self._row(side, least)

    def define(self, meanings: dict[int, Meaning]) -> None:
        """Add what the gates in use imply."""
        ladders: dict[tuple[int, int], tuple[Terms, list[tuple[int, int]]]] = {}
        digits: dict[int, tuple[Terms, dict[int, int]]] = {}
        for gate, meaning in until(self._deadline, reversed(meanings.items())):
            for sign in (1, -1):
                if sign * gate not in self.used:
                    continue
                if isinstance(meaning, Threshold):
                    key = id(meaning.terms), sign  # The bounds of one counter share their terms.
                    if key not in ladders:
                        ladders[key] = meaning.terms if sign > 0 else _negated(meaning.terms), []
                        self.used.update([literal for literal, _ in ladders[key][0]])
                    ladders[key][1].append((meaning.k, sign * gate))
                    continue
                self.used.update(meaning.inputs, [-literal for literal in meaning.inputs])
                if isinstance(meaning, Choice):
                    self._clause([-sign * gate, -meaning.condition, sign * meaning.then])
                    self._clause([-sign * gate, meaning.condition, sign * meaning.otherwise])
                elif isinstance(meaning, Digit):
                    digits.setdefault(id(meaning.terms), (meaning.terms, {}))[1][gate] = (
                        meaning.place
                    )
        for (_, sign), (terms, rungs) in until(self._deadline, ladders.items()):
            total = _total(terms)
            self._ladder(terms, sorted((k if sign > 0 else total - k + 1, g) for k, g in rungs))
        for terms, places in digits.values():
            self._digits(terms, [(gate, 1 << place) for gate, place in places.items()])

    def finished(self) -> list[Row]:
        """The rows, with clauses of two literals merged into the stronger "at most one"."""
        pairs, groups = until(self._deadline, self._pairs), until(self._deadline, self._groups)
        cliques = until(self._deadline, covering_cliques(pairs, groups))
        return self._rows + [([(-x, 1) for x in clique], len(clique) - 1) for clique in cliques]

    def _clause(self, clause: Sequence[int]) -> None:
        if len(clause) == 2 and abs(clause[0]) != abs(clause[1]):
            self._pairs.append((-clause[0], -clause[1]))
        else:
            self._rows.append(([(literal, 1) for literal in dict.fromkeys(clause)], 1))

    def _row(self, terms: Terms, least: int) -> None:
        """Add a row, tightened by saturation and division."""
        if least > 0:
            unit = gcd(*[min(weight, least) for _, weight in terms]) or 1
            terms, least = [(x, min(w, least) // unit) for x, w in terms], -(-least // unit)
            self._rows.append((terms, least))
            slack = _total(terms) - least
            if len(heavy := [-x for x, weight in terms if 2 * weight > slack]) > 1:
                self._groups.append(heavy)

    def _ladder(self, terms: Terms, rungs: list[tuple[int, int]]) -> None:
        """Each gate implies that the sum reaches its number, and the numbers rise."""
        if len(rungs) == 1:
            [(least, gate)], total = rungs, _total(terms)
            for literal in (needed := [x for x, weight in terms if total - weight < least]):
                self._clause([-gate, literal])
            if needed and len(needed) == len(terms):
                return
        for (_, weaker), (_, stronger) in pairwise(rungs):
            self._clause([-stronger, weaker])
        steps = [(-gate, k - below) for (below, _), (k, gate) in pairwise([(0, 0), *rungs])]
        self._row([*terms, *(step for step in steps if step[1] > 0)], rungs[-1][0])

    def _digits(self, terms: Terms, digits: Terms) -> None:
        """The sum is what these digits are worth, and at most what all the others could be."""
        total, shown = _total(terms), _total(digits)
        others = (1 << total.bit_length()) - 1 & ~shown
        self._row([*terms, *_negated(digits)], shown)
        self._row([*_negated(terms), *digits], total - others)
