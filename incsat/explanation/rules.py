"""Conflicts in the caller's words, and the cheapest way out of them."""

from collections.abc import Iterable, Mapping, Sequence

from attrs import field, frozen

from incsat.core.literals import as_integer
from incsat.core.results import MaybeNone, Model, Status
from incsat.core.stated import StatedProblem
from incsat.deadline import TimeLimit, as_deadline
from incsat.errors import UsageError
from incsat.explanation.literals import MANY, Literals
from incsat.explanation.switchboard import Switchboard
from incsat.modelling.counter import counter_of
from incsat.modelling.solver import Solver, engine_of
from incsat.optimisation.search import Search
from incsat.optimisation.strategies import optimising
from incsat.words import abridged, brief

_SHOWN_REASONS = 12


def listed(reasons: Sequence[str]) -> str:
    shown, hidden = "; ".join(reasons[:_SHOWN_REASONS]), len(reasons) - _SHOWN_REASONS
    return f"{shown}; and {hidden:,} more" if hidden > 0 else shown


@frozen(repr=False)
class Explanation:
    """If `status` is UNSAT, these `rules` and these `literals` of the assumptions conflict.

    If it is `complete`, they would not with any one of them left out.
    """

    status: Status
    rules: tuple[str, ...]
    literals: tuple[int, ...]
    complete: bool
    _names: tuple[str, ...] = field(eq=False)

    def __repr__(self) -> str:
        if self.status is not Status.UNSAT:
            return f"<Explanation: {self}>"
        quality = "minimal" if self.complete else "not proved minimal"
        conflict = f"rules [{abridged(self.rules)}], literals [{abridged(self.literals)}]"
        return f"<Explanation: {quality}, {conflict}>"

    def __str__(self) -> str:
        if self.status is Status.SAT:
            return "Nothing conflicts: there is a solution."
        if self.status is Status.UNKNOWN:
            return "Stopped before a solution was found or ruled out."
        if not self.rules and not self.literals:
            return "The constraints outside all rules conflict on their own."
        caveat = "" if self.complete else " Stopped early: fewer may do."
        return f"These cannot all hold: {listed(self.rules + self._names)}.{caveat}"


@frozen(repr=False)
class Repair:
    """If `status` is SAT, `model` keeps all rules but those `dropped`, at this `cost`.

    UNSAT means that dropping all that may go is not enough. It is truthy when there is a model.
    """

    status: Status
    dropped: tuple[str, ...]
    cost: int | MaybeNone
    optimal: bool
    model: Model | MaybeNone

    def __bool__(self) -> bool:
        return self.model is not None

    def __repr__(self) -> str:
        return f"<Repair: {self}>"

    def __str__(self) -> str:
        if self.status is Status.UNSAT:
            return "No repair exists (proved): what must stay conflicts."
        if self.status is Status.UNKNOWN:
            return "Stopped before a repair was found or ruled out."
        if not self.dropped:
            return "No rule needs to be dropped."
        proof = "proved cheapest" if self.optimal else "not proved cheapest"
        return f"Drop, at cost {brief(self.cost)} ({proof}): {listed(self.dropped)}."


def explain(
    solver: Solver, assumptions: Iterable[int] = (), time_limit: TimeLimit = None
) -> Explanation:
    """Why there is no model: a minimal set of rules and assumptions that conflict.

    Constraints outside all rules always hold, and are never named.
    """
    engine = engine_of(solver)
    board = Switchboard(engine, engine.check(assumptions), as_deadline(time_limit))
    if len(board.words) > MANY:
        engine.expect_short_calls()
    return explanation(solver, board, board.conflict([*board.assumed, *board.words]))


def explanation(solver: Solver, board: Switchboard, conflict: Literals) -> Explanation:
    selectors, literals = board.parted(conflict)
    rules, names = board.named(selectors), tuple(map(solver.name, literals))
    return Explanation(conflict.status, rules, tuple(literals), conflict.complete, names)


def repair(
    solver: Solver,
    costs: Mapping[str, int] | None = None,
    assumptions: Iterable[int] = (),
    time_limit: TimeLimit = None,
) -> Repair:
    """The cheapest rules to drop so that there is a model. The problem itself stays as it is.

    `costs` maps the rules that may go to their prices; by default all may, at 1 each.
    """
    engine, deadline = engine_of(solver), as_deadline(time_limit)
    assumed, rules = engine.check(assumptions), engine.stated().rules
    prices = dict.fromkeys(rules, 1) if costs is None else _checked(costs, rules)
    problem = engine.stated(selector for words, selector in rules.items() if words not in prices)
    # Every drop also costs a trifle, so that a free rule is not dropped for nothing.
    scale, trifle = (1, 0) if all(prices.values()) else (len(prices) + 1, 1)
    weights = [scale * price + trifle for price in prices.values()]
    loss = counter_of(engine, [-rules[words] for words in prices], weights)
    search = Search(engine, loss, -1, assumed, deadline, problem)
    search.run(optimising(search), None)
    best = search.outcome()
    if best.model is None:
        return Repair(best.status, (), None, False, None)
    off = {rules[words] for words in prices if not best.model[rules[words]]}
    if not best.optimal:  # It may have switched off rules that it keeps.
        off &= _rules_in_doubt(engine.stated(), best.model)
    dropped = tuple(words for words, selector in rules.items() if selector in off)
    return Repair(
        best.status, dropped, sum(map(prices.__getitem__, dropped)), best.optimal, best.model
    )


def _rules_in_doubt(problem: StatedProblem, model: Model) -> set[int]:
    """The selectors of the rules that the model breaks, or that have a function of the caller's."""
    holds, doubtful = model.__getitem__, set[int]()
    for block in (block for block in problem.blocks() if block.rules):
        is_kept = all(any(map(holds, clause)) for clause in block.clauses) and all(
            not constraint.is_black_box and constraint.holds(holds)
            for constraint in block.constraints
        )
        if not is_kept:
            doubtful.update(block.rules)
    return doubtful


def _checked(costs: Mapping[str, int], rules: Mapping[str, int]) -> dict[str, int]:
    if not isinstance(costs, Mapping):
        raise UsageError(
            "costs maps the words of rules to prices; pass literals as assumptions=..."
        )
    prices = {words: as_integer(price, "a weight") for words, price in costs.items()}
    for words, price in prices.items():
        if words not in rules:
            raise UsageError(f"there is no rule {words!r} among [{abridged(list(rules))}]")
        if price < 0:
            raise UsageError(f"the price of the rule {words!r} is 0 or more, not {price}")
    return prices
