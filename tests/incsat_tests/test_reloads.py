"""`stats.reloads` tells the truth, and the main job needs none."""

import pickle
from itertools import pairwise

import pytest

from incsat import Solver, maximize, sample
from incsat.backend.native import Backend
from puzzles.cli import main
from tests.support import call


@pytest.fixture
def opened(monkeypatch):
    """The names of the native solvers that have been opened."""
    names, open_one = [], Backend.__init__

    def noting(self, name, seed):
        names.append(name)
        open_one(self, name, seed)

    monkeypatch.setattr(Backend, "__init__", noting)
    return names


def test_the_main_job_runs_on_one_native_solver(opened):
    found = call(main, "crowded", "maximize", "inst5", "--json").data
    assert (found["value"], found["status"]) == (17, "optimal")
    assert len(opened) == 1


def test_solving_under_assumptions_and_in_scopes_reloads_nothing(opened):
    s = Solver()
    x = s.new_vars(10)
    total = s.counter(x)
    for k in range(10):
        with s.scope():
            s.at_most(x, k)
            assert s.solve([total.at_least(k)]) and not s.solve([total.at_least(k + 1)])
    assert s.stats.reloads == 0 and len(opened) == 1


def test_every_reload_is_counted(opened):
    s = Solver()
    x = s.new_vars(60)
    for a, b in pairwise(x):
        s.add([-a, -b])
    counts = []
    for query in (
        lambda: maximize(s, s.counter(x), assumptions=[x[1]]),  # It moves to the quick backend.
        lambda: s.solve([x[0]]),  # That assumption had become a fact.
        lambda: sample(s, 2, uniform=False),
        lambda: s.prefer(x) or s.solve(),  # It moves back.
    ):
        query()
        counts.append(s.stats.reloads)
        assert s.stats.reloads == len(opened) - 1
    assert all(before < after for before, after in pairwise([0, *counts]))
    assert pickle.loads(pickle.dumps(s)).stats.reloads == counts[-1]
