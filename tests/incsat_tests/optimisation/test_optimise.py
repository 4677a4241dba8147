from itertools import combinations
from random import Random

import pytest

from incsat import Deadline, Solver, count, maximize, minimize
from tests.support import escapable_pigeonhole, models_of, random_literals, solver_with

every_strategy = pytest.mark.parametrize("strategy", ["auto", "linear", "binary", "core"])
FANO = [[(i + step) % 7 + 1 for step in (0, 1, 3)] for i in range(7)]


@every_strategy
@pytest.mark.parametrize(
    "backend", ["cadical195", pytest.param("glucose42", marks=pytest.mark.slow), "minisat22"]
)
def test_a_limit_leaves_a_model_and_a_bound(strategy, backend):
    solver, escape = escapable_pigeonhole(backend=backend)
    solver.solve([-escape], 0.05)  # The solver now leans towards the hopeless side.
    found = minimize(solver, solver.counter([escape]), strategy, time_limit=0.5)
    assert (found.value, found.bound, found.optimal) == (1, 0, False)
    assert found.verdict == "feasible" and found.model[escape]


def test_a_limit_stops_a_counter_from_growing():
    solver = Solver()
    x = solver.new_vars(20_000)
    for a, b in zip(x[::2], x[1::2]):
        solver.exactly_one([a, b])
    found = maximize(solver, solver.counter(x), "linear", time_limit=0.3)  # 10^8 clauses.
    assert (found.value, found.bound) == (10_000, 20_000)


@every_strategy
def test_assumptions_come_and_go(strategy):
    solver = solver_with(2, [[1, 2]])
    cost = solver.counter([1, 2], [1, 3])
    questions = [], [-1], [], [-1, -2]
    assert [minimize(solver, cost, strategy, a).value for a in questions] == [1, 3, 1, None]
    assert count(solver).total == 3


@every_strategy
def test_weighted_problems_asked_again_and_again(strategy):
    for seed in range(15):
        rng, x = Random(seed), range(1, 12)
        clauses = [rng.sample(x, 2) for _ in range(12)]
        clauses += [random_literals(rng, x, 3) for _ in range(12)]
        weights = [rng.randint(-2, rng.choice([3, 1000])) for _ in x]
        solver, models = solver_with(11, clauses), models_of(clauses, x)
        cost = solver.counter(x, weights)
        for _ in range(12):
            assumed = set(random_literals(rng, x, rng.randint(0, 3)))
            costs = [sum(w for v, w in zip(x, weights) if v in m) for m in models if assumed <= m]
            found = minimize(solver, cost, strategy, assumed)
            assert found.value == found.bound == min(costs, default=None)


@pytest.mark.parametrize("most", [1, 5, 1000, 10**400], ids=["1", "5", "1000", "huge"])
def test_covering_problems_by_cores(most):
    for seed in range(25):
        rng, x = Random(seed), range(1, 11)
        covers = [rng.choices(x, k=rng.randint(3, 5)) for _ in range(14)]
        others = [random_literals(rng, x, 3) for _ in range(3)]
        weights = [rng.randint(1, rng.choice([most, most, 2])) for _ in x]
        solver, models = solver_with(10, covers[4:] + others), models_of(covers + others, x)
        cost = solver.counter(x, weights)
        with solver.scope():
            for cover in covers[:4]:
                solver.at_least(cover, 1)
            for size in range(4):
                assumed = set(random_literals(rng, x, size))
                fitting = filter(assumed.issubset, models)
                costs = [sum(w for v, w in zip(x, weights) if v in m) for m in fitting]
                found = minimize(solver, cost, "core", assumed)
                assert found.value == found.bound == min(costs, default=None)
                assert all(step.bound <= found.value for step in found.steps)
        assert count(solver).total == len(models_of(covers[4:] + others, x))


@pytest.mark.parametrize("checks", [4, 8, 12, 20, 30, 40])
def test_a_limit_at_any_point_of_the_core_search_leaves_a_true_bound(checks):
    class Countdown(Deadline):
        left = checks

        @property
        def expired(self):
            self.left -= 1
            return self.left < 0

    solver = solver_with(10, [*FANO, [8, 9], [9, 10], [8, 10]])
    cost, deadline = solver.counter(range(1, 11), [300] * 10), Countdown()
    found = minimize(solver, cost, "core", time_limit=deadline)
    assert deadline.left < 0 and found.bound <= 1500 <= found.value
    assert minimize(solver, cost, "core").value == 1500


@every_strategy
def test_progress_closes_in_from_both_sides(strategy):
    solver, seen = Solver(), []
    x = solver.new_vars(12)
    for triple in combinations(x[:8], 3):
        solver.add(-v for v in triple)
    found = maximize(
        solver, solver.counter(x), strategy, warm_start=[-x[-1]], on_progress=seen.append
    )
    assert [(s.value, s.bound) for s in seen] == [(s.value, s.bound) for s in found.steps]
    gaps = [step.bound - step.value for step in found.steps]
    assert gaps == sorted(set(gaps), reverse=True) and (found.value, gaps[-1]) == (6, 0)
    assert not seen[0].model[x[-1]] and found.model[x[-1]]
