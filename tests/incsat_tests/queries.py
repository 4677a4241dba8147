"""Every public query, on a tiny problem, checked against brute force.

To add one, write a function of a `Case` under `@query` that asks and asserts.
"""

from collections import Counter as Tally
from fractions import Fraction
from functools import cache, partial
from importlib.util import find_spec
from itertools import product
from math import comb, prod

import incsat
from incsat import Formula, Solver, Status, Symmetry
from puzzles.minesweeper import Minesweeper, Position
from puzzles.queens import Queens
from tests.support import assignments, models_of, random_literals

SIZE = 6
X = list(range(1, SIZE + 1))
ALL = assignments(X)
QUERIES = {}
ON_WORKERS = {}


def turned(literals, steps=1):
    """Each variable becomes a later one, around a ring."""
    return [(1 if x > 0 else -1) * ((abs(x) - 1 + steps) % SIZE + 1) for x in literals]


def orbits_of(models):
    return {frozenset(frozenset(turned(m, k)) for k in range(SIZE)) for m in models}


def size_of(model):
    return sum(x > 0 for x in model)


class Case:
    """A ring of variables under two rules, and a free integer. It has a model, but not all."""

    def __init__(self, rng, workers=None):
        self.rng, self.workers, self.models = rng, workers, []
        while not 0 < len(self.models) < len(ALL):
            clause, self.most = random_literals(rng, X, 3), rng.randint(2, 4)
            clauses = [turned(clause, k) for k in range(SIZE)]
            self.unbounded = models_of(clauses, X)
            self.models = [m for m in self.unbounded if size_of(m) <= self.most]
        self.solver = s = Solver(rng.choice([None, None, "minisat22", "minicard"]))
        s.new_vars(SIZE)
        with s.rule("ring"):
            for clause in clauses:
                s.add(clause)
        with s.rule("few"):
            s.at_most(X, self.most)
        self.number = s.new_int(0, 2)
        self.weights = [rng.randint(-3, 9) for _ in X]
        self.size, self.value = s.counter(X), s.counter(X, self.weights)
        self.symmetry = Symmetry([dict(zip(X, turned(X)))])
        self.puzzles = cache(lambda make: make())

    def assume(self):
        """Some literals, and the models that have them."""
        assumed = random_literals(self.rng, X, self.rng.randint(0, 2))
        return assumed, self.under(assumed)

    def under(self, literals):
        return [model for model in self.models if model.issuperset(literals)]

    def value_of(self, model):
        return sum(weight for v, weight in zip(X, self.weights) if v in model)


def on_ring(model):
    return frozenset(v if model[v] else -v for v in X)


def query(ask):
    QUERIES[ask.__name__] = ask
    return ask


def check_result(result, models):
    assert result.status is (Status.SAT if models else Status.UNSAT)
    assert not models or on_ring(result.model) in models


@query
def solve(c):
    assumed, models = c.assume()
    check_result(c.solver.solve(assumed), models)


def optimise(c, strategy, sign=1):
    assumed, models = c.assume()
    ask = incsat.maximize if sign > 0 else incsat.minimize
    found = ask(c.solver, c.value, strategy, assumed)
    check_result(found, models)
    assert not models or (found.optimal and found.value == c.value_of(on_ring(found.model)))
    assert all(sign * c.value_of(model) <= sign * found.value for model in models)


for name, sign in product(("auto", "linear", "binary", "core"), (1, -1)):
    QUERIES[f"optimise {name} {sign}"] = partial(optimise, strategy=name, sign=sign)


@query
def ranked(c):
    found = incsat.maximize(c.solver, [c.size, c.value + c.number])
    assert found.values == max((size_of(m), c.value_of(m) + 2) for m in c.models)


@query
def solutions(c):
    assumed, models = c.assume()
    assert Tally(map(on_ring, incsat.solutions(c.solver, X, None, assumed))) == Tally(models)


@query
def solutions_up_to_symmetry(c):
    found = list(map(on_ring, incsat.solutions(c.solver, X, c.symmetry)))
    assert orbits_of(found) == orbits_of(c.models) and len(found) == len(orbits_of(found))


def count(c, method):
    assumed, models = c.assume()
    assert incsat.count(c.solver, X, None, assumed, method=method).total == len(models)


def count_orbits(c, method):
    found = incsat.count(c.solver, X, c.symmetry, method=method)
    assert (found.total, found.distinct) == (len(c.models), len(orbits_of(c.models)))


for name in ("auto", "list", "compile"):
    QUERIES[f"count {name}"] = partial(count, method=name)
    QUERIES[f"count orbits {name}"] = partial(count_orbits, method=name)


@query
def count_values(c):
    found = incsat.count(c.solver, [c.value, c.number])
    assert found.total == 3 * len(set(map(c.value_of, c.models)))


@query
def chances(c):
    odds = {1: 2, -2: Fraction(1, 3)}
    found = incsat.chances(c.solver, weights=odds)
    mass = {m: prod(odds.get(x, 1) for x in m) for m in c.models}
    assert found[3] == Fraction(sum(mass[m] for m in c.under([3]))) / sum(mass.values())
    assert found[c.number] == dict.fromkeys(range(3), Fraction(1, 3))


@query
def histogram(c):
    found = incsat.histogram(c.solver, c.value, X)
    assert {k: n.total for k, n in found.items()} == Tally(map(c.value_of, c.models))


@query
def sample(c):
    symmetry, uniform = c.rng.choice([(None, True), (c.symmetry, True), (None, False)])
    found = incsat.sample(c.solver, 3, X, symmetry, seed=1, uniform=uniform)
    assert len(found) == 3 and all(on_ring(model) in c.models for model in found)


@query
def backbone(c):
    assumed, models = c.assume()
    shared = frozenset.intersection(*models) if models else set()
    assert set(incsat.backbone(c.solver, X, assumed)) == shared


@query
def minimal_core(c):
    core = set(incsat.minimal_core(c.solver, X))
    assert not c.under(core) and all(c.under(core - {x}) for x in core)


@query
def explain(c):
    found = incsat.explain(c.solver, X)
    left = c.unbounded if "ring" in found.rules else ALL
    left = [m for m in left if "few" not in found.rules or size_of(m) <= c.most]
    assert found.complete and not any(model.issuperset(found.literals) for model in left)


@query
def repair(c):
    found = incsat.repair(c.solver, None, X)
    assert found.optimal and found.cost == (1 if frozenset(X) in c.unbounded else 2)


@query
def break_symmetry(c):
    broken = incsat.break_symmetry(c.solver, c.symmetry, X)
    leaders = list(incsat.solutions(c.solver, X, None, [broken]))
    assert len(leaders) == len(orbits_of(c.models))


@query
def export(c):
    Formula.from_solver(c.solver).load(other := Solver())
    assert incsat.count(other, X, method="list").total == len(c.models)


if find_spec("bliss_bind"):

    @query
    def find_symmetry(c):
        assert incsat.find_symmetry(c.solver, X).order % SIZE == 0


@query
def ranking(c):
    assumed, models = c.assume()
    found = incsat.ranked(c.solver, c.value, X, None, assumed, limit=6)
    assert [model[c.value] for model in found] == sorted(map(c.value_of, models))[:6]


@query
def pareto(c):
    points = {(size_of(model), -c.value_of(model)) for model in c.models}
    front = [p for p in points if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in points)]
    found = incsat.pareto(c.solver, [c.size, -c.value])
    assert [(model[c.size], -model[c.value]) for model in found] == sorted(front)


@query
def conflicts_and_repairs(c):
    broken = {"few"} | ({"ring"} if frozenset(X) not in c.unbounded else set())
    assert [set(way.dropped) for way in incsat.repairs(c.solver, None, X)] == [broken]
    found = [x for x in incsat.conflicts(c.solver, X) if x.rules == ("few",)]
    assert len(found) == comb(SIZE, c.most + 1)


@query
def deductions(c):
    assumed, models = c.assume()
    if models:
        found = {step.literal for step in incsat.deductions(c.solver, X, assumed)}
        assert found == frozenset.intersection(*models) - set(assumed)


def four_queens():
    return Queens(4)


def minesweeper():
    return Minesweeper(Position(("?2?", "???"), 2))


@query
def puzzle(c):
    make, boards = c.rng.choice([(four_queens, 2), (minesweeper, 10)])
    assert c.puzzles(make).count().total == boards and c.puzzles(make).solve().board


ON_WORKERS = {
    "solve": lambda c: check_result(c.workers.solve(c.solver, [1], split=X), c.under([1])),
    "maximize": lambda c: check_result(
        c.workers.maximize(c.solver, c.value),
        [m for m in c.models if c.value_of(m) == max(map(c.value_of, c.models))],
    ),
}


def count_on_workers(c):
    method = c.rng.choice(["auto", "list"])
    assert c.workers.count(c.solver, X, method=method).total == len(c.models)


ON_WORKERS["count"] = count_on_workers
