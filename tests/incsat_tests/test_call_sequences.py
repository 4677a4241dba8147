"""Seeded random sequences of calls on one solver, against brute force."""

from contextlib import ExitStack
from random import Random

import pytest

from incsat import BACKENDS, Solver, backbone, count, maximize, minimal_core, minimize, solutions
from tests.support import assignments, random_literals


class Mirror:
    """A solver beside the list of its models."""

    def __init__(self, backend, seed):
        self.rng, self.solver = Random(seed), Solver(backend, seed)
        self.x = self.solver.new_vars(7)
        self.models = assignments(self.x)
        self.meaning = {}  # Counter output -> the assignments in which it holds.
        self.scopes, self.counters = [], []
        self.new_counter()

    def holds(self, literal, model):
        return model in self.meaning[literal] if literal in self.meaning else literal in model

    def literals(self, most):
        picked = random_literals(self.rng, self.x, self.rng.randint(0, most))
        if self.rng.random() < 0.3:
            counter, value = self.rng.choice(self.counters)
            k = self.rng.randint(counter.lowest - 1, counter.highest + 1)
            output = counter.at_least(k)
            self.meaning[output] = {m for m in assignments(self.x) if value(m) >= k}
            self.meaning[-output] = {m for m in assignments(self.x) if value(m) < k}
            picked.append(output * self.rng.choice((1, -1)))
        return picked

    def under(self, assumptions):
        return [m for m in self.models if all(self.holds(lit, m) for lit in assumptions)]

    def add(self):
        clause = self.literals(2) + random_literals(self.rng, self.x, 2)
        self.solver.add(clause)
        self.models = [m for m in self.models if any(self.holds(lit, m) for lit in clause)]

    def bound(self):
        literals, k = random_literals(self.rng, self.x, 4), self.rng.randint(1, 3)
        if k == 1:
            self.solver.at_most_one(literals)
        else:
            self.solver.at_most(literals, k, self.rng.choice(["auto", "totalizer", "sorter"]))
        self.models = [m for m in self.models if sum(lit in m for lit in literals) <= k]

    def enter(self):
        stack = ExitStack()
        stack.enter_context(self.solver.scope())
        self.scopes.append((stack, self.models))
        self.bound()

    def leave(self):
        if self.scopes:
            stack, self.models = self.scopes.pop()
            stack.close()

    def new_counter(self):
        literals = random_literals(self.rng, self.x, self.rng.randint(0, 9))
        low, high = self.rng.choice([(1, 1), (1, 1), (-3, 9), (-(10**9), 10**9)])
        weights = [self.rng.randint(low, high) for _ in literals]
        counter = self.solver.counter(literals, weights, self.rng.choice(["totalizer", "sorter"]))
        self.counters = [
            *self.counters[-1:],
            (counter, lambda m: sum(w for lit, w in zip(literals, weights) if lit in m)),
        ]

    def solve(self):
        assumptions = self.literals(4)
        result = self.solver.solve(assumptions)
        if result:
            assert frozenset(result.model) in self.under(assumptions)
        else:
            assert set(result.core) <= set(assumptions) and not self.under(result.core)

    def optimise(self):
        assumptions, (counter, value) = self.literals(2), self.rng.choice(self.counters)
        query, best = self.rng.choice([(maximize, max), (minimize, min)])
        strategy = self.rng.choice(["linear", "binary", "core", "core"])
        warm_start = self.rng.choice([None, self.literals(3)])
        found = query(self.solver, counter, strategy, assumptions, warm_start=warm_start)
        if models := self.under(assumptions):
            assert found.optimal and frozenset(found.model) in models
            assert found.value == value(set(found.model)) == best(map(value, models))
        else:
            assert found.verdict == "unsat" and not self.under(found.core)

    def enumerate(self):
        assumptions, over = self.literals(2), self.rng.sample(self.x, self.rng.randint(0, 7))
        wanted = {frozenset(x for x in m if abs(x) in over) for m in self.under(assumptions)}
        found = list(solutions(self.solver, over, assumptions=assumptions))
        assert len(found) == len(wanted) and set(map(frozenset, found)) == wanted

    def explain(self):
        assumptions = self.literals(6)
        core = set(minimal_core(self.solver, assumptions))
        if models := self.under(assumptions):
            assert not core
            assert set(backbone(self.solver, None, assumptions)) == frozenset.intersection(*models)
        else:
            assert not self.under(core) and all(self.under(core - {lit}) for lit in core)


@pytest.mark.parametrize("backend", BACKENDS)
def test_random_calls_agree_with_brute_force(backend):
    steps = "add enter leave leave new_counter solve optimise optimise optimise enumerate explain"
    for seed in range(20):
        mirror = Mirror(backend, 100 * BACKENDS.index(backend) + seed)
        for _ in range(60):
            getattr(mirror, mirror.rng.choice(steps.split()))()
        assert count(mirror.solver).total == len(mirror.models)
