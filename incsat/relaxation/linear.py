"""The linear relaxation of a stated problem."""

from collections.abc import Iterable, Sequence

from incsat.core.constraints import Terms
from incsat.core.kinds.threshold import Threshold
from incsat.core.stated import StatedProblem
from incsat.costs import HIGHS_IMPORT_WORK
from incsat.deadline import Deadline, until
from incsat.relaxation.cuts import Separator
from incsat.relaxation.program import Program
from incsat.relaxation.rows import Rows
from incsat.relaxation.tree import Gains, Tree

_ENTRY_WORK = 5
_GATE_ENTRIES = 5  # In the rows of one definition, as a guess.
_MAX_ENTRIES = 1_000_000  # Beyond this, the simplex method takes much memory and seldom ends.


def setup_work(problem: StatedProblem, is_first: bool) -> int | None:
    """About the work to make a `Relaxation`; None if the problem is too large for one."""
    entries = sum(len(block.clauses.flat) for block in problem.blocks())
    entries += sum(len(terms) for terms, _, _ in problem.sums())
    entries += _GATE_ENTRIES * len(problem.meanings)
    if entries > _MAX_ENTRIES:
        return None
    return _ENTRY_WORK * entries + (HIGHS_IMPORT_WORK if is_first else 0)


def _strongest(problem: StatedProblem, assumptions: Iterable[int]) -> list[int]:
    """Of several bounds on one side of one sum, the tightest says all."""
    others, meanings = [], problem.meanings
    tightest: dict[tuple[int, int], tuple[int, int]] = {}
    for literal in assumptions:
        meaning = meanings.get(literal) or meanings.get(-literal)
        if isinstance(meaning, Threshold):
            side = 1 if literal in meanings else -1
            key, bound = (id(meaning.terms), side), (side * meaning.k, literal)
            tightest[key] = max(bound, tightest.get(key, bound))
        else:
            others.append(literal)
    return others + [literal for _, literal in tightest.values()]


class Relaxation:
    """A program with a problem's constraints, and the definitions that they and a query use.

    Of a definition it has only the direction in use (Plaisted and Greenbaum). Lazy constraints,
    and whatever the time did not allow, are left out. So each point needs the solver's check.
    """

    def __init__(
        self, problem: StatedProblem, assumptions: Sequence[int], costs: Terms, deadline: Deadline
    ) -> None:
        self.version = problem.version
        self.gains: Gains = {}
        """What its trees have learnt about branching."""
        rows, assumptions = Rows(deadline), _strongest(problem, assumptions)
        rows.used.update(assumptions, [-literal for literal, _ in costs])
        rows.state(problem)
        meanings = problem.cone(rows.used)
        rows.define(meanings)
        self._heights: dict[int, int] = {}  # Of gates. A branch on a high one decides much.
        for gate, meaning in until(deadline, meanings.items()):
            below = [self._heights.get(abs(literal), 0) for literal in meaning.inputs]
            self._heights[abs(gate)] = 1 + max(below, default=0)
        self._used, self._ladders = rows.used, rows.ladders
        finished = rows.finished()
        self.program = Program(finished, costs, [*assumptions, *rows.watched], deadline)
        self._separator = Separator(problem, finished, self.program.variables)
        self._variables = set(self.program.variables)
        self._meanings = problem.meanings

    def serves(self, problem: StatedProblem, assumptions: Iterable[int]) -> bool:
        """Whether it would be the same if it were made for this query."""
        needed = _strongest(problem, assumptions)
        gates = (x for x in needed if x in self._meanings or -x in self._meanings)
        return problem.version == self.version and self._used.issuperset(gates)

    def tree(self, assumptions: Iterable[int], is_lasting: bool = False) -> Tree:
        known = [literal for literal in assumptions if abs(literal) in self._variables]
        return Tree(
            self.program,
            self._separator,
            known,
            self._heights,
            self._ladders,
            self.gains,
            is_lasting,
        )

    def binding(self, point: Iterable[int]) -> list[int]:
        """The literals of a point that a model must share with it to be as good."""
        return [x for x in point if x in self._used or abs(x) not in self._heights]

    def exclude(self, core: Sequence[int]) -> None:
        """Note that no model has all these literals, if the program knows them."""
        if self._variables.issuperset(map(abs, core)):
            self.program.add([([(-literal, 1) for literal in core], 1)])
