"""The linear relaxation: what it proves, and that nothing rests on HiGHS being right."""

import cmath
import sys
from fractions import Fraction
from itertools import combinations, product
from random import Random
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from incsat import Deadline, Solver, maximize, minimize
from incsat.modelling.solver import engine_of
from incsat.relaxation.cuts import Separator, lifted_cover, rounding_cut
from incsat.relaxation.program import Program
from incsat.relaxation.simplex import Simplex, Unavailable, Vertex
from incsat.relaxation.tree import Tree
from tests.incsat_tests.optimisation.methods import hurry
from tests.incsat_tests.optimisation.test_auto import check_weighted
from tests.incsat_tests.reproving import reprove
from tests.incsat_tests.test_call_sequences import Mirror
from tests.support import assignments, random_literals, solver_with, start


def weigh(terms, point):
    return sum(weight for literal, weight in terms if literal in point)


def solve_at_random(seeds):
    for seed in seeds:
        mirror = Mirror(None, seed)
        for _ in range(40):
            steps = ["add", "enter", "enter", "leave", "new_counter", "combine", *["solve"] * 4]
            getattr(mirror, mirror.rng.choice(steps))()


def test_the_tree_loses_no_point_that_is_just_below_the_cutoff():
    for seed in range(60):
        rng, x, unit = Random(seed), range(1, 8), 1 + seed % 3
        costs = [(v * rng.choice((1, -1)), unit * rng.randint(1, 4)) for v in x]
        rows = [
            ([(lit, rng.randint(1, 5)) for lit in random_literals(rng, x, 4)], 4) for _ in "abc"
        ]
        points = [p for p in assignments(x) if all(weigh(terms, p) >= k for terms, k in rows)]
        optimum = min(weigh(costs, point) for point in points)
        for cutoff in (optimum + 1, optimum):
            program, point = Program(rows, costs, (), Deadline()), None
            separator = Separator(engine_of(Solver()).stated(), rows, program.variables)
            tree = Tree(program, separator, (), {}, (), {})
            while tree.bound is not None and not point:
                assert not tree.is_stuck and tree.bound <= optimum
                point = tree.step(cutoff, Deadline())
            assert (point and weigh(costs, point)) == (optimum if cutoff > optimum else None)


@pytest.mark.parametrize("separate", [lifted_cover, rounding_cut])
def test_a_cut_keeps_every_whole_point_of_its_row_and_not_the_fractional_one(separate):
    x, cuts = range(1, 8), 0
    for seed in range(600):
        rng = Random(seed)
        most = rng.choice([4, 30, 10**400])
        terms = [(lit, rng.randint(1, most)) for lit in random_literals(rng, x, rng.randint(2, 8))]
        least = rng.randint(1, sum(weight for _, weight in terms))
        value = {v: rng.choice([0, 1, rng.random()]) for v in x}
        value |= {-v: 1 - value[v] for v in x}
        if cut := separate([(value[lit], weight, lit) for lit, weight in terms], least):
            cuts += 1
            fitting = [point for point in assignments(x) if weigh(terms, point) >= least]
            assert all(weigh(cut[0], point) >= cut[1] for point in fitting)
            assert sum(Fraction(value[lit]) * weight for lit, weight in cut[0]) < cut[1]
    assert cuts > 100


def test_a_shortest_tour_is_proved_by_its_cuts():
    """Cities on a circle are best visited in order, but pairs of near ones invite short loops."""
    at = [cmath.rect(1000, 0.6 * (city // 4) + 0.03 * (city % 4)) for city in range(40)]
    length = {(a, b): round(abs(at[a] - at[b])) for a, b in combinations(range(40), 2)}
    solver = Solver()
    solver.circuit(used := solver.new_map(length), through=range(40))
    found = minimize(solver, solver.counter(used, length.values()), time_limit=60)
    assert found.optimal and found.value == length[0, 39] + sum(length[i, i + 1] for i in range(39))


def test_models_and_cores_agree_with_brute_force(monkeypatch):
    seen = hurry(monkeypatch, "branching")
    solve_at_random(range(12))
    assert seen.answered["branch and cut"] > 20


@pytest.mark.parametrize("fault", ["noise", "infeasible", "error"])
def test_answers_are_right_whatever_the_simplex_method_says(fault, monkeypatch):
    solve, rng, calls = Simplex.solve, Random(0), []

    def faulty(simplex, *arguments):
        calls.append(vertex := solve(simplex, *arguments))
        if vertex is None or rng.random() < 0.5:
            return vertex
        if fault == "error":
            raise Unavailable
        odd = [0, 0, 1, -1, 0.5, 1e300, float("nan"), float("inf")]
        multipliers = [rng.choice([y, *odd]) for y in vertex.multipliers]
        values = vertex.values and [rng.choice([x, x, 0, 1, 0.5]) for x in vertex.values]
        if fault == "noise":
            return Vertex(values, 0.0, multipliers)
        return Vertex(None, rng.choice([0.0, float("inf")]), multipliers)

    hurry(monkeypatch, "branching")
    monkeypatch.setattr(Simplex, "solve", faulty)
    solve_at_random(range(3))
    check_weighted(range(3), 100)
    assert len(calls) > 30


@pytest.mark.parametrize("module", [None, SimpleNamespace(Highs=Mock)], ids=["missing", "odd"])
def test_answers_are_right_without_highs(module, monkeypatch):
    hurry(monkeypatch, "branching")
    monkeypatch.setitem(sys.modules, "highspy", module)
    solve_at_random(range(3))
    check_weighted(range(3), 100)


def test_a_core_names_only_what_the_count_needs(capfd):
    solver = Solver()
    sits = solver.new_map(product(range(15), range(15)))
    for i in range(15):
        solver.at_least([sits[i, hole] for hole in range(15)], 1)
        solver.at_most([sits[pigeon, i] for pigeon in range(15)], 1)
    closed, idle = [-sits[pigeon, 0] for pigeon in range(15)], solver.new_vars(3)
    assert solver.solve([*idle, *closed], time_limit=60).core == tuple(closed)
    assert solver.solve(closed[1:]).model[sits[0, 0]]
    assert capfd.readouterr() == ("", "")


def test_a_knapsack_agrees_with_dynamic_programming():
    rng = Random(5)
    sizes, values = ([rng.randint(1, 10**digits) for _ in range(50)] for digits in (3, 9))
    best = [0] * (sum(sizes) // 2 + 1)
    for size, value in zip(sizes, values):
        best[size:] = [max(a, b + value) for a, b in zip(best[size:], best)]
    solver = solver_with(50)
    solver.at_most(range(1, 51), len(best) - 1, weights=sizes)
    found = maximize(solver, solver.counter(range(1, 51), values), time_limit=60)
    assert (found.value, found.optimal) == (best[-1], True)


@pytest.mark.slow
def test_loads_that_cannot_be_equal():
    """100 jobs do not divide among 12, which no relaxation shows without a branch."""
    solver = Solver()
    does = solver.new_map(product(range(12), range(25)))
    for day in range(25):
        solver.exactly([does[worker, day] for worker in range(12)], 4)
    loads = [solver.counter(does[worker, day] for day in range(25)) for worker in range(12)]
    found = minimize(solver, solver.max_of(loads) - solver.min_of(loads), time_limit=60)
    assert (found.value, found.optimal) == (1, True)


def test_easy_queries_do_not_import_highs():
    code = """if True:
        import sys, incsat
        s = incsat.Solver()
        x = s.new_vars(20)
        s.at_most(x, 50, weights=x)
        print(bool(s.solve()), incsat.maximize(s, s.counter(x)).value, "highspy" in sys.modules)"""
    assert start("-c", code).communicate()[0] == "True 9 False\n"


def knapsacks(seed):
    rng, solver, x = Random(seed), solver_with(12), range(1, 13)
    for _ in range(3):
        sizes = [rng.randint(1, 30) for _ in x]
        solver.at_most(x, sum(sizes) // 3, weights=sizes)
    return solver, solver.counter(x, [rng.randint(1, 30) for _ in x])


def test_each_core_bound_fixing_and_cut_can_be_proved_again(monkeypatch):
    hurry(monkeypatch)
    proved = reprove(monkeypatch)
    for seed in range(3):
        assert maximize(*knapsacks(seed), assumptions=[seed + 1]).optimal
    assert all(proved[kind] > 3 for kind in ("core", "bound", "fixing", "cut"))


def test_proving_again_catches_a_false_cut(monkeypatch):
    hurry(monkeypatch, "branching")
    reprove(monkeypatch)
    monkeypatch.setattr("incsat.relaxation.cuts.lifted_cover", lambda *_: ([(-1, 1)], 1))
    with pytest.raises(AssertionError, match="a false cut"):
        maximize(*knapsacks(0))
