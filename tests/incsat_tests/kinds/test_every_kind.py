"""Every kind of constraint and gate against every reader, by brute force."""

import copy
import pickle
from contextlib import ExitStack
from fractions import Fraction
from itertools import product
from math import prod
from random import Random

import pytest

from incsat import (
    Baseline,
    Count,
    Deadline,
    Formula,
    Solver,
    Symmetry,
    chances,
    count,
    explain,
    find_symmetry,
    histogram,
    maximize,
    repair,
    sample,
    solutions,
)
from incsat.core.constraints import weight_of
from incsat.core.kinds.base import Kind
from incsat.encodings.circuit import TRUE
from incsat.modelling.solver import engine_of
from incsat.parallel.fingerprint import fingerprint
from incsat.parallel.tasks import Problem
from incsat.relaxation.rows import Rows
from incsat.symmetry.structure.graph import has_bliss
from tests.incsat_tests.counting.methods import force
from tests.incsat_tests.counting.problems import moved, orbits_of, random_group
from tests.incsat_tests.kinds import toy
from tests.incsat_tests.kinds.specimens import SPECIMENS
from tests.support import assignments, random_literals

SIZE, SEEDS = 7, 6
every_kind = pytest.mark.parametrize("kind", SPECIMENS)


class Case:
    """A solver with one specimen and its images, perhaps in a rule or under a condition."""

    def __init__(self, kind, seed, elements=({},), solver=None):
        self.rng = rng = Random(f"{kind} {seed}")
        self.solver = solver or Solver()
        self.x = list(range(1, SIZE + 1)) if solver else self.solver.new_vars(SIZE)
        self.models = assignments(self.x)
        state = SPECIMENS[kind](rng, self.x)
        conditions = random_literals(rng, self.x, [0, 0, 1, 0, 0, 2][seed % 6])
        for element in elements:
            own = moved(element, conditions)
            with ExitStack() as stack:
                if seed % 2:
                    stack.enter_context(self.solver.rule("it"))
                for condition in own:
                    stack.enter_context(self.solver.only_if(condition))
                holds = state(self.solver, lambda x, g=element: moved(g, [x])[0])
            self.models = [m for m in self.models if not m.issuperset(own) or holds(m)]


def cases(kind, seeds=SEEDS):
    return (Case(kind, seed) for seed in range(seeds))


def test_no_kind_is_left_out():
    def below(kind):
        return {kind, *(lower for child in kind.__subclasses__() for lower in below(child))}

    met = set()
    for case in (case for kind in SPECIMENS for case in cases(kind, 3)):
        problem = engine_of(case.solver).stated()
        met.update(map(type, [*problem.constraints(), *problem.meanings.values()]))
    names = {kind.__name__ for kind in below(Kind)} - {kind.__name__ for kind in met}
    # The last two are black boxes, which have tests of their own.
    assert names == {"Kind", "Constraint", "Gate", "Graph", "Function", "Leader"}


@every_kind
def test_the_solver_and_its_copies(kind):
    for case in cases(kind):
        for solver in (case.solver, pickle.loads(pickle.dumps(copy.deepcopy(case.solver)))):
            assert set(map(frozenset, solutions(solver))) == set(case.models)


@every_kind
def test_what_a_kind_says_of_a_model(kind):
    for case in cases(kind):
        problem = engine_of(case.solver).stated()
        for model in assignments(case.x):
            true = set(model)
            for literal, gate in problem.meanings.items():
                true.add(literal if gate.holds(true.__contains__) else -literal)
            holds = all(constraint.holds(true.__contains__) for constraint in problem.constraints())
            holds &= all(true.intersection(clause) for clause in problem.clauses())
            assert holds == (model in case.models)
        assert all(map(case.solver.name, problem.meanings))


@every_kind
def test_export(kind):
    for case in cases(kind, 3):
        Formula.from_solver(case.solver).load(other := Solver())
        assert set(map(frozenset, solutions(other, case.x))) == set(case.models)


@every_kind
@pytest.mark.parametrize("method", ["sweep", "components"])
def test_the_counters(kind, method, monkeypatch, seeds=12):
    answered = force(monkeypatch, method)
    for case in cases(kind, seeds):
        rng, solver, x = case.rng, case.solver, case.x
        assumed = random_literals(rng, x, rng.randint(0, 4))
        over = rng.sample(x, rng.choice([SIZE, SIZE, 4]))
        shown = {m & {*over, *(-v for v in over)} for m in case.models if m.issuperset(assumed)}
        assert count(solver, over, None, assumed).total == len(shown)
        assert count(solver).total == len(case.models)
    assert not answered["listing"]


@every_kind
def test_chances_histograms_and_samples(kind, monkeypatch):
    answered = force(monkeypatch, "sweep")
    for case in cases(kind):
        solver, x, models = case.solver, case.x, case.models
        weights = {literal: Fraction(literal + 9, 3) for literal in random_literals(case.rng, x, 4)}
        mass = {model: prod(weights.get(literal, 1) for literal in model) for model in models}
        found = chances(solver, weights=weights)
        assert found.total == sum(mass.values())
        for v in x if models else ():
            assert found[v] * found.total == sum(mass[m] for m in models if v in m)
        sizes = [len(model.intersection(x)) for model in models]
        spread = histogram(solver, solver.counter(x))
        assert {k: spread[k].total for k in spread} == {k: sizes.count(k) for k in sizes}
        assert set(map(frozenset, sample(solver, 5, seed=1))) <= set(models)
    assert not answered["listing"]


@every_kind
def test_a_kept_diagram_does_not_outlive_a_new_constraint(kind, monkeypatch):
    force(monkeypatch, "sweep")
    solver = Solver()
    solver.at_most(x := solver.new_vars(SIZE), 5)
    assert count(solver).total == 120
    for seed in range(3):
        with solver.scope():
            models = Case(kind, seed, solver=solver).models
            assert count(solver).total == sum(len(m.intersection(x)) <= 5 for m in models)
    assert count(solver).total == 120


@every_kind
@pytest.mark.parametrize("method", ["sweep", "listing"])
def test_a_symmetry_is_proved_and_obeyed(kind, method, monkeypatch, seeds=3):
    answered = force(monkeypatch, method)
    for seed in range(seeds):
        generators, elements = random_group(Random(seed), range(1, SIZE + 1), negates=seed % 2)
        if len(elements) <= 8:
            case = Case(kind, seed, elements)
            expected = Count(len(case.models), len(orbits_of(case.models, elements)), True)
            assert count(case.solver, case.x, Symmetry(generators)) == expected
    assert bool(answered["listing"]) == (method == "listing")


@every_kind
def test_equal_outlines_say_the_same(kind):
    """Or else a permutation that changes the problem would pass for a symmetry."""
    for case in cases(kind):
        problem = engine_of(case.solver).stated()
        for stated in [*problem.constraints(), *problem.meanings.values()]:
            variables = sorted(set(map(abs, stated.inputs)) - {TRUE})[:8]
            others = {TRUE, *(-v for v in set(map(abs, stated.inputs)) - {TRUE, *variables})}
            for a, b in product(variables, [*variables, *(-v for v in variables)]):
                swap = {a: b, -a: -b, b: a, -b: -a}
                image = stated.renamed(lambda x, swap=swap: swap.get(x, x))
                if a <= abs(b) and a != b and image.outline() == stated.outline():
                    for true in (model | others for model in assignments(variables)):
                        assert image.holds(true.__contains__) == stated.holds(true.__contains__)


@pytest.mark.slow
@every_kind
def test_many_more_specimens(kind, monkeypatch):
    with monkeypatch.context() as patch:
        test_the_counters(kind, "sweep", patch, 400)
    test_a_symmetry_is_proved_and_obeyed(kind, "sweep", monkeypatch, 60)


@pytest.mark.slow
@pytest.mark.skipif(not has_bliss(), reason="needs bliss")
@every_kind
def test_a_symmetry_that_is_found_is_one(kind):
    for case in cases(kind, 3):
        for generator in find_symmetry(case.solver).generators:
            assert {frozenset(moved(generator, m)) for m in case.models} == set(case.models)


@every_kind
def test_a_fingerprint_tells_different_problems_apart(kind):
    seen = {}
    for seed in [*range(SEEDS), 0]:
        case = Case(kind, seed)
        name = fingerprint(Problem(engine_of(case.solver), [], []))
        assert seen.setdefault(name, case.models) == case.models
    assert 1 < len(seen) <= SEEDS


@every_kind
def test_the_relaxation_loses_no_model(kind):
    for case in cases(kind):
        engine, rows = engine_of(case.solver), Rows(Deadline())
        rows.state(problem := engine.stated())
        rows.define(problem.cone(rows.used))
        point = {v: case.rng.choice((0, 0, 0.4, 1)) for v in range(1, engine.size + 1)}
        implied = [*rows.finished(), *problem.cuts(point)]
        for model in solutions(case.solver):
            assert all(weight_of(terms, model.__getitem__) >= least for terms, least in implied)
        best = max((len(model.intersection(case.x)) for model in case.models), default=None)
        assert maximize(case.solver, case.solver.counter(case.x)).value == best


@every_kind
def test_explanations_and_baselines(kind):
    solver = Solver()
    baseline, x = Baseline(solver), solver.new_vars(SIZE)
    models = Case(kind, 1, solver=solver).models
    assert baseline.has_additions
    assert count(baseline.additions_alone(), x).total == len(models)
    for broken in [model for model in assignments(x) if model not in models][:2]:
        assert explain(solver, sorted(broken)).rules == ("it",)
        assert repair(solver, None, sorted(broken)).dropped == ("it",)


def test_a_toy_kind_is_counted_far_beyond_listing_and_up_to_symmetry():
    solver = Solver()
    toy.changes(solver, row := solver.new_vars(12))
    solver.add(toy.majority(solver, solver.new_vars(32)[:3]))
    found = count(solver, symmetry=Symmetry([dict(zip(row, row[::-1]))]))
    assert found == Count((2**12 - 2) << 31, (2**12 - 2 + 2**6 - 2) << 30, True)
