"""Each counter alone against brute force, and the diagrams that they leave."""

import copy
from math import comb
from random import Random

import pytest

from incsat import Count, Solver, Symmetry, break_symmetry, count
from incsat.diagrams import kept
from incsat.diagrams.sweep import parts
from incsat.diagrams.sweep.greedy import greedy
from incsat.diagrams.sweep.layout import straight
from incsat.diagrams.sweep.order import Orders
from incsat.modelling.solver import engine_of
from incsat.turns import finish
from tests.incsat_tests.counting.methods import cap_memory, favour, force
from tests.incsat_tests.counting.problems import (
    KING,
    KNIGHT,
    Mirrored,
    leapers,
    moved,
    no_neighbours,
    orbits_of,
    random_group,
)
from tests.support import random_literals, solver_with

COUNTERS = ["components", "sweep"]


def use_order(monkeypatch, kind):
    def found(orders):
        search = straight(orders) if kind == "straight" else greedy(orders, Random(1))
        return finish(search) or given(orders)

    given = Orders.given
    if kind != "given":
        monkeypatch.setattr(Orders, "given", found)


@pytest.mark.parametrize(
    ("method", "order"),
    [("components", "given"), ("sweep", "given"), ("sweep", "straight"), ("sweep", "greedy")],
)
def test_a_counter_agrees_with_brute_force(method, order, monkeypatch, seeds=range(120)):
    answered = force(monkeypatch, method)
    use_order(monkeypatch, order)
    for seed in seeds:
        rng = Random(seed)
        problem = Mirrored(rng, 8, rng.randint(1, 4))
        solver, x = problem.solver, problem.x
        over = rng.sample(x, rng.choice([8, 8, rng.randint(0, 7)]))
        assumed = random_literals(rng, x, rng.randint(0, 1))
        total = len(problem.seen(over, assumed))
        assert count(solver, over, None, assumed) == Count(total, total, True), seed
        weights = [rng.randint(-2, 5) for _ in x]
        values = {sum(w for v, w in zip(x, weights) if v in m) for m in problem.models}
        assert count(solver, [solver.counter(x, weights)]).total == len(values), seed
    assert not answered["listing"] and answered[method] > len(seeds)


@pytest.mark.parametrize("method", COUNTERS)
def test_orbits_agree_with_brute_force(method, monkeypatch, seeds=range(40)):
    answered = force(monkeypatch, method)
    for seed in seeds:
        rng = Random(seed)
        generators, elements = random_group(rng, range(1, 7), negates=seed % 2)
        problem = Mirrored(rng, 7, 1, elements)
        over, assumed = problem.x[: 6 + seed % 3 % 2], {*random_literals(rng, problem.x, seed % 3)}
        keeping = [g for g in elements if {*moved(g, assumed)} == assumed]
        shown = problem.seen(over, assumed)
        expected = Count(len(shown), len(orbits_of(shown, keeping)), True)
        assert count(problem.solver, over, Symmetry(generators), assumed) == expected, seed
    assert not answered["listing"]


@pytest.mark.parametrize("method", COUNTERS)
def test_no_change_is_answered_from_a_stale_diagram(method, monkeypatch, seeds=range(15)):
    answered, asked = force(monkeypatch, method), 0
    for seed in seeds:
        rng = Random(seed)
        problem = Mirrored(rng, 8, 1)
        solver, x = problem.solver, problem.x

        def change(depth, problem=problem, solver=solver, x=x, rng=rng):
            nonlocal asked
            for over in (x, x[:5], x):
                assumed, asked = random_literals(rng, x, rng.randint(0, 2)), asked + 1
                assert count(solver, over, None, assumed).total == len(problem.seen(over, assumed))
            for _ in range(2 * (depth < 2)):
                before = problem.models
                with solver.scope():
                    for unit in random_literals(rng, x, rng.randint(0, 1)):
                        solver.add(unit)
                        problem.models = [model for model in problem.models if unit in model]
                    if rng.random() < 0.4:
                        problem.constrain()
                    change(depth + 1)
                problem.models = before

        change(0)
        problem.constrain()
        change(1)
    assert 0 < answered["components"] + answered["sweep"] < 0.7 * asked


@pytest.mark.slow
@pytest.mark.timeout(600)
@pytest.mark.parametrize("method", COUNTERS)
def test_many_more_random_problems(method, monkeypatch):
    with monkeypatch.context() as patch:
        test_a_counter_agrees_with_brute_force(method, "greedy", patch, range(1000, 4000))
    with monkeypatch.context() as patch:
        test_orbits_agree_with_brute_force(method, patch, range(1000, 1600))
    test_no_change_is_answered_from_a_stale_diagram(method, monkeypatch, range(1000, 1200))


@pytest.mark.parametrize("method", COUNTERS)
def test_clicks_take_one_pass_but_a_dropped_rule_does_not(method, monkeypatch):
    answered, solver = force(monkeypatch, method), no_neighbours(10)
    with solver.rule("ends"):
        solver.add([1, 10])
    assert count(solver).total == 89
    with solver.scope():
        solver.add(1)
        assert count(solver, assumptions=[-10]).total == 34
    assert count(solver, assumptions=[3, 4]).total == 0
    assert answered[method] == 1
    with solver.without("ends"):
        assert count(solver).total == 144
    assert count(solver).total == 89
    solver.new_var()
    assert count(solver).total == 178


def test_the_kept_diagrams_stay_within_their_cap(monkeypatch):
    force(monkeypatch, "sweep")
    monkeypatch.setattr(kept, "MAX_KEPT_BYTES", 100_000)
    solver, on, _ = leapers(6, KING)
    kings, held = solver.counter(on), engine_of(solver).state(kept.Kept)
    totals = [count(solver, on, None, [kings.exactly(k)]).total for k in range(10)]
    assert sum(totals) == 202_841 and 0 < held.bytes <= 100_000
    assert not engine_of(copy.deepcopy(solver)).state(kept.Kept).bytes


@pytest.mark.parametrize(
    ("n", "moves", "k", "total", "distinct"),
    [(8, KNIGHT, 8, 379_978_716, 47_513_547), (12, KING, 36, 5_109_144_543, 638_653_285)],
)
def test_a_shuffled_board_is_swept_with_few_states(n, moves, k, total, distinct):
    solver, on, symmetry = leapers(n, moves, Random(1))
    assert count(solver, on, symmetry, [solver.counter(on).exactly(k)]) == Count(
        total, distinct, True
    )
    assert 0 < engine_of(solver).state(kept.Kept).bytes < 20 * 2**20


def test_states_of_many_words_and_counts_of_many_digits(monkeypatch):
    answered, solver = force(monkeypatch, "sweep"), Solver()
    monkeypatch.setattr("incsat.diagrams.sweep.sweep._LEAST_GAIN", 1000)  # Keep the bad order.
    first, second = solver.new_vars(100), solver.new_vars(100)
    solver.at_most(first, 2)
    for a, b in zip(first, second):
        solver.add([-a, -b])
    assert count(solver).total == sum(comb(100, k) << 100 - k for k in range(3))
    assert answered["sweep"] == 1


def test_a_sum_too_wide_for_a_sweep_is_left_to_the_others(monkeypatch):
    answered, solver = force(monkeypatch, "sweep"), Solver()
    solver.at_most(solver.new_vars(12), 4 * 10**30 + 100, weights=range(10**30, 10**30 + 12))
    assert count(solver).total == sum(comb(12, k) for k in range(5))
    assert answered["components"] == 1


def test_a_sweep_goes_on_in_parts(monkeypatch):
    answered, paths, sweep_part = force(monkeypatch, "sweep"), [], parts.sweep_part
    cap_memory(monkeypatch, 200_000)
    monkeypatch.setattr(parts, "sweep_part", lambda *a: paths.append(a[-1]) or sweep_part(*a))
    solver = Solver()
    x = solver.new_map((r, c) for r in range(7) for c in range(7))
    for i in range(7):
        solver.exactly([x[i, j] for j in range(7)], 3)
        solver.exactly([x[j, i] for j in range(7)], 3)
    seen = []
    monkeypatch.setattr("incsat.counting.count._REPORT_WORK", 0)
    assert count(solver, on_progress=seen.append, method="compile").total == 68_938_800
    assert answered["sweep"] == 1 and len(set(paths)) == len(paths) >= 4
    assert len({found.progress for found in seen if 0 < (found.progress or 0) < 1}) > 3


@pytest.mark.parametrize("method", COUNTERS)
def test_integers_and_counters_are_counted_by_value(method, monkeypatch):
    answered, solver = force(monkeypatch, method), Solver()
    a, b, x = solver.new_int(-3, 6), solver.new_int(0, 1000), solver.new_vars(40)
    solver.add((b - a).at_least(0))
    pairs = sum(1001 - max(0, value) for value in range(-3, 7))
    assert count(solver).total == pairs << 40
    assert count(solver, [a, solver.counter(x[:5])]).total == 10 * 6
    assert answered[method] == 2


@pytest.mark.parametrize("method", COUNTERS)
def test_a_count_under_a_symmetry_break_warns(method, monkeypatch):
    force(monkeypatch, method)
    solver = solver_with(2)
    broken = break_symmetry(solver, Symmetry([{1: 2, 2: 1}]))
    assert count(solver).total == 4
    with pytest.warns(UserWarning, match="neither models nor orbits"):
        assert count(solver, assumptions=[broken]).total == 3


def test_what_a_callback_states_is_never_missed_or_kept(monkeypatch):
    favour(monkeypatch, "compiling", "listing")
    solver = no_neighbours(14)

    def state(found):
        if found.total == 1:
            solver.add([1, 14])

    assert count(solver, on_progress=state) == Count(610, 610, True)
    assert count(solver, method="compile") == count(solver, method="list") == Count(610, 610, True)
