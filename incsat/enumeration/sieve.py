"""Which models of an enumeration are new: those that lead their orbits, and were not blocked."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import compress

from incsat.core.engine import Engine
from incsat.core.results import Model, bits_of
from incsat.core.stated import StatedProblem
from incsat.core.store import ScopeSink
from incsat.deadline import Deadline, OutOfTime
from incsat.symmetry.breaking.leaders import Leaders
from incsat.symmetry.groups.group import Symmetry
from incsat.symmetry.verifying.audit import Audit
from incsat.symmetry.verifying.subgroup import Subgroup, subgroup_of


class Sieve:
    """An orbit's leader is its greatest model in `order`, by default that of `variables`.

    `group` is the part of the symmetry that keeps the assumptions, unless that is trivial. If the
    time runs out before that is known, the sieve is not `is_ready`, and must not be used.
    """

    def __init__(
        self,
        engine: Engine,
        problem: StatedProblem,
        variables: tuple[int, ...],
        symmetry: Symmetry | None,
        assumptions: list[int],
        deadline: Deadline,
        order: Sequence[int] | None = None,
    ) -> None:
        self._variables, self._deadline = variables, deadline
        self._negated = [-v for v in variables]
        self._if_false = _informative_when_false(problem, variables)
        self.group: Subgroup | None = None
        self.leaders: Leaders | None = None
        self._audit: Audit | None = None
        self.is_ready = symmetry is None
        if symmetry is not None:
            with suppress(OutOfTime):
                question = order or variables, symmetry, assumptions, deadline
                group = subgroup_of(engine, problem, *question)
                if group and group.order > 1:
                    self._audit = Audit(engine, problem, variables, group, deadline)
                    self.group = group
                self.is_ready = group is not None

    @property
    def verified(self) -> bool:
        """Whether the symmetry is proved to keep the problem, or there is none.

        With lazy constraints, that is known only after `check_skipped_models`.
        """
        return self.is_ready and (self._audit is None or self._audit.verified)

    def break_symmetry(self, sink: ScopeSink) -> None:
        """State lex-leader constraints, to which `orbit_size` adds. Calls need the sink."""
        if self.group:
            self.leaders = Leaders(self.group, self._variables, sink, self._deadline)

    def bits(self, model: Model) -> bytes:
        return bits_of(model, self._variables)

    def orbit_size(self, model: Model, bits: bytes, deadline: Deadline) -> int:
        """0 for a model that is no leader, which is then ruled out."""
        size = self.leaders.orbit_size(bits) if self.leaders else 1
        if size and self._audit:
            self._audit.check(model, deadline)
        return size

    def block(self, sink: ScopeSink, bits: bytes) -> None:
        some_true_fails = compress(self._negated, bits)
        some_false_holds = [v for position, v in self._if_false if not bits[position]]
        sink.add([*some_true_fails, *some_false_holds])

    def check_lazy_clauses(self, deadline: Deadline) -> None:
        """Call it before a part of the search counts as done."""
        if self._audit:
            self._audit.check_lazy_clauses(self.block, deadline)

    def check_skipped_models(self, deadline: Deadline) -> None:
        """Call it when all is done: a false symmetry can hide whole orbits."""
        if self._audit:
            with suppress(OutOfTime):
                self._audit.finish(self.block, deadline)


def _informative_when_false(
    problem: StatedProblem, variables: Sequence[int]
) -> list[tuple[int, int]]:
    """Skip the variables of an exactly-k group: the true ones already imply the rest."""
    projection, implied = set(variables), set[int]()
    for bound in problem.bounds():
        if bound.low == bound.high and projection.issuperset(bound.literals):
            implied.update(bound.literals)
    return [(i, v) for i, v in enumerate(variables) if v not in implied]
