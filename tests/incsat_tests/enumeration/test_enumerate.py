from itertools import islice
from random import Random

import pytest

from incsat import (
    BACKENDS,
    Count,
    IncsatError,
    Solver,
    Symmetry,
    SymmetryError,
    break_symmetry,
    count,
    maximize,
    solutions,
)
from tests.incsat_tests.symmetry.groups import closure, elements, image, random_generator
from tests.support import models_of, random_literals, solver_with

SWAP = Symmetry([{1: 2, 2: 1}])


@pytest.mark.parametrize("backend", BACKENDS)
def test_enumerating_leaves_the_problem_as_it_was(backend):
    solver = solver_with(2, [[1, 2]], backend=backend)
    abandoned = solutions(solver)
    next(abandoned)
    assert count(solver) == count(solver) == Count(3, 3, True)
    assert count(solver, symmetry=SWAP) == Count(3, 2, True)
    assert not abandoned.complete
    assert len(list(abandoned)) == 2 and abandoned.complete


def test_limits_leave_a_count_incomplete():
    solver = solver_with(60, [range(1, 61)])
    assert count(solver, limit=5) == Count(5, 5, False)
    assert count(solver, limit=0) == Count(0, 0, False)
    assert not count(solver, time_limit=0.1, method="list").complete


def test_empty_formulas_clauses_and_projections():
    assert Solver().solve() and Solver().solve().model and count(Solver()) == Count(1, 1, True)
    assert count(solver_with(0, [[]])) == Count(0, 0, True)
    assert count(solver_with(2, [[1, 2]]), over=[]).total == 1
    for used in (1, 3):
        solver = solver_with(3, [[used]])
        assert (count(solver).total, count(solver, [used]).total) == (4, 1)


@pytest.mark.parametrize("encoding", ["totalizer", "sorter"])
def test_encodings_do_not_inflate_counts(encoding):
    solver = solver_with(5)
    with solver.scope():
        solver.at_most([1, 2, 3, 4], 2, encoding)
        assert count(solver, [1, 2, 3, 4]).total == 11
    solver.add([-5, solver.counter([1, 2, 3, 4], encoding=encoding).at_most(2)])
    assert count(solver).total == 27


def test_other_queries_between_steps():
    solver, seen = solver_with(4, [[1, 2]]), set()
    found = solutions(solver, symmetry=SWAP)
    for model in found:
        seen.add(model)
        with solver.scope():
            solver.add([-1])
            assert count(solver).total == 4
            seen.update(islice(found, 1))
        assert solver.solve(model)
    assert (len(seen), found.total) == (8, 12)


def test_an_iterator_does_not_outlive_its_scope():
    solver = solver_with(2)
    with solver.scope():
        solver.add([1])
        found = solutions(solver)
    with pytest.raises(IncsatError, match="scope"):
        next(found)


def test_constraints_cannot_be_added_under_a_symmetry():
    solver = solver_with(3)
    found = solutions(solver, symmetry=SWAP)
    solver.add([-1])
    with pytest.raises(IncsatError, match="added"):
        next(found)


def test_definitions_in_the_projection_are_audited():
    solver = solver_with(3)
    either, always = solver.any_of([1, 3]), solver.counter([]).at_least(0)
    for over, generator in [
        ([1, 2, either], {1: 2, 2: 1}),
        ([1, either], {1: either, either: 1}),
        ([1, always], {1: always, always: 1}),
    ]:
        with pytest.raises(SymmetryError):
            count(solver, over, Symmetry([generator]))
    assert count(solver, [1, 3, either], Symmetry([{1: 3, 3: 1}])) == Count(4, 3, True)


def test_long_chains_of_definitions():
    solver = solver_with(3)
    parity = solver.any_of([1, 2])
    for _ in range(1200):
        parity = solver.any_of([-solver.any_of([parity, -3]), -solver.any_of([-parity, 3])])
    assert count(solver, None, SWAP, [parity]) == Count(6, 4, True)


@pytest.mark.parametrize("seed", range(80))
def test_random_groups_against_brute_force(seed, monkeypatch):
    monkeypatch.setattr("incsat.enumeration.enumerator._CUBE_MODELS", 3)
    monkeypatch.setattr("incsat.enumeration.enumerator._BLOCKED_MODELS", 5)
    for name, value in {
        "_HEAD_PAIRS": seed % 3,
        "_SLIPS": seed % 7,
        "_STRIDE": 1 + seed % 2,
    }.items():
        monkeypatch.setattr(f"incsat.symmetry.breaking.leaders.{name}", value)
    rng, x = Random(seed), range(1, 7)
    generators = [random_generator(rng, x) for _ in range(rng.randint(1, 2))]
    group = elements(generators, x)
    outer, inner = (closure(generators, [frozenset(random_literals(rng, x, 4))]) for _ in range(2))
    solver = solver_with(6, outer)

    def compare(clauses, assumed):
        models = [m for m in models_of(clauses, x) if assumed <= m]
        keeping = [g for g in group if image(g, assumed) == assumed]
        orbits = {frozenset(image(g, m) for g in keeping) for m in models}
        found = solutions(solver, x, Symmetry(generators), assumed)
        leaders = set(map(frozenset, found))
        assert (found.total, found.distinct) == (len(models), len(orbits)) and found.verified
        assert all(len(orbit & leaders) == 1 for orbit in orbits)
        return orbits

    with solver.scope():
        for clause in inner:
            solver.add(clause)
        compare(outer | inner, frozenset(random_literals(rng, x, 1)))
    compare(outer, frozenset(random_literals(rng, x, 2)))
    orbits = compare(outer, frozenset())
    broken = break_symmetry(solver, Symmetry(generators))
    kept = set(map(frozenset, solutions(solver, assumptions=[broken])))
    assert all(orbit & kept for orbit in orbits)
    assert len(group) > 48 or len(kept) == len(orbits)


@pytest.mark.parametrize("hidden", [False, True], ids=["plain", "with other variables"])
def test_a_false_symmetry_never_spoils_a_small_count(hidden):
    caught, seeds = 0, 40 if hidden else 100
    for seed in range(seeds):
        rng, x = Random(seed), range(1, 7)
        clauses = [random_literals(rng, range(1, 7 + 2 * hidden), 3) for _ in range(4)]
        solver, symmetry = solver_with(8, clauses), Symmetry([random_generator(rng, x)])
        try:
            assert count(solver, x, symmetry).total == count(solver, x).total
        except SymmetryError:
            caught += 1
    assert seeds / 5 < caught < seeds


def test_one_missing_model_among_a_million_is_caught():
    solver = solver_with(20, [[1, *range(-20, -1)]])
    with pytest.raises(SymmetryError, match="does not keep"):
        count(solver, symmetry=SWAP)


def test_assumed_counters_keep_only_their_own_symmetries():
    solver = solver_with(3)
    everything = Symmetry([{1: 2, 2: 1}, {1: 2, 2: 3, 3: 1}])
    whole, part = solver.counter([1, 2, 3]).at_least(2), solver.counter([1, 2]).at_least(1)
    assert count(solver, None, everything, [whole]) == Count(4, 2, True)
    assert count(solver, None, everything, [part]) == Count(6, 4, True)
    solver.add([part])
    with pytest.raises(SymmetryError):
        count(solver, None, everything)


@pytest.mark.parametrize("generators", [[{1: 2}], [{1: 1, 2: -1}], [{-1: -1}], [{3: -3}], {1: 1}])
def test_malformed_symmetries_are_refused(generators):
    with pytest.raises(SymmetryError):
        count(solver_with(3), [1, 2], Symmetry(generators))


def all_permutations(n):
    return Symmetry([{1: 2, 2: 1}, {v: v % n + 1 for v in range(1, n + 1)}])


def test_large_groups_are_counted_and_broken():
    assert count(solver_with(8), symmetry=all_permutations(8)) == Count(256, 9, True)
    solver = solver_with(30)
    assert count(solver, symmetry=all_permutations(30)) == Count(2**30, 31, True)
    solver.at_most(range(1, 31), 4)
    broken = break_symmetry(solver, all_permutations(30))
    assert maximize(solver, solver.counter(range(1, 31)), assumptions=[broken]).value == 4
