"""Products, quotients, elements and automata, against Python's own arithmetic."""

import copy
import pickle
from collections import Counter as Tally
from itertools import product
from math import comb
from random import Random

import pytest

from incsat import (
    Formula,
    Solver,
    Symmetry,
    SymmetryError,
    UsageError,
    chances,
    count,
    histogram,
    maximize,
    minimize,
    solutions,
)
from incsat.modelling import arithmetic, integers, number
from incsat.modelling.solver import engine_of
from incsat.parallel.fingerprint import fingerprint
from incsat.parallel.tasks import Problem
from tests.incsat_tests.counting.methods import force

LIMITS = {
    "unary": [],
    "binary": [
        (integers, "_UNARY_RANGE", 1),
        (number, "_UNARY_CLAUSES", 0),
        (arithmetic, "_UNARY_CLAUSES", 0),
        (arithmetic, "_NARROW_RANGE", 0),
    ],
    "mixed": [(integers, "_UNARY_RANGE", 3), (arithmetic, "_UNARY_GATES", 6)],
}


@pytest.fixture(params=LIMITS)
def any_encoding(request, monkeypatch):
    for module, name, value in LIMITS[request.param]:
        monkeypatch.setattr(module, name, value)


class Plain:
    """Stands for a solver, so that one expression gives both a counter and its values."""

    def element(self, values, index):
        return values[index]

    def if_then_else(self, condition, then, otherwise):
        return then if condition else otherwise

    def counter(self, literals, weights):
        return sum(w * x for w, x in zip(weights, literals))

    max_of = staticmethod(max)


def expression(rng, depth):
    """A function of a solver, two integers and two literals."""
    if not depth:
        weights = [rng.randint(-3, 3), rng.randint(1, 4)]
        leaves = [lambda s, a, b, *x: a, lambda s, a, b, *x: b]
        return rng.choice([*leaves, *leaves, lambda s, a, b, *x: s.counter(x, weights)])
    f, g = expression(rng, depth - 1), expression(rng, rng.randrange(depth))
    k, c, table = rng.randint(1, 7), rng.randint(-4, 4), [rng.randint(-5, 5) for _ in range(4)]
    return rng.choice(
        [
            lambda *v: f(*v) * g(*v),
            lambda *v: (c - f(*v)) * g(*v),
            lambda *v: f(*v) * f(*v),
            lambda *v: f(*v) // k,
            lambda *v: (f(*v) + c) % k,
            lambda *v: c * f(*v) - g(*v),
            lambda *v: abs(f(*v)),
            lambda *v: v[0].max_of([f(*v), g(*v)]),
            lambda *v: v[0].element(table, f(*v) % 4) * g(*v),
            lambda *v: v[0].element([c, f(*v), k], g(*v) % 3),
            lambda *v: v[0].if_then_else(v[3], f(*v), g(*v)),
            lambda *v: v[0].if_then_else(v[4], c, f(*v)),
        ]
    )


class Case:
    def __init__(self, seed):
        self.rng = rng = Random(seed)
        self.solver = s = Solver()
        ranges = [range(low := rng.randint(-4, 2), low + rng.randint(1, 6)) for _ in range(2)]
        self.inputs = [*(s.new_int(r[0], r[-1]) for r in ranges), *s.new_vars(2)]
        function = expression(rng, rng.randint(1, 3))
        with s.scope(), s.rule("made here"), s.only_if(self.inputs[-1]):
            self.term = function(s, *self.inputs)
        self.values = {v: function(Plain(), *v) for v in product(*ranges, *[(False, True)] * 2)}
        self.k = rng.choice(list(self.values.values()))

    def listed(self, solver, assumptions=()):
        found = solutions(solver, assumptions=assumptions)
        return {tuple(model[x] for x in self.inputs): model[self.term] for model in found}


def test_terms_have_pythons_values(any_encoding, seeds=40):
    for case in map(Case, range(seeds)):
        s, term, values = case.solver, case.term, case.values
        assert case.listed(s) == values
        assert term.lowest <= min(values.values()) <= max(values.values()) <= term.highest
        for k in (case.k, case.k + 1):
            assert case.listed(s, [term.at_least(k)]).keys() == {
                v for v in values if values[v] >= k
            }
        assert len(list(solutions(s, [term]))) == len(set(values.values()))
        assert minimize(s, term).value == min(values.values())
        assert maximize(s, term).value == max(values.values())


@pytest.mark.parametrize("method", ["sweep", "components"])
def test_terms_are_counted(any_encoding, method, monkeypatch, seeds=10):
    force(monkeypatch, method)
    for case in map(Case, range(100, 100 + seeds)):
        s, tally = case.solver, Tally(case.values.values())
        assert {k: found.total for k, found in histogram(s, case.term).items()} == tally
        s.add(case.term.exactly(case.k))
        assert count(s).total == chances(s).total == tally[case.k]


def test_many_bounds_on_one_sum_are_counted_far_beyond_listing():
    s = Solver()
    found = histogram(s, s.counter(s.new_vars(40)) % 7)
    expected = {rest: sum(comb(40, k) for k in range(rest, 41, 7)) for rest in range(7)}
    assert {rest: entry.total for rest, entry in found.items()} == expected


def test_terms_are_exported_and_copied(any_encoding, seeds=8):
    for case in map(Case, range(200, 200 + seeds)):
        s, expected = case.solver, sum(value <= case.k for value in case.values.values())
        other, term = pickle.loads(pickle.dumps(copy.deepcopy((s, case.term))))
        assert (
            count(other, None, None, [(term * term).at_least(0), term.at_most(case.k)]).total
            == expected
        )
        s.add(case.term.at_most(case.k))
        Formula.from_solver(s).load(loaded := Solver())
        assert count(loaded, engine_of(s).stated().variables, method="list").total == expected


@pytest.mark.slow
def test_many_more_terms(any_encoding, monkeypatch):
    test_terms_have_pythons_values(any_encoding, 600)
    test_terms_are_exported_and_copied(any_encoding, 100)
    test_terms_are_counted(any_encoding, "sweep", monkeypatch, 100)


def test_a_fingerprint_does_not_tell_which_bounds_were_asked_before():
    def name(asked, k):
        s = Solver()
        area = s.new_int(-2, 6) * s.new_int(3, 9)
        for bound in asked:
            area.at_least(bound)
        s.add(area.at_least(k))
        return fingerprint(Problem(engine_of(s), [], []))

    assert name([], 37) == name([39, 38, 5], 37) != name([], 41)


def test_wide_terms_stay_small():
    s = Solver()
    a, b = s.new_int(-(10**6), 10**6), s.new_int(0, 10**6)
    area = a * b
    model = s.solve([a.exactly(-999_983), b.exactly(765_431), (area % 1009).at_least(0)]).model
    value = -999_983 * 765_431
    assert [model[x] for x in (area, area // 1009, area % 1009)] == [value, *divmod(value, 1009)]
    assert s.stats.clauses < 40_000
    model = s.solve([area.exactly(1009 * 2003), a.at_least(2), (a - b).at_most(0)]).model
    assert (model[a], model[b]) == (1009, 2003)


def test_a_long_table_takes_a_wide_index():
    s, table = Solver(), [n * n % 1013 for n in range(700)]
    index = s.new_int(3, 699)
    entry = s.element(table, index)
    found = {model[index] for model in solutions(s, assumptions=[entry.at_most(9)])}
    assert found == {n for n in range(3, 700) if table[n] <= 9} and s.stats.clauses < 20_000


def test_a_mapping_is_looked_up_by_its_keys():
    s = Solver()
    sizes, index = s.new_ints([4, -2, 1], 0, 5), 3 * s.new_int(0, 2) - 2
    for model in solutions(s, assumptions=[s.element(sizes, index).exactly(5)]):
        assert model[sizes[model[index]]] == 5


def test_the_same_term_is_the_same_circuit():
    s = Solver()
    a, b = s.new_int(0, 1000), s.new_int(0, 3)

    def bounds():
        terms = a * a, a * b, a // 7, (a + b) % 7, s.element([5, a, 1, 9], b), b * b * b
        return [term.at_least(4) for term in terms]

    first, size = bounds(), s.stats.variables
    assert bounds() == first and s.stats.variables == size


def test_a_long_chain_of_products_is_no_deep_recursion():
    s = Solver()
    sign, *factors = [2 * s.counter([x]) - 1 for x in s.new_vars(300)]
    for factor in factors:
        sign = sign * factor
    model = copy.deepcopy(s).solve().model and s.solve([sign.at_most(0)]).model
    assert sum(literal < 0 for literal in model) % 2


@pytest.mark.parametrize("high", [9, 300])
def test_a_product_keeps_the_symmetry_of_its_factors(high):
    s = Solver()
    a, b = s.new_int(0, high), s.new_int(0, high)
    s.add((a * b).exactly(36))
    pairs = [(x, 36 // x) for x in range(1, 37) if 36 % x == 0 and max(x, 36 // x) <= high]
    found = count(s, symmetry=Symmetry.interchangeable([[a], [b]]))
    assert (found.total, found.distinct) == (len(pairs), (len(pairs) + 1) // 2)


def multiples(k, base=2):
    return {(rest, d): (base * rest + d) % k for rest in range(k) for d in range(base)}


@pytest.mark.parametrize("seed", range(30))
def test_an_automaton_reads_integers_and_literals(seed):
    rng, s = Random(seed), Solver()
    ranges = [rng.choice([range(2), range(-1, 2), range(1, 2)]) for _ in range(seed % 5)]
    items = [s.new_int(r[0], r[-1]) if r != range(2) else -s.new_var() for r in ranges]
    moves = {key: rng.choice("abc") for key in product("abc", range(-1, 3)) if rng.random() < 0.85}
    accepting = rng.sample("abc", rng.choice([0, 1, 2, 2, 2]))

    def is_accepted(word, state="a"):
        for value in word:
            state = moves.get((state, value))
        return state in accepting

    s.regular(items, moves, "a", accepting)
    words = set(filter(is_accepted, product(*ranges)))
    assert {tuple(model[item] for item in items) for model in solutions(s)} == words
    assert count(s, method="compile").total == len(words)


@pytest.mark.parametrize("order", ["given", "reversed", "shuffled"])
@pytest.mark.parametrize("base", [2, 5])
def test_an_automaton_is_counted_far_beyond_listing(order, base):
    s = Solver()
    digits = s.new_vars(60) if base == 2 else [s.new_int(0, base - 1) for _ in range(60)]
    if order == "shuffled":
        Random(0).shuffle(digits)
    s.regular(digits[::-1] if order == "reversed" else digits, multiples(13, base), 0, [0])
    assert count(s).total == (base**60 - 1) // 13 + 1


def test_a_mirror_is_proved_to_keep_an_automaton_or_found_not_to():
    s = Solver()
    row = s.new_vars(16)
    mirror = Symmetry([dict(zip(row, row[::-1]))])
    with s.scope():
        s.regular(row, multiples(5), 0, [1])
        with pytest.raises(SymmetryError):
            count(s, symmetry=mirror)
    s.new_vars(40)  # Too many models to list.
    s.regular(row, {(0, 0): 0, (0, 1): 1, (1, 0): 0}, 0, [0, 1])
    found = count(s, symmetry=mirror)
    assert (found.total, found.distinct) == (2584 << 40, (2584 + 34) << 39)  # Fibonacci numbers.


@pytest.mark.parametrize(
    ("slip", "cure"),
    [
        (lambda s, n: n / 2, "a // 3"),
        (lambda s, n: n // 0, "positive int"),
        (lambda s, n: n % -2, "positive int"),
        (lambda s, n: n % n, "make integers q and r"),
        (lambda s, n: 12 // n, "make integers q and r"),
        (lambda s, n: n // 1.5, "a divisor must be an integer"),
        (lambda s, n: [5, 6][n], r"s\.element\(values, a\)"),
        (lambda s, n: int(n), r"model\[a\]"),
        (lambda s, n: s.add(n), "a counter has bounds"),
        (lambda s, n: n**2, r"a \* a"),
        (lambda s, n: n * Solver().new_int(0, 1), "another solver"),
        (lambda s, n: s.new_int(0, 2**400) * s.new_int(0, 2**400), "narrower ranges"),
        (lambda s, n: s.element([1, 2, 3], n), "no value at 3; give it a narrower range"),
        (lambda s, n: s.element(range(9), n - 1), "no value at -1"),
        (lambda s, n: s.element([], n), "no value at 0"),
        (lambda s, n: s.element([1], s.new_int(0, 10**30)), "no value at 1"),
        (lambda s, n: s.element([1, 2], 1), "expected a counter"),
        (lambda s, n: s.element(n, [1, 2]), "expected a counter"),
        (lambda s, n: s.element("abcdef", n), "must be an integer"),
        (lambda s, n: s.element(s.new_map(range(6)), n), r"s\.counter\(\[x\]\)"),
        (lambda s, n: s.if_then_else(n, n, n), "a counter has bounds"),
        (lambda s, n: s.if_then_else(s.true, n, Solver().new_int(0, 1)), "another solver"),
        (lambda s, n: s.if_then_else(s.true, 50, 0), r"s\.element\(\[otherwise, then\]"),
        (lambda s, n: s.regular([n], [(0, 1, 0)], 0, [0]), "pass a dict"),
        (lambda s, n: s.regular([n], {0: {1: 0}}, 0, [0]), "a state is one"),
        (lambda s, n: s.regular([n], {(0, "a"): 0}, 0, [0]), "a bool or an int"),
        (lambda s, n: s.regular([n], {(0, 1): 0}, [0], [0]), "a state is one"),
        (lambda s, n: s.regular([n], {(0, 1): 0}, 0, 0), r"write \[0\]"),
        (lambda s, n: s.regular([n], {("on", 1): "off"}, "on", "off"), r"write \['off'\]"),
        (lambda s, n: s.solve().model[[n, n]], r"write \[model\[x\] for x in items\]"),
        (lambda s, n: s.solve().model["n"], "with the variable or its map"),
        (lambda s, n: chances(s)[n, n], r"write \[found\[x\] for x in items\]"),
        (lambda s, n: chances(s)[Solver().new_int(0, 1)], "another solver"),
        (lambda s, n: chances(s, [n % 2])[n], "add the counter to it"),
        (lambda s, n: s.new_var(3), r"s\.new_vars\(n\)"),
        (lambda s, n: s.only_if(n), "a counter has bounds"),
        (lambda s, n: s.only_if([1, 2]), r"s\.all_of"),
        (lambda s, n: s.only_if(n == 3), r"a\.exactly\(3\)"),
        (lambda s, n: s.regular([99], {(0, 1): 0}, 0, [0]), "not allocated"),
    ],
)
def test_a_slip_is_told_its_cure(slip, cure):
    s = Solver()
    with pytest.raises(UsageError, match=cure):
        slip(s, s.new_int(0, 5))
