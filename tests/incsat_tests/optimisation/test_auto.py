"""The methods of the "auto" strategy, together and alone, and what a solver remembers."""

import copy
import pickle
import re
from itertools import combinations, islice, product
from random import Random

import pytest

from incsat import BACKENDS, Deadline, Formula, Solver, UsageError, count, maximize, minimize, turns
from incsat.core import engine
from incsat.modelling.solver import engine_of
from incsat.optimisation import local_search, weighting
from incsat.optimisation.search import Search
from tests.incsat_tests.optimisation.methods import METHODS, hurry
from tests.incsat_tests.reproving import reprove
from tests.incsat_tests.test_call_sequences import Mirror
from tests.support import escapable_pigeonhole, models_of, random_literals, solver_with

MOVES = ["polosat", "swap"]


class Repeater(Mirror):
    """Asks about the same few objectives again and again, while the problem changes."""

    def again(self):
        counter, value = self.rng.choice(self.counters[-2:])
        query, best = (maximize, max) if self.rng.random() < 0.2 else (minimize, min)
        assumptions = self.literals(2)
        for assumed in (assumptions, assumptions + self.literals(1))[: self.rng.randint(1, 2)]:
            found = query(self.solver, counter, assumptions=assumed)
            if models := self.under(assumed):
                model, optimum = self.read(found.model), best(value[m] for m in models)
                assert found.optimal and model in models and found.value == value[model] == optimum
                assert all(best(step.bound, optimum) == step.bound for step in found.steps)
                assert all(found.model[literal] for literal in assumed)
            else:
                assert found.verdict == "unsat" and not self.under(found.core)

    optimise = again


def repeat(backend, seeds):
    steps = ["add", *["enter", "leave"] * 2, *["again"] * 5] * 3
    steps += ["new_counter", "combine", "duplicate", "solve", "enumerate"]
    steps += ["ranked", "ranked", "pareto", "repairs"]
    for seed in seeds:
        mirror = Repeater(backend, seed)
        for _ in range(40):
            getattr(mirror, mirror.rng.choice(steps))()
        assert count(mirror.solver).total == len(mirror.models)


@pytest.mark.parametrize("start", [0, pytest.param(4, marks=pytest.mark.slow)])
@pytest.mark.parametrize("method", METHODS)
def test_repeated_optimisation_agrees_with_brute_force(method, start, monkeypatch):
    hurry(monkeypatch, method)
    repeat(None, range(start, start + 4))
    repeat("minisat22", range(start + 8, start + 12))


@pytest.mark.parametrize("backend", BACKENDS)
def test_every_backend_serves_every_method(backend, monkeypatch):
    hurry(monkeypatch)
    check_weighted(range(100, 102), 50, backend)


def check_weighted(seeds, most, backend=None):
    for seed in seeds:
        rng, x = Random(seed), range(1, 11)
        clauses = [rng.sample(x, rng.choice([2, 2, 3, 4])) for _ in range(rng.randint(8, 25))]
        clauses += [random_literals(rng, x, 3) for _ in range(4)]
        weights = [rng.choice([most - rng.randrange(3), rng.randint(-1, most)]) for _ in x]
        solver, models = solver_with(10, clauses, backend=backend), models_of(clauses, x)
        cost = solver.counter(x, weights)
        for _ in range(6):
            assumed, extra = random_literals(rng, x, rng.randint(0, 2)), rng.sample(x, 2)
            fitting = [m for m in models if m.issuperset(assumed)]
            with solver.scope():
                if rng.random() < 0.3:
                    solver.add(extra)
                    fitting = [m for m in fitting if m.intersection(extra)]
                elif rng.random() < 0.3:
                    solver.add_lazy(lambda m, c=extra: None if m[c[0]] or m[c[1]] else [c])
                    fitting = [m for m in fitting if m.intersection(extra)]
                found = minimize(solver, cost, assumptions=assumed)
            costs = [sum(w for v, w in zip(x, weights) if v in m) for m in fitting]
            assert found.value == found.bound == min(costs, default=None)
            assert not found or frozenset(found.model) in fitting


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("most", [3, 1000, 2**60, 10**400], ids=["3", "1000", "2**60", "huge"])
def test_weights_that_floating_point_cannot_tell_apart(most, method, monkeypatch):
    hurry(monkeypatch, method)
    most = min(most, 2**80) if "climbing" in method else most  # Its adder grows with the digits.
    check_weighted(range(4), most)


def vertex_cover(size, seed=1):
    rng = Random(seed)
    edges = [rng.sample(range(1, size + 1), 2) for _ in range(3 * size)]
    solver = solver_with(size, edges)
    return solver, solver.counter(range(1, size + 1), [rng.randint(1, 50) for _ in range(size)])


def test_a_question_that_an_earlier_answer_settles_takes_no_call():
    solver, cost = vertex_cover(40)
    first = minimize(solver, cost)
    again = minimize(solver, cost + 5, assumptions=list(first.model)[:3])
    assert (again.value, again.optimal, again.solver_calls) == (first.value + 5, True, 0)
    late = solver.new_var()
    assert minimize(solver, cost).model[late] in (True, False)


def test_what_ifs_start_from_the_cores_so_far():
    solver, cost = vertex_cover(60)
    first, kept, fresh = minimize(solver, cost), 0, 0
    for literal in list(first.model)[:10]:
        with solver.scope():
            solver.add([-literal])
            found = minimize(solver, cost)
        afresh = minimize(*vertex_cover(60), assumptions=[-literal])
        assert found.value == afresh.value
        kept, fresh = kept + found.solver_calls, fresh + afresh.solver_calls
    assert kept < 0.7 * fresh


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_a_copy_needs_nothing_that_was_remembered(clone, monkeypatch):
    hurry(monkeypatch)
    solver, cost = vertex_cover(30)
    first = minimize(solver, cost)
    other, other_cost = clone((solver, cost))
    solver.add([])
    assert minimize(other, other_cost).value == first.value


def test_a_callback_may_ask_and_state_things():
    solver, cost = vertex_cover(20)
    optimum, inner = minimize(*vertex_cover(20)).value, []
    found = minimize(
        solver, cost, on_progress=lambda _: inner.append(minimize(solver, cost, "core", [1, 2]))
    )
    assert found.value == optimum and len({answer.value for answer in inner}) == 1

    solver, cost = vertex_cover(20)
    with solver.scope():
        minimize(solver, cost, on_progress=lambda _: solver.at_least(range(1, 21), 20))
    assert minimize(solver, cost).value == optimum


def test_an_interruption_anywhere_leaves_true_bounds_and_a_sound_memory(monkeypatch):
    class Countdown(Deadline):
        def __init__(self, checks, error):
            self.left, self.error = checks, error

        @property
        def expired(self):
            self.left -= 1
            if self.left == -1 and self.error:
                raise KeyboardInterrupt
            return self.left < 0

    optimum = minimize(*vertex_cover(25)).value
    hurry(monkeypatch)
    for checks in range(0, 600, 23):
        solver, cost = vertex_cover(25)
        try:
            found = minimize(solver, cost, time_limit=Countdown(checks, error=checks % 2))
            assert found.bound <= optimum <= (found.value or optimum)
        except KeyboardInterrupt:
            pass
        assert minimize(solver, cost).value == optimum


@pytest.mark.parametrize("move", MOVES)
def test_each_local_search_reaches_the_optimum_of_a_small_problem(move):
    for seed in range(4):
        rng, x = Random(seed), range(1, 11)
        hard = [random_literals(rng, x, 3) for _ in range(12)]
        soft = [(rng.randint(1, 9), random_literals(rng, x, rng.randint(0, 3))) for _ in range(40)]
        models = [m for m in models_of(hard, x) if 1 in m]
        optimum = min(sum(w for w, clause in soft if not m.intersection(clause)) for m in models)
        cost = Formula(10, hard, soft).load(solver := Solver())
        search = Search(engine_of(solver), cost, -1, [1], Deadline())
        search.ask([])
        search.limit(-optimum)
        search.run((0 for _ in islice(getattr(local_search, move)(search), 2000)), None)
        assert frozenset(search.model) in models and cost.value(search.model) == optimum


def test_runs_repeat(monkeypatch):
    hurry(monkeypatch)
    first, second = (minimize(*vertex_cover(50, seed=3)) for _ in range(2))
    assert (first.model, first.solver_calls) == (second.model, second.solver_calls)


def test_preferences_outlast_the_search_near_the_best_model(monkeypatch):
    hurry(monkeypatch)
    solver, cost = vertex_cover(40)
    solver.prefer(range(1, 41))
    minimize(solver, cost)
    assert list(solver.solve().model) == list(range(1, 41))


def test_literals_that_exclude_each_other_through_others_make_one_core():
    solver = Solver()
    wishes, middle = solver.new_vars(30), solver.new_vars(30)
    for wish, between in zip(wishes, middle):
        solver.add([-wish, between])
    for a, b in combinations(middle, 2):
        solver.add([-a, -b])
    found = maximize(solver, solver.counter(wishes))
    assert (found.value, found.optimal) == (1, True) and found.solver_calls < 10


def test_the_backend_follows_the_work_unless_it_was_chosen(monkeypatch):
    monkeypatch.setattr(engine, "_LONG_CONFLICTS", 300)
    for chosen, names in [(None, ["minisat22", "cadical195"]), ("glucose4", ["glucose4"] * 2)]:
        solver, escape = escapable_pigeonhole(7, backend=chosen)
        assert maximize(solver, solver.counter([1, 2]), assumptions=[escape]).value == 2
        quick = solver.backend
        assert not solver.solve([-escape])
        assert minimize(solver, solver.counter([escape])).value == 1
        assert [quick, solver.backend] == names


def test_preferences_hold_after_a_change_of_backend():
    solver, cost = vertex_cover(20)
    minimize(solver, cost)
    solver.prefer(range(1, 21))
    solver.solve([-1])
    assert list(solver.solve().model) == list(range(1, 21))


@pytest.mark.parametrize("bad", [[0], [1, 0, 2], [4], [2**40], [1.0], ["1"], [[1]], None])
def test_a_bad_clause_among_many_is_refused(bad):
    solver = Solver()
    with pytest.raises(UsageError):
        Formula(3, [[1, 2], (-1,), bad, [3]]).load(solver)
    assert count(solver).total == 2


@pytest.mark.parametrize("backend", [None, "cadical195"])
def test_facts_made_at_once_never_outlast_their_premises(backend, monkeypatch):
    monkeypatch.setattr("incsat.core.reloading._FACT_WORK", -(10**9))
    repeat(backend, range(20, 26))


def test_each_core_bound_and_fixing_is_proved_again(monkeypatch):
    hurry(monkeypatch)
    proved = reprove(monkeypatch)
    check_weighted(range(3), 50)
    assert {"core", "bound", "fixing"} <= proved.keys()


def test_a_false_bound_does_not_pass_the_second_proof(monkeypatch):
    reprove(monkeypatch)
    monkeypatch.setattr(Search, "raise_floor", lambda search, _: search.limit(search.best))
    with pytest.raises(AssertionError, match="a false bound"):
        minimize(*vertex_cover(20))


def test_the_log_names_the_methods_at_work(monkeypatch, caplog):
    hurry(monkeypatch)
    monkeypatch.setattr(turns, "LOG_WORK", 1000)
    with caplog.at_level("DEBUG", "incsat"):
        minimize(*vertex_cover(40))
    assert re.search(r"event=working on=.*branch and cut \d+%", caplog.text)


def test_scopes_rules_and_assumptions_become_facts_for_a_while():
    solver, cost = vertex_cover(30)
    plain, held, facts = minimize(*vertex_cover(30)).value, engine_of(solver), []
    with solver.scope(), solver.rule("one"):
        solver.add(1)
        minimize(solver, cost, "auto", [2], on_progress=lambda _: facts.append(len(held.facts)))
    assert facts[-1] == 3
    assert minimize(solver, cost).value == plain and not held.facts


def test_clause_weighting_alone_reaches_the_optimum_and_offers_only_models():
    for seed in range(30):
        rng, x = Random(seed), range(1, 11)
        clauses = [rng.sample(x, 3) for _ in range(12)] + [random_literals(rng, x, 3)] * 2
        weights = [rng.choice([0, -2, 1, 5, 10**30 if seed % 5 == 0 else 7]) for _ in x]
        solver, assumed = solver_with(10, clauses), random_literals(rng, x, 1)
        cost = solver.counter([*x, solver.all_of([1, -2])], [*weights, 3])
        search = Search(engine_of(solver), cost, -1, assumed, Deadline())
        search.ask([])
        least = min(
            sum(w for v, w in zip(x, weights) if v in m) + 3 * m.issuperset([1, -2])
            for m in models_of([*clauses, assumed], x)
        )
        for _ in islice(weighting.clause_weighting(search), 100):
            if search.best == -least:
                break
        assert search.model[cost] == least


def test_linear_search_leads_where_the_optimum_is_near_an_end():
    """As many queens as rows, which leave the most squares free."""
    solver, side, free = Solver(), 6, 5
    on = solver.new_map(product(range(side), repeat=2))
    solver.exactly(on, side)

    def is_free(r, c):
        return solver.all_of(
            -on[a, b] for a, b in on if r == a or c == b or abs(r - a) == abs(c - b)
        )

    with turns.favouring() as seen:
        best = maximize(solver, solver.counter(is_free(*square) for square in on))
    assert best.optimal and best.value == free
    assert seen.work["linear search"] > seen.work["cores"]
