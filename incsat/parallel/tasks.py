"""What a worker does: it keeps one solver for the problem, and takes cubes as assumptions."""

import pickle
import threading
from collections.abc import Collection

from attrs import define, frozen

from incsat.core.engine import Engine
from incsat.core.results import Model, Result, Status, truncated
from incsat.deadline import Deadline
from incsat.enumeration.enumerator import Cube, Enumerator
from incsat.errors import UsageError
from incsat.modelling.counter import Counter
from incsat.optimisation.search import reaching
from incsat.symmetry.breaking.ordering import leader_order
from incsat.symmetry.groups.group import Symmetry

_PROBE_CONFLICTS = 200


@frozen
class Problem:
    """What each worker gets once: a count if there is a `projection`, else a search.

    `order` is that in which a count compares the models of an orbit; see `Enumerator`.
    """

    engine: Engine
    assumptions: list[int]
    split: list[int]
    objective: Counter | None = None
    sign: int = 1
    projection: tuple[int, ...] | None = None
    symmetry: Symmetry | None = None
    order: tuple[int, ...] | None = None

    @property
    def can_race(self) -> bool:
        """Whether workers on one cube would go different ways."""
        return self.projection is None and self.engine.backend.obeys_seed

    def good_order(self, deadline: Deadline) -> tuple[int, ...] | None:
        if self.symmetry is None:
            return None
        return leader_order(self.engine.stated(), self.split, self.symmetry, deadline)

    def enumerator(self, deadline: Deadline) -> Enumerator:
        question = self.projection or (), self.symmetry, self.assumptions
        return Enumerator(self.engine, *question, deadline, self.order)


@frozen
class Task:
    """Spend about `seconds` on a cube, beating the `best` score; then `divide` the rest."""

    serial: int
    cube: Cube
    best: int | None
    seconds: float
    divide: bool


@define
class Report:
    """The cubes that are left of a task's, and what was found on the way."""

    rest: list[Cube]
    model: Model | None = None
    total: int = 0
    distinct: int = 0
    calls: int = 0


class _Searcher:
    """Its solver serves one job, so assumptions and bounds are facts: clauses stay short."""

    def __init__(self, problem: Problem, serial: int) -> None:
        self._problem, self._engine = problem, problem.engine
        self._shared_variables = problem.engine.size
        self._beaten: int | None = None
        if serial and problem.can_race:
            self._engine.reload(seed=self._engine.backend.seed + serial)
        for literal in (*problem.engine.stated().selectors(), *problem.assumptions):
            self._engine.add_lemma([literal])

    def run(self, task: Task) -> Report:
        problem, engine, calls = self._problem, self._engine, self._engine.calls
        if problem.objective and task.best is not None and task.best != self._beaten:
            engine.add_lemma([reaching(problem.objective, problem.sign, task.best + 1)])
            self._beaten = task.best
        result = engine.solve(list(task.cube.literals), Deadline(task.seconds))
        report = Report([] if result.status is Status.UNSAT else [task.cube])
        if result.model:
            report.model = truncated(result.model, self._shared_variables)
        elif report.rest and task.divide:
            report.rest = self._divide(task.cube.literals, Deadline(task.seconds))
        report.calls = engine.calls - calls
        return report

    def _divide(self, cube: tuple[int, ...], deadline: Deadline) -> list[Cube]:
        """Split on the first literal that is not quickly seen to be forced."""

        def probe(lit: int) -> Result:
            return self._engine.solve([*cube, lit], deadline, _PROBE_CONFLICTS)

        for lit in self._problem.split:
            if lit in cube or -lit in cube:
                continue
            refuted = next((side for side in (lit, -lit) if probe(side).core is not None), None)
            if refuted is not None:
                cube = (*cube, -refuted)
            elif deadline.expired:
                break
            else:
                return [Cube((*cube, -lit)), Cube((*cube, lit))]
        return [Cube(cube)]


class _CubeLister:
    def __init__(self, problem: Problem) -> None:
        self._split = problem.order or problem.split
        self._enumerator = problem.enumerator(Deadline())

    def run(self, task: Task) -> Report:
        enumerator, report = self._enumerator, Report([task.cube])
        enumerator.deadline = Deadline(task.seconds)
        for _, orbit_size in filter(None, enumerator.explore(report.rest)):
            report.total += orbit_size
            report.distinct += 1
        if len(report.rest) == 1 and task.divide:
            cube = report.rest[0]
            fixed = set(map(abs, cube.literals))
            if variable := next((abs(lit) for lit in self._split if abs(lit) not in fixed), None):
                report.rest = cube.halves(variable, enumerator.variables.index(variable))
        return report


# By thread, since a Dask worker may run several: the latest job, and its solver.
_held: dict[int, tuple[str, _Searcher | _CubeLister]] = {}


def run(job: str, pickled_problem: bytes, task: Task) -> Report:
    held = _held.get(threading.get_ident())
    if held is None or held[0] != job:
        held = _held[threading.get_ident()] = job, _worker_for(pickled_problem, task.serial)
    return held[1].run(task)


def forget(jobs: Collection[str]) -> None:
    """Free the solvers of these jobs, in a worker that outlives them."""
    for thread, (job, _) in list(_held.items()):
        if job in jobs:
            del _held[thread]


def _worker_for(pickled_problem: bytes, serial: int) -> _Searcher | _CubeLister:
    try:
        problem: Problem = pickle.loads(pickled_problem)
    except (AttributeError, ImportError) as error:
        raise UsageError(f"a worker cannot import a lazy constraint: {error}") from None
    return _Searcher(problem, serial) if problem.projection is None else _CubeLister(problem)
