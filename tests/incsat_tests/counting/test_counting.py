"""Counting without listing, and the contest between the methods."""

import json
import os
import re
import sys
from itertools import permutations
from math import comb

import pytest

from incsat import (
    Count,
    Deadline,
    Formula,
    Solver,
    Symmetry,
    SymmetryError,
    UsageError,
    Workers,
    count,
    write_dimacs,
)
from incsat.cli import main
from puzzles.cli import main as puzzles_main
from puzzles.queens import Queens
from tests.incsat_tests.counting.methods import cap_memory, force
from tests.incsat_tests.counting.problems import FIBONACCI_46, FIBONACCI_92, no_neighbours, too_hard
from tests.incsat_tests.parallel.test_parallel import (
    LOOPBACK,
)
from tests.support import (
    ROOT,
    call,
    pigeonhole,
    solver_with,
    start,
)

pytestmark = pytest.mark.filterwarnings("error:counting by listing alone")


@pytest.fixture(scope="module", params=["local", "dask"])
def workers(request):
    if request.param == "local":
        with Workers(2) as workers:
            yield workers
        return
    distributed = pytest.importorskip("distributed")
    with (
        distributed.LocalCluster(1, 2, processes=False, protocol="tcp", **LOOPBACK) as cluster,
        Workers(scheduler=cluster.scheduler_address) as workers,
    ):
        yield workers


def test_a_false_symmetry_is_never_compiled():
    solver = no_neighbours(40)
    with pytest.raises(SymmetryError):
        count(solver, symmetry=Symmetry([{1: 2, 2: 1}]), method="compile")


def test_a_group_with_too_many_classes_is_listed():
    solver = solver_with(30)
    symmetry = Symmetry.interchangeable([v] for v in range(1, 31))
    with pytest.warns(UserWarning, match="conjugacy classes"):
        assert count(solver, symmetry=symmetry, method="compile") == Count(2**30, 31, True)


@pytest.mark.parametrize(
    ("clauses", "over", "total"),
    [([], [], 1), ([], [1, 2], 4), ([[]], [1], 0), ([[1], [-1]], [], 0), ([[1, 2]], [], 1)],
)
def test_degenerate_formulas_are_counted_in_silence(clauses, over, total, capfd):
    assert count(solver_with(2, clauses), over, method="compile") == Count(total, total, True)
    assert capfd.readouterr() == ("", "")


def test_the_default_gives_whichever_answer_comes_first():
    assert count(no_neighbours(90)) == Count(FIBONACCI_92, FIBONACCI_92, True)
    solver = Solver()
    solver.exactly(solver.new_vars(24), 5)
    assert count(solver).total == comb(24, 5)
    assert count(solver, limit=3) == Count(3, 3, False)


def test_a_count_of_any_size_prints_briefly():
    found = count(solver_with(20_000, [[1, 2]]), method="compile")
    assert found.total == 3 << 19_998
    assert "e+6020" in str(found) and "complete=True" in repr(found) and len(repr(found)) < 100


def test_what_only_listing_can_do():
    solver = no_neighbours(16)
    solver.add_lazy(lambda model: [[-1]] if model[1] else None)
    assert count(solver).total == 1597
    for problem, options in [(solver, {}), (Solver(), {"limit": 1})]:
        with pytest.raises(UsageError, match="compile"):
            count(problem, method="compile", **options)
    with pytest.raises(UsageError, match="unknown method"):
        count(solver, method="fast")


def test_workers_count_without_listing(workers, tmp_path):
    solver, file = no_neighbours(90), tmp_path / "checkpoint"
    assert workers.count(solver, checkpoint=file).total == FIBONACCI_92
    again = workers.count(solver, checkpoint=file, method="list", time_limit=Deadline(0))
    assert again == Count(FIBONACCI_92, FIBONACCI_92, True)


@pytest.mark.parametrize("method", ["auto", "compile"])
def test_workers_count_orbits_without_listing(workers, method):
    """A mirror fixes the rows of 90 whose middle two are false."""
    mirror = Symmetry([{v: 91 - v for v in range(1, 91)}])
    distinct = (FIBONACCI_92 + FIBONACCI_46) // 2
    found = workers.count(no_neighbours(90), None, mirror, method=method)
    assert found == Count(FIBONACCI_92, distinct, True)


@pytest.mark.filterwarnings("ignore:.*fork")
def test_workers_outlive_a_fork_and_a_path_object(monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path, ROOT])
    with Workers(1) as workers:
        assert workers.solve(Solver())
        if not (child := os.fork()):
            code = 1
            try:
                with workers:
                    code = int(not workers.solve(Solver(), time_limit=30))
            finally:
                os._exit(code)
        assert os.waitpid(child, 0)[1] == 0
        assert workers.solve(Solver())


def test_the_command_takes_a_method(tmp_path):
    file = tmp_path / "row.cnf"
    file.write_text("p cnf 90 89\n" + "".join(f"-{v} -{v + 1} 0\n" for v in range(1, 90)))
    assert call(main, "count", file).out == f"{FIBONACCI_92}\n"
    listed = call(main, "count", file, "--method", "list", "--time-limit", 0.3)
    assert listed.code == 3 and listed.out.startswith("at least")


def test_the_command_finds_and_uses_symmetry(tmp_path):
    pytest.importorskip("bliss_bind")
    file = tmp_path / "formula"
    file.write_text("p cnf 4 1\n1 2 3 0\n")
    answer = {"total": 14, "distinct": 3, "group_order": 12, "complete": True, "verified": True}
    assert call(main, "count", file, "--distinct", "--json").data == answer
    assert call(main, "count", file, "--distinct").out.startswith("14\n3 distinct")
    with file.open("w") as stream:
        write_dimacs(Formula(*pigeonhole(14)), stream)
    assert call(main, "solve", file, "--break-symmetry", "--time-limit", 60).code == 20
    for weights in permutations([1, 2, 2]):
        file.write_text("h 1 2 3 0\n" + "".join(f"{w} -{v} 0\n" for v, w in enumerate(weights, 1)))
        assert call(main, "solve", file, "--break-symmetry", "--json").data["cost"] == 1


def test_a_puzzles_command_says_when_its_count_is_not_verified(monkeypatch):
    monkeypatch.setattr(Queens, "count", lambda *_, **__: Count(14200, 1787, True, verified=False))
    lines = call(puzzles_main, "queens", "count", 4).out.splitlines()
    assert lines[0].startswith("14,200 solutions, 1,787") and lines[1].startswith("Not verified")
    assert call(puzzles_main, "queens", "count", 4, "--json").data["verified"] is False


def test_verified_is_false_where_the_symmetry_is_only_sampled():
    solver = solver_with(10)
    solver.add_lazy(lambda model: None)
    symmetry = Symmetry.interchangeable([v] for v in range(1, 11))
    assert count(solver, symmetry=symmetry) == Count(1024, 11, True, verified=False)


def test_the_configurator_example():
    out, err = start("docs/examples/configurator.py").communicate()
    cars = [int(n.replace(",", "")) for n in re.findall(r"([0-9,]+) cars", out)]
    assert not err and len(cars) == 21 and cars == sorted(set(cars), reverse=True)


def test_an_at_most_one_is_not_shortened_by_its_own_groups():
    solver = solver_with(20)
    solver.exactly_one(range(1, 21))
    few = solver.counter(range(1, 21)).at_most(3)
    assert count(solver, assumptions=[few], method="compile").total == 20


def test_a_time_limit_gives_what_listing_found():
    assert count(too_hard(), time_limit=0.3) == Count(1, 1, False)
    assert count(too_hard(), time_limit=0.1, method="compile") == Count(0, 0, False)


def matrices(n=7, k=3):
    solver = solver_with(n * n)
    for i in range(n):
        solver.exactly(range(1 + i * n, 1 + (i + 1) * n), k)
        solver.exactly(range(1 + i, 1 + n * n, n), k)
    return solver


def test_workers_take_the_parts_of_a_sweep_and_a_checkpoint_keeps_them(
    workers, tmp_path, monkeypatch
):
    force(monkeypatch, "sweep")
    cap_memory(monkeypatch, 200_000)
    monkeypatch.setattr("incsat.counting.count._REPORT_WORK", 0)
    file, pool, started = tmp_path / "checkpoint", workers._pool, []
    start_part = pool.start
    monkeypatch.setattr(pool, "start", lambda *a: started.append(a[-1]) or start_part(*a))

    def interrupt(found):
        if len(started) > 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        workers.count(matrices(), checkpoint=file, on_progress=interrupt, method="compile")
    finished = [key.split("/")[1] for key in json.loads(file.read_text())["parts"]]
    started.clear()
    assert workers.count(matrices(), checkpoint=file, method="compile").total == 68_938_800
    assert finished and started
    assert not any(done.startswith(path) for done in finished for path in started)


def test_a_callbacks_own_stop_iteration_is_not_taken_for_the_end():
    with pytest.raises(StopIteration):
        count(solver_with(3), on_progress=lambda _: next(iter([])), method="list")
