"""The search for a few literals that hit all clauses."""

from itertools import product
from random import Random

from incsat import Solver, maximize, minimize
from incsat.optimisation.hitting import HittingSets
from incsat.turns import favouring, finish
from tests.incsat_tests.reproving import reprove
from tests.support import models_of, random_literals, solver_with


def test_the_sets_are_counted_as_by_brute_force():
    for seed in range(150):
        rng, x = Random(seed), range(1, 8)
        weights = {v: rng.randint(1, 1 + seed % 3) for v in x}
        clauses = [rng.choices(x, k=rng.randint(1, 5)) for _ in range(rng.randint(0, 6))]
        rivals = [rng.sample(x, 3) for _ in range(rng.randint(0, 2))]
        low, high = sorted(rng.choices(range(8), k=2))
        every = [m.intersection(x) for m in models_of(clauses, x)]
        every = [m for m in every if all(len(m.intersection(group)) < 2 for group in rivals)]
        every = [m for m in every if low <= sum(map(weights.get, m)) <= high]
        sets = HittingSets(clauses, weights, rivals)
        assert finish(sets.count(low, high)) == len(every)
        assert set(sets.example) in every if every else sets.example is None


def test_its_bounds_hold_beside_other_constraints(monkeypatch):
    proved, worked = reprove(monkeypatch), 0
    for seed in range(25):
        rng, x = Random(seed), range(1, 10)
        clauses = [rng.sample(x, 3) for _ in range(12)] + [random_literals(rng, x, 2) for _ in "ab"]
        solver, assumed = solver_with(9, clauses), random_literals(rng, x, 1)
        with favouring("hitting sets") as seen:
            found = maximize(solver, 7 - 3 * solver.counter(x), assumptions=assumed)
        sizes = [len(m.intersection(x)) for m in models_of([*clauses, assumed], x)]
        assert found.value == found.bound == (7 - 3 * min(sizes) if sizes else None)
        worked += bool(seen.work["hitting sets"])
    assert worked > 20 and proved["bound"] > 40


def test_five_queens_are_proved_fewest_with_few_conflicts():
    s = Solver()
    on = s.new_map(product(range(10), repeat=2))
    for r, c in on:
        s.add(on[a, b] for a, b in on if r == a or c == b or abs(r - a) == abs(c - b))
    best = minimize(s, s.counter(on))
    assert best.optimal and best.value == 5 and s.stats.conflicts < 20_000
