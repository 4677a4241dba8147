"""Counts without listing: by a kept diagram if one serves, else by a sweep or by components.

Both are knowledge compilation: they leave a diagram of all solutions. Which is faster is not known
in advance, so they run in a `Contest`, where the one with the lowest guess of the work left leads.

A method that has no forecast yet guesses a multiple of what it has had, its *patience*. Say that
the setup took 1,000 work. The search by components then guesses 30 * 1,000. The sweep would have to
import NumPy, its *toll*, and guesses 580,000. So a small problem is counted by components, and
NumPy is never loaded. Once the search has spent about 20,000, its guess is the higher. The sweep
then begins, and soon has a real forecast, from the growth of its states.
"""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

from incsat.core.engine import Engine
from incsat.costs import NUMPY_IMPORT_WORK
from incsat.deadline import Deadline
from incsat.diagrams import kept
from incsat.diagrams.components.search import by_components
from incsat.diagrams.contest import Contest
from incsat.diagrams.covers import Covers
from incsat.diagrams.diagram import Diagram, Outcome
from incsat.diagrams.resources import Spread, max_bytes
from incsat.diagrams.simplify import System, is_at_most_one
from incsat.diagrams.system import system_of
from incsat.log import debug
from incsat.turns import Steps

if TYPE_CHECKING:
    from incsat.diagrams.sweep.sweep import Sweep

_SETUP_WORK, _CONSTRAINT_WORK = 500, 6  # To translate and simplify a problem, and each part of it.
_ENTRY_WORK = 2  # For a method to read a literal of the system.
# A method that cannot tell how far it is guesses that it needs so many times what it has had.
_LIKELY, _DOUBTFUL, _UNLIKELY = 24, 30, 100
_FIRST_LOOK = 4  # Before the others have had a look, listing may take about what that will.
_TOLLS = 8  # The import is worth it if the others need so many times its work.
_SUMS_WORK = 20_000  # Sums seldom let a problem fall apart, so doubt grows with each such stretch.


class Compiler:
    """Its methods speak of the models that a group's element fixes, and give up with None."""

    def __init__(
        self,
        engine: Engine,
        variables: Sequence[int],
        assumptions: Sequence[int],
        deadline: Deadline,
        spread: Spread,
    ) -> None:
        self._problem, self._kept = engine.stated(), engine.state(kept.Kept)
        self._variables, self._assumptions = variables, assumptions
        self._deadline, self._spread = deadline, spread
        self._subject = kept.Subject(self._problem, variables, assumptions)
        self._version, self._import_work = self._problem.version, NUMPY_IMPORT_WORK
        self._setup_work, self._has_swept = 0, False
        self._contest: Contest[Outcome] | None = None
        self._sweeps: dict[bool, Sweep] = {}  # By whether the hidden variables come last.

    @property
    def remaining(self) -> float:
        """A guess at the work that the count in hand still needs."""
        return self._contest.remaining if self._contest else _FIRST_LOOK * self._setup_work

    @property
    def progress(self) -> float | None:
        """That of a sweep, if one leads."""
        leading = (sweep for sweep in self._sweeps.values() if sweep.remaining <= self.remaining)
        return next((sweep.progress for sweep in leading), None)

    def count(self, element: Mapping[int, int]) -> Steps[int | None]:
        if diagram := self._kept.find(self._subject, element):
            total: int = yield from diagram.weigh({})
            return total
        found = yield from self._compile(element, needs_diagram=False)
        return None if found is None else found[0]

    def diagram(self, element: Mapping[int, int]) -> Steps[Diagram | None]:
        if diagram := self._kept.find(self._subject, element):
            return diagram
        found = yield from self._compile(element, needs_diagram=True)
        return None if found is None else found[1]

    def _compile(
        self, element: Mapping[int, int], needs_diagram: bool
    ) -> Steps[tuple[int, Diagram | None] | None]:
        constraints = self._version.size + len(self._variables)
        self._setup_work = _SETUP_WORK + _CONSTRAINT_WORK * constraints
        yield self._setup_work  # In advance: listing gets as much before it is spent.
        if self._problem.version != self._version:  # A callback has stated something.
            return None
        system = system_of(
            self._problem, self._variables, self._assumptions, element, self._deadline
        )
        debug("compiling", variables=system.size, entries=system.entries)
        self._contest = contest = self._contest_on(system, needs_diagram)
        outcome = yield from contest.steps()
        self._contest, self._sweeps, self._setup_work = None, {}, 0
        if outcome is None:
            return None
        total, graph = outcome
        diagram = Diagram(graph, system.images, system.free) if graph else None
        if diagram:
            self._kept.keep(self._subject, element, diagram)
        return total << len(system.free), diagram

    def _contest_on(self, system: System, needs_diagram: bool) -> Contest[Outcome]:
        contest = Contest[Outcome](self._deadline)
        if not system.fields:  # The search by components knows only clauses and sums.
            has_sums = not all(map(is_at_most_one, system.sums))
            search_left = partial(self._search_left, has_sums)
            contest.enter("components", self._by_components(system), search_left)
        if not needs_diagram and (covers := Covers.of(system)):
            contest.enter("covers", covers.steps(), covers.remaining)
        if system.size or system.fields:
            # Hidden variables that are local had better not wait for the end.
            for hides_last in (True, False) if system.counted < system.size else (True,):
                steps = self._by_sweep(system, needs_diagram, hides_last)
                sweep_left = partial(self._sweep_left, system, hides_last, self._import_work)
                contest.enter("sweep" if hides_last else "sweep by sets", steps, sweep_left)
        return contest

    def _search_left(self, has_sums: bool, spent: int) -> float:
        patience = _UNLIKELY if self._has_swept else _DOUBTFUL
        if has_sums:
            patience += patience * spent // _SUMS_WORK
        return patience * (spent + self._setup_work)

    def _sweep_left(self, system: System, hides_last: bool, toll: int, spent: int) -> float:
        """While another order may yet be far better, the run in hand says little."""
        patience = _LIKELY if system.sums or system.fields else _UNLIKELY
        unsure = _TOLLS * toll + patience * max(spent - toll, self._setup_work)
        if (sweep := self._sweeps.get(hides_last)) is None:
            # It has not begun. Beside a long setup, the import is nothing, so let it have a look.
            is_look_cheap = toll < 2 * self._setup_work
            return self._setup_work if is_look_cheap and hides_last else unsure
        if not sweep.hope:  # It has tried all its orders.
            return sweep.remaining
        return min(sweep.remaining, unsure / sweep.hope)

    def _by_components(self, system: System) -> Steps[Outcome | None]:
        yield _ENTRY_WORK * system.entries
        dnnf = yield from by_components(system, max_bytes())
        debug("components", gates=dnnf and dnnf.width)
        return (dnnf.total, dnnf) if dnnf else None

    def _by_sweep(
        self, system: System, needs_diagram: bool, hides_last: bool
    ) -> Steps[Outcome | None]:
        yield self._import_work + _ENTRY_WORK * system.entries
        from incsat.diagrams.sweep.sweep import Sweep

        self._import_work = 0
        if system.counted < system.size:  # Two sweeps share the memory.
            sweep = Sweep(system, max_bytes() // 2, max_bytes() // 2, None, hides_last)
        elif needs_diagram:
            sweep = Sweep(system, max_bytes(), max_bytes(), None)
        else:
            sweep = Sweep(system, max_bytes(), kept.MAX_KEPT_BYTES, self._spread)
        self._sweeps[hides_last] = sweep
        outcome = yield from sweep.steps()
        del self._sweeps[hides_last]
        self._has_swept = outcome is not None
        return outcome
