"""Maps, gates, integers and rules: their sizes, their words, and the slips that they invite."""

import copy
import runpy
from itertools import product
from math import factorial

import pytest

from incsat import (
    Solver,
    Status,
    Symmetry,
    UsageError,
    backbone,
    count,
    explain,
    maximize,
    minimal_core,
    repair,
    solutions,
)
from incsat.modelling.solver import engine_of
from tests.support import ROOT, solver_with


def test_a_map_stands_for_its_variables_and_not_its_keys():
    s = solver_with(9)
    on = s.new_map([(3, 5), (1, 2), (3, 5), (4, 4)], "on")
    by_number = s.new_map([1, 2])
    s.exactly(on, 2)
    s.add(by_number)
    assert count(s, on).total == count(s, by_number).total == 3
    assert maximize(s, s.counter([on, by_number])).value == 4
    assert s.solve([-on[1, 2]]).model.true_keys(on) == [(3, 5), (4, 4)]
    with pytest.raises(TypeError):
        on[0, 0] = 1


def test_literals_have_words():
    s = solver_with(1)
    works, food = s.new_map(product("ab", range(3)), "works"), s.new_map(["tea"])
    a, b = works["a", 0], works["b", 2]
    assert [s.name(x) for x in (-b, 1, food["tea"], -s.true)] == [
        "not works['b', 2]",
        "variable 1",
        "tea",
        "false",
    ]
    assert s.name(s.all_of([a, -b])) == "works['a', 0] and not works['b', 2]"
    assert s.name(s.counter(works).at_most(2)).endswith("+ 3 more is at most 2")


def test_a_variable_has_its_name_and_its_neighbours_do_not():
    s = Solver()
    x = [s.new_var(), s.new_var("rain"), s.new_var(), *s.new_map([7], "on").values()]
    assert list(map(s.name, x)) == ["variable 1", "rain", "variable 3", "on[7]"]


def test_the_rules_are_those_in_force():
    s = solver_with(1)
    for words in "bab":
        with s.rule(words):
            s.add(1)
    with s.scope(), s.rule("c"), s.without("b"):
        assert s.rules == ("a", "c")
    assert s.rules == ("b", "a") and Solver().rules == ()


def test_the_same_gate_is_the_same_literal():
    s = solver_with(3)
    a, b = s.new_int(0, 5), s.new_int(0, 5)

    def gates(x, y, z):
        ite = s.if_then_else(1, 2, 3) if x == 1 else -s.if_then_else(-1, -3, -2)
        return s.any_of([x, y, z]), s.all_of([x, y]), s.xor([x, y, z]), ite, (a - b).at_most(0)

    first, size = gates(1, 2, 3), s.stats.variables
    assert gates(2, 1, 3) == first and s.stats.variables == size


@pytest.mark.parametrize(("low", "high"), [(4, 4), (-2, 3), (0, 256), (-1, 300)])
def test_each_value_of_an_integer_is_one_solution(low, high):
    s = Solver()
    with s.scope(), s.rule("made inside"):
        n = s.new_int(low, high)
    assert count(s, method="list").total == high - low + 1
    assert (maximize(s, n).value, maximize(s, -n).value) == (high, -low)


def test_large_models_stay_small():
    s = Solver()
    total = sum(s.counter([v]) for v in s.new_vars(5000))
    a, b = s.new_int(0, 10**6), s.new_int(0, 10**6)
    row = [s.new_int(1, 100) for _ in range(100)]
    s.all_different(row)
    s.exactly(x := s.new_vars(3), 2 * 10**30 + 3, weights=[10**30 + i for i in range(3)])
    model = s.solve([total.at_most(2500), (a - 7 * b).exactly(1), b.at_least(142_857)]).model
    assert total.value(model) <= 2500 and a.value(model) == 10**6
    assert sorted(n.value(model) for n in row) == list(range(1, 101))
    assert [model[v] for v in x] == [False, True, True] and s.stats.clauses < 200_000


def test_all_different_counts_permutations():
    s = Solver()
    s.all_different(s.new_int(0, 4) + 10 for _ in range(5))
    assert count(s).total == factorial(5)


def test_what_is_too_large_is_refused():
    s, nested = solver_with(1), [1]
    for _ in range(5000):
        nested = [nested]
    for misuse in (
        lambda: s.counter(nested),
        lambda: s.add(nested),
        lambda: s.new_int(0, 2**1000),
        lambda: s.all_different(s.new_int(0, 10**6) for _ in range(230)),
    ):
        with pytest.raises(UsageError):
            misuse()


@pytest.mark.parametrize(
    ("slip", "cure"),
    [
        (lambda s, n: n <= n + 1, r"\(a - b\)\.at_most\(0\)"),
        (lambda s, n: s.add(n == 3), "exactly"),
        (lambda s, n: s.add([~s.new_var()]), "write -x, not ~x"),
        (lambda s, n: s.at_most([1], 2, weights=[0.5]), "scale"),
        (lambda s, n: 1.5 * n, "scale"),
        (lambda s, n: n + Solver().new_int(0, 1), "another solver"),
        (lambda s, n: s.new_int(1, 0), "no value"),
        (lambda s, n: s.max_of([]), "no counters"),
        (lambda s, n: s.max_of([n, 1]), "expected a counter"),
        (lambda s, n: s.new_map([[1]]), "tuples"),
        (lambda s, n: s.add(n != n + 1), "all_different"),
        (lambda s, n: s.add(1, 2), r"s\.add\(\[a, b\]\)"),
        (lambda s, n: s.table([n], [[1], [2, 3]]), "row 2 has 2 values for 1"),
        (lambda s, n: s.connected([1, 2], []), "mapping from vertices"),
        (lambda s, n: s.connected({"a": 1}, [("a", "b")]), "'b' is not the key of a vertex"),
        (lambda s, n: s.circuit({(1, 2, 3): 1}), "pair of keys"),
        (lambda s, n: s.circuit([(1, 2)]), "mapping from edges"),
        (lambda s, n: s.without("misspelt").__enter__(), "no rule 'misspelt'"),
        (lambda s, n: Symmetry.interchangeable([[n], [s.new_int(1, 6)]]), "same range"),
        (lambda s, n: Symmetry.interchangeable([[n], [s.new_var()]]), "same range"),
        (lambda s, n: Symmetry.of({0: n + s.new_int(0, 1)}), "not sums"),
        (lambda s, n: s.max_of([s.new_map("ab")]), r"s\.counter\(items\)"),
        (lambda s, n: count(s, None, [1]), "assumptions="),
        (lambda s, n: Symmetry.interchangeable([n, n]), r"\[\[a\], \[b\]\]"),
        (lambda s, n: s.new_ints(range(40_000), 0, 256), "at most 10,000,000"),
        (lambda s, n: s.new_var(3), r"s\.new_vars\(n\)"),
        (lambda s, n: s.rule(3), "string"),
        (lambda s, n: repair(s, [1]), "assumptions="),
        (lambda s, n: repair(s, {"misspelt": 1}), "no rule 'misspelt'"),
    ],
)
def test_a_slip_is_told_its_cure(slip, cure):
    s = Solver()
    with pytest.raises(UsageError, match=cure):
        slip(s, s.new_int(0, 5))


@pytest.mark.parametrize(
    ("slip", "cure"),
    [
        (lambda s: count(s, [1, -2]), "assumptions="),
        (lambda s: backbone(s, [-1]), "assumptions="),
        (lambda s: s.counter({1: 30, 2: 20}), "weights="),
        (lambda s: s.exactly_one({1: 2, 2: 1}), "keys"),
        (lambda s: s.at_most({1: 2, 2: 1}, 3, weights=[4, 5]), "keys"),
        (lambda s: s.solve({1: True, 2: False}), "keys"),
        (lambda s: count(s, {1: s.new_int(0, 2), 2: s.new_int(0, 2)}), "keys"),
        (lambda s: s.counter({1: s.new_int(0, 2)}, [3]), "keys"),
    ],
)
def test_a_likely_slip_warns_at_the_callers_line(slip, cure):
    with pytest.warns(UserWarning, match=cure) as caught:
        slip(solver_with(2))
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.filterwarnings("error")
def test_what_is_no_slip_gets_no_warning():
    s = solver_with(2)
    n, prices = s.new_int(0, 3), {1: 30, 2: 20}
    s.at_most(prices, 40, weights=prices.values())
    s.counter(prices, prices.values())
    s.add(dict.fromkeys([1, 2]))
    assert count(s, [n.exactly(2), n.at_most(0), s.all_of([1, 2])]).total == 3


def test_only_a_bound_retunes_the_backend():
    s = solver_with(3)
    total = s.counter([1, 2, 3])
    assert total.value(s.solve([1, 2, -3]).model) == 2 and not engine_of(s).backend.is_tuned
    assert total.at_most(1) and engine_of(s).backend.is_tuned


@pytest.mark.parametrize("clone", [copy.copy, copy.deepcopy])
def test_a_copy_is_independent(clone):
    s = solver_with(2)
    with s.rule("one of them"):
        s.add([1, 2])
    other = clone(s)
    other.add(-1)
    other.close()
    assert count(s).total == 3


def test_results_print_briefly_whatever_their_size():
    s = solver_with(2000)
    x = list(range(1, 2001))
    for v in x[:50]:
        with s.rule(f"rule {v}"):
            s.add(v)
    s.add([-v for v in x])
    some = [-v for v in x[:50]]
    results = [s, s.solve(), s.solve(x), s.solve().model, backbone(s), minimal_core(s, x[1900:])]
    results += [explain(s, x[50:], 0.2), repair(s, None, some), s.counter([1], [10**5000])]
    assert max(len(show(result)) for result in results for show in (str, repr)) < 300
    assert "proved" in repr(s.solve(x))


def test_ended_scopes_give_their_variables_back():
    s = solver_with(8)
    for i in range(4000):
        with s.scope(), s.rule(f"what-if {i}"):
            s.exactly(range(1, 9), i % 9)
            assert sum(literal > 0 for literal in s.solve().model) == i % 9
    assert s.stats.variables < 1100 and s.stats.solver_calls == 4000


def test_an_iterator_begun_without_a_rule_ignores_the_rules_of_later_scopes():
    s = solver_with(4)
    with s.rule("first"):
        s.add(1)
    with s.without("first"):
        found = solutions(s, None, Symmetry.interchangeable([[1], [2], [3], [4]]))
    with s.scope(), s.rule("later"):
        s.add(2)
        assert len(list(found)) == 5


def test_the_growing_horizon_finds_a_shortest_plan():
    fewest_steps = runpy.run_path(str(ROOT / "docs/examples/horizon.py"))["fewest_steps"]
    moves = {
        "add": lambda n: (n + 1) % 256,
        "shift": lambda n: n << 1 & 255 | (n >> 7 ^ n >> 1) & 1,
    }
    reached, steps, state = {0}, 0, 0
    while 0xB7 not in reached:
        reached, steps = {move(n) for n in reached for move in moves.values()}, steps + 1
    for step in (plan := fewest_steps(8, 0xB7)):
        state = moves[step](state)
    assert (state, len(plan)) == (0xB7, steps)


def test_integers_have_words():
    s = Solver()
    a, b, wide = s.new_int(2, 9, "a"), s.new_int(-1, 4), s.new_int(5, 1000, "wide")
    bounds = a.at_least(5), b.at_most(2), wide.at_least(500), (a - 3 * wide + b + 1).at_most(-40)
    assert list(map(s.name, bounds)) == [
        "a is at least 5",
        "integer 2 is at most 2",
        "wide is at least 500",
        "a - 3 * wide + integer 2 is at most -41",
    ]


def test_a_copy_made_inside_a_rule_is_outside_it():
    s = solver_with(1)
    with s.rule("r"):
        other = copy.copy(s)
    other.add([])
    assert repair(other).status is Status.UNSAT


class AtMostOne:
    def __init__(self, counter):
        self.counter = counter

    def __call__(self, model):
        return [[self.counter.at_most(1)]] if self.counter.value(model) > 1 else []


def test_a_copy_takes_a_lazy_object_along_but_refuses_a_closures_new_literals():
    s = solver_with(4)
    lazy = AtMostOne(s.counter([1, 2, 3, 4]))
    with s.scope():
        s.add_lazy(lazy)
        assert count(copy.deepcopy(s)).total == 5
    s.add_lazy(lambda model: lazy(model))
    other = copy.deepcopy(s)
    other.xor([1, 2])
    with pytest.raises(UsageError, match="in the original"):
        count(other)
    assert count(s).total == 5
