"""Rankings and fronts, where the call sequences do not reach: symmetry, size, limits and misuse."""

from itertools import combinations, islice, permutations, product
from operator import le
from random import Random

import pytest

from incsat import (
    Deadline,
    Solver,
    Symmetry,
    SymmetryError,
    UsageError,
    conflicts,
    count,
    deductions,
    pareto,
    ranked,
    repairs,
    solutions,
)
from incsat.modelling.solver import engine_of
from tests.incsat_tests.optimisation.methods import hurry
from tests.support import escapable_pigeonhole, solver_with


def assignment(n, objectives):
    """A solver, its objectives, and their values for each permutation."""
    rng, s = Random(n), Solver()
    takes = s.new_map(product(range(n), repeat=2))
    for i in range(n):
        s.exactly_one(takes[i, j] for j in range(n))
        s.exactly_one(takes[j, i] for j in range(n))
    costs = [{pair: rng.randint(-5, 30) for pair in takes} for _ in range(objectives)]
    points = [
        tuple(sum(map(cost.get, enumerate(jobs))) for cost in costs)
        for jobs in permutations(range(n))
    ]
    return s, [s.counter(takes, cost.values()) for cost in costs], points


@pytest.mark.parametrize("method", ["cores", "branching", None])
@pytest.mark.slow
def test_the_cheapest_assignments_and_the_front(method, monkeypatch):
    if method:
        hurry(monkeypatch, method)
    s, objectives, points = assignment(5, 3)
    models = list(ranked(s, objectives[0], limit=60))
    assert [m[objectives[0]] for m in models] == sorted(p[0] for p in points)[:60]
    assert len(set(models)) == 60
    for k in (2, 3):
        shown = {point[:k] for point in points}
        front = [p for p in shown if not any(q != p and all(map(le, q, p)) for q in shown)]
        found = [tuple(m[c] for c in objectives[:k]) for m in pareto(s, objectives[:k])]
        assert found == sorted(front)


def necklace(n=8):
    s = Solver()
    x = s.new_map(range(n))
    for i in x:
        s.add([x[i], x[(i + 1) % n], x[(i + 2) % n]])
    return s, x, Symmetry.of(x, lambda i: (i + 1) % n, lambda i: -i % n)


@pytest.mark.parametrize("kind", ["beads", "changes", "tied integer"])
@pytest.mark.parametrize("is_lazy", [False, True])
def test_one_model_for_each_orbit(kind, is_lazy):
    s, x, symmetry = necklace()
    objective = s.counter(x)
    if is_lazy:
        s.add_lazy(lambda m: [[-v for v in x.values()]] if all(m[v] for v in x.values()) else [])
    if kind == "changes":
        objective = -s.counter(s.xor([x[i], x[(i + 1) % 8]]) for i in x)
    elif kind == "tied integer":
        beads, objective = objective, s.new_int(0, 8)
        s.add((objective - beads).exactly(0))
    found = list(answers := ranked(s, objective, x, symmetry))
    leaders = list(solutions(s, x, symmetry))
    assert answers.complete and set(found) == set(leaders)
    assert [m[objective] for m in found] == sorted(m[objective] for m in leaders)


def test_a_symmetry_must_keep_the_objective():
    s, x, symmetry = necklace()
    with pytest.raises(SymmetryError):
        list(ranked(s, s.counter(x, range(8)), x, symmetry))


def test_a_schedule_is_ranked():
    s, lengths = Solver(), [3, 4, 5]
    start = list(s.new_ints(range(3), 0, 1000).values())
    for (a, i), (b, j) in combinations(zip(start, lengths), 2):
        s.add([(a + i - b).at_most(0), (b + j - a).at_most(0)])
    end = s.max_of([a + i for a, i in zip(start, lengths)])
    assert [m[end] for m in ranked(s, end, limit=8)] == [12] * 6 + [13] * 2


def five_iterators(s, cost, **options):
    return [
        ranked(s, cost, **options),
        pareto(s, [cost, -cost], **options),
        conflicts(s, **options),
        repairs(s, **options),
        deductions(s, **options),
    ]


def test_nothing_is_done_before_the_first_step_or_claimed_without_a_proof():
    s, escape = escapable_pigeonhole()
    cost = s.counter([1, 2])
    for which in range(5):
        calls = s.stats.solver_calls
        answers = five_iterators(s, cost, assumptions=[-escape], time_limit=Deadline(0.1))[which]
        assert s.stats.solver_calls == calls
        assert list(answers) == [] and not answers.complete
    assert s.solve([escape])


def test_an_abandoned_ranking_leaves_nothing_behind():
    s, [cost], points = assignment(4, 1)
    first, second = ranked(s, cost), ranked(s, cost)
    assert [a[cost] for a in islice(first, 9)] == [b[cost] for b in islice(second, 9)]
    assert count(s, method="list").total == 24 and next(ranked(s, cost))[cost] == min(points)[0]
    waiting = len(engine_of(s)._scratches)
    del first, second
    assert len(engine_of(s)._scratches) < waiting - 1


def test_a_limit_is_no_proof():
    s = solver_with(1)
    for limit, number, is_complete in [(0, 0, False), (2, 2, False), (3, 2, True)]:
        answers = ranked(s, s.counter([1]), limit=limit)
        assert (len(list(answers)), answers.complete) == (number, is_complete)


def test_a_changed_problem_is_refused():
    s = solver_with(2)
    with s.scope():
        inside = five_iterators(s, s.counter([1]))
    before = five_iterators(s, s.counter([1]))
    s.add(1)
    for iterators, message in [(inside, "has ended"), (before, "were added")]:
        for answers in iterators:
            with pytest.raises(UsageError, match=message):
                next(answers)


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        (lambda s, cost: ranked(s, [cost]), "one counter"),
        (lambda s, cost: ranked(s, 1), "s.counter"),
        (lambda s, cost: ranked(s, cost, limit=-1), "0 or more"),
        (lambda s, cost: list(ranked(s, cost, [1])), "add the objective"),
        (lambda s, cost: pareto(s, cost), "list of counters"),
        (lambda s, cost: pareto(s, []), "no objective"),
        (lambda s, cost: pareto(Solver(), [cost]), "another solver"),
        (lambda s, cost: repairs(s, {"none": 1}), "no rule"),
        (lambda s, cost: repairs(s, [1]), "assumptions="),
        (lambda s, cost: conflicts(s, [7]), "not allocated"),
    ],
)
def test_misuse_says_what_to_write(slip, message):
    s = solver_with(2)
    with pytest.raises(UsageError, match=message):
        slip(s, s.counter([1, 2]))
