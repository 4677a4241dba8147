"""Groups of any order: their sizes, their classes, counting orbits and breaking them."""

import pickle
from itertools import product
from math import factorial
from random import Random

import pytest

from incsat import (
    Count,
    Deadline,
    Solver,
    Symmetry,
    SymmetryError,
    Workers,
    break_symmetry,
    count,
    solutions,
)
from incsat.modelling.solver import engine_of
from incsat.symmetry.breaking.ordering import leader_order
from incsat.symmetry.structure.forms import Forms
from incsat.symmetry.verifying.subgroup import subgroup_of
from tests.incsat_tests.symmetry.groups import array, elements, graphs, image, random_generator
from tests.support import assignments, random_literals, solver_with


def subgroup(solver, symmetry, assumptions=()):
    engine = engine_of(solver)
    question = engine.projection(None), symmetry, list(assumptions), Deadline()
    return subgroup_of(engine, engine.stated(), *question)


def listed(solver, symmetry, assumptions=(), **options):
    return count(solver, None, symmetry, assumptions, method="list", **options)


@pytest.mark.parametrize("seed", range(24))
def test_orders_agree_with_sympy(seed, monkeypatch):
    monkeypatch.setattr("incsat.symmetry.groups.group._FEW_PARTS", seed % 2)
    sympy = pytest.importorskip("sympy.combinatorics")
    rng = Random(seed)
    x = range(1, rng.randint(4, 16))
    generators = [random_generator(rng, x, len(x)) for _ in range(rng.randint(1, 5))]
    literals = [*x, *(-v for v in x)]
    rows = [[literals.index(min(image(g, [lit]))) for lit in literals] for g in generators]
    order = sympy.PermutationGroup(list(map(sympy.Permutation, rows))).order()
    assert Symmetry(generators).order == order
    assert subgroup(solver_with(len(x)), Symmetry(generators)).order == order


def test_ways_to_state_a_group():
    rows = [range(1 + 3 * i, 4 + 3 * i) for i in range(30)]
    nurses, shifts = Symmetry.interchangeable(rows), Symmetry.interchangeable(zip(*rows))
    assert (nurses.order, shifts.order) == (factorial(30), 6)
    assert pickle.loads(pickle.dumps(nurses & shifts)).order == 6 * factorial(30)
    assert repr(nurses) == "<Symmetry of 90 variables, from 2 generators>"
    assert [Symmetry.interchangeable(rows[:n]).order for n in range(4)] == [1, 1, 2, 6]
    assert Symmetry([{v: -v} for v in range(1, 1001)]).order == 2**1000
    flip = Symmetry.of({"up": 1, "down": -1}, {"up": "down", "down": "up"}.get)
    assert flip.generators == ({1: -1},)
    with pytest.raises(TypeError):
        nurses & [{1: 2, 2: 1}]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Symmetry.of({0: 1, 1: 2}, lambda i: i + 1), "move 1 takes 1 to 2, which is not"),
        (lambda: Symmetry.of({0: 1, 1: 2}, lambda i: [i]), "not a key"),
        (lambda: Symmetry.of({0: 1, 1: 2}, abs, lambda i: 0), "move 2 takes both 0 and 1 to 0"),
        (lambda: Symmetry.of({0: 1, 1: 1, 2: 2}, lambda i: (i + 1) % 3), "two different"),
        (lambda: Symmetry.of({0: 1}, {0: 0}), "not a function"),
        (lambda: Symmetry.of([1, 2], abs), "expected a mapping"),
        (lambda: Symmetry.interchangeable([[1, 2], [3]]), "equally long"),
        (lambda: Symmetry.interchangeable([[1, 2], [2, 3]]), "each variable once"),
    ],
)
def test_mistakes_are_named(make, cause):
    with pytest.raises(SymmetryError, match=cause):
        make()


@pytest.mark.parametrize("seed", range(20))
def test_classes_against_brute_force(seed):
    rng, x = Random(seed), range(1, 6)
    generators = [random_generator(rng, x, 5, (1,) if seed % 5 else (1, -1)) for _ in range(2)]
    group = elements(generators, x)

    def conjugate(element, by):
        pairs = ((by[v], min(image(by, [element.get(v, v)]))) for v in x)
        return frozenset((abs(v), w if v > 0 else -w) for v, w in pairs)

    found = subgroup(solver_with(5), Symmetry(generators)).classes(100)
    classes = [{conjugate(member, by) for by in group} for member, _ in found]
    assert [len(members) for members in classes] == [size for _, size in found]
    assert sum(map(len, classes)) == len(set().union(*classes)) == len(group)
    assert found[0] == ({}, 1)


@pytest.mark.parametrize(
    ("problem", "classes", "orbits"),
    [
        (lambda: graphs(12), 77, 165091172592),  # OEIS A000088
        (lambda: array(7, 7), 225, 33642660),  # OEIS A002724
        (lambda: array(2, 9), 60, 125),
    ],
)
def test_the_classes_of_symmetric_groups_give_burnsides_sum(problem, classes, orbits):
    solver, variables, symmetry = problem()
    group = subgroup(solver, symmetry)

    def cycles(member):
        unseen, number = set(variables.values()), 0
        while unseen:
            v, number = min(unseen), number + 1
            while v in unseen:
                unseen.remove(v)
                v = member.get(v, v)
        return number

    found = group.classes(classes)
    assert len(found) == classes and group.classes(classes - 1) is None
    assert sum(size * 2 ** cycles(member) for member, size in found) == orbits * group.order


@pytest.mark.parametrize(
    ("n", "total", "distinct"),  # OEIS A213434 and A006785
    [(8, 4682270, 410), pytest.param(10, 19213627145, 12172, marks=pytest.mark.slow)],
)
def test_triangle_free_graphs(n, total, distinct):
    solver, _, renumbering = graphs(n, triangle_free=True)
    assert listed(solver, renumbering) == Count(total, distinct, True)


@pytest.mark.parametrize(
    ("n", "total", "distinct"),  # OEIS A002860 and A040082
    [(5, 161280, 2), pytest.param(6, 812851200, 22, marks=pytest.mark.slow)],
)
def test_latin_squares(n, total, distinct):
    solver, cell, isotopy = array(n, n, n)
    for a, b, axis in product(range(n), range(n), range(3)):
        solver.exactly_one(cell[(*(a, b)[:axis], i, *(a, b)[axis:])] for i in range(n))
    assert listed(solver, isotopy) == Count(total, distinct, True)


@pytest.mark.parametrize("seed", range(20))
def test_independent_parts_against_brute_force(seed, monkeypatch):
    monkeypatch.setattr("incsat.symmetry.groups.group._FEW_PARTS", 1)
    rng, x = Random(seed), range(1, 9)
    parts = [[1, 4, 7], [2, 5, 8], [3, 6]]
    generators = [random_generator(rng, part, len(part)) for part in parts + parts[:1]]
    assumed = frozenset(random_literals(rng, x, seed % 3))
    group = [g for g in elements(generators, x) if image(g, assumed) == assumed]
    unseen, orbits = {model for model in assignments(x) if assumed <= model}, 0
    total = len(unseen)
    while unseen:
        model, orbits = unseen.pop(), orbits + 1
        unseen -= {image(g, model) for g in group}
    assert listed(solver_with(8), Symmetry(generators), assumed) == Count(total, orbits, True)


def test_a_chain_that_would_fill_the_memory_is_refused(monkeypatch):
    monkeypatch.setattr("incsat.symmetry.groups.chain._MAX_ENTRIES", 1000)
    for generators in ([{v: v % 200 + 1 for v in range(1, 201)}], [{v: -v} for v in range(1, 201)]):
        with pytest.raises(SymmetryError, match="memory"):
            listed(solver_with(200), Symmetry(generators))


def test_ties_may_be_taken_in_batches(monkeypatch):
    monkeypatch.setattr("incsat.symmetry.groups.orbits._BATCH_ENTRIES", 0)
    solver, _, symmetry = array(4, 4)
    assert listed(solver, symmetry) == Count(2**16, 317, True)


def test_more_variables_than_a_byte_can_number():
    solver, cell, symmetry = array(20, 15)
    solver.at_most(cell.values(), 2)
    assert listed(solver, symmetry) == Count(1 + 300 + 300 * 299 // 2, 5, True)


def test_assumptions_under_a_huge_group():
    solver, x = solver_with(30), range(1, 31)
    everything = Symmetry.interchangeable([v] for v in x)
    assert listed(solver, everything, [7, 9, -20]) == Count(2**27, 28, True)
    ring = [solver.any_of([v, v % 12 + 1]) for v in range(1, 13)]
    assert subgroup(solver, everything, ring).order == 24 * factorial(18)
    wages = solver.counter(x, [1 + v % 3 for v in x]).at_most(20)
    assert subgroup(solver, everything, [wages]).order == factorial(10) ** 3
    signed = everything & Symmetry([{1: -1}])
    assert subgroup(solver, signed, [1, -2]).order == 2 * 2**28 * factorial(28)


def test_a_large_group_obeys_the_time_limit():
    solver, _, symmetry = array(60, 60)
    found = solutions(solver, None, symmetry, time_limit=0.05)
    assert not list(found) and not found.complete and not found.verified


def test_workers_and_checkpoints_take_a_large_group(tmp_path):
    solver, _, renumbering = graphs(8, triangle_free=True)
    deadline, file = Deadline(), tmp_path / "checkpoint"
    with Workers(2) as workers:
        options = {"time_limit": deadline, "on_progress": lambda _: deadline.expire()}
        workers.count(solver, None, renumbering, checkpoint=file, **options)
        found = workers.count(solver, None, renumbering, checkpoint=file)
    assert found == Count(4682270, 410, True)


@pytest.mark.parametrize("work", [10**7, 1000], ids=["by the chain", "by conjugates"])
def test_two_generators_break_interchangeable_rows_completely(work, monkeypatch):
    monkeypatch.setattr("incsat.symmetry.breaking.breaking._CHAIN_WORK", work)
    solver = Solver()
    rows = Symmetry.interchangeable(solver.new_vars(2) for _ in range(9))
    kept = list(solutions(solver, assumptions=[break_symmetry(solver, rows)]))
    assert len(kept) == 220  # The ways to take 9 rows of 4 kinds.


def test_breaking_keeps_every_graph():
    solver, _, renumbering = graphs(6)
    kept = set(solutions(solver, assumptions=[break_symmetry(solver, renumbering)]))
    assert 156 <= len(kept) < 300
    group = elements(renumbering.generators, range(1, 16))
    edges = [[v for v in model if v > 0] for model in kept]
    assert len({min(sum(1 << g[v] for v in graph) for g in group) for graph in edges}) == 156


def test_the_orders_that_checkpoints_rest_on():
    def keys_in_order(solver, variables, symmetry):
        keys = {variable: "".join(map(str, key)) for key, variable in variables.items()}
        order = leader_order(engine_of(solver).stated(), list(keys), symmetry, Deadline())
        return " ".join(map(keys.get, order))

    assert keys_in_order(*graphs(5)) == "01 02 12 34 03 04 13 14 23 24"
    assert keys_in_order(*array(4, 4)) == "00 01 10 11 02 03 12 13 20 21 22 23 30 31 32 33"
    solver, cell, _ = array(2, 3)
    solver.at_most_one([cell[0, 1], cell[1, 1]])
    mirror = Symmetry.of(cell, lambda key: (key[0], 2 - key[1]))
    assert keys_in_order(solver, cell, mirror) == "01 11 00 02 10 12"


def test_the_search_for_the_subgroup_stops_soon_after_its_deadline(monkeypatch):
    solver, deadline, images = Solver(), Deadline(), []
    x = solver.new_vars(200)
    symmetry = Symmetry({a: b, b: a} for a, b in zip(x[::2], x[1::2]))

    def under(forms, *arguments, original=Forms.under):
        images.append(forms)
        if len(images) == 5:
            deadline.expire()
        return original(forms, *arguments)

    monkeypatch.setattr(Forms, "under", under)
    found = solutions(solver, x, symmetry, [solver.counter(x).at_most(3)], time_limit=deadline)
    assert not list(found) and not found.complete and len(images) == 5


@pytest.mark.parametrize("low", [1, -300], ids=["unary", "binary"])
def test_integers_are_moved_as_wholes(low):
    solver = Solver()
    square = solver.new_ints(product(range(2), repeat=2), low, 3)
    for value in square.values():
        solver.add(value.at_least(1))
    solver.add(sum(square.values()).at_most(11))
    turn = Symmetry.of(square, lambda cell: (cell[1], 1 - cell[0]))
    any_order = Symmetry.interchangeable([value] for value in square.values())
    for symmetry, necklaces in [(turn, 24), (any_order, 15)]:
        found = count(solver, square, symmetry)
        assert (found.total, found.distinct, found.verified) == (3**4 - 1, necklaces - 1, True)
