"""A problem whose rules are switched on one by one, as assumptions."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from operator import neg

from attrs import evolve

from incsat.core.engine import Engine
from incsat.core.results import Result, Status
from incsat.deadline import Deadline, OutOfTime
from incsat.explanation.literals import MANY, Literals, minimal_conflict
from incsat.explanation.rotation import Rotation
from incsat.solving import decide, has_sums
from incsat.turns import is_favoured

_EASY_CONFLICTS = 2000  # Within these, the solver's own core is awaited, as it names few rules.


class Switchboard:
    """Solves under *members*: the selectors of rules, and literals such as the `assumed`.

    Constraints outside all rules always hold.
    """

    def __init__(self, engine: Engine, assumed: list[int], deadline: Deadline) -> None:
        self.engine, self.assumed, self.deadline = engine, assumed, deadline
        self.whole, self.unnamed = engine.stated(), engine.stated(rules=())
        self.words = {selector: words for words, selector in self.whole.rules.items()}

    def parted(self, members: Iterable[int]) -> tuple[list[int], list[int]]:
        """The selectors of rules, and the others."""
        listed, words = list(members), self.words
        return [x for x in listed if x in words], [x for x in listed if x not in words]

    def named(self, selectors: Iterable[int]) -> tuple[str, ...]:
        """The words of these rules, in the order in which they were stated."""
        chosen = set(selectors)
        return tuple(words for selector, words in self.words.items() if selector in chosen)

    def solve(self, members: list[int]) -> Result:
        engine, deadline = self.engine, self.deadline
        result = engine.solve(members, deadline, _EASY_CONFLICTS, self.unnamed)
        if result.status is not Status.UNKNOWN or deadline.expired:
            return result
        if not self._has_sums or not self._is_current:
            return engine.resume(members, deadline, None, self.unnamed)
        # Arithmetic sees only rules that are stated, and does not say which of them it used.
        selectors, others = self.parted(members)
        result = decide(engine, others, deadline, engine.stated(selectors))
        return result if result.core is None else evolve(result, core=(*result.core, *selectors))

    def settle(self, members: list[int]) -> Result:
        """Like `solve`, but a model or a core is certain: else it raises `OutOfTime`."""
        result = self.solve(members)
        if result.status is Status.UNKNOWN:
            raise OutOfTime
        return result

    def lean(self, literals: list[int]) -> None:
        """Let the next call try these first, and leave off the rules that it is not given."""
        backend = self.engine.backend
        if not backend.keeps_phases:  # Else it would take a reload to be rid of them.
            backend.set_phases([*literals, *map(neg, self.words)])

    def conflict(self, members: list[int]) -> Literals:
        """A minimal conflict among the members, if they have one and there is time."""
        return minimal_conflict(self.solve, members, self._rotation)

    def needed(self, members: list[int], held: Sequence[int]) -> list[int]:
        """A minimal part of the members that conflicts with the `held`. The last go first."""

        def solve(part: list[int]) -> Result:
            result = self.settle([*held, *part])
            if result.core is None:
                return result
            return evolve(result, core=tuple(filter(set(result.core).__contains__, part)))

        return list(minimal_conflict(solve, members))

    @cached_property
    def _has_sums(self) -> bool:
        return has_sums(self.whole, self.assumed)

    @property
    def _is_current(self) -> bool:
        """Whether a new view would be of this problem. Between an iterator's steps it may not."""
        return self.engine.stated().version == self.whole.version

    def _rotation(self, core: list[int]) -> Rotation | None:
        is_worthwhile = len(core) > MANY or is_favoured("rotation")
        if not is_worthwhile or not self._is_current:
            return None
        selectors, others = self.parted(core)
        view = self.engine.stated(selectors)
        return None if view.has_lazy else Rotation(view, others)
