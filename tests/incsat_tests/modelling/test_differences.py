"""The order encoding of differences, against brute force and known optima."""

from itertools import combinations, pairwise, permutations, product
from random import Random

import pytest

from incsat import Deadline, Solver, minimize
from incsat.modelling import integers, number
from incsat.modelling.solver import engine_of
from incsat.optimisation import narrowing
from incsat.optimisation.search import Search
from incsat.relaxation import ordered
from incsat.relaxation.differences import Survey
from incsat.turns import finish

VALUES = range(-2, 4)


class Program:
    """Three integers and two Booleans. A literal comes with the points at which it is true."""

    def __init__(self, seed):
        self.rng, self.solver = rng, s = Random(seed), Solver()
        self.x, self.flags = [s.new_int(VALUES[0], VALUES[-1]) for _ in range(3)], s.new_vars(2)
        self.world = set(product(VALUES, VALUES, VALUES, (0, 1), (0, 1)))
        self.models = set(self.world)
        for _ in range(rng.randint(1, 4)):
            self.models &= rng.choice([self.clause, self.clause, self.different, self.bound])()
        self.models &= self.clause(size=2)

    def read(self, model):
        return tuple(int(model[item]) for item in (*self.x, *self.flags))

    def sum(self, size):
        factors = {i: self.rng.choice((1, -1, -1, 2, -3)) for i in self.rng.sample(range(3), size)}
        shift = self.rng.randint(-3, 3)
        counter = sum(factor * self.x[i] for i, factor in factors.items()) + shift
        return counter, lambda point: sum(f * point[i] for i, f in factors.items()) + shift

    def literal(self, size=None):
        kind, (counter, value) = self.rng.random(), self.sum(size or self.rng.choice((1, 2, 2, 3)))
        if kind < 0.6 or size:
            literal, holds = counter.at_least(0), lambda p: value(p) >= 0
        elif kind < 0.8:
            literal, holds = abs(counter).exactly(2), lambda p: abs(value(p)) == 2
        else:
            literal = self.solver.xor([self.flags[0], counter.at_most(1)])
            holds = lambda p: p[3] != (value(p) <= 1)  # noqa: E731
        points = set(filter(holds, self.world))
        return (literal, points) if self.rng.random() < 0.5 else (-literal, self.world - points)

    def clause(self, size=None):
        literals, points = zip(*(self.literal(size) for _ in range(self.rng.randint(1, 3))))
        if size or self.rng.random() < 0.8:
            self.solver.add(literals)
        else:
            self.solver.add_lazy(lambda m: [] if any(m[x] for x in literals) else [literals])
        return set().union(*points)

    def different(self):
        counters, values = zip(*(self.sum(size) for size in (2, 2, 1)))
        self.solver.all_different(counters)
        return {p for p in self.world if len({value(p) for value in values}) == 3}

    def bound(self):
        (a, first), (b, second) = self.literal(), self.literal()
        self.solver.exactly([a, b, self.flags[1]], 2, weights=[1, 2, 1])
        return {p for p in self.world if (p in first) + 2 * (p in second) + p[4] == 2}


@pytest.mark.parametrize("is_binary", [False, True])
def test_the_twin_agrees_with_brute_force(is_binary, monkeypatch):
    monkeypatch.setattr(narrowing, "_FIRST_SIZE", 15)
    if is_binary:
        monkeypatch.setattr(integers, "_UNARY_RANGE", 0)
        monkeypatch.setattr(number, "_UNARY_CLAUSES", 0)
    used = 0
    for seed in range(60):
        program = Program(seed)
        engine, (literal, points) = engine_of(program.solver), program.literal()
        result = finish(ordered.deciding_in_order(engine, [literal], Deadline(), engine.stated()))
        if result is None:
            continue
        models, used = program.models & points, used + 1
        assert program.read(result.model) in models if models else result.core == (literal,)
        (counter, value), sign = program.sum(seed % 3 + 1), program.rng.choice((1, -1))
        search = Search(engine, counter, sign, [literal], Deadline())
        search.take(result.model if seed % 2 else None)
        finish(narrowing.narrow(search))
        assert search.core == result.core
        if models:
            assert search.best == search.bound == max(sign * value(point) for point in models)
    assert used > 50


@pytest.mark.parametrize("length", [36, 1_000_000])
def test_the_shortest_golomb_ruler(length):
    s = Solver()
    marks = [s.new_int(0, length) for _ in range(6)]
    for a, b in pairwise(marks):
        s.add((b - a).at_least(1))
    s.all_different([b - a for a, b in combinations(marks, 2)])
    best = minimize(s, marks[-1])
    assert (best.value, best.optimal) == (17, True)


def one_machine(releases, gaps):
    """Task b starts `gaps[a, b]` or more after task a, or the other way round."""
    s = Solver()
    starts = [s.new_int(release, 400) for release in releases]
    for a, b in combinations(range(len(starts)), 2):
        first = (starts[b] - starts[a]).at_least(gaps[a, b])
        second = (starts[a] - starts[b]).at_least(gaps[b, a])
        if (a + b) % 2:
            s.add([first, second])
        else:
            s.add([-(is_first := s.new_var()), first])
            s.add([is_first, second])
    return s, s.max_of(starts)


def last_start(order, releases, gaps):
    starts = {}
    for b in order:
        starts[b] = max([releases[b], *(start + gaps[a, b] for a, start in starts.items())])
    return max(starts.values())


@pytest.mark.parametrize("seed", range(12))
def test_the_load_of_a_machine_loses_no_schedule(seed):
    rng = Random(seed)
    releases = [rng.randint(-20, 20) for _ in range(5)]
    gaps = {pair: rng.randint(seed % 2 * 8, 20) for pair in permutations(range(5), 2)}
    s, last = one_machine(releases, gaps)
    least = min(last_start(order, releases, gaps) for order in permutations(range(5)))
    assert Survey(engine_of(s).stated(), []).ranges([last.at_most(least)]) is not None
    best = minimize(s, last)
    assert (best.value, best.optimal) == (least, True)


def test_an_overloaded_machine_needs_no_search():
    s, last = one_machine(range(7, 25), dict.fromkeys(permutations(range(18), 2), 20))
    best = minimize(s, last)
    assert (best.value, best.optimal) == (7 + 17 * 20, True)
    early = last.at_most(best.value - 1)
    assert s.solve([early]).core == minimize(s, last, assumptions=[early]).core == (early,)
