import errno
import json
import os
import shutil
import signal
import time
from contextlib import suppress
from itertools import combinations
from pathlib import Path
from random import Random

import psutil
import pytest

from incsat import (
    Count,
    Deadline,
    IncsatError,
    InputError,
    Status,
    Symmetry,
    Workers,
    break_symmetry,
    maximize,
    minimize,
)
from incsat.parallel import tasks
from puzzles.cli import main
from puzzles.queens import Queens
from tests.support import call, escapable_pigeonhole, solver_with, start

QUEENS_12 = {"total": 14200, "distinct": 1787, "complete": True, "verified": True}
LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}


@pytest.fixture(scope="module")
def local():
    with Workers(2) as workers:
        yield workers


@pytest.fixture(scope="module")
def cluster():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **LOOPBACK) as cluster:
        yield cluster


@pytest.fixture(scope="module")
def dask(cluster):
    with Workers(scheduler=cluster.scheduler_address) as workers:
        yield workers


@pytest.fixture(params=["local", "dask"])
def workers(request, monkeypatch):
    for name in ("_TASK_SECONDS", "_IDLE_TASK_SECONDS", "_CUBE_SECONDS"):
        monkeypatch.setattr(f"incsat.parallel.dispatcher.{name}", 0.03)
    return request.getfixturevalue(request.param)


def graph(seed, n=45):
    rng = Random(seed)
    edges = [[-a, -b] for a, b in combinations(range(1, n + 1), 2) if rng.random() < 0.15]
    solver = solver_with(n, edges)
    return solver, solver.counter(range(1, n + 1), [rng.randint(-1, 3) for _ in range(n)])


def test_the_same_answers_as_one_core(workers):
    solver, counter = graph(1)
    with solver.scope():
        solver.add([1, 2])
        for spread, alone in ((workers.maximize, maximize), (workers.minimize, minimize)):
            found = spread(solver, counter, assumptions=[-3])
            assert found.optimal and solver.solve([*found.model, -3])
            assert found.value == alone(solver, counter, "core", [-3]).value
    assert Queens(11).count(workers=workers) == Count(2680, 341, True)
    assert Queens(9, ["e5"]).count(workers=workers) == Queens(9, ["e5"]).count()


def test_solving(workers):
    solver, escape = escapable_pigeonhole(8)
    assert workers.solve(solver, [-escape]).core == (-escape,)
    assert workers.solve(solver).model[escape]
    solver, escape = escapable_pigeonhole()
    assert workers.solve(solver, [-escape], 0.2).status is Status.UNKNOWN


def children_running(name, pid=None):
    found = []
    for child in psutil.Process(pid).children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            found += [child] * (name in " ".join(child.cmdline()))
    return found


def our_workers(pid):
    return children_running("serve() worker", pid)


def test_a_dead_workers_cube_is_redone():
    killed, others = [], set(our_workers(os.getpid()))

    def kill_one(progress):
        if not killed and progress.total:
            killed.append(next(w for w in our_workers(os.getpid()) if w not in others))
            killed[0].kill()

    with Workers(2) as workers:
        assert Queens(12).count(workers=workers, on_progress=kill_one) == Count(**QUEENS_12)
    assert killed and set(our_workers(os.getpid())) == others


def test_a_dead_dask_workers_cube_is_redone(cluster, dask):
    victims = [next(iter(cluster.workers.values())).pid]

    def kill_one(progress):
        if victims and progress.total:
            os.kill(victims.pop(), signal.SIGKILL)

    assert Queens(12).count(workers=dask, on_progress=kill_one) == Count(**QUEENS_12)
    assert not victims


@pytest.mark.slow
def test_a_run_survives_a_restart_of_the_cluster(cluster, dask):
    with cluster.get_client() as admin:
        restarts = [admin.restart]

        def restart_once(progress):
            if restarts and progress.total:
                restarts.pop()()

        assert Queens(12).count(workers=dask, on_progress=restart_once) == Count(**QUEENS_12)
    assert not restarts


def test_a_result_that_cannot_be_fetched_is_computed_again(dask, monkeypatch):
    future = pytest.importorskip("distributed").Future
    failures, fetch = [OSError("connection reset")], future.result

    def fail_once(self):
        if failures:
            raise failures.pop()
        return fetch(self)

    monkeypatch.setattr(future, "result", fail_once)
    assert Queens(8).count(20, workers=dask, method="list") == Count(92, 12, True) and not failures


@pytest.mark.slow
def test_a_cluster_is_left_clean_and_its_loss_is_an_error(monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr("incsat.parallel.cluster._CONNECT_SECONDS", 2)
    with distributed.LocalCluster(
        n_workers=1, processes=False, protocol="tcp", **LOOPBACK
    ) as cluster:
        with Workers(scheduler=cluster.scheduler_address) as workers:
            assert Queens(4).solve(workers=workers) and tasks._held
        assert not tasks._held
        workers = Workers(scheduler=cluster.scheduler_address)
    with workers, pytest.raises(IncsatError, match="lost the Dask scheduler"):
        Queens(4).solve(workers=workers)


def wait_until(condition):
    deadline = Deadline(60)
    while not condition():
        assert not deadline.expired
        time.sleep(0.02)


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize(
    ("words", "progress", "answer"),
    [
        ("queens count 13 --method list", "total", {"total": 73712, "distinct": 9233}),
        ("crowded maximize inst6", "best", {"value": 22, "status": "optimal"}),
    ],
)
@pytest.mark.slow
def test_a_killed_command_resumes(tmp_path, words, progress, answer):
    file = tmp_path / "checkpoint"
    command = "-m", "puzzles", *words.split(), "--workers", 2, "--checkpoint", file, "--json"
    with start(*command) as first:
        wait_until(lambda: file.exists() and json.loads(file.read_text())[progress])
        children = our_workers(first.pid)
        first.kill()
    wait_until(lambda: all(map(is_gone, children)))
    assert len(children) == 2 and json.loads(file.read_text())["open"]
    assert answer.items() <= json.loads(start(*command).communicate()[0]).items()


def test_ctrl_c_and_a_full_disk_lose_nothing(tmp_path, local, monkeypatch):
    file = tmp_path / "checkpoint"

    def interrupt(progress):
        if progress.total:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        Queens(12).count(workers=local, checkpoint=file, on_progress=interrupt)
    saved = file.read_bytes()
    assert 0 < json.loads(saved)["total"] < 14200

    def no_space(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(OSError, match="checkpoint"):
        patch.setattr(os, "fsync", no_space)
        Queens(12).count(workers=local, checkpoint=file)
    assert file.read_bytes() == saved and list(tmp_path.iterdir()) == [file]
    assert Queens(12).count(workers=local, checkpoint=file) == Count(**QUEENS_12)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda text: text, "another problem"),
        (lambda text: text[:50], "damaged"),
        (lambda text: "my notes", "not a checkpoint"),
        (lambda text: text.replace('"total": 4', '"total": 5'), "checksum"),
        (lambda text: text.replace('"version": 3', '"version": 9'), "version 9"),
    ],
)
def test_a_wrong_checkpoint_is_refused_and_kept(tmp_path, local, spoil, cause):
    file = tmp_path / "checkpoint"
    Queens(6).count(workers=local, checkpoint=file)
    file.write_text(text := spoil(file.read_text()))
    with pytest.raises(InputError, match=cause):
        Queens(6, ["b1"]).count(workers=local, checkpoint=file)
    assert file.read_text() == text


@pytest.mark.parametrize(
    ("name", "words", "answer"),
    [
        ("queens", "queens count 12", QUEENS_12),
        ("crowded", "crowded maximize inst6", {"value": 22, "status": "optimal"}),
    ],
)
def test_stored_checkpoints_of_version_1_resume(tmp_path, name, words, answer):
    """Users keep these. A change of model or format must go on resuming them."""
    file = Path(shutil.copy(Path(__file__).with_name("checkpoints") / f"{name}-1.json", tmp_path))
    assert json.loads(file.read_text())["open"]
    done = call(main, *words.split(), "--checkpoint", file, "--json")
    assert done.code == 0 and answer.items() <= done.data.items()


def test_a_checkpoint_knows_how_symmetry_was_broken(tmp_path, local):
    def solve(order):
        solver = solver_with(2, [[1, 2]])
        broken = break_symmetry(solver, Symmetry([{1: 2, 2: 1}]), order)
        return local.solve(solver, [broken], checkpoint=tmp_path / "checkpoint")

    assert solve([1, 2])
    with pytest.raises(InputError, match="another problem"):
        solve([2, 1])
    with pytest.raises(IncsatError, match="needs workers"):
        Queens(4).count(checkpoint=tmp_path / "other")


def test_what_workers_cannot_do_is_refused(local):
    solver = solver_with(2, [[1]])
    with pytest.raises(IncsatError, match="does not keep"):
        local.count(solver, symmetry=Symmetry([{1: 2, 2: 1}]))
    solver.add_lazy(lambda model: None)
    with pytest.raises(IncsatError, match="lazy"):
        local.solve(solver)
    with pytest.raises(IncsatError, match="from 1"):
        Workers(0)
