"""Workers that race on one cube, the query beside them, and the bound of a stopped run."""

from itertools import chain, combinations, repeat
from random import Random

import pytest

from incsat import Workers, maximize
from puzzles.crowded import Crowded, Setup
from tests.support import escapable_pigeonhole, solver_with


@pytest.fixture(scope="module")
def workers():
    with Workers(2) as pool:
        yield pool


@pytest.mark.parametrize("seed", range(4))
def test_a_team_finds_the_optimum(workers, monkeypatch, seed):
    monkeypatch.setattr("incsat.parallel.dispatcher._TASK_SECONDS", 0.02)
    rng = Random(seed)
    edges = [[-a, -b] for a, b in combinations(range(1, 61), 2) if rng.random() < 0.15]
    solver = solver_with(60, edges)
    weight = solver.counter(range(1, 61), [rng.randint(1, 3) for _ in range(60)])
    found = workers.maximize(solver, weight, assumptions=[1], split=range(1, 61))
    assert found.optimal and found.value == maximize(solver, weight, assumptions=[1]).value


def test_the_default_strategy_runs_beside_the_workers(workers, tmp_path):
    rng, solver, calls = Random(5), solver_with(50), []
    sizes, values = ([rng.randint(1, 9999) for _ in range(50)] for _ in range(2))
    solver.at_most(range(1, 51), sum(sizes) // 2, weights=sizes)
    value = solver.counter(range(1, 51), values)
    for _ in range(2):  # No climb proves this; the second run reads the checkpoint.
        found = workers.maximize(
            solver,
            value,
            checkpoint=tmp_path / "knapsack.json",
            on_progress=lambda _: calls.append(solver.stats.solver_calls),
        )
        assert found.optimal and found.value == maximize(solver, value).value
    assert calls and found.solver_calls == 0


def test_a_callback_may_use_the_solver_while_workers_run(workers):
    rng, reports = Random(2), []
    edges = [[-a, -b] for a, b in combinations(range(1, 71), 2) if rng.random() < 0.15]
    solver, judge = solver_with(70, edges), solver_with(70, edges)
    weights = [rng.randint(1, 99) for _ in range(70)]

    def meddle(found):
        if found.model:
            solver.prefer(found.model)  # This replaces the native solver.
            reports.append(bool(solver.solve(found.model)))

    found = workers.maximize(solver, solver.counter(range(1, 71), weights), on_progress=meddle)
    assert found.optimal and len(reports) > 3 and all(reports)
    assert found.value == maximize(judge, judge.counter(range(1, 71), weights)).value


@pytest.mark.parametrize("is_spread", [False, True])
def test_a_stopped_climb_has_lowered_its_bound(workers, is_spread, monkeypatch):
    """The test moves the clock: to the last share of the time, and then to its end."""
    solver, escape = escapable_pigeonhole()
    solver.at_most(extra := solver.new_vars(6), 2)
    score = solver.counter([-escape, *extra])
    times, seconds = repeat(0), 100
    monkeypatch.setattr("incsat.deadline.monotonic", lambda: next(times))

    def move_the_clock(found):
        nonlocal times
        if found.value == 2 and found.bound == 3:  # Which of them is right is too hard to tell.
            times = repeat(seconds)
        elif found.value == 2 and found.bound == score.highest:  # The climb gets a few more looks.
            times = chain(repeat(0, 5), repeat(seconds - 1))

    options = {"time_limit": seconds, "on_progress": move_the_clock}
    if is_spread:
        found = workers.maximize(solver, score, split=extra, **options)
    else:
        found = maximize(solver, score, "linear", **options)
    assert (found.value, found.bound, found.optimal) == (2, 3, False)


@pytest.mark.slow
def test_the_hardest_board_has_a_real_bound_when_stopped():
    assert 43 <= Crowded(Setup.named("inst10")).maximize(time_limit=30).bound < 64
