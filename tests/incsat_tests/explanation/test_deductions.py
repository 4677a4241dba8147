"""Deductions, against brute force and on puzzles."""

from itertools import combinations, product
from random import Random

import pytest

from incsat import Deadline, Solver, UsageError, backbone, deductions
from tests.support import assignments, random_literals, solver_with


@pytest.mark.parametrize("backend", [None, "cadical195"])
def test_each_step_is_true_and_minimal_and_none_is_missed_or_had_fewer_rules(backend):
    most_rules = 0
    for seed in range(60):
        rng, s = Random(seed), Solver(backend)
        x = s.new_vars(7)
        world = list(assignments(x))
        planted, kept = rng.choice(world), {}
        for name in [None, *"abcdefgh"]:
            drawn = [random_literals(rng, x, rng.choice((2, 2, 3))) for _ in range(3)]
            clauses = [clause for clause in drawn if planted.intersection(clause)]
            kept[name] = {m for m in world if all(map(m.intersection, clauses))}
            for clause in clauses:
                if name:
                    with s.rule(name):
                        s.add(clause)
                else:
                    s.add(clause)

        def forces(rules, facts, literal, kept=kept):
            models = kept[None].intersection(*map(kept.get, rules))
            return all(literal in m for m in models if m.issuperset(facts))

        known = rng.sample(sorted(planted), rng.randint(0, 2))
        left = {lit for lit in planted if forces("abcdefgh", known, lit)} - set(known)
        for step in (steps := deductions(s, assumptions=known)):
            rules, facts = set(step.rules), set(step.because)
            assert facts <= set(known) and forces(rules, facts, step.literal)
            assert not any(forces(rules - {r}, facts - {r}, step.literal) for r in rules | facts)
            for fewer in combinations("abcdefgh", min(len(rules) - 1, 2)) if rules else ():
                assert not any(forces(fewer, known, literal) for literal in left)
            left.remove(step.literal)
            known.append(step.literal)
            most_rules = max(most_rules, len(rules))
        assert steps.complete and not left
    assert most_rules > 2


def test_a_futoshiki_is_solved_in_short_steps():
    n, s = 5, Solver()
    x = s.new_map(product(range(n), repeat=3))
    for a, b in product(range(n), repeat=2):
        s.exactly_one(x[a, b, value] for value in range(n))
        with s.rule(f"row {a} has one {b}"):
            s.exactly_one(x[a, col, b] for col in range(n))
        with s.rule(f"column {a} has one {b}"):
            s.exactly_one(x[row, a, b] for row in range(n))
    square = {(row, col): (2 * row + col) % n for row, col in product(range(n), repeat=2)}
    for small, large in product(square, repeat=2):
        if small[0] == large[0] and abs(small[1] - large[1]) == 1 and square[small] < square[large]:
            with s.rule(f"{small} < {large}"):
                for low, high in product(range(n), repeat=2):
                    if low >= high:
                        s.add([-x[*small, low], -x[*large, high]])
    steps = list(deductions(s))
    assert sorted(step.literal for step in steps) == sorted(backbone(s)) and len(steps) == n**3
    assert sum(len(step.rules) + len(step.because) for step in steps) <= 4 * len(steps)


def test_without_rules_the_reasons_are_facts():
    s = solver_with(5)
    for v in range(1, 5):
        s.add([-v, v + 1])
    assert all(len(d.because) == 1 for d in deductions(s, None, [1]))
    assert [d.literal for d in deductions(s, [4], [1])] == [4]
    assert list(deductions(s, [], [1])) == []


def test_no_model_raises_and_is_never_complete():
    s = solver_with(1)
    steps = deductions(s, assumptions=[1, -1])
    with pytest.raises(UsageError, match=r"no model.*explain"):
        next(steps)
    assert list(steps) == [] and not steps.complete


def test_a_limit_ends_the_steps_unproved():
    s, deadline = solver_with(2), Deadline()
    s.add(1)
    s.add(2)
    steps = deductions(s, time_limit=deadline)
    assert "outside all rules" in str(next(steps))
    deadline.expire()
    assert list(steps) == [] and not steps.complete
