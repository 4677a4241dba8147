"""A callback that changes the problem never gets a mixture of two problems called proved."""

from contextlib import ExitStack
from itertools import pairwise

import pytest

import incsat
from incsat import Count, Symmetry, UsageError, Workers, count, maximize, solutions
from tests.support import models_of, solver_with

X = list(range(1, 10))
APART = [[-a, -b] for a, b in pairwise(X)]
MIRROR = Symmetry([dict(zip(X, reversed(X)))])
LATER = [[2], [8]]
BEFORE, AFTER = models_of(APART, X), models_of(APART + LATER, X)


def stating(solver):
    """A callback that adds the clauses each time."""

    def state(_):
        for clause in LATER:
            solver.add(clause)

    return state


@pytest.mark.parametrize("options", [{"method": "list"}, {"limit": 1000}])
def test_a_count_is_of_the_changed_problem(options):
    s = solver_with(9, APART)
    assert count(s, on_progress=stating(s), **options) == Count(len(AFTER), len(AFTER), True)


def test_a_listing_of_orbits_refuses_to_go_on():
    s = solver_with(9, APART)
    with pytest.raises(UsageError, match="constraints were added"):
        count(s, None, MIRROR, on_progress=stating(s), method="list")


def test_a_callback_may_state_things_in_a_scope_of_its_own():
    s, inner = solver_with(9, APART), set()

    def ask(found):
        with s.scope():
            stating(s)(found)
            inner.add(s.solve([1]).status.value)

    assert count(s, on_progress=ask, method="list").total == len(BEFORE) and inner == {"unsat"}


@pytest.mark.parametrize("strategy", ["auto", "linear", "binary", "core"])
def test_an_optimum_is_of_the_changed_problem(strategy):
    s = solver_with(9, APART)

    def state_at_the_top(found):
        if found.value == 5:
            stating(s)(found)

    found = maximize(s, s.counter(X), strategy, on_progress=state_at_the_top)
    assert found.optimal and found.value == 4 and frozenset(found.model) in AFTER


def test_an_optimum_outlives_the_scope_that_a_callback_ends():
    s = solver_with(9, APART)
    with ExitStack() as stack:
        stack.enter_context(s.scope())
        s.add(2)
        found = maximize(s, s.counter(X), "linear", on_progress=lambda _: stack.close())
    assert found.optimal and found.value == 5


def test_workers_answer_for_the_problem_that_they_were_sent():
    with Workers(2) as workers:
        for method in ("auto", "list"):
            s = solver_with(9, APART)
            assert workers.count(s, on_progress=stating(s), method=method).total == len(BEFORE)
        s = solver_with(9, APART)
        found = workers.maximize(s, s.counter(X), on_progress=stating(s))
        assert found.optimal and found.value == 5


def test_an_iterator_goes_on_with_what_is_left_of_the_changed_problem():
    s = solver_with(9, APART)
    models = solutions(s)
    early = {frozenset(next(models)) for _ in range(40)}
    stating(s)(None)
    late = list(map(frozenset, models))
    assert sorted(late, key=sorted) == sorted(set(AFTER) - early, key=sorted)
    assert models.complete and models.total == len(early) + len(late)


LAZILY = {
    "solve": lambda s: s.solve(),
    "solutions": lambda s: list(solutions(s)),
    "count": count,
    "chances": incsat.chances,
    "histogram": lambda s: incsat.histogram(s, s.counter(X)),
    "sample": lambda s: incsat.sample(s, 1),
    "backbone": incsat.backbone,
    "maximize": lambda s: maximize(s, s.counter(X)),
    "explain": incsat.explain,
    "repair": incsat.repair,
}


@pytest.mark.parametrize("name", LAZILY)
def test_a_lazy_constraint_must_not_accept_a_model_and_change_the_problem(name):
    s = solver_with(9, APART)
    s.add_lazy(stating(s))
    with pytest.raises(UsageError, match="must not add"):
        LAZILY[name](s)
