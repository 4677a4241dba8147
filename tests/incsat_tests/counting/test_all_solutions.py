"""Chances, histograms and samples against brute force, whichever method answers."""

import pickle
from collections import Counter
from fractions import Fraction
from math import comb, prod, sqrt
from random import Random

import pytest

from incsat import (
    Count,
    Deadline,
    Solver,
    Symmetry,
    SymmetryError,
    UsageError,
    chances,
    count,
    histogram,
    sample,
)
from incsat.counting import sample as sampling
from incsat.counting.burnside import BurnsideSum
from incsat.diagrams.components import dnnf
from puzzles.queens import Queens
from tests.incsat_tests.counting.methods import METHODS, cap_memory, force
from tests.incsat_tests.counting.problems import (
    KING,
    Mirrored,
    leapers,
    no_neighbours,
    orbits_of,
    random_group,
    too_hard,
)
from tests.support import random_literals, solver_with


@pytest.fixture(params=METHODS)
def method(request, monkeypatch):
    force(monkeypatch, request.param)
    return request.param


def random_weights(rng, over):
    numbers = [0, 1, 2, 10**25, Fraction(1, 3), 0.3]
    return {literal: rng.choice(numbers) for literal in random_literals(rng, over, 4)}


def weigh(model, weights):
    return prod(Fraction(str(weights.get(literal, 1))) for literal in model)


def test_chances_agree_with_brute_force(method):
    for seed in range(40):
        rng = Random(seed)
        problem = Mirrored(rng, 8, 2)
        over = rng.sample(problem.x, rng.choice([8, 5]))
        for assumed in ([], random_literals(rng, over, 1)):
            weights = random_weights(rng, over) if seed % 2 else None
            masses = {m: weigh(m, weights or {}) for m in problem.seen(over, assumed)}
            found = chances(problem.solver, over, assumed, weights=weights)
            assert found.complete and found.total == sum(masses.values())
            for literal in [*over, *(-v for v in over)] if found else ():
                assert found[literal] * found.total == sum(
                    masses[m] for m in masses if literal in m
                )


def test_the_chances_of_integers(method):
    solver = Solver()
    a, b, x = solver.new_int(1, 6), solver.new_int(-2, 300), solver.new_vars(3)
    solver.add((a + b).at_most(4))
    pairs = [(i, j) for i in range(1, 7) for j in range(-2, 5 - i)]
    found = chances(solver)
    for counter, values in zip((a, b), zip(*pairs)):
        expected = {k: Fraction(n, len(pairs)) for k, n in sorted(Counter(values).items())}
        assert list(found[counter].items()) == list(expected.items())
    assert found[3 - 2 * a][1] == found[a][1]
    total = 5 - 2 * solver.counter(x)
    assert chances(solver, [total])[total] == dict.fromkeys([-1, 1, 3, 5], Fraction(1, 4))
    assert chances(solver, [total, *x])[total][3] == Fraction(3, 8)
    sums = Counter(i + j for i, j in pairs)
    assert found[a + b] == {k: Fraction(n, len(pairs)) for k, n in sums.items()}
    with pytest.raises(UsageError, match="add the counter"):
        chances(solver, [a])[a + b]


def test_there_are_no_chances_without_a_model_or_a_proof():
    for found in (chances(solver_with(1, [[1], [-1]])), chances(too_hard(), time_limit=0.05)):
        assert not found and len(repr(found)) < 80
        with pytest.raises(UsageError, match="no chances"):
            found[1]
    with pytest.raises(UsageError, match="not among"):
        chances(solver_with(2), [1])[2]


@pytest.mark.parametrize(
    "weights", [{1: -1}, {1: "2"}, {1: float("nan")}, {1: float("inf")}, {3: 1}, {0: 1}, [1, 2]]
)
def test_bad_weights_are_refused(weights):
    for query in (chances, lambda s, over, **options: sample(s, 1, over, **options)):
        with pytest.raises(UsageError):
            query(solver_with(3), [1, 2], weights=weights)


def test_histograms_agree_with_brute_force(method):
    for seed in range(30):
        rng = Random(seed)
        problem = Mirrored(rng, 7, 2)
        solver, x, assumed = problem.solver, problem.x, random_literals(rng, problem.x, seed % 2)
        weights = [rng.randint(-2, 3) * rng.choice([1, 1, 1 + seed % 3 * 10**9]) for _ in range(4)]
        counter = solver.counter([*x[:3], solver.xor(x[3:5])], weights) + 7

        def value(m, weights=weights):
            truths = [1 in m, 2 in m, 3 in m, (4 in m) != (5 in m)]
            return 7 + sum(w for w, is_true in zip(weights, truths) if is_true)

        over = x[: rng.randint(5, 7)]
        table = histogram(solver, counter, over, None, assumed)
        expected = sorted(Counter(map(value, problem.seen(over, assumed))).items())
        assert table.complete and list(table.items()) == [
            (k, Count(n, n, True)) for k, n in expected
        ]


def test_histograms_of_orbits_agree_with_brute_force(method):
    for seed in range(12):
        rng = Random(seed)
        generators, elements = random_group(rng, range(1, 7), negates=False)
        problem = Mirrored(rng, 6, 1, elements)
        solver, x = problem.solver, problem.x
        counter = (
            solver.counter(x)
            if seed % 2
            else solver.max_of([solver.counter(x), solver.counter([solver.true])])
        )
        sizes = {}
        for orbit in orbits_of(problem.models, elements):
            value = max(sum(literal > 0 for literal in min(orbit)), 1 - seed % 2)
            sizes.setdefault(value, []).append(len(orbit))
        table = histogram(solver, counter, x, Symmetry(generators))
        assert table == {k: Count(sum(s), len(s), True) for k, s in sizes.items()}, seed


def test_over_must_decide_the_counter_and_the_symmetry_keep_it(method):
    solver = solver_with(3, [[-1, 2], [1, -2]])
    assert histogram(solver, solver.counter([2]), [1, 3])[1].total == 2
    with pytest.raises(UsageError, match="does not decide"):
        histogram(solver, solver.counter([3]), [1, 2])
    solver = solver_with(2)
    for generator in ({1: 2, 2: 1}, {1: -1}):
        with pytest.raises(SymmetryError):
            histogram(solver, solver.counter([1]), None, Symmetry([generator]))


def test_a_histogram_of_very_many_models():
    solver = solver_with(300, [[1, 2]])
    table = histogram(solver, solver.counter(range(1, 301)))
    assert {k: found.total for k, found in table.items()} == {
        k: comb(300, k) - comb(298, k) for k in range(1, 301)
    }
    assert len(repr(table)) < 160
    solver = too_hard()
    assert not histogram(solver, solver.counter([1]), time_limit=0.05).complete


def is_fair(drawn, weights):
    """Pearson's test, which a fair draw fails about once in 30,000 times."""
    tally, whole, freedom = Counter(drawn), sum(weights.values()), len(weights) - 1
    expected = {key: len(drawn) * weight / whole for key, weight in weights.items()}
    deviation = sum((tally[key] - mean) ** 2 / mean for key, mean in expected.items())
    return tally.keys() <= weights.keys() and deviation < freedom + 6 * sqrt(2 * freedom)


def drawn_fairly(kind):
    if kind == "orbits":
        solver, on, symmetry = leapers(3, KING)
        elements = [
            {on[r, c]: on[(r if a else 2 - r, c if b else 2 - c)[::way]] for r, c in on}
            for a in (0, 1)
            for b in (0, 1)
            for way in (1, -1)
        ]
        drawn = [min(orbits_of([m], elements)) for m in sample(solver, 1000, on, symmetry, seed=1)]
        return len(set(drawn)) == 11 and is_fair(drawn, dict.fromkeys(drawn, 1))
    problem = Mirrored(Random(0), 7, 0)
    problem.solver.at_most(problem.x[:5], 2)
    problem.solver.add([1, -2, 7])
    models = [m for m in problem.models if len(m & {1, 2, 3, 4, 5}) < 3 and m & {1, -2, 7}]
    weights = {1: 3, -2: 0.5, 6: 2, 3: 0} if kind == "weights" else {}
    shown = {m - {7, -7}: weigh(m - {7, -7}, weights) for m in models if -4 in m}
    found = sample(problem.solver, 3000, problem.x[:6], None, [-4], seed=1, weights=weights or None)
    return is_fair(list(map(frozenset, found)), {m: w for m, w in shown.items() if w})


@pytest.mark.parametrize("kind", ["models", "weights", "orbits"])
def test_samples_are_fair(kind, method):
    assert drawn_fairly(kind)


def test_listing_draws_fairly_without_holding_every_model(monkeypatch):
    force(monkeypatch, "listing")
    held = sample(no_neighbours(8), 20, seed=1)
    monkeypatch.setattr(sampling, "_HELD_BYTES", 0)
    assert sample(no_neighbours(8), 20, seed=1) == held
    monkeypatch.setattr(sampling, "_BUCKETS", 3)
    assert drawn_fairly("weights")


@pytest.mark.parametrize("kind", ["models", "weights", "orbits"])
def test_a_bias_would_be_noticed(kind, monkeypatch):
    force(monkeypatch, "components")
    coins, classes = dnnf.coins, BurnsideSum._classes
    if kind == "orbits":  # Forget the sizes of the classes.
        monkeypatch.setattr(BurnsideSum, "_classes", lambda self: list(classes(self))[:3])
    else:

        def loaded(tosses, part, whole, rng):
            return coins(tosses, 3 * part, 2 * whole + part, rng)

        monkeypatch.setattr(dnnf, "coins", loaded)
    assert not drawn_fairly(kind)


@pytest.mark.parametrize("counter", ["components", "sweep"])
def test_a_draw_among_very_many_models_is_fair(counter, monkeypatch):
    force(monkeypatch, counter)
    solver = solver_with(1050, [[v, v + 1] for v in range(1, 1050, 2)])
    assert count(solver).total > 10**250
    drawn = [(m[1], m[2], m[1049], m[1050]) for m in sample(solver, 900, seed=2)]
    assert len(set(drawn)) == 9 and is_fair(drawn, dict.fromkeys(drawn, 1))


def test_a_seed_repeats_the_draw_and_none_does_not(method):
    solver = no_neighbours(12)
    for uniform in (True, False):
        first = sample(solver, 12, seed=5, uniform=uniform)
        count(solver, assumptions=[1])
        assert first == sample(solver, 12, seed=5, uniform=uniform) and len(set(first)) > 6
        assert sample(solver, 12, uniform=uniform) != sample(solver, 12, uniform=uniform)


def test_a_sample_is_a_whole_model(method):
    solver = Solver()
    n, x = solver.new_int(0, 300), solver.new_vars(3)
    solver.add((n - 100 * solver.counter(x)).exactly(0))
    for model in sample(solver, 8, x, seed=1):
        assert model[n] == 100 * sum(model[v] for v in x) and len(model) == 3


def test_samples_at_the_edges(method):
    for uniform in (True, False):
        none = sample(solver_with(1, [[1], [-1]]), 3, uniform=uniform)
        assert none.complete and not none
        assert len(sample(Solver(), 2, uniform=uniform)) == 2
        assert sample(too_hard(), 0, uniform=uniform).complete
        assert all(m[2] for m in sample(solver_with(3), 9, weights={-2: 0}, uniform=uniform))
    with pytest.raises(UsageError, match="symmetry"):
        sample(solver_with(2), 1, None, Symmetry([{1: 2, 2: 1}]), weights={1: 2})


def test_what_cannot_be_counted_can_be_varied():
    puzzle = Queens(30)
    stopped = sample(puzzle.solver, 5, time_limit=0.1)
    assert not stopped and not stopped.complete and "uniform=False" in repr(stopped)
    models = sample(puzzle.solver, 5, uniform=False, seed=1)
    assert len(set(models)) == 5
    for model in models:
        puzzle.check(puzzle.decode(model))


def test_lazy_constraints_are_obeyed():
    solver = no_neighbours(6)
    solver.add_lazy(lambda model: [[-1]] if model[1] else None)
    assert chances(solver)[2] == Fraction(5, 13)
    assert [c.total for c in histogram(solver, solver.counter(range(1, 7))).values()] == [
        1,
        5,
        6,
        1,
    ]
    assert len(set(sample(solver, 200, seed=1))) == 13


def test_orbits_are_drawn_only_under_a_verified_symmetry():
    solver = solver_with(10)
    solver.add_lazy(lambda model: None)
    with pytest.raises(SymmetryError, match="proved"):
        sample(solver, 1, None, Symmetry.interchangeable([v] for v in range(1, 11)))


def test_a_puzzle_draws_checked_boards():
    puzzle = Queens(6)
    assert set(puzzle.sample(40, seed=1)) == set(puzzle.boards(every=True))
    assert len(puzzle.sample(3, distinct=True)) == 3 and not Queens(3).sample(1)


def test_over_must_decide_the_counter_even_if_the_symmetry_is_unproved():
    s = Solver()
    x, y = s.new_vars(10), s.new_var()
    s.add_lazy(lambda model: None)
    with pytest.raises(UsageError, match="does not decide"):
        histogram(s, s.counter([y]), x, Symmetry.interchangeable([v] for v in x))


class Looks(Deadline):
    def __init__(self, left):
        self.left = left

    @property
    def expired(self):
        self.left -= 1
        return self.left < 0


def spread_sum(n):
    s, rng = Solver(), Random(0)
    return s, s.counter(s.new_vars(n), [rng.randrange(10**9) for _ in range(n)])


def test_one_long_product_of_polynomials_obeys_the_limit(monkeypatch):
    force(monkeypatch, "components")
    assert len(histogram(*spread_sum(12))) == 2**12
    assert not histogram(*spread_sum(12), time_limit=Looks(30)).complete


def test_polynomials_over_the_memory_cap_give_way_to_listing(monkeypatch):
    answered = force(monkeypatch, "components")
    cap_memory(monkeypatch, 20_000)
    assert len(histogram(*spread_sum(9))) == 2**9 and answered["listing"] == 1


def test_the_histogram_of_many_free_variables_is_binomial():
    s = Solver()
    table = histogram(s, s.counter(s.new_vars(800)))
    assert [entry.total for entry in table.values()] == [comb(800, k) for k in range(801)]


def test_a_vast_sample_obeys_the_limit(method):
    drawn = sample(solver_with(3), 10**12, time_limit=Looks(3000))
    assert not drawn.complete
    with pytest.raises(IndexError, match="stopped by a limit"):
        drawn[0]


def test_batches_of_draws_are_independent(method, monkeypatch):
    monkeypatch.setattr(sampling, "_BATCH", 7)
    drawn = Counter(map(tuple, sample(solver_with(3, [[1, 2]]), 600, seed=0)))
    assert len(drawn) == 6 and drawn.total() == 600 and min(drawn.values()) > 60


def test_chances_survive_a_pickle(method):
    found = pickle.loads(pickle.dumps(chances(solver_with(2, [[1, 2]]))))
    assert (found.total, found[1], found[-2]) == (3, Fraction(2, 3), Fraction(1, 3))
