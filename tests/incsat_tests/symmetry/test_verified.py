"""A false symmetry never gives a count that looks proved, and a true one mostly does."""

from itertools import combinations, pairwise
from random import Random

import pytest

from incsat import Solver, Symmetry, SymmetryError, break_symmetry, solutions
from tests.incsat_tests.symmetry.groups import closure, elements, graphs, image, random_generator
from tests.support import models_of, random_literals, solver_with


def listed(*question, **options):
    found = solutions(*question, **options)
    for _ in found:
        pass
    return found.total, found.distinct, found.verified


@pytest.fixture(params=[True, False], ids=["bliss", "no bliss"])
def bliss(request, monkeypatch):
    if request.param:
        pytest.importorskip("bliss_bind")
    monkeypatch.setattr("incsat.symmetry.verifying.proof.has_bliss", lambda: request.param)
    return request.param


def forbid_lazily(solver, literals):
    solver.add_lazy(lambda m: [[-x for x in literals]] if all(m[x] for x in literals) else None)


def forbid_by_helpers(solver, literals):
    so_far = literals[0]
    for literal in literals[1:]:
        solver.add([-so_far, -literal, so_far := solver.new_var()])
    solver.add([-so_far])


def pairs(n):
    solver = Solver()
    a, b = solver.new_vars(n), solver.new_vars(n)
    for pair in zip(a, b):
        solver.exactly_one(pair)
    return solver, a, b, Symmetry([dict(zip(a + b, b + a))])


@pytest.mark.parametrize("forbid", [forbid_lazily, forbid_by_helpers])
@pytest.mark.parametrize("side", [0, 1])
def test_a_rare_flaw_is_found(forbid, side, bliss):
    solver, *rows, swap = pairs(14)
    forbid(solver, rows[side][:7])
    with pytest.raises(SymmetryError, match="does not keep"):
        listed(solver, rows[0] + rows[1], swap)


@pytest.mark.parametrize("forbid", [forbid_lazily, forbid_by_helpers])
def test_the_same_rule_on_both_sides_is_proved(forbid, bliss):
    solver, a, b, swap = pairs(10)
    forbid(solver, a[:5])
    forbid(solver, b[:5])
    assert listed(solver, a + b, swap) == (960, 480, True)


def test_parities_in_helpers_need_bliss(bliss):
    solver, a, b, swap = pairs(12)
    for row in (a, b):
        sums = [row[0], *solver.new_vars(11)]
        for (before, after), literal in zip(pairwise(sums), row[1:]):
            solver.add([-solver.xor([before, literal, after])])
        solver.add([sums[-1]])
    assert listed(solver, a + b, swap) == (2048, 1024, bliss)


def test_what_is_not_proved_says_so():
    solver, edge, renumbering = graphs(5)
    solver.add_lazy(lambda model: None)
    assert listed(solver, edge, renumbering) == (1024, 34, False)
    assert listed(solver, edge) == (1024, 1024, True)
    assert listed(solver, edge, renumbering, time_limit=0) == (0, 0, False)

    solver, a, _, swap = pairs(3)
    assert solutions(solver, None, swap).verified
    solver.add_lazy(lambda model: None)
    assert listed(solver, None, swap, limit=1) == (2, 1, False)
    assert listed(solver, None, swap, [a[0]]) == (4, 4, True)


def test_a_stated_symmetry_break_is_no_symmetric_constraint():
    solver, _, _, swap = pairs(3)
    broken = break_symmetry(solver, swap)
    assert listed(solver, None, swap, [broken]) == (4, 4, True)
    solver.add([broken])
    with pytest.raises(SymmetryError):
        listed(solver, None, swap)


def test_a_count_by_rows_is_a_count_by_columns():
    solver = Solver()
    on = solver.new_map([(r, c) for r in range(5) for c in range(5)])
    rows = [[on[r, c] for c in range(5)] for r in range(5)]
    for line in [*rows, *zip(*rows)]:
        solver.at_most_one(line)
    four = solver.counter(map(solver.any_of, rows)).exactly(4)
    transposing = Symmetry.of(on, lambda cell: cell[::-1])
    assert listed(solver, on, transposing, [four]) == (600, 325, True)
    solver.add([four])
    assert listed(solver, on, transposing) == listed(solver, on, transposing, [four])


def random_gate(rng, solver, literals):
    inputs = [rng.choice(literals) * rng.choice((1, -1)) for _ in range(3)]
    weights, k = [rng.randint(1, 3) for _ in inputs], rng.randint(1, 5)
    build = rng.choice(
        [
            solver.any_of,
            solver.xor,
            lambda inputs: solver.if_then_else(*inputs),
            lambda inputs: solver.counter(inputs, weights).at_least(k),
            lambda inputs: solver.counter(inputs).exactly(k % 3),
        ]
    )
    return build(inputs)


@pytest.mark.parametrize("seed", range(150))
def test_gates_helpers_and_lazy_clauses_against_brute_force(seed, monkeypatch):
    """With no sample to fall back on, the count is verified just when the symmetry is true."""
    monkeypatch.setattr("incsat.symmetry.verifying.audit._SAMPLE", 0)
    monkeypatch.setattr("incsat.symmetry.verifying.proof.has_bliss", lambda: False)
    monkeypatch.setattr("incsat.enumeration.enumerator._CUBE_MODELS", 4)
    monkeypatch.setattr("incsat.enumeration.enumerator._BLOCKED_MODELS", 5)
    rng, x, solver = Random(seed), [1, 2, 3, 4], solver_with(6)
    generator = random_generator(rng, x)
    literals = [*x, 5, 6] if seed % 2 else list(x)
    for pair in closure([generator], [frozenset({-1, -2})]) if seed % 3 else ():
        solver.add(pair)
    for _ in range(3):
        literals.append(random_gate(rng, solver, literals))
    for _ in range(2):
        clause = random_literals(rng, literals, 3)
        rng.choice([solver.add, lambda c: forbid_lazily(solver, c)])(clause)
    question = solver, x, Symmetry([generator])
    try:
        found = listed(*question)
    except SymmetryError:
        found = None
    models = set(map(frozenset, solutions(solver, x)))
    orbits = {frozenset(closure([generator], [model])) for model in models}
    is_true = all(orbit <= models for orbit in orbits)
    assert found == ((len(models), len(orbits), True) if is_true else None)


@pytest.mark.parametrize("seed", range(40))
def test_assumed_gates_leave_their_subgroup(seed):
    rng, x = Random(seed), list(range(1, 7))
    generators = [random_generator(rng, x, 6, (1, -1) if seed % 4 == 0 else (1,)) for _ in range(2)]
    generators = generators[: 1 + (seed % 4 > 0)]
    solver = solver_with(6)
    clauses = {frozenset(c) for c in rng.sample(list(combinations(x, 2)), rng.randint(1, 5))}
    assumed = [solver.any_of(clause) for clause in clauses]
    for clause in clauses if seed % 2 else ():
        solver.add(clause)
    group = [g for g in elements(generators, x) if {image(g, c) for c in clauses} == clauses]
    models = models_of(clauses, x)
    orbits = {frozenset(image(g, model) for g in group) for model in models}
    assert listed(solver, x, Symmetry(generators), assumed) == (len(models), len(orbits), True)
