"""Conflicts, repairs and backbones."""

from contextlib import ExitStack
from copy import deepcopy
from itertools import product
from math import comb
from random import Random

import pytest

from incsat import (
    Solver,
    Status,
    UsageError,
    backbone,
    conflicts,
    count,
    explain,
    minimal_core,
    repair,
    repairs,
)
from incsat.modelling.solver import engine_of
from tests.incsat_tests.counting.methods import favour
from tests.support import AfterLooks, escapable_pigeonhole, random_literals, solver_with


def test_rules_extend_nest_and_end_with_their_scope():
    s = solver_with(3)
    with s.rule("one"):
        s.add(1)
    with s.scope():
        with s.rule("one"):
            s.add(2)
        with s.rule("outer"), s.rule("inner"):
            s.add([-1, -2])
        assert set(explain(s).rules) == {"one", "outer", "inner"}
        assert repair(s, {"one": 2, "outer": 1}).dropped == ("outer",)
    with s.rule("later"):
        s.add(3)
    assert explain(s, [-2, -3]).rules == ("later",) and count(s).total == 2
    with pytest.raises(UsageError, match="no rule 'outer'"):
        repair(s, {"outer": 1})


def test_a_lazy_constraint_bears_its_rules_name():
    s = solver_with(2)
    with s.rule("not both"):
        s.add_lazy(lambda model: [[-1, -2]] if model[1] and model[2] else [])
    assert explain(s, [1, 2]).rules == repair(s, assumptions=[1, 2]).dropped == ("not both",)
    assert count(s).total == 3


def test_a_limit_leaves_explanations_and_repairs_unproved():
    s, escape = escapable_pigeonhole()
    with s.rule("no escape"):
        s.add(-escape)
    why, mended = explain(s, time_limit=0.05), repair(s, time_limit=0.3)
    assert (why.status, why.complete, mended.optimal) == (Status.UNKNOWN, False, False)
    assert "Stopped" in str(why) and "proved cheapest)" not in str(mended).replace("not proved", "")


def test_a_conflict_of_arithmetic_is_explained():
    s = Solver()
    sits = s.new_map(product(range(13), range(12)))
    with s.rule("all sit"):
        for pigeon in range(13):
            s.at_least([sits[pigeon, hole] for hole in range(12)], 1)
    with s.rule("none share"):
        for hole in range(12):
            s.at_most([sits[pigeon, hole] for pigeon in range(13)], 1)
    with s.rule("beside the point"):
        s.add(-sits[0, 0])
    why = explain(s, [-sits[1, 1]])
    assert (why.rules, why.literals, why.complete) == (("all sit", "none share"), (), True)


def test_a_minimal_core_says_whether_it_is_minimal():
    core = minimal_core(solver_with(50, [[-1, -2]]), range(1, 51))
    assert (set(core), core.complete, core.status) == ({1, 2}, True, Status.UNSAT)

    solver, escape = escapable_pigeonhole()
    stopped = minimal_core(solver, [-escape, 1, 14], time_limit=0.2)  # Two pigeons in one hole.
    assert stopped.status is Status.UNSAT and not stopped.complete
    assert not solver.solve(stopped)


def test_a_stopped_backbone_claims_nothing_unproved():
    solver, escape = escapable_pigeonhole()
    solver.prefer([escape])
    found = backbone(solver, [escape], time_limit=0.2)
    assert (list(found), found.complete) == ([], False)


def test_a_stopped_repair_drops_just_the_rules_that_its_model_breaks():
    s, stopped = Solver(), 0
    x = s.new_vars(40)
    for i in range(39):
        with s.rule(f"{i}"):
            s.add([-x[i], x[i + 1]]) if i % 2 else s.at_most([x[i], -x[i + 1]], 1)
    for looks in range(150):
        if found := repair(deepcopy(s), None, [x[0], -x[-1]], AfterLooks(looks)):
            broken = [f"{i}" for i in range(39) if found.model[x[i]] > found.model[x[i + 1]]]
            assert list(found.dropped) == broken and found.cost == len(broken)
            stopped += not found.optimal
    assert stopped


def test_a_long_chain_of_rules_is_explained_in_few_calls():
    s = solver_with(200)
    for v in range(1, 200):
        with s.rule(f"{v}"):
            s.add([-v, v + 1])
    why = explain(s, [1, -200])
    assert len(why.rules) == 199 and why.complete and s.stats.solver_calls < 5


def test_rotation_finds_only_needed_rules(monkeypatch):
    favour(monkeypatch, "rotation")
    conflicts = 0
    for seed in range(60):
        rng, s, x = Random(seed), solver_with(8), range(1, 9)
        literals = [*x, s.any_of([1, 2])]
        for _ in range(30):
            with ExitStack() as stack:
                for words in rng.sample("abcdefghijklmnopqrstuvwxyz", rng.choice([0, 1, 1, 1, 2])):
                    stack.enter_context(s.rule(words))
                if rng.random() < 0.05:
                    s.at_most(rng.sample(x, 3), 1)
                else:
                    s.add(random_literals(rng, literals, rng.choice([2, 3])))
        why = explain(s, random_literals(rng, x, 1))
        others = set(engine_of(s).stated().rules).difference(why.rules)
        conflicts += bool(why.rules)
        with s.without(*others):
            assert why.status is Status.SAT or not s.solve(why.literals)
            for words in why.rules:
                with s.without(words):
                    assert s.solve(why.literals)
    assert conflicts > 20


def test_a_model_rules_out_many_candidates_of_a_backbone():
    s = solver_with(300, [[-1, 2], *([v, v + 1] for v in range(3, 300))])
    assert list(backbone(s, assumptions=[1])) == [1, 2] and s.stats.solver_calls < 20
    assert s.solve([-1, -2])


def test_the_conflicts_and_repairs_of_a_crowded_room_are_counted_in_closed_form():
    s, guests, seats = Solver(), 9, 4
    comes = s.new_vars(guests)
    s.at_most(comes, seats)
    for guest in comes:
        with s.rule(f"invite {guest}"):
            s.add(guest)
    for found, size in [
        ([conflict.rules for conflict in conflicts(s)], seats + 1),
        ([way.dropped for way in repairs(s)], guests - seats),
    ]:
        assert len(found) == len(set(found)) == comb(guests, size)
        assert set(map(len, found)) == {size}
