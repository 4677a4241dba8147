"""Each query stops soon after its limit, on a large input. Work is counted, not timed.

A query stops soon if it never works long without a look at the deadline, and does little after
the look that finds it expired.
"""

import sys
import threading
from itertools import pairwise
from random import Random

import pytest
from attrs import frozen

import incsat
from incsat import Counter, Deadline, Formula, Solver, Symmetry, Workers
from incsat.backend import DEFAULT_BACKEND, QUICK_BACKEND, native
from incsat.modelling.solver import engine_of
from tests.support import pigeonhole, solver_with

pytestmark = pytest.mark.slow

# Work is in calls of functions, Python's or built in. A million take about 0.2 s.
SOON = 1_500_000
CONFLICT_WORK = 100
LIMITS = (0, 400_000, 3_000_000)
WAITING_SECONDS = 4  # Also ends the time, since a query that waits for others does no work.


class Overrun(BaseException):
    """No `Exception`, so that the library cannot take it for a failure of its own."""


class Metered(Deadline):
    """Expires after so much work. An overrun is raised on the spot, to show who failed to look."""

    def __init__(self, limit):
        super().__init__(WAITING_SECONDS)
        self.has_expired = False
        self._limit, self._work, self._due = limit, 0, SOON

    @property
    def expired(self):
        if not self.has_expired:
            self._due = self._work + SOON
            self.has_expired = self._work >= self._limit or super().expired
        return self.has_expired

    def watch(self, query):
        with pytest.MonkeyPatch.context() as patch:
            for calls in map(native._calls, (DEFAULT_BACKEND, QUICK_BACKEND)):
                patch.setattr(calls, "solve_lim", self._with_conflicts(calls))
            sys.setprofile(self._count_call)
            try:
                query(self)
            finally:
                sys.setprofile(None)

    def _count_call(self, frame, event, argument):
        self._work += event in ("call", "c_call")
        if self._work > self._due:
            when = "after the limit" if self.has_expired else "without a look at the deadline"
            raise Overrun(f"too much work {when}, at {self._work:,}")

    def _with_conflicts(self, calls):
        solve, own_thread = calls.solve_lim, threading.current_thread()

        def counted(handle, *arguments):
            before = calls.acc_stats(handle)["conflicts"]
            verdict = solve(handle, *arguments)
            if threading.current_thread() is own_thread:  # Any other is watched as it runs.
                self._work += CONFLICT_WORK * (calls.acc_stats(handle)["conflicts"] - before)
            return verdict

        return counted


@frozen
class Case:
    solver: Solver
    over: list
    counter: Counter
    assumed: list
    symmetry: Symmetry | None = None


def pigeons():
    """Small and very hard, with a rule for each clause."""
    variables, clauses = pigeonhole(16)
    s = solver_with(variables)
    for number, clause in enumerate(clauses):
        with s.rule(f"clause {number}"):
            s.add(clause)
    x = list(range(1, variables + 1))
    rows = Symmetry.interchangeable(x[start : start + 16] for start in range(0, variables, 16))
    return Case(s, x, s.counter(x), [], rows)


def many_clauses():
    """Easy to satisfy, but neither to count nor to optimise."""
    rng, s = Random(1), Solver()
    x = s.new_vars(20_000)
    for _ in range(50_000):
        s.add([rng.choice((v, -v)) for v in rng.sample(x, 3)])
    return Case(s, x, s.counter(x), [])


def many_generators():
    s = Solver()
    x = s.new_vars(2000)
    swaps = Symmetry([{a: b, b: a} for a, b in zip(x[::2], x[1::2])])
    counter = s.counter(x)
    return Case(s, x, counter, [counter.at_most(40)], swaps)


def long_sum():
    rng, s = Random(1), Solver()
    x = s.new_vars(5000)
    for a, b in pairwise(x):
        s.add([-a, -b])
    total = s.counter(x, [rng.randint(1, 1000) for _ in x])
    return Case(s, [total], total, [])


def long_conflict():
    """Each of thousands of assumptions and rules is needed."""
    s = Solver()
    x, links = s.new_vars(3001), s.new_vars(3000)
    for a, b, link in zip(x, x[1:], links):
        with s.rule(f"link {link}"):
            s.add([-link, -a, b])
    return Case(s, x, s.counter(x), [x[0], *links, -x[-1]])


def maximizing(strategy):
    return lambda c, limit: incsat.maximize(c.solver, c.counter, strategy, c.assumed, limit)


def counting(method):
    return lambda c, limit: incsat.count(*question(c), time_limit=limit, method=method)


def sampling(uniform):
    return lambda c, limit: incsat.sample(
        c.solver, 10_000, *question(c)[1:], limit, seed=1, uniform=uniform
    )


def weights_of(c):
    return {variable: 1 / (variable + 2) for variable in engine_of(c.solver).stated().variables}


def question(c):
    return c.solver, c.over, c.symmetry, c.assumed


QUERIES = {
    "solve": lambda c, limit: c.solver.solve(c.assumed, limit),
    **{f"maximize {name}": maximizing(name) for name in ("auto", "linear", "binary", "core")},
    "solutions": lambda c, limit: list(incsat.solutions(*question(c), time_limit=limit)),
    **{f"count {name}": counting(name) for name in ("auto", "list", "compile")},
    "chances": lambda c, limit: incsat.chances(c.solver, c.over, c.assumed, limit),
    "chances weighted": lambda c, limit: incsat.chances(
        c.solver, None, c.assumed, limit, weights=weights_of(c)
    ),
    "sample weighted": lambda c, limit: incsat.sample(
        c.solver, 10, None, None, c.assumed, limit, weights=weights_of(c)
    ),
    "histogram": lambda c, limit: incsat.histogram(c.solver, c.counter, *question(c)[1:], limit),
    "sample uniform": sampling(uniform=True),
    "sample varied": sampling(uniform=False),
    "backbone": lambda c, limit: incsat.backbone(c.solver, c.over, c.assumed, limit),
    "minimal_core": lambda c, limit: incsat.minimal_core(c.solver, c.assumed, limit),
    "explain": lambda c, limit: incsat.explain(c.solver, c.assumed, limit),
    "repair": lambda c, limit: incsat.repair(c.solver, None, c.assumed, limit),
    "ranked": lambda c, limit: list(incsat.ranked(c.solver, c.counter, *question(c)[1:], limit)),
    "pareto": lambda c, limit: list(
        incsat.pareto(c.solver, [c.counter, -c.counter], c.assumed, limit)
    ),
    "conflicts": lambda c, limit: list(incsat.conflicts(c.solver, c.assumed, limit)),
    "repairs": lambda c, limit: list(incsat.repairs(c.solver, None, c.assumed, limit)),
    "deductions": lambda c, limit: list(incsat.deductions(c.solver, c.over, c.assumed[:-1], limit)),
    "find_symmetry": lambda c, limit: incsat.find_symmetry(c.solver, c.over, limit),
}
ON_WORKERS = {
    "solve": lambda w, c, limit: w.solve(c.solver, c.assumed, limit),
    "maximize": lambda w, c, limit: w.maximize(
        c.solver, c.counter, assumptions=c.assumed, time_limit=limit
    ),
    "count": lambda w, c, limit: w.count(*question(c), time_limit=limit),
}

every_case = pytest.mark.parametrize(
    "make", [pigeons, many_clauses, many_generators, long_sum, long_conflict]
)


def assert_stops_soon(query, make):
    for limit in LIMITS:
        case = make()
        deadline = Metered(limit)
        deadline.watch(lambda deadline, case=case: query(case, deadline))
        if not deadline.has_expired:  # It was answered, and a later limit would change nothing.
            break


@every_case
@pytest.mark.parametrize("name", QUERIES)
def test_a_query(name, make):
    if name == "find_symmetry":
        pytest.importorskip("bliss_bind")
    assert_stops_soon(QUERIES[name], make)


@every_case
@pytest.mark.parametrize("name", ON_WORKERS)
def test_a_query_on_workers(name, make):
    """Only the work of this process is counted."""
    with Workers(2) as workers:
        assert_stops_soon(lambda case, limit: ON_WORKERS[name](workers, case, limit), make)


@pytest.mark.parametrize(
    "formula", [Formula(*pigeonhole(16)), Formula(3, [[1, 2, 3]] * 500_000)], ids=["hard", "long"]
)
def test_a_proof(formula, tmp_path):
    assert_stops_soon(lambda f, limit: incsat.prove(f, tmp_path / "proof", limit), lambda: formula)


@pytest.mark.parametrize(
    ("query", "fault"),
    [
        (lambda limit: [abs(n) for n in range(2 * SOON)], "without a look"),
        (lambda limit: [limit.expired for _ in range(2 * SOON)], "after the limit"),
        (lambda limit: limit.expired and pigeons().solver.solve(), "after the limit"),
    ],
)
def test_the_meter_sees_an_overrun(query, fault):
    with pytest.raises(Overrun, match=fault):
        Metered(0).watch(query)
