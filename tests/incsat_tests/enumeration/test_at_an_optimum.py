"""Listing under a bound that is an optimum, where cores give a lemma."""

from itertools import product
from random import Random

import pytest

from incsat import Deadline, Solver, Symmetry, count, minimize
from incsat.enumeration.strengthening import Strengthening
from incsat.modelling.solver import engine_of
from incsat.optimisation import tightening
from tests.support import models_of, random_literals, solver_with

WAYS = ["at_most", "exactly", "assumed", "assumed exactly", "unit", "at_least"]


def bounded(s, x, weights, k, way):
    """Keep the sum to k, or under it, and return the assumptions."""
    counter = s.counter(x, weights)
    if way.startswith("assumed"):
        return [counter.exactly(k) if "exactly" in way else counter.at_most(k)]
    if way == "unit":
        s.add(counter.at_most(k))
    elif way == "at_least":
        s.at_least(x, -k, weights=[-weight for weight in weights])
    else:
        getattr(s, way)(x, k, weights=weights)
    return []


@pytest.mark.parametrize("way", WAYS)
def test_a_lemma_loses_no_model(way, monkeypatch):
    monkeypatch.setattr(tightening, "_FEWEST_TERMS", 4)
    lemmas, x = 0, range(1, 10)
    for seed in range(25):
        rng = Random(seed)
        clauses = [rng.sample(x, rng.randint(2, 4)) for _ in range(12)]
        clauses += [random_literals(rng, x, 3) for _ in range(3)]
        weights = [rng.choice([1, 1, 1, 2, 3, -1] if seed % 2 else [1]) for _ in x]
        s = solver_with(9, clauses)
        s.at_most_one([1, 2, 3])
        s.add([s.xor([4, 5]), 6])
        models = [m for m in models_of(clauses, x) if len(m & {1, 2, 3}) <= 1]
        models = [m for m in models if 6 in m or (4 in m) != (5 in m)]
        costs = [sum(w for v, w in zip(x, weights) if v in m) for m in models]
        k = min(costs, default=3) + rng.choice((-1, 0, 0, 0, 1))
        assumed, engine = bounded(s, x, weights, k, way), engine_of(s)
        with engine.scratch() as sink:
            search = Strengthening(engine, engine.stated(), assumed, sink)
            search.after_hard_call(10**9, Deadline())
            lemmas += bool(sink.scope.selector)
            found = 0
            for model in models:
                found += bool(engine.solve([*assumed, *model], Deadline(), scratch=[sink]))
        assert found == sum(c == k if "exactly" in way else c <= k for c in costs)
    assert lemmas > 10


@pytest.mark.parametrize("is_symmetric", [False, True])
def test_the_least_covers_by_knights_are_counted_with_little_search(is_symmetric):
    n, s = 10, Solver()
    on = s.new_map(product(range(n), repeat=2))
    for r, c in on:
        s.add(on[p] for p in on if p == (r, c) or abs((p[0] - r) * (p[1] - c)) == 2)
    s.exactly(on, minimize(s, s.counter(on)).value)
    turns = Symmetry.of(on, lambda p: p[::-1], lambda p: (p[0], n - 1 - p[1]))
    before = s.stats.conflicts
    found = count(s, on, turns if is_symmetric else None, method="list")
    assert (found.total, found.distinct) == (4, 2 if is_symmetric else 4)
    assert s.stats.conflicts - before < 15_000
