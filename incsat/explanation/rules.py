"""Conflicts in the caller's words."""

from collections.abc import Iterable, Sequence

from attrs import field, frozen

from incsat.core.legend import NUMBERS, Legend
from incsat.core.results import Status
from incsat.deadline import TimeLimit, as_deadline
from incsat.explanation.literals import MANY, Literals
from incsat.explanation.switchboard import Switchboard
from incsat.modelling.solver import Solver, engine_of
from incsat.words import abridged

_SHOWN_REASONS = 12


def listed(reasons: Sequence[str]) -> str:
    shown, hidden = "; ".join(reasons[:_SHOWN_REASONS]), len(reasons) - _SHOWN_REASONS
    return f"{shown}; and {hidden:,} more" if hidden > 0 else shown


@frozen(repr=False)
class Explanation:
    """If `status` is UNSAT, these `rules` and these `literals` of the assumptions conflict.

    If it is `complete`, they would not with any one of them left out.

    >>> s = Solver()
    >>> wet = s.new_var("wet")
    >>> with s.rule("it rains"):
    ...     s.add(wet)
    >>> why = explain(s, [-wet])
    >>> why.rules, why.literals == (-wet,), why.complete
    (('it rains',), True, True)
    """

    status: Status
    rules: tuple[str, ...]
    literals: tuple[int, ...]
    complete: bool
    _names: tuple[str, ...] = field(eq=False)
    _legend: Legend = field(default=NUMBERS, eq=False)

    def __repr__(self) -> str:
        if self.status is not Status.UNSAT:
            return f"<Explanation: {self}>"
        quality = "minimal" if self.complete else "not proved minimal"
        literals = self._legend.literals(self.literals)
        return f"<Explanation: {quality}, rules [{abridged(self.rules)}], literals [{literals}]>"

    def __str__(self) -> str:
        if self.status is Status.SAT:
            return "Nothing conflicts: there is a solution."
        if self.status is Status.UNKNOWN:
            return "Stopped before a solution was found or ruled out."
        if not self.rules and not self.literals:
            return "The constraints outside all rules conflict on their own."
        caveat = "" if self.complete else " Stopped early: fewer may do."
        return f"These cannot all hold: {listed(self.rules + self._names)}.{caveat}"


def explain(
    solver: Solver, assumptions: Iterable[int] = (), time_limit: TimeLimit = None
) -> Explanation:
    """Why there is no model: a minimal set of rules and assumptions that conflict.

    Constraints outside all rules always hold, and are never named.

    >>> from incsat import Solver
    >>> s = Solver()
    >>> day = s.new_map(["rain", "picnic"])
    >>> with s.rule("no picnic in the rain"):
    ...     s.add([-day["rain"], -day["picnic"]])
    >>> print(explain(s, day))
    These cannot all hold: no picnic in the rain; rain; picnic.
    """
    engine = engine_of(solver)
    board = Switchboard(engine, engine.check(assumptions), as_deadline(time_limit))
    if len(board.words) > MANY:
        engine.expect_short_calls()
    return explanation(solver, board, board.conflict([*board.assumed, *board.words]))


def explanation(solver: Solver, board: Switchboard, conflict: Literals) -> Explanation:
    selectors, literals = board.parted(conflict)
    rules, names = board.named(selectors), tuple(map(solver.name, literals))
    legend = engine_of(solver).legend
    return Explanation(conflict.status, rules, tuple(literals), conflict.complete, names, legend)
