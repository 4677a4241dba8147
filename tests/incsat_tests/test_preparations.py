"""What a query does before its search obeys the limit, takes turns, and keeps memory flat."""

import pickle
from fractions import Fraction
from math import prod

import pytest

from incsat import Count, Deadline, Symmetry, chances, count, sample
from incsat.counting import weights
from incsat.diagrams import products
from incsat.diagrams.products import product
from incsat.symmetry.groups import classes
from incsat.turns import finish
from tests.incsat_tests.counting.methods import force
from tests.support import solver_with


@pytest.mark.parametrize(
    "query", [chances, lambda s, **options: sample(s, 1, **options)], ids=["chances", "sample"]
)
def test_many_weights_are_not_read_once_the_time_is_up(query, monkeypatch):
    deadline, read = Deadline(), []

    def read_one(weight):
        read.append(weight)
        deadline.expire()
        return Fraction(weight)

    monkeypatch.setattr(weights, "_exact", read_one)
    odds = dict.fromkeys(range(1, 1001), 0.25)
    assert not query(solver_with(1000), weights=odds, time_limit=deadline).complete
    assert len(read) == 1


def test_a_long_product_is_made_by_halves_in_steps():
    factors = range(1, 5000)
    assert finish(product(factors)) == prod(factors)
    steps = list(product(factors))
    assert len(steps) > 10 and sum(steps) < 6 * steps[-1]


@pytest.mark.parametrize("shape", ["free", "fixed", "equal", "pairs"])
def test_a_diagram_multiplies_many_weights_by_halves(shape, monkeypatch):
    x, halved = range(1, 601), []
    s = solver_with(len(x))
    clauses, total = {
        "free": ([], 3**600),
        "fixed": ([[v] for v in x], 2**600),
        "equal": ([[-v, v % 600 + 1] for v in x], 2**600 + 1),
        "pairs": ([[v, v + 1] for v in x[::2]], 8**300),
    }[shape]
    for clause in clauses:
        s.add(clause)
    force(monkeypatch, "components")
    assert count(s).complete  # The diagram is kept.
    monkeypatch.setattr(products, "prod", lambda f, **k: halved.append(len(f)) or prod(f, **k))
    assert chances(s, weights=dict.fromkeys(x, 2)).total == total
    assert halved.count(150) >= 2


def test_many_weights_give_an_exact_total():
    odds = {v: Fraction(1, v) for v in range(1, 601)}
    found = chances(solver_with(600), weights=odds)
    assert found.total == 601 and found[9] == Fraction(1, 10)  # The product telescopes.


def test_listing_the_models_need_not_wait_for_the_classes_of_a_group(monkeypatch):
    listed, conjugates = [], classes.conjugates

    def noting(*arguments):
        for member in conjugates(*arguments):
            listed.append(member)
            yield member

    monkeypatch.setattr(classes, "conjugates", noting)
    cube = Symmetry([{1: -1}, {1: 2, 2: 1}, {v: v % 6 + 1 for v in range(1, 7)}])
    s = solver_with(6)
    assert count(s).total == 64  # Its diagram is kept, so the classes are wanted at once.
    assert count(s, symmetry=cube) == Count(64, 1, True)
    assert 0 < len(listed) < cube.order // 10


def test_a_gate_that_is_asked_for_again_and_again_is_stored_once():
    s = solver_with(300)
    s.any_of(range(1, 301))
    before = len(pickle.dumps(s))
    for _ in range(500):
        s.any_of(range(1, 301))
    assert len(pickle.dumps(s)) < before + 5000
