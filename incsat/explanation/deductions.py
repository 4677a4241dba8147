"""What is forced, one small step at a time: step-wise explanation (Bogaerts, Gamba and Guns).

Say that the rule "one" is `a or b`, the rule "two" is `b implies c`, and `not a` is assumed. Both
b and c are forced, but c needs both rules. So b comes first, by "one" and `not a`. It is then a
fact, and c follows by "two" and b.

Each step looks for a literal that the facts force with no rule, then with one, then with two that
are neighbours. Only a group of rules near a new fact is looked at again. If none gives anything,
every forced literal is refuted with the nearest rules first, and the smallest cores are shrunk.
"""

from collections import Counter as Tally, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, filterfalse
from math import comb
from typing import NamedTuple

from attrs import field, frozen

from incsat.core.literals import Projectable
from incsat.core.results import Model
from incsat.deadline import OutOfTime, TimeLimit, as_deadline
from incsat.enumeration.answers import Answers
from incsat.errors import UsageError
from incsat.explanation.literals import forced_literals
from incsat.explanation.nearness import Nearness
from incsat.explanation.rules import listed
from incsat.explanation.switchboard import Switchboard
from incsat.modelling.solver import Solver, engine_of

_FEW_PAIRS = 100  # Of neighbouring rules. So many are all tried.
_MOST_MEETINGS = 100_000  # Of two rules at a site. With more, the general search costs less.
_SHRUNK_CORES = 6  # In one general search. More find shorter reasons, and take longer.


@frozen(repr=False)
class Deduction:
    """The `rules` of these names, and the literals in `because`, force the `literal`.

    They would not with any one of them left out. Constraints outside all rules always hold.

    >>> s = Solver()
    >>> wet = s.new_var("wet")
    >>> with s.rule("it rains"):
    ...     s.add(wet)
    >>> step = next(deductions(s))
    >>> step.literal == wet, step.rules, step.because
    (True, ('it rains',), ())
    """

    literal: int
    rules: tuple[str, ...]
    because: tuple[int, ...]
    _names: tuple[str, ...] = field(eq=False)  # Of the literal, and then of `because`.

    def __repr__(self) -> str:
        return f"<Deduction: {self}>"

    def __str__(self) -> str:
        reasons = listed(self.rules + self._names[1:]) or "the constraints outside all rules"
        return f"{self._names[0]}, because of: {reasons}"


def deductions(
    solver: Solver,
    over: Iterable[int | Projectable] | None = None,
    assumptions: Iterable[int] = (),
    time_limit: TimeLimit = None,
) -> Answers[Deduction]:
    """Lazily yield each literal of the variables `over` that is forced and not assumed, with why.

    The simplest comes first: that with the fewest rules, and then with few other reasons, which
    are assumptions and earlier deductions. If there is no model, the first step raises.

    >>> from incsat import Solver
    >>> s = Solver()
    >>> is_ = s.new_map(["slippery", "wet", "raining"])
    >>> with s.rule("rain wets"):
    ...     s.add([-is_["raining"], is_["wet"]])
    >>> with s.rule("water is slippery"):
    ...     s.add([-is_["wet"], is_["slippery"]])
    >>> for step in deductions(s, assumptions=[is_["raining"]]):
    ...     print(step)
    wet, because of: rain wets; raining
    slippery, because of: water is slippery; wet
    """
    engine, deadline = engine_of(solver), as_deadline(time_limit)
    variables, assumed = engine.projection_in_time(over, deadline), engine.check(assumptions)
    board = Switchboard(engine, assumed, deadline)
    return Answers(board.whole, _deductions(solver, board, variables), deadline)


def _deductions(
    solver: Solver, board: Switchboard, variables: Sequence[int] | None
) -> Iterator[Deduction]:
    if variables is None:
        raise OutOfTime
    board.engine.expect_short_calls()
    model = board.settle([*board.assumed, *board.words]).model
    if model is None:
        raise UsageError("there is no model to make deductions about; explain(s, ...) says why")
    reasoner = _Reasoner(board, variables, model)
    while step := reasoner.step():
        names = tuple(map(solver.name, [step.literal, *step.facts]))
        yield Deduction(step.literal, board.named(step.rules), tuple(step.facts), names)


class _Reason(NamedTuple):
    """These rules and facts force the literal, though fewer may do."""

    literal: int
    rules: list[int]
    facts: list[int]

    @property
    def size(self) -> tuple[int, int]:
        return len(self.rules), len(self.facts)


class _Reasoner:
    def __init__(self, board: Switchboard, variables: Sequence[int], model: Model) -> None:
        self._board = board
        self._facts = list(dict.fromkeys(board.assumed))
        self._near = near = Nearness(board.whole, [*self._facts, *variables], board.deadline)
        assumed, true = set(self._facts), (v if model[v] else -v for v in variables)
        self._open = {literal: near.site(literal) for literal in true if literal not in assumed}
        """The literals that may yet be deduced, each with its site."""
        self._all_open_are_forced = False
        self._open_at: dict[int, list[int]] = defaultdict(list)
        for literal, site in self._open.items():
            self._open_at[site].append(literal)
        self._unknown_at = {site: len(literals) for site, literals in self._open_at.items()}
        self._closed = set(map(near.site, assumed)) - set(self._open_at)
        """The sites of which all is known."""
        self._reasons: dict[int, _Reason] = {}  # The simplest so far, for open literals.
        self._last_size = 0, 0
        # What is worth another look. Time is told by the number of facts.
        self._changed_parts = set(map(near.part, self._open))
        self._changed_at = dict.fromkeys(board.words, 0)
        self._looked_at: dict[tuple[int, ...], int] = {}
        self._escapes: dict[tuple[int, ...], list[set[int]]] = defaultdict(list)
        """By group of rules: the nearby literals that each of its models breaks.

        The rules force none of those, until one of them is learnt.
        """
        self._learnt: set[int] = set()

    def step(self) -> _Reason | None:
        """The next deduction, which is then a fact; None if nothing else is forced."""
        searches = self._try_no_rule, self._try_one_rule, self._try_two_rules, self._try_all_rules
        for rules, search in enumerate(searches):
            # The steps of one search are taken in a run, for as long as they get no harder.
            if self._has_reason(rules) and self._simplest().size <= self._last_size:
                break
            search()
            if self._has_reason(rules):
                break
        if not self._reasons:
            return None
        self._last_size = (simplest := self._simplest()).size
        reason = self._with_fewest_facts(self._with_fewest_rules(simplest))
        self._learn(reason.literal)
        return reason

    def _simplest(self) -> _Reason:
        return min(self._reasons.values(), key=lambda reason: reason.size)

    def _has_reason(self, most_rules: int) -> bool:
        return any(len(reason.rules) <= most_rules for reason in self._reasons.values())

    def _learn(self, literal: int) -> None:
        site = self._open.pop(literal)
        del self._reasons[literal]
        self._facts.append(literal)
        self._learnt.add(literal)
        self._unknown_at[site] -= 1
        if not self._unknown_at[site]:
            self._closed.add(site)
        self._changed_parts.add(self._near.part(literal))
        self._changed_at.update(dict.fromkeys(self._near.rules[site], len(self._facts)))

    # Searches, from the simplest.

    def _try_no_rule(self) -> None:
        parts, self._changed_parts = self._changed_parts, set()
        self._find_forced((), [x for x in self._open if self._near.part(x) in parts])

    def _try_one_rule(self) -> None:
        for rule in self._board.words:
            self._try_group((rule,))

    def _try_two_rules(self) -> None:
        self._keep_only_forced()
        meetings = [rules for site, rules in self._near.rules.items() if site not in self._closed]
        if not self._open or sum(comb(len(rules), 2) for rules in meetings) > _MOST_MEETINGS:
            return
        shared = Tally(pair for rules in meetings for pair in combinations(rules, 2))
        # Two rules that meet at one site seldom say more than each has said of it alone.
        pairs = [pair for pair, sites in shared.items() if sites > 1 or len(shared) <= _FEW_PAIRS]
        width = {rule: len(sites - self._closed) for rule, sites in self._near.sites.items()}
        for pair in sorted(pairs, key=lambda pair: width[pair[0]] + width[pair[1]]):
            if self._try_group(pair):
                return

    def _try_all_rules(self) -> None:
        cores = []
        for literal, site in self._open.items():
            if reason := self._refuted(literal, self._near.outward(site, self._closed)):
                cores.append(self._note(reason))
        for reason in sorted(cores, key=lambda reason: reason.size)[:_SHRUNK_CORES]:
            self._note(self._with_fewest_rules(reason))

    def _try_group(self, rules: tuple[int, ...]) -> bool:
        """Whether these rules force something near them that they did not at the last look."""
        if self._looked_at.get(rules, -1) >= max(map(self._changed_at.__getitem__, rules)):
            return False
        self._looked_at[rules] = len(self._facts)
        sites = set().union(*map(self._near.sites.__getitem__, rules))
        nearby = [x for site in sites for x in self._open_at.get(site, ()) if x in self._open]
        return self._find_forced(rules, nearby)

    def _keep_only_forced(self) -> None:
        if not self._all_open_are_forced:
            board, variables = self._board, list(map(abs, self._open))
            forced = forced_literals(
                board.engine, board.whole, variables, self._facts, board.deadline
            )
            if not forced.complete:
                raise OutOfTime
            self._open = {literal: self._open[literal] for literal in forced}
            self._all_open_are_forced = True

    # Questions to the solver.

    def _find_forced(self, rules: tuple[int, ...], nearby: list[int]) -> bool:
        """Note a reason for each literal that the rules and facts force; say if there is one."""
        board, is_found = self._board, False
        escapes = [broken for broken in self._escapes[rules] if broken.isdisjoint(self._learnt)]
        self._escapes[rules] = escapes if rules else []
        candidates = list(filterfalse(set().union(*escapes).__contains__, nearby))
        off = [-abs(x) for x in nearby]  # Else a cell keeps its last value, which tells nothing.
        while candidates:
            board.lean(off + [-literal for literal in candidates])  # A model then rules out many.
            literal = candidates.pop()
            result = board.settle([-literal, *rules, *self._facts[::-1]])
            if result.model:
                escapes.append(broken := set(filterfalse(result.model.__getitem__, nearby)))
                candidates = list(filterfalse(broken.__contains__, candidates))
            else:
                self._note(self._reason(literal, result.core))
                is_found = True
        return is_found

    def _refuted(self, literal: int, rules: list[int]) -> _Reason | None:
        """The solver takes up assumptions in order, so its core leans to the first rules."""
        core = self._board.settle([-literal, *self._facts[::-1], *rules]).core
        return None if core is None else self._reason(literal, core)

    def _reason(self, literal: int, core: Sequence[int]) -> _Reason:
        return _Reason(literal, *self._board.parted(x for x in core if x != -literal))

    def _note(self, reason: _Reason) -> _Reason:
        """Keep the simpler of this reason and the one before, and return that."""
        before = self._reasons.get(reason.literal)
        if before is None or reason.size < before.size:
            self._reasons[reason.literal] = reason
        return self._reasons[reason.literal]

    def _with_fewest_rules(self, reason: _Reason) -> _Reason:
        """Any fact may stand in for a rule."""
        if not reason.rules:
            return reason
        rules = self._board.needed(reason.rules, [-reason.literal, *self._facts[::-1]])
        if len(rules) == len(reason.rules):
            return reason
        return self._refuted(reason.literal, rules) or reason

    def _with_fewest_facts(self, reason: _Reason) -> _Reason:
        """The newest facts were tried first so far. The oldest may give a shorter reason."""
        board, held, facts = self._board, [-reason.literal, *reason.rules], reason.facts
        if len(facts) > 1:
            other = self._reason(reason.literal, board.settle([*held, *self._facts]).core)
            facts = min(facts, other.facts, key=len)
        needed = set(board.needed(facts, held)) if facts else set()
        return reason._replace(facts=[fact for fact in self._facts if fact in needed])
