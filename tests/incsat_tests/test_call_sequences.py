"""Seeded random sequences of calls on one solver, against brute force."""

import copy
import pickle
from collections import Counter, defaultdict, namedtuple
from contextlib import ExitStack
from fractions import Fraction
from itertools import combinations, product
from math import prod
from operator import le
from random import Random

import pytest

from incsat import (
    BACKENDS,
    Baseline,
    Formula,
    Solver,
    Status,
    Symmetry,
    UsageError,
    Workers,
    backbone,
    chances,
    conflicts,
    count,
    deductions,
    explain,
    histogram,
    maximize,
    minimal_core,
    minimize,
    pareto,
    ranked,
    repair,
    repairs,
    sample,
    solutions,
)
from incsat.core import store
from incsat.modelling import arithmetic, integers, number
from tests.incsat_tests.counting.methods import METHODS, force
from tests.incsat_tests.kinds.specimens import is_path, pieces
from tests.incsat_tests.reproving import reprove
from tests.support import AfterLooks, assignments, random_literals

STRATEGIES = ["auto", "auto", "linear", "binary", "core"]
WEIGHTS = [(1, 1), (1, 1), (-3, 9), (-(10**9), 10**9), (10**30 - 3, 10**30)]
WIDEST = 10**100  # Range of a counter that is multiplied, divided, or counted by its digits.


Constraint = namedtuple("Constraint", "words models is_addition is_function")


class Demand:
    """A clause, as a lazy constraint."""

    def __init__(self, clause):
        self.clause = clause

    def __call__(self, model):
        return [] if any(model[literal] for literal in self.clause) else [self.clause]


def is_one_piece(vertices, edges):
    reached = set(list(vertices)[:1])
    for _ in vertices:
        reached |= {v for e in edges if reached & set(e) and set(e) <= vertices for v in e}
    return reached == vertices


def is_one_cycle(edges, through, directed):
    tails, heads = [a for a, _ in edges], [b for _, b in edges]
    visited = {*tails, *heads}
    has_degrees = all((tails + heads).count(v) == 2 for v in visited)
    if directed:
        has_degrees &= sorted(tails) == sorted(heads)
    return bool(edges) and has_degrees and visited >= set(through) and is_one_piece(visited, edges)


def subsets(items):
    return [set(part) for k in range(len(items) + 1) for part in combinations(items, k)]


def minimal(sets):
    return [part for part in sets if not any(other < part for other in sets)]


def check_among(given, every, is_all):
    assert all(answer in every and given.count(answer) == 1 for answer in given)
    assert len(given) == len(every) or not is_all


class Mirror:
    """A solver beside the list of its models.

    A model is the set of true literals of `x`, with ("n", value) for the integer `n`.
    """

    def __init__(self, backend, seed, workers=None):
        self.rng, self.solver, self.workers = Random(seed), Solver(backend, seed), workers
        self.x = [*self.solver.new_map(range(5), "x").values(), self.solver.new_var("last")]
        self.n = self.solver.new_ints("n", -1, 1)["n"]
        self.world = [a | {("n", value)} for a in assignments(self.x) for value in (-1, 0, 1)]
        self.meaning = {
            s * v: self.where(lambda m, x=s * v: x in m) for v in self.x for s in (1, -1)
        }
        self.constraints, self.blocks, self.dropped = [], [], set()
        self.spelling = {self.read(model): list(model) for model in solutions(self.solver)}
        self.baseline = Baseline(self.solver)
        self.counters = [(self.n, {m: v for m in self.world for v in (-1, 0, 1) if ("n", v) in m})]
        self.new_counter()

    def where(self, holds):
        return {model for model in self.world if holds(model)}

    def define(self, literal, holds):
        meant = self.where(holds)
        assert self.meaning.setdefault(literal, meant) == meant
        self.meaning[-literal] = set(self.world) - meant
        return literal

    def truths(self, literals, model):
        return [model in self.meaning[literal] for literal in literals]

    def read(self, model):
        return frozenset([*(v if model[v] else -v for v in self.x), ("n", model[self.n])])

    def under(self, assumptions, without=()):
        kept = (c.models for c in self.in_force if c.words not in without)
        return set(self.world).intersection(*kept, *map(self.meaning.get, assumptions))

    @property
    def models(self):
        return self.under([])

    @property
    def rules(self):
        return {constraint.words for constraint in self.in_force} - {None}

    @property
    def in_force(self):
        return [c for c in self.constraints if c.words not in self.dropped]

    def literals(self, most):
        picked = random_literals(self.rng, self.x, self.rng.randint(0, most))
        if self.rng.random() < 0.4:
            defined = self.rng.choice([self.threshold, self.gate])()
            picked.append(defined * self.rng.choice((1, -1)))
        return picked

    def threshold(self):
        counter, value = self.rng.choice(self.counters)
        assert counter.lowest <= min(value.values()) <= max(value.values()) <= counter.highest
        k = value[self.rng.choice(self.world)] + self.rng.choice((-1, 0, 0, 1))
        if self.rng.random() < 0.2:
            return self.define(counter.exactly(k), lambda m: value[m] == k)
        return self.define(counter.at_least(k), lambda m: value[m] >= k)

    def gate(self):
        s = self.solver
        inputs = [*self.literals(3), *[self.define(s.true, bool)] * self.rng.randint(0, 1)]
        if len(inputs) == 3 and self.rng.random() < 0.6:
            make, holds = lambda x: s.if_then_else(*x), lambda t: t[1] if t[0] else t[2]
        else:
            gates = [(s.any_of, any), (s.all_of, all), (s.xor, lambda t: sum(t) % 2)]
            make, holds = self.rng.choice(gates)
        assert make(inputs) == make(inputs) and s.name(make(inputs))
        return self.define(make(inputs), lambda m: holds(self.truths(inputs, m)))

    def new_counter(self):
        literals = self.literals(8)
        low, high = self.rng.choice(WEIGHTS)
        weights = [self.rng.randint(low, high) for _ in literals]
        counter = self.solver.counter(literals, weights, self.rng.choice(["totalizer", "sorter"]))
        self.keep(counter, lambda m: self.weigh(literals, weights, m))

    def combine(self):
        (a, f), (b, g) = self.rng.choices(self.counters, k=2)
        s, k = self.solver, self.rng.randint(-3, 3)
        make, value = self.rng.choice(
            [
                (lambda: sum([a, b, a]), lambda m: 2 * f[m] + g[m]),
                (lambda: a - b + k, lambda m: f[m] - g[m] + k),
                (lambda: abs(a - b + k), lambda m: abs(f[m] - g[m] + k)),
                (lambda: 2 - k * a, lambda m: 2 - k * f[m]),
                (lambda: s.counter([a, [b]], [k, -1]), lambda m: k * f[m] - g[m]),
                (lambda: s.max_of([a, b + k]), lambda m: max(f[m], g[m] + k)),
                (lambda: s.min_of([-a, b]), lambda m: min(-f[m], g[m])),
            ]
        )
        self.keep(make(), value)

    @property
    def narrow(self):
        return [(c, value) for c, value in self.counters if c.highest - c.lowest <= WIDEST]

    def term(self):
        (a, f), (b, g) = self.rng.choices(self.narrow, k=2)
        s, k, c = self.solver, self.rng.randint(1, 5), self.rng.randint(-3, 3)
        [condition] = self.labelled([0]).values()
        holds, (n, h) = self.meaning[condition], self.counters[0]
        terms = [
            (lambda: a * (n + c), lambda m: f[m] * (h[m] + c)),
            (lambda: a // k, lambda m: f[m] // k),
            (lambda: (a + c) % k, lambda m: (f[m] + c) % k),
            (lambda: s.element([a, c, b], n + 1), lambda m: [f[m], c, g[m]][h[m] + 1]),
            (lambda: s.element([c, k, -k], a % 3), lambda m: [c, k, -k][f[m] % 3]),
            (lambda: s.if_then_else(condition, a, b), lambda m: f[m] if m in holds else g[m]),
        ]
        if (a.highest - a.lowest + 1) * (b.highest - b.lowest + 1) < 1000:
            terms += [(lambda: a * b, lambda m: f[m] * g[m])] * 2
        make, value = self.rng.choice(terms)
        self.keep(make(), value)

    def keep(self, counter, value):
        self.counters[1:] = [*self.counters[1:][-2:], (counter, {m: value(m) for m in self.world})]

    def weigh(self, literals, weights, model):
        return sum(w for is_true, w in zip(self.truths(literals, model), weights) if is_true)

    def constrain(self, is_addition=True):
        words = self.rng.choice([None, None, "a", "b", "c"])
        with ExitStack() as stack:
            if words:
                stack.enter_context(self.solver.rule(words))
            excused = set()
            for condition in self.labelled(range(self.rng.choice((0, 0, 1, 2)))).values():
                stack.enter_context(self.solver.only_if(condition))
                excused |= self.meaning[-condition]
            kind = self.rng.choice(KINDS.split())
            models = self.where(getattr(self, kind)()) | excused
            self.constraints.append(Constraint(words, models, is_addition, kind == "lazy"))
        assert sorted(self.solver.rules) == sorted(self.rules)

    def lazy(self):
        clause = self.literals(2) + random_literals(self.rng, self.x, 1)
        self.solver.add_lazy(Demand(clause))
        return lambda m: any(self.truths(clause, m))

    def table(self):
        picked = self.rng.choices(self.counters, k=self.rng.randint(0, 3))
        rows = [[value[m] for _, value in picked] for m in self.rng.sample(self.world, 6)]
        rows[0] = [value + 1 for value in rows[0]]
        self.solver.table((counter for counter, _ in picked), rows)
        return lambda m: [value[m] for _, value in picked] in rows

    def labelled(self, keys):
        pool = self.literals(2) + random_literals(self.rng, self.x, 8)
        return {key: self.rng.choice(pool) for key in keys}

    def true_keys(self, mapping, model):
        return [key for key, literal in mapping.items() if model in self.meaning[literal]]

    def pairs(self):
        return self.rng.sample(list(product(range(4), repeat=2)), self.rng.randint(0, 8))

    def region(self):
        vertices, edges = self.labelled(range(5)), self.labelled(self.pairs())
        has_literals = self.rng.random() < 0.5
        self.solver.connected(vertices, edges if has_literals else list(edges))
        return lambda m: is_one_piece(
            set(self.true_keys(vertices, m)), self.true_keys(edges, m) if has_literals else edges
        )

    def cycle(self):
        edges, directed = self.labelled(self.pairs()), self.rng.random() < 0.5
        through = self.rng.sample(range(5), self.rng.choice((0, 0, 1, 2)))
        self.solver.circuit(edges, through, directed)
        return lambda m: is_one_cycle(self.true_keys(edges, m), through, directed)

    def path(self):
        edges, directed = self.labelled(self.pairs()), self.rng.random() < 0.5
        ends = self.rng.choice([None, tuple(self.rng.sample(range(4), 2))])
        through = self.rng.sample(range(5), self.rng.choice((0, 0, 1, 2)))
        self.solver.path(edges, ends, through, directed)
        return lambda m: (
            bool(true := self.true_keys(edges, m)) and is_path(true, ends, through, directed)
        )

    def linked(self):
        edges = self.labelled(self.pairs())
        terminals = self.rng.sample(range(4), self.rng.choice((0, 1, 2, 2, 3)))
        self.solver.linked(edges, terminals)
        return lambda m: any(
            piece.issuperset(terminals) for piece in pieces(range(4), self.true_keys(edges, m))
        )

    def regular(self):
        literals = [(x, {m: m in self.meaning[x] for m in self.world}) for x in self.literals(3)]
        row = literals + self.rng.choices(self.counters, k=self.rng.randint(0, 2))
        self.rng.shuffle(row)
        letters = sorted({value[m] for _, value in row for m in self.world})
        pairs = [pair for pair in product("abc", letters) if self.rng.random() < 0.9]
        moves = {pair: self.rng.choice("abc") for pair in pairs}
        accepting = self.rng.sample("abc", self.rng.choice((0, 1, 2, 2, 2, 3)))
        self.solver.regular([item for item, _ in row], moves, "a", accepting)
        if not row:  # That may state nothing, and the baseline is to see an addition.
            self.solver.add([self.x[0], -self.x[0]])

        def is_accepted(model, state="a"):
            for _, value in row:
                state = moves.get((state, value[model]))
            return state in accepting

        return is_accepted

    def clause(self):
        clause = self.literals(2) + random_literals(self.rng, self.x, self.rng.randint(1, 2))
        self.solver.add(clause if len(clause) > 1 else clause[0])
        return lambda m: any(self.truths(clause, m))

    def cardinality(self):
        literals, k = random_literals(self.rng, self.x, 4), self.rng.randint(1, 3)
        if k == 1:
            self.solver.at_most_one(literals)
        else:
            self.solver.at_most(literals, k, self.rng.choice(["auto", "totalizer", "sorter"]))
        return lambda m: sum(lit in m for lit in literals) <= k

    def linear(self):
        literals, (low, high) = self.literals(5), self.rng.choice(WEIGHTS)
        weights = [self.rng.randint(low, high) for _ in literals]
        k = self.weigh(literals, weights, self.rng.choice(self.world))
        relations = [("at_most", k.__ge__), ("at_least", k.__le__), ("exactly", k.__eq__)]
        name, holds = self.rng.choice(relations)
        getattr(self.solver, name)(literals, k, weights=weights)
        return lambda m: holds(self.weigh(literals, weights, m))

    def different(self):
        picked = self.rng.sample(self.counters, self.rng.randint(2, min(3, len(self.counters))))
        self.solver.all_different(counter for counter, _ in picked)
        return lambda m: len({value[m] for _, value in picked}) == len(picked)

    def enter(self):
        self.open(self.solver.scope(), set())
        self.constrain()

    def switch_off(self):
        words = self.rng.sample(sorted(self.rules), min(len(self.rules), self.rng.randint(1, 2)))
        self.open(self.solver.without(*words), set(words), is_scope=False)

    def open(self, block, dropped, is_scope=True):
        stack = ExitStack()
        stack.enter_context(block)
        self.blocks.append((stack, len(self.constraints) if is_scope else None, self.dropped))
        self.dropped = self.dropped | dropped

    def add(self):
        if len(self.models) > 60 or any(length is not None for _, length, _ in self.blocks):
            self.constrain()

    def extend(self):
        if len(self.models) > 100:
            with self.baseline.extend():
                with self.solver.scope():
                    self.solver.add([])
                self.constrain(is_addition=False)

    def leave(self):
        if self.blocks:
            stack, length, self.dropped = self.blocks.pop()
            if length is not None:
                self.constraints[length:] = [
                    c for c in self.constraints[length:] if not c.is_addition
                ]
            stack.close()

    def additions(self):
        added = [constraint.models for constraint in self.in_force if constraint.is_addition]
        assert self.baseline.has_additions == bool(added)
        kept, alone = set(self.world).intersection(*added), self.baseline.additions_alone()
        for model in self.rng.sample(self.world, 20):
            assert bool(alone.solve(self.spelling[model])) == (model in kept)

    def duplicate(self):
        if not self.blocks:
            clone = self.rng.choice([copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
            old, counters = self.solver, [counter for counter, _ in self.counters]
            self.solver, self.baseline, counters = clone((old, self.baseline, counters))
            self.n, self.counters = counters[0], [*zip(counters, (v for _, v in self.counters))]
            old.add([])

    def export(self):
        assumptions = self.literals(1)
        if any(constraint.is_function for constraint in self.in_force):
            with pytest.raises(UsageError, match="lazy"):
                Formula.from_solver(self.solver, assumptions)
            return
        formula = Formula.from_solver(self.solver, assumptions)
        formula.load(other := Solver())
        assert count(other, formula.projection, method="list").total == len(self.under(assumptions))

    def meddle(self, progress):
        """As `on_progress`: ask something else of the solver, in the middle of a query."""
        if self.rng.random() < 0.3:
            self.solver.prefer(self.literals(3))
            self.rng.choice([self.solve, self.core, self.explain, self.enumerate])()

    def count(self):
        assumptions = self.literals(2)
        options = {"on_progress": lambda found: self.rng.random() < 0.1 and self.meddle(found)}
        query = self.workers.count if self.workers else count
        found = query(self.solver, None, None, assumptions, **options)
        assert found.complete and found.total == len(self.under(assumptions))

    def chances(self):
        assumptions, over = self.literals(2), self.rng.sample(self.x, self.rng.randint(1, 6))
        weights = {x: self.rng.randint(0, 4) for x in random_literals(self.rng, over, 2)}
        shown = {
            frozenset(x for x in m if type(x) is tuple or abs(x) in over)
            for m in self.under(assumptions)
        }
        mass = {m: prod(weights.get(x, 1) for x in m) for m in shown}
        found = chances(self.solver, [*over, self.n], assumptions, weights=weights)
        assert found.complete and found.total == sum(mass.values())
        if found.total:
            facts = [*over, -over[0], *(("n", value) for value in (-1, 0, 1))]
            share = {x: Fraction(sum(mass[m] for m in mass if x in m), found.total) for x in facts}
            assert all(found[x] == share[x] for x in facts[:-3])
            assert dict(found[self.n]) == {x[1]: share[x] for x in facts[-3:] if share[x]}

    def chances_of_a_counter(self):
        """It may be newer than the query, and the problem may have changed since."""
        assumptions, over = self.literals(2), self.rng.sample(self.x, self.rng.choice((4, 6, 6)))
        weights = {x: self.rng.randint(1, 4) for x in random_literals(self.rng, over, 2)}
        found = chances(self.solver, [*over, self.n], assumptions, weights=weights)
        models = self.under(assumptions)
        self.rng.choice([self.term, self.combine, self.leave, self.enter])()
        counter, value = self.narrow[-1]
        values = defaultdict(set)
        for m in models:
            values[frozenset(x for x in m if type(x) is tuple or abs(x) in over)].add(value[m])
        if not values or max(map(len, values.values())) > 1:
            with pytest.raises(UsageError, match="does not decide" if values else "no model"):
                found[counter]
            return
        shares = Counter()
        for m, [own] in values.items():
            shares[own] += prod(weights.get(x, 1) for x in m) / found.total
        asked = {"counter": counter, "literal": over[0]}
        assert found[asked] == {"counter": dict(shares), "literal": found[over[0]]}

    def stop_early(self):
        """A limit that ends at some early look at the clock claims nothing false."""
        assumptions, (counter, value) = self.literals(2), self.rng.choice(self.counters)
        values = sorted(map(value.get, self.under(assumptions)))
        options = {"assumptions": assumptions, "time_limit": AfterLooks(self.rng.randrange(40))}
        query = self.rng.choice([count, chances, minimize, ranked])
        if query is minimize:
            found = minimize(self.solver, counter, **options)
            assert found.status is not Status.UNSAT or not values
            assert not values or found.bound <= values[0]
            assert not found or found.value == value[self.read(found.model)] in values
        elif query is ranked:
            answers = ranked(self.solver, counter, **options)
            given = [model[counter] for model in answers]
            assert given == values[: None if answers.complete else len(given)]
        else:
            found = query(self.solver, **options)
            assert found.total == len(values) if found.complete else found.total <= len(values)

    def histogram(self):
        assumptions, (counter, value) = self.literals(2), self.rng.choice(self.counters)
        found = histogram(self.solver, counter, None, None, assumptions)
        tally = Counter(map(value.get, self.under(assumptions)))
        assert found.complete and [(k, n.total) for k, n in found.items()] == sorted(tally.items())

    def sample(self):
        assumptions, uniform = self.literals(2), self.rng.random() < 0.7
        drawn = sample(self.solver, 3, None, None, assumptions, seed=0, uniform=uniform)
        models = self.under(assumptions)
        assert drawn.complete and len(drawn) == (3 if models else 0)
        assert models.issuperset(map(self.read, drawn))

    def spread(self):
        assumptions, (counter, value) = self.literals(2), self.rng.choice(self.counters)
        options = {"on_progress": self.meddle, "split": self.rng.choice([None, self.x])}
        found = self.workers.maximize(self.solver, counter, assumptions=assumptions, **options)
        assert found.value == max(map(value.get, self.under(assumptions)), default=None)
        assert found.verdict in ("optimal", "unsat")

    def solve(self):
        assumptions = self.literals(4)
        result = self.solver.solve(assumptions)
        if result:
            assert self.read(result.model) in self.under(assumptions)
            self.rng.choice([self.combine, self.term])()  # Newer than the model.
            counter, value = self.counters[-1]
            m = self.read(result.model)
            read = result.model[{"counter": counter, "literal": -self.x[0]}]
            assert read == {"counter": value[m], "literal": -self.x[0] in m}
            assert f"last, n = {result.model[self.n]}]" in repr(result)
        else:
            assert set(result.core) <= set(assumptions) and not self.under(result.core)

    def optimise(self):
        assumptions = self.literals(2)
        in_turn = self.rng.choices(self.counters, k=self.rng.choice((1, 1, 2)))
        counters = [counter for counter, _ in in_turn]
        query, best = self.rng.choice([(maximize, max), (minimize, min)])
        strategy, warm_start = (
            self.rng.choice(STRATEGIES),
            self.rng.choice([None, self.literals(3)]),
        )
        goal = counters if len(counters) > 1 else counters[0]
        options = {"warm_start": warm_start, "on_progress": self.rng.choice([None, self.meddle])}
        found = query(self.solver, goal, strategy, assumptions, **options)
        if models := self.under(assumptions):
            values = {m: tuple(value[m] for _, value in in_turn) for m in models}
            assert found.optimal and found.value == found.values[0]
            assert tuple(found.values) == values[self.read(found.model)] == best(values.values())
        else:
            assert found.verdict == "unsat" and not self.under(found.core)

    def enumerate(self):
        assumptions, over = self.literals(2), self.rng.sample(self.x, self.rng.randint(0, 6))
        counters = self.rng.sample(self.counters, self.rng.randint(0, 1))

        def seen(m):
            return (*(v in m for v in over), *(value[m] for _, value in counters))

        shown = over + [counter for counter, _ in counters]
        found = [seen(self.read(m)) for m in solutions(self.solver, shown, None, assumptions)]
        assert sorted(found) == sorted(set(map(seen, self.under(assumptions))))

    def core(self):
        assumptions = self.literals(6)
        core = set(minimal_core(self.solver, assumptions))
        if models := self.under(assumptions):
            shared = {lit for lit in frozenset.intersection(*models) if type(lit) is int}
            assert not core and set(backbone(self.solver, self.x, assumptions)) == shared
        else:
            assert not self.under(core) and all(self.under(core - {lit}) for lit in core)

    def explain(self):
        assumptions = self.literals(4)
        found = explain(self.solver, assumptions)
        assert found.complete and (found.status is Status.SAT) == bool(self.under(assumptions))
        if found.status is Status.UNSAT:
            assert set(found.literals) <= set(assumptions)
            self.check_conflict(found.rules, found.literals)

    def repair(self):
        assumptions, rules = self.literals(4), sorted(self.rules)
        costs = self.rng.choice([None, {words: self.rng.randint(0, 3) for words in rules[1:]}])
        prices = dict.fromkeys(rules, 1) if costs is None else costs
        drops = (drop for k in range(4) for drop in combinations(prices, k))
        totals = [sum(map(prices.get, drop)) for drop in drops if self.under(assumptions, drop)]
        found = repair(self.solver, costs, assumptions)
        if totals:
            assert found.optimal and found.cost == min(totals) == sum(
                map(prices.get, found.dropped)
            )
            assert self.read(found.model) in self.under(assumptions, found.dropped)
            for words in found.dropped:
                assert not self.under(assumptions, set(found.dropped) - {words})
        else:
            assert found.status is Status.UNSAT and not found

    def drain(self, answers):
        """Take the answers, with other queries between them, or leave off early.

        Returns them, and whether they are all.
        """
        found, most = [], self.rng.choice((1, 3, 12, 12))
        for answer in answers:
            found.append(answer)
            if len(found) == most:
                assert not answers.complete
                return found, False
            if self.rng.random() < 0.15:
                self.enter()
                self.rng.choice([self.solve, self.optimise])()
                self.leave()
            self.meddle(answer)
        assert answers.complete
        return found, True

    def deductions(self):
        known, over = self.literals(3), self.rng.sample(self.x, self.rng.randint(3, 6))
        answers = deductions(self.solver, over, known)
        if not (models := self.under(known)):
            with pytest.raises(UsageError, match="no model"):
                next(answers)
            return
        left = {x for v in over for x in (v, -v) if models <= self.meaning[x]} - set(known)
        steps, is_all = self.drain(answers)
        for step in steps:
            assert set(step.because) <= set(known)
            self.check_conflict(step.rules, step.because, [-step.literal])
            left.remove(step.literal)
            known.append(step.literal)
        assert not (is_all and left)

    def conflicts(self):
        assumptions = self.literals(4)
        found, is_all = self.drain(conflicts(self.solver, assumptions))
        members = [*set(assumptions), *self.rules]
        failing = [
            part
            for part in subsets(members)
            if not self.under(part - self.rules, self.rules - part)
        ]
        given = [{*conflict.rules, *conflict.literals} for conflict in found]
        check_among(given, minimal(failing), is_all)

    def repairs(self):
        assumptions, rules = self.literals(3), sorted(self.rules)
        costs = self.rng.choice([None, {words: self.rng.randint(0, 3) for words in rules[1:]}])
        prices = dict.fromkeys(rules, 1) if costs is None else costs
        found, is_all = self.drain(repairs(self.solver, costs, assumptions))
        ways = minimal([drop for drop in subsets(prices) if self.under(assumptions, drop)])
        check_among([set(way.dropped) for way in found], ways, is_all)
        for way, cost in zip(found, sorted(sum(map(prices.get, drop)) for drop in ways)):
            assert way.cost == cost == sum(map(prices.get, way.dropped))
            assert way.optimal == (cost == found[0].cost)
            assert self.read(way.model) in self.under(assumptions, way.dropped)

    def ranked(self):
        assumptions, (counter, value) = self.literals(3), self.rng.choice(self.counters)
        over = self.rng.sample(self.x, self.rng.randint(0, 3))
        is_all_shown = self.rng.random() < 0.5

        def seen(m):
            return (value[m], m) if is_all_shown else (value[m], *(v in m for v in over))

        shown = None if is_all_shown else [*over, counter]
        found, is_all = self.drain(ranked(self.solver, counter, shown, None, assumptions))
        given, every = [seen(self.read(m)) for m in found], set(map(seen, self.under(assumptions)))
        check_among(given, every, is_all)
        assert [key[0] for key in given] == sorted(key[0] for key in every)[: len(given)]

    def pareto(self):
        assumptions = self.literals(2)
        picked = self.rng.choices(self.counters, k=self.rng.choice((1, 2, 2, 3)))
        found, is_all = self.drain(pareto(self.solver, [c for c, _ in picked], assumptions))
        point = {m: tuple(value[m] for _, value in picked) for m in self.under(assumptions)}
        points = set(point.values())
        front = [p for p in points if not any(q != p and all(map(le, q, p)) for q in points)]
        given = [point[self.read(model)] for model in found]
        assert given == sorted(front)[: None if is_all else len(given)]

    def check_conflict(self, rules, literals, held=()):
        literals, others = set(literals), self.rules - set(rules)
        assert not self.under([*held, *literals], others)
        assert all(self.under([*held, *literals - {lit}], others) for lit in literals)
        assert all(self.under([*held, *literals], others | {words}) for words in rules)


class Symmetric(Mirror):
    """Each step is taken twice, the second time with the variables reversed."""

    def __init__(self, seed):
        super().__init__(None, seed)
        self.swap = dict(zip(self.x, self.x[::-1]))
        self.symmetry = Symmetry([self.swap])
        self.counters, self.mirrored = self.counters[:1], self.counters[:1]
        self.twice(self.new_counter)

    def image(self, model):
        true = {self.swap[v] for v in self.x if v in model}
        return model.difference(self.x, [-v for v in self.x]) | {
            v if v in true else -v for v in self.x
        }

    def twice(self, step):
        state = self.rng.getstate()
        for _ in range(2):
            self.rng.setstate(state)
            step()
            self.x, self.world = self.x[::-1], list(map(self.image, self.world))
            self.counters, self.mirrored = self.mirrored, self.counters

    def check_orbits(self):
        (a, f), (b, g) = self.counters[-1], self.mirrored[-1]
        orbits = {frozenset([m, self.image(m)]): f[m] + g[m] for m in self.models}
        found = count(self.solver, None, self.symmetry)
        assert (found.total, found.distinct) == (len(self.models), len(orbits))
        best = ranked(self.solver, a + b, None, self.symmetry, limit=5)
        assert [model[a + b] for model in best] == sorted(orbits.values())[:5]


KINDS = "clause clause cardinality linear different table region cycle path linked regular lazy"
STEPS = """add enter enter leave leave leave new_counter combine duplicate export solve optimise
    optimise optimise enumerate core explain repair switch_off extend additions count
    chances histogram sample deductions conflicts repairs ranked pareto term term
    chances_of_a_counter stop_early"""


@pytest.mark.parametrize("batch", [0, pytest.param(1, marks=pytest.mark.slow)])
@pytest.mark.parametrize("backend", [None, *BACKENDS])
def test_random_calls_agree_with_brute_force(backend, batch, monkeypatch):
    size = 2 if backend else 16
    first = 100 * [None, *BACKENDS].index(backend) + batch * size
    for seed in range(first, first + size):
        with monkeypatch.context() as patch:
            if seed % 2:  # What small problems never reach: binary integers, and reloading.
                patch.setattr(integers, "_UNARY_RANGE", 0)
                patch.setattr(number, "_UNARY_CLAUSES", 0)
                patch.setattr(arithmetic, "_UNARY_CLAUSES", 0)
                patch.setattr(store, "_RELOAD_SELECTORS", 2)
                patch.setattr(store.Store, "_is_worth_reloading", lambda self: True)
            force(patch, method := METHODS[seed // 2 % len(METHODS)])
            if method in ("components", "sweep"):  # Wide sums are for listing, which now waits.
                patch.setitem(globals(), "WEIGHTS", WEIGHTS[:3])
                patch.setitem(globals(), "WIDEST", 15)
            mirror = Mirror(backend, seed)
            for _ in range(50):
                getattr(mirror, mirror.rng.choice(STEPS.split()))()
            assert count(mirror.solver).total == len(mirror.models)


@pytest.mark.parametrize(
    "seeds", [range(6), pytest.param(range(6, 100), marks=pytest.mark.slow)], ids=["few", "many"]
)
@pytest.mark.timeout(600)
def test_what_random_calls_deduce_is_proved_again(seeds, monkeypatch):
    proved = reprove(monkeypatch)
    monkeypatch.setattr("incsat.core.reloading._FACT_WORK", -(10**9))
    monkeypatch.setitem(globals(), "WEIGHTS", WEIGHTS[:3])
    monkeypatch.setitem(globals(), "WIDEST", 15)  # Each proof loads all the clauses afresh.
    for seed in seeds:
        mirror = Mirror(None, seed)
        for _ in range(50):
            getattr(mirror, mirror.rng.choice(STEPS.split()))()
    assert proved["core"] and proved["bound"]


@pytest.mark.parametrize(
    "seeds", [range(8), pytest.param(range(8, 100), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_random_calls_keep_a_symmetry(seeds, monkeypatch):
    monkeypatch.setitem(globals(), "WEIGHTS", WEIGHTS[:3])
    for mirror in map(Symmetric, seeds):
        for _ in range(3):
            mirror.twice(mirror.term)
            mirror.open(mirror.solver.scope(), set())
            mirror.twice(mirror.constrain)
            mirror.check_orbits()
            if len(mirror.models) < 40:
                mirror.leave()


def test_random_calls_on_workers_agree_with_brute_force():
    with Workers(2) as workers:
        for seed in range(4):
            mirror = Mirror(None, seed, workers)
            for _ in range(40):
                getattr(mirror, mirror.rng.choice([*STEPS.split(), *["spread"] * 6]))()
