"""Every encoding against every assignment of its inputs."""

from itertools import product
from math import comb
from random import Random

import pytest

from incsat import Solver, count
from incsat.encodings.at_most_one import AT_MOST_ONE
from tests.support import assignments, random_literals, solver_with

INPUTS = [list(range(1, n + 1)) for n in range(8)] + [[1, 1, 2], [1, -1], [-1, 2, -1, 3, -2, 2]]
COUNTERS = ["totalizer", "sorter"]
RELATIONS = {"at_most": int.__le__, "at_least": int.__ge__, "exactly": int.__eq__}


def variables_of(literals):
    return range(1, max(map(abs, literals), default=0) + 1)


def assert_allows(solver, literals, is_allowed):
    for true in assignments(variables_of(literals)):
        assert bool(solver.solve(true)) == is_allowed(sum(lit in true for lit in literals))


def assert_exact(solver, counter, variables, value_of, bounds):
    """Each output is forced, both ways, by the inputs."""
    outputs = {k: (counter.at_least(k), counter.at_most(k)) for k in bounds}
    equal = {k: counter.exactly(k) for k in bounds}
    assert equal == {k: counter.exactly(k) for k in bounds}
    for true in assignments(variables):
        value = value_of(true)
        right = [lit if value >= k else -lit for k, (lit, _) in outputs.items()]
        right += [lit if value <= k else -lit for k, (_, lit) in outputs.items()]
        right += [lit if value == k else -lit for k, lit in equal.items()]
        assert counter.value(solver.solve([*true, *right]).model) == value
        with solver.scope():
            solver.add(-lit for lit in right)
            assert not solver.solve(true)


@pytest.mark.parametrize("backend", ["glucose42", "minicard"])
@pytest.mark.parametrize("encoding", AT_MOST_ONE)
def test_at_most_one_and_exactly_one(encoding, backend):
    for literals, least in product(INPUTS, (0, 1)):
        solver = solver_with(7, backend=backend)
        (solver.exactly_one if least else solver.at_most_one)(literals, encoding=encoding)
        assert_allows(solver, literals, range(least, 2).__contains__)


@pytest.mark.parametrize("encoding", AT_MOST_ONE)
@pytest.mark.parametrize("n", [21, 50])
def test_at_most_one_of_many(encoding, n):
    solver = Solver()
    solver.at_most_one(solver.new_vars(n), encoding)
    assert count(solver).total == n + 1


@pytest.mark.parametrize("encoding", ["auto", *COUNTERS])
@pytest.mark.parametrize("relation", RELATIONS)
def test_hard_bounds(encoding, relation):
    for literals in INPUTS:
        for k in range(-1, len(literals) + 2):
            solver = solver_with(7)
            getattr(solver, relation)(literals, k, encoding=encoding)
            assert_allows(solver, literals, lambda n, k=k: RELATIONS[relation](n, k))


@pytest.mark.parametrize("encoding", ["auto", *COUNTERS])
@pytest.mark.parametrize(("n", "k"), [(11, 5), (25, 1), (25, 2), (25, 23), (25, 24)])
def test_exactly_gives_binomials(encoding, n, k):
    solver = Solver()
    solver.exactly(solver.new_vars(n), k, encoding)
    assert count(solver).total == comb(n, k)


@pytest.mark.parametrize("encoding", COUNTERS)
@pytest.mark.parametrize("literals", INPUTS, ids=str)
def test_counter_outputs(encoding, literals):
    solver = solver_with(7)
    counter, bounds = solver.counter(literals, encoding=encoding), range(-1, len(literals) + 2)

    def value(true):
        return sum(lit in true for lit in literals)

    assert_exact(solver, counter, variables_of(literals), value, bounds)


@pytest.mark.parametrize("encoding", COUNTERS)
def test_wide_counters_grown_in_any_order(encoding):
    rng = Random(1)
    for n in (17, 32, 45):
        solver = Solver()
        x = solver.new_vars(n)
        counter = solver.counter(x, encoding=encoding)
        for k in [1, n, 2, n - 1, *rng.sample(range(1, n + 1), n)]:
            for size in (k - 1, k):
                chosen = set(rng.sample(x, size))
                true = [v if v in chosen else -v for v in x]
                wrong = -counter.at_least(k) if size == k else counter.at_least(k)
                assert not solver.solve([*true, wrong]) and solver.solve([*true, -wrong])


@pytest.mark.parametrize("encoding", COUNTERS)
@pytest.mark.parametrize("most_pairs", [4, 50_000], ids=["adder", "tree"])
def test_weighted_and_nested_counters(encoding, most_pairs, monkeypatch):
    monkeypatch.setattr("incsat.encodings.tree._MAX_WEIGHTED_PAIRS", most_pairs)
    for seed in range(25):
        rng, solver, x = Random(seed), solver_with(5), range(1, 6)
        literals, top = random_literals(rng, x, 7), rng.choice([3, 20, 10**9, 10**30])
        w = [rng.randint(-top, top) for _ in range(6)]
        inner = solver.counter(literals[:3], w[:3], encoding)
        counter = solver.counter([inner, literals[3:6], literals[6]], w[3:], encoding)
        weights = [w[3] * weight for weight in w[:3]] + [w[4]] * 3 + [w[5]]

        def value(true, literals=literals, weights=weights):
            return sum(weight for lit, weight in zip(literals, weights) if lit in true)

        bounds = [value(true) + rng.randint(-1, 1) for true in rng.sample(assignments(x), 8)]
        assert_exact(solver, counter, x, value, bounds)


def test_a_long_chain_of_nested_counters():
    solver = Solver()
    x, total = solver.new_vars(600), solver.counter([])
    for variable in x:
        total = solver.counter([total, variable])
    assert not solver.solve([total.at_most(1), x[0], x[-1]])


@pytest.mark.parametrize("encoding", COUNTERS)
@pytest.mark.parametrize(("relation", "k"), list(product(["at_least", "at_most"], [2, 998])))
def test_bounds_near_either_end_are_small(encoding, relation, k):
    hard, soft = solver_with(1000), solver_with(1000)
    getattr(hard, relation)(range(1, 1001), k, encoding)
    getattr(soft.counter(range(1, 1001), encoding=encoding), relation)(k)
    assert hard.stats.clauses < 20_000 and soft.stats.clauses < 40_000


def test_large_weights_do_not_explode():
    rng, solver = Random(1), Solver()
    weights = [rng.randrange(10**9) for _ in range(200)]
    solver.counter(solver.new_vars(200), weights).at_most(sum(weights) // 2)
    assert solver.stats.clauses < 60_000


@pytest.mark.parametrize("encoding", COUNTERS)
def test_counters_are_built_lazily_and_once(encoding):
    solver = Solver()
    counter = solver.counter(solver.new_vars(20), encoding=encoding)
    assert solver.stats.clauses == 0
    literal, size = counter.at_least(7), solver.stats.clauses
    assert (counter.at_least(7), -counter.at_most(6), solver.stats.clauses) == (
        literal,
        literal,
        size,
    )


def test_auxiliaries_never_collide():
    solver = Solver()
    for _ in range(2):
        solver.exactly(solver.new_vars(4), 2, "totalizer")
    assert count(solver).total == 36

    solver = Solver()
    counter = solver.counter(solver.new_vars(4))
    counter.at_most(1)
    solver.new_var()
    assert count(solver, assumptions=[counter.at_most(3)]).total == 30
