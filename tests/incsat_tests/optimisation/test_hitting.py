"""The search for a few literals that hit all clauses."""

from itertools import product
from random import Random

import pytest

from incsat import Solver, Symmetry, count, maximize, minimize
from incsat.modelling.solver import engine_of
from incsat.optimisation.hitting import HittingSets
from incsat.turns import favouring, finish
from tests.incsat_tests.reproving import reprove
from tests.support import models_of, random_literals, solver_with


def test_each_small_model_takes_a_way_and_each_way_hits_all_clauses():
    for seed in range(60):
        rng, x, most = Random(seed), range(1, 8), seed % 6 - 1
        counted = [rng.choice((v, -v)) for v in x]
        clauses = [rng.choices(counted, k=rng.randint(1, 5)) for _ in range(rng.randint(1, 8))]
        solver, ways = solver_with(7, [*clauses[1:], [-counted[0], counted[1]]]), []
        sets = HittingSets(engine_of(solver).stated(), [solver.any_of(clauses[0])], counted)
        assert finish(sets.search(most, lambda way, ways=ways: not ways.append(way)))
        taking = {m for way in ways for m in models_of(way, x)}
        assert taking <= set(models_of(clauses, x))
        assert all(len(way) <= most for way in ways)
        assert all(m in taking for m in models_of(clauses, x) if len(m & set(counted)) <= most)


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


@pytest.mark.parametrize(("n", "total", "distinct"), [(9, 114, 21), (10, 8, 1)])
def test_the_least_covers_by_queens_take_few_conflicts(n, total, distinct):
    s = Solver()
    on = s.new_map(product(range(n), repeat=2))
    for r, c in on:
        s.add(on[a, b] for a, b in on if r == a or c == b or abs(r - a) == abs(c - b))
    assert minimize(s, s.counter(on)).value == 5
    s.exactly(on, 5)
    turns = Symmetry.of(on, lambda p: p[::-1], lambda p: (p[0], n - 1 - p[1]))
    found = count(s, on, turns, method="list")
    assert (found.total, found.distinct) == (total, distinct)
    assert s.stats.conflicts < 30_000
