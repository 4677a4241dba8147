"""Ganak joins a long count if it is there, and is not missed if it fails."""

import signal
import sys
from random import Random

import pytest

from incsat import Count, Symmetry, count
from tests.incsat_tests.counting.methods import favour, force
from tests.incsat_tests.counting.problems import (
    FIBONACCI_46,
    FIBONACCI_92,
    Mirrored,
    no_neighbours,
    too_hard,
)
from tests.incsat_tests.parallel.test_parallel import children_running, is_gone, wait_until
from tests.support import solver_with, start


def counters(pid=None):
    return children_running("serve() ganak", pid)


@pytest.fixture
def at_once(monkeypatch):
    favour(monkeypatch, "Ganak", "compiling", "listing")
    monkeypatch.setattr("incsat.counting.count._ADVICE_WORK", 0)


@pytest.fixture
def ganak():
    pytest.importorskip("pyganak")


def test_it_agrees_with_brute_force(ganak, monkeypatch):
    answered = force(monkeypatch, "ganak")
    for seed in range(4):
        problem = Mirrored(Random(seed), 8)
        found = count(problem.solver, problem.x[:6], None, [-8], method="compile")
        assert found.total == len(problem.seen(problem.x[:6], [-8]))
    mirror = Symmetry([{v: 91 - v for v in range(1, 91)}])
    distinct = (FIBONACCI_92 + FIBONACCI_46) // 2
    found = count(no_neighbours(90), None, mirror, method="compile")
    assert found == Count(FIBONACCI_92, distinct, True) and answered["Ganak"] == 5


def test_a_limit_and_ctrl_c_leave_no_process(ganak, at_once):
    def interrupt(progress):
        if counters():
            raise KeyboardInterrupt

    assert not count(too_hard(), time_limit=0.3).complete and not counters()
    with pytest.raises(KeyboardInterrupt):
        count(no_neighbours(500), method="auto", on_progress=interrupt)
    assert not counters()


def test_it_ends_with_a_killed_parent(ganak):
    program = (
        "from tests.incsat_tests.counting.problems import too_hard; import incsat;"
        "from incsat import turns; turns.switch = turns.Switch('Ganak'); incsat.count(too_hard())"
    )
    with start("-c", program) as parent:
        wait_until(lambda: counters(parent.pid))
        [child] = counters(parent.pid)
        parent.kill()
    wait_until(lambda: is_gone(child))


def test_the_others_go_on_when_it_is_killed(ganak, at_once, monkeypatch):
    def kill(progress):
        for child in counters() if progress.total < 100 else ():
            child.send_signal(signal.SIGKILL)
            wait_until(lambda child=child: is_gone(child))

    favour(monkeypatch, "Ganak", "listing")
    with pytest.warns(UserWarning, match="Ganak cannot help") as said:
        assert count(no_neighbours(14), on_progress=kill) == Count(987, 987, True)
    assert len(said) == 1


def test_it_is_stopped_at_its_memory_cap(ganak):
    program = (
        "from tests.support import solver_with; import incsat.counting.ganak as g;"
        "from incsat.turns import finish; g.MAX_BYTES = 1;"
        "finish(g.by_ganak([[v, v + 1, 1] for v in range(2, 9000)], range(1, 9001), {}))"
    )
    assert "passed its cap" in start("-c", program).communicate()[1]


def test_a_long_count_without_it_says_once_that_it_may_help(at_once, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyganak", None)
    with pytest.warns(UserWarning, match="pip install pyganak") as said:
        assert count(no_neighbours(90)).total == FIBONACCI_92
    assert len(said) == 1


@pytest.mark.filterwarnings("error")
def test_a_short_count_without_it_says_nothing(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyganak", None)
    force(monkeypatch, "ganak")
    assert count(solver_with(90, [[1, 2]])).total == 3 << 88
