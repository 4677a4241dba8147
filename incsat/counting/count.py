"""Counting models, projected and modulo symmetry."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from importlib.util import find_spec
from operator import attrgetter
from typing import Protocol

from incsat.core.literals import Projectable, as_integer
from incsat.core.progress import check_callback, reporting
from incsat.counting.burnside import orbits
from incsat.counting.listing import MODEL_WORK
from incsat.counting.question import Question
from incsat.counting.result import METHODS, Count, CountMethod
from incsat.deadline import TimeLimit, as_deadline
from incsat.diagrams.resources import Spread
from incsat.enumeration.solutions import Solutions, solutions
from incsat.errors import UsageError, check_choice, warn
from incsat.log import debug
from incsat.modelling.solver import Solver, engine_of
from incsat.symmetry.groups.group import Symmetry, check_symmetry
from incsat.turns import Method, Steps

_GANAK_DELAY = 2_000_000  # Work. Our own methods end most counts sooner.
_COUNTLESS = 10**18
_ADVICE_WORK = 20_000_000
_REPORT_WORK = 200_000  # Between two reports of a sweep's progress.


class Lister(Protocol):
    """Lists the orbits, here or on workers, and counts those found so far."""

    @property
    def total(self) -> int: ...

    @property
    def distinct(self) -> int: ...

    def steps(self) -> Steps[bool | None]: ...

    def remaining(self, spent: int) -> float: ...


def count(
    solver: Solver,
    over: Iterable[int | Projectable] | None = None,
    symmetry: Symmetry | None = None,
    assumptions: Iterable[int] = (),
    limit: int | None = None,
    time_limit: TimeLimit = None,
    *,
    on_progress: Callable[[Count], object] | None = None,
    method: CountMethod = "auto",
    threads: int | None = None,
) -> Count:
    """Count what `solutions` yields, and all models of those orbits.

    "list" enumerates them, and `on_progress` sees each. "compile" counts by the problem's
    structure, without listing. "auto" lets the two take turns. If `on_progress` changes the
    problem, a complete count is that of the changed one. A large sweep takes so many `threads`: by
    default, one for each core.

    >>> from incsat import Solver, Symmetry, count
    >>> s = Solver()
    >>> a, b = s.new_vars(2)
    >>> s.add([a, b])
    >>> count(s, symmetry=Symmetry([{a: b, b: a}]))
    Count(total=3, distinct=2, complete=True, verified=True)
    """
    engine, deadline = engine_of(solver), as_deadline(time_limit)
    check_choice("method", method, METHODS)
    check_symmetry(symmetry)
    spread = Spread() if threads is None else Spread(threads=_checked_threads(threads))
    if limit is not None and method == "compile":
        raise UsageError('a limit is for listing: drop it, or "compile"')
    variables, assumed = engine.projection_in_time(over, deadline), engine.check(assumptions)
    if variables is None:
        return Count(0, 0, False, symmetry is None)

    def counted(report: Callable[[Count], object] | None) -> Count:
        if limit is not None:
            listed = solutions(solver, variables, symmetry, assumed, limit, deadline)
            return _one_by_one(listed, report)
        with Question(engine, variables, symmetry, assumed, deadline, spread) as question:
            return Counting(question, question.listing, report).run(method)

    return reporting(engine, counted, on_progress, attrgetter("complete"))


def _checked_threads(threads: int) -> int:
    if (number := as_integer(threads, "the number of threads")) < 1:
        raise UsageError(f"the number of threads is 1 or more, not {number}")
    return number


def _one_by_one(found: Solutions, on_progress: Callable[[Count], object] | None) -> Count:
    for _ in found:
        if on_progress:
            on_progress(Count(found.total, found.distinct, False, found.verified))
    return Count(found.total, found.distinct, found.complete, found.verified)


class Counting:
    """One count. After each step it calls `serve`, and tells `on_progress` of any news."""

    def __init__(
        self,
        question: Question,
        lister: Lister,
        on_progress: Callable[[Count], object] | None,
        serve: Callable[[], object] = lambda: None,
    ) -> None:
        check_callback(on_progress)
        self._question, self._lister = question, lister
        self._on_progress, self._serve = on_progress, serve
        self._distinct, self._looked_at = lister.distinct, 0
        self._progress: float | None = None
        self._advice: str | None = None
        self._least_orbits: int | None = None

    def run(self, method: CountMethod) -> Count:
        question, found = self._question, None
        if method == "compile" and question.problem.has_functions:
            raise UsageError('lazy constraints can only be counted by listing: drop "compile"')
        if method != "list" and question.can_compile:
            compiled = self._by_burnside(self._fixed_by)
            listed = self._listed() if method == "auto" else None
            ganak = Method("Ganak", question.while_unchanged(self._by_ganak()), delay=_GANAK_DELAY)
            found = question.answer(compiled, listed, self._listing_left, [ganak], self._between)
        if found is None and not question.deadline.expired:
            if method == "compile":
                warn(f"counting by listing alone, since {self._obstacle()}")
            found = question.answer(None, self._listed(), between=self._between)
        return self._so_far() if found is None else found

    def _obstacle(self) -> str:
        if not self._question.verified:
            return "the symmetry is not proved to keep the problem"
        if self._question.burnside.has_too_many:
            return "the group's conjugacy classes are too many, or too hard to find"
        return "the other methods have given up" + (f"; {self._advice}" if self._advice else "")

    def _so_far(self, complete: bool = False) -> Count:
        numbers = self._lister.total, self._lister.distinct
        progress = None if complete else self._progress
        return Count(*numbers, complete, self._question.verified, progress=progress)

    def _listed(self) -> Steps[Count | None]:
        return self._so_far(complete=True) if (yield from self._lister.steps()) else None

    def _listing_left(self, spent: int) -> float:
        if self._least_orbits is None:
            return self._lister.remaining(spent)
        each = max(MODEL_WORK, spent // max(1, self._lister.distinct))
        return each * min(max(1, self._least_orbits - self._lister.distinct), _COUNTLESS)

    def _fixed_by(self, element: Mapping[int, int]) -> Steps[int | None]:
        """Once the total is known, listing need not guess how far it has to go."""
        total = yield from self._question.compiler.count(element)
        if total is not None and not element:
            self._least_orbits = total // self._question.burnside.order
        return total

    def _by_burnside(
        self, fixed_by: Callable[[Mapping[int, int]], Steps[int | None]]
    ) -> Steps[Count | None]:
        terms = yield from self._question.burnside.each(fixed_by)
        return None if terms is None else Count(terms[0][0], orbits(terms), True)

    def _by_ganak(self) -> Steps[Count | None]:
        question = self._question
        if question.burnside.has_too_many or question.problem.has_lazy:
            return None  # The clauses of a graph are too hard to count.
        if not find_spec("pyganak"):
            self._advice = "the counter Ganak may help: pip install pyganak (the extra `ganak`)"
            return None
        from incsat.counting.ganak import GanakFailed, by_ganak

        debug("Ganak joins in")
        clauses = question.problem.cnf([*question.variables, *question.assumptions]).clauses
        clauses += ([literal] for literal in question.assumptions)
        try:
            return (
                yield from self._by_burnside(lambda g: by_ganak(clauses, question.variables, g))
            )
        except GanakFailed as failure:
            self._advice = f"Ganak cannot help, since {failure}"
            return None

    def _between(self, spent: int) -> None:
        self._serve()
        if self._advice and spent > _ADVICE_WORK:
            warn(f"this count is long; {self._advice}")
            self._advice = None
        if self._on_progress is None:
            return
        progress = self._progress
        if spent > self._looked_at + _REPORT_WORK:
            progress, self._looked_at = self._question.progress, spent
        if (self._lister.distinct, progress) != (self._distinct, self._progress):
            self._distinct, self._progress = self._lister.distinct, progress
            self._on_progress(self._so_far())
