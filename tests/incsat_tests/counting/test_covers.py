"""Counting the few true variables that cover all clauses."""

from itertools import product
from random import Random

import pytest

from incsat import Solver, Symmetry, chances, count, sample
from incsat.turns import favouring
from tests.support import models_of, random_literals, solver_with


def test_covers_and_near_misses_agree_with_brute_force():
    answered = 0
    for seed in range(80):
        rng, x = Random(seed), range(1, 10)
        clauses = [rng.sample(x, rng.randint(2, 5)) for _ in range(5)]
        clauses += [random_literals(rng, x, 2) for _ in range(rng.randint(0, 2))]
        s, group, (low, high) = solver_with(9, clauses), rng.sample(x, 3), (seed % 3, 4)
        weights = [rng.choice([1, 1, 1, 2] if seed % 5 else [1, 1, 1, 0, -1]) for _ in x]
        s.at_least(x, low, weights=weights)
        s.at_most(x, high, weights=weights)
        (s.exactly_one if seed % 2 else s.at_most_one)(group)
        models = [m for m in models_of(clauses, x) if seed % 2 <= len(m.intersection(group)) <= 1]
        models = [m for m in models if low <= sum(weights[v - 1] for v in x if v in m) <= high]
        over = x if seed % 7 else x[1:]
        with favouring("compiling", "covers") as seen:
            assert count(s, over).total == len({m.intersection(over) for m in models})
        answered += seen.answered["covers"]
    assert answered > 20


def test_covers_of_a_ring_up_to_symmetry_and_their_chances():
    x, answered = range(1, 11), 0
    for seed in range(12):
        rng, k = Random(seed), 3 + seed % 3
        reach = rng.sample(range(10), 4)
        clauses = [[(v + step) % 10 + 1 for step in reach] for v in x]
        s = solver_with(10, clauses)
        s.exactly(x, k)
        models = {m.intersection(x) for m in models_of(clauses, x) if len(m.intersection(x)) == k}
        orbits = {min(tuple(sorted((v + by) % 10 for v in m)) for by in x) for m in models}
        with favouring("compiling", "covers") as seen:
            found = count(s, x, Symmetry([{v: v % 10 + 1 for v in x}]))
            assert (found.total, found.distinct) == (len(models), len(orbits))
            if models:  # These need a diagram, which another method must give.
                assert 10 * chances(s)[1] == k
                assert all(frozenset(m).intersection(x) in models for m in sample(s, 3))
        answered += seen.answered["covers"]
    assert answered > 12


@pytest.mark.parametrize(("n", "total", "distinct"), [(8, 4860, 638), (9, 114, 21)])
def test_five_queens_that_cover_a_board(n, total, distinct):
    s = Solver()
    on = s.new_map(product(range(n), repeat=2))
    for r, c in on:
        s.add(on[a, b] for a, b in on if r == a or c == b or abs(r - a) == abs(c - b))
    s.exactly(on, 5)
    with favouring() as seen:
        found = count(s, on, Symmetry.of(on, lambda p: p[::-1], lambda p: (p[0], n - 1 - p[1])))
    assert (found.total, found.distinct) == (total, distinct) and seen.answered["covers"]
