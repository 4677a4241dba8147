"""Where no child can start, a query answers without one or says why it cannot."""

import os
import sys

import pytest

from incsat import IncsatError, Workers, count, find_symmetry, machine
from incsat.children import ChildDied, in_child, tell
from tests.incsat_tests.counting.methods import force
from tests.incsat_tests.counting.problems import FIBONACCI_92, no_neighbours
from tests.support import solver_with


@pytest.fixture(params=["frozen", "none", "missing", "echo a banner", "exit 0", "exec sleep 60"])
def application(request, monkeypatch, tmp_path):
    """A program that embeds Python. The result is the file that it leaves if it is started."""
    program, trace = tmp_path / "application", tmp_path / "started"
    if request.param != "missing":
        program.write_text(f"#!/bin/sh\ntouch {trace}\n{request.param}\n")
        program.chmod(0o755)
    monkeypatch.setattr(sys, "executable", None if request.param == "none" else str(program))
    monkeypatch.setattr(sys, "frozen", request.param == "frozen", raising=False)
    monkeypatch.setattr("incsat.children._GREETING_SECONDS", 0.1)
    yield
    assert not (request.param == "frozen" and trace.exists())


def test_a_count_needs_no_child(application, monkeypatch):
    force(monkeypatch, "ganak")
    assert count(no_neighbours(90)).total == FIBONACCI_92


def test_finding_symmetry_says_why_it_cannot(application):
    pytest.importorskip("bliss_bind")
    with pytest.raises(IncsatError, match="no child process can be started"):
        find_symmetry(solver_with(8, [range(1, 9)]))


def test_workers_say_why_they_cannot(application):
    with pytest.raises(IncsatError, match="no child process"), Workers(1) as workers:
        workers.solve(solver_with(2), split=[1])


def tell_and_die(news):
    print("a stray line")
    tell(news)
    os._exit(7)


def test_news_outlasts_a_child_and_an_error_comes_back():
    with in_child("test", tell_and_die, "so far") as (result, news):
        assert isinstance(result.exception(), ChildDied) and result.exception().args == (7,)
    assert news == ["so far"]
    with in_child("test", int, "x") as (result, _), pytest.raises(ValueError, match="literal"):
        result.result()


def test_cores_and_memory_are_the_containers(tmp_path, monkeypatch):
    monkeypatch.setattr(machine, "_CGROUP", tmp_path)
    monkeypatch.setattr(os, "cpu_count", lambda: 512)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(300), raising=False)
    monkeypatch.setattr(Workers, "_new_pool", lambda self: None)
    (tmp_path / "cpu.max").write_text("max 100000\n")
    assert machine.cores() == 300 and Workers()._count == 256
    (tmp_path / "cpu.max").write_text("250000 100000\n")
    (tmp_path / "memory.max").write_text("1000000\n")
    assert (machine.cores(), machine.memory()) == (3, 1_000_000)
