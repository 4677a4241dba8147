"""Ranked objectives, and how an `Optimum` reads."""

from random import Random

import pytest

from incsat import Deadline, Optimum, Solver, Status, UsageError, maximize, minimize
from incsat.optimisation.optimise import STRATEGIES
from tests.support import escapable_pigeonhole, models_of, random_literals, solver_with


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_later_objectives_break_ties(strategy):
    for seed in range(25):
        rng, x = Random(seed), range(1, 9)
        clauses = [random_literals(rng, x, 3) for _ in range(rng.choice([8, 16, 40]))]
        ranks = [[rng.randint(-most, most) for _ in x] for most in (1, 2, 10**20)]
        solver, models = solver_with(8, clauses), models_of(clauses, x)
        counters = [solver.counter(x, weights) for weights in ranks]
        for query, best in [(minimize, min), (maximize, max)] * 2:
            assumed = set(random_literals(rng, x, rng.randint(0, 2)))
            values = {
                m: tuple(sum(w for v, w in zip(x, weights) if v in m) for weights in ranks)
                for m in models
                if assumed <= m
            }
            found = query(solver, counters, strategy, assumed)
            assert found.values == best(values.values(), default=())
            if values:
                assert found.optimal and values[frozenset(found.model)] == found.values
                assert found.value == found.bound == found.values[0]
            else:
                assert found.status is Status.UNSAT and set(found.core) <= assumed


def test_it_is_optimal_only_when_every_rank_is_proved():
    solver, escape = escapable_pigeonhole()
    easy, deadline, seen = solver.new_var(), Deadline(), []

    def note(found):
        seen.append(found)
        if found.value == found.bound:
            deadline.expire()

    ranks = [solver.counter([-easy]), solver.counter([escape])]
    found = minimize(solver, ranks, time_limit=deadline, on_progress=note)
    assert (found.values, found.bound, found.verdict) == ((0, 1), 0, "feasible")
    assert not any(step.optimal for step in seen) and {len(step.values) for step in seen} == {2}
    assert repr(found) == "<Optimum: 0, then 1 (not proved optimal); the first has bound 0>"


def test_an_optimum_prints_in_a_line():
    solver = solver_with(2000, [[1, 2]])
    cost = solver.counter([1, 2], [3, 4])
    assert repr(minimize(solver, cost, time_limit=0)) == (
        "<Optimum: unknown, stopped by a limit; bound 0>"
    )
    assert repr(minimize(solver, cost)) == "<Optimum: 3 (proved optimal)>"
    assert repr(maximize(solver, cost * 10**5000)) == (
        "<Optimum: about 7.000000e+5000 (proved optimal)>"
    )
    refuted = minimize(solver, cost, assumptions=[-1, -2])
    assert repr(refuted) == "<Optimum: unsat (proved), core [-1, -2]>"
    assert Optimum(Status.SAT, 3, 3, solver.solve().model, None, (), 1, 0.0).values == (3,)


@pytest.mark.parametrize("objectives", [[], [1], "ab", None])
def test_objectives_are_counters(objectives):
    with pytest.raises(UsageError, match="counter"):
        minimize(Solver(), objectives)
