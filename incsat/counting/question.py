"""What every question about all solutions starts from, and the contest that answers it.

The symmetry is proved once. Then *listing*, which visits one model of each orbit, races
*compiling*, which counts the models that each conjugacy class fixes. Listing wins where the models
are few, as for 10 queens. Compiling wins where they are countless, as for 10 kings.
"""

from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from typing import Self, TypeVar

from incsat.core.engine import Engine
from incsat.core.kinds.base import all_functions
from incsat.counting.burnside import BurnsideSum
from incsat.counting.listing import Listing
from incsat.deadline import Deadline, OutOfTime
from incsat.diagrams.compiler import Compiler
from incsat.diagrams.contest import Contest
from incsat.diagrams.resources import Spread
from incsat.enumeration.enumerator import Enumerator
from incsat.errors import warn
from incsat.log import debug
from incsat.symmetry.breaking.ordering import leader_order
from incsat.symmetry.groups.group import Symmetry
from incsat.turns import Method, Steps, finish

T = TypeVar("T")

_LOG_WORK = 5_000_000


class Question:
    """Models on `variables` under `assumptions`, in the orbits of what keeps those."""

    def __init__(
        self,
        engine: Engine,
        variables: tuple[int, ...],
        symmetry: Symmetry | None,
        assumptions: list[int],
        deadline: Deadline,
        spread: Spread | None = None,
    ) -> None:
        self.engine, self.problem, self.deadline = engine, engine.stated(), deadline
        self.variables, self.assumptions = variables, assumptions
        self._version = self.problem.version
        self._warn_if_broken()
        order = leader_order(self.problem, variables, symmetry, deadline)
        self._enumerator = Enumerator(engine, variables, symmetry, assumptions, deadline, order)
        self.listing = Listing(engine, self._enumerator)
        self.compiler = Compiler(engine, variables, assumptions, deadline, spread or Spread())
        self.burnside = BurnsideSum(self._enumerator.group, deadline)
        self._compiler_leads: Callable[[], bool] = lambda: False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._enumerator.close()

    @property
    def verified(self) -> bool:
        return self._enumerator.verified

    @property
    def can_compile(self) -> bool:
        return self.verified and not self.problem.has_functions

    @property
    def progress(self) -> float | None:
        """How much of a sweep is done, if one leads."""
        return self.compiler.progress if self._compiler_leads() else None

    def check_skipped_models(self) -> None:
        """After others have listed all the orbits."""
        self._enumerator.check_skipped_models()

    def answer(
        self,
        compiled: Steps[T | None] | None,
        listed: Steps[T | None] | None,
        listing_left: Callable[[int], float] | None = None,
        others: Iterable[Method[T]] = (),
        between: Callable[[int], object] = lambda spent: None,
        listing_delay: int = 0,
    ) -> T | None:
        """The first answer, if one comes in time. After each step it calls `between`."""
        contest = Contest[T](self.deadline)
        if compiled and self.can_compile:
            compiled = self.while_unchanged(compiled)
            own = contest.enter("compiling", compiled, self._compiling_left)
            self._compiler_leads = lambda: contest.leads(own)
        if listed:
            contest.enter("listing", listed, listing_left or self.listing.remaining, listing_delay)
        if not self.can_compile:
            cause = "a lazy constraint" if self.verified else "an unproved symmetry"
            debug("listing alone", cause=cause)
        logged = 0

        def after_each(spent: int) -> None:
            nonlocal logged
            if spent // _LOG_WORK > logged:
                logged = spent // _LOG_WORK
                swept = {"swept": f"{self.progress:.1%}"} if self.progress else {}
                debug("counting", listed=self.listing.distinct, **swept)
            between(spent)

        with suppress(OutOfTime):
            return finish(contest.steps(others), after_each=after_each)
        return None

    def while_unchanged(self, steps: Steps[T | None]) -> Steps[T | None]:
        """Their answer, unless a callback has stated something since the question was asked."""
        with closing(steps):
            answer = yield from steps
        return answer if self.problem.version == self._version else None

    def _compiling_left(self, spent: int) -> float:
        return self.compiler.remaining + self.burnside.remaining

    def _warn_if_broken(self) -> None:
        problem, asked = self.problem, [*self.variables, *self.assumptions]
        if not all_functions(problem.meanings) and not all_functions(problem.definitions(asked)):
            warn(
                "under break_symmetry's literal this counts neither models nor orbits; "
                "drop the literal, and pass symmetry= to count"
            )
