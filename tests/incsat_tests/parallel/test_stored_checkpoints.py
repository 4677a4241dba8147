"""Checkpoints that the releases wrote, and what today's must not depend on."""

import json
import shutil
from itertools import combinations
from pathlib import Path

import pytest

from incsat import Deadline, InputError, Solver, Symmetry, Workers, break_symmetry, minimize
from incsat.enumeration.enumerator import Cube
from incsat.modelling.solver import engine_of
from incsat.parallel import legacy
from incsat.parallel.checkpoint import Checkpoint, State
from incsat.parallel.tasks import Problem
from tests.incsat_tests.counting.methods import cap_memory
from tests.incsat_tests.parallel.checkpoints import programs, repeated_gates

STORED = Path(__file__).with_name("checkpoints")
COUNTS = {
    "older_copy-1": (2048, 2048),
    "copies_in_turn-1": (3739, 3739),
    "puzzle_with_additions-1": (2080, 260),
    "occupied_rows-1": (5400, 1368),
    "gate_after_a_query-1": (832, 832),
    "puzzle_with_additions-2": (2080, 260),
    "occupied_rows-2": (5400, 723),
    "gate_after_a_query-2": (832, 832),
    "bound_after_an_optimum-2": (3401, 3401),
    "integers-2": (4492, 4492),
    "rules_in_a_scope-2": (2552, 2552),
    "integers-3": (4492, 4492),
    "rules_in_a_scope-3": (2552, 2552),
    "loops-3": (2716, 2716),
    "directed_tours-3": (1065, 1065),
    "regions-3": (11301, 1492),
}


@pytest.fixture(scope="module")
def workers():
    with Workers(1) as pool:
        yield pool


@pytest.mark.filterwarnings("ignore:under break_symmetry")
@pytest.mark.parametrize("name", COUNTS)
def test_a_count_of_a_release_goes_on_where_it_stopped(name, workers, tmp_path):
    file = Path(shutil.copy(STORED / f"{name}.json", tmp_path))
    count, stored = getattr(programs, name[:-2])(workers), json.loads(file.read_text())["total"]
    assert count(checkpoint=file, method="list", time_limit=0).total == stored > 0
    assert json.loads(file.read_text())["version"] == 3
    found = count(checkpoint=file, method="list")
    assert found.complete and (found.total, found.distinct) == COUNTS[name]


@pytest.mark.parametrize("name", ["loops", "directed_tours", "regions"])
def test_a_graph_that_a_release_began_to_list_is_finished_by_any_method(name, workers, tmp_path):
    file = Path(shutil.copy(STORED / f"{name}-3.json", tmp_path))
    found = getattr(programs, name)(workers)(checkpoint=file)
    assert found.complete and (found.total, found.distinct) == COUNTS[f"{name}-3"]


def test_a_search_of_format_3_resumes(workers, tmp_path):
    file = Path(shutil.copy(STORED / "richest_loop-3.json", tmp_path))
    search = programs.richest_loop(workers)
    assert search(checkpoint=file, time_limit=0).value == -23
    best = search(checkpoint=file)
    assert (best.value, best.optimal) == (65, True)


def test_the_parts_of_a_sweep_of_format_3_are_counted_again(workers, tmp_path, monkeypatch):
    cap_memory(monkeypatch, 200_000)
    file = Path(shutil.copy(STORED / "matrices-3.json", tmp_path))
    assert len(json.loads(file.read_text())["parts"]) == 10
    assert programs.matrices(workers)(checkpoint=file, method="compile").total == 68_938_800


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("made", [0, 700])
def test_an_earlier_query_may_make_other_variables_now(
    version, made, workers, tmp_path, monkeypatch
):
    monkeypatch.setattr("incsat.count", lambda s, over: engine_of(s).allocate(made, issued=False))
    file = Path(shutil.copy(STORED / f"gate_after_a_query-{version}.json", tmp_path))
    assert programs.gate_after_a_query(workers)(checkpoint=file, time_limit=0).total > 0


def test_searches_of_format_1_resume(workers, tmp_path):
    counting, search, broken = (
        Path(shutil.copy(STORED / f"repeated-{name}-1.json", tmp_path))
        for name in ("count", "minimize", "maximize")
    )
    for _ in range(2):
        assert repeated_gates.count(workers, counting).total == 15125
        best = repeated_gates.minimize(workers, search)
        assert (best.value, best.optimal) == (9, True)
        assert repeated_gates.maximize(workers, broken).value == 16


@pytest.mark.parametrize(("version", "commit"), [(1, "5ecf551"), (2, "d13f6ee")])
def test_a_refusal_names_what_opens_the_file(version, commit, workers, tmp_path, monkeypatch):
    monkeypatch.setattr(legacy, "_HASHED_TEXT", 10**7)
    file = Path(shutil.copy(STORED / f"gate_after_a_query-{version}.json", tmp_path))
    count = programs.gate_after_a_query(workers)
    solver, _, _, assumed = count.args
    with pytest.raises(InputError, match=f"another problem.*{commit}"):
        workers.count(solver, None, None, [*assumed, 1], checkpoint=file)
    assert file.read_text() == (STORED / file.name).read_text()


def after_a_history(has_one):
    """One question, whose gates may have other numbers and were first asked for otherwise."""
    s = Solver()
    x = s.new_vars(8)
    cost = s.counter(x, [10, 10, 10, 30, 30, 70, 70, 200])
    if has_one:
        minimize(s, cost, "linear", [x[7]])
        cost.at_most(129), s.xor(x[2:5]), s.any_of([x[1], x[0]])
    y = s.new_vars(3)
    gates = [s.any_of(x[:2]), s.xor(x[2:5])]
    s.add([s.xor(gates), y[0]])
    symmetry = Symmetry.interchangeable([[y[1]], [y[2]]])
    return s, [*y, *x, gates[0]], [cost.at_most(125), s.any_of([break_symmetry(s, symmetry), y[0]])]


def test_a_checkpoint_does_not_depend_on_the_librarys_numbers(tmp_path):
    def checkpoint(solver, over, assumed):
        problem = Problem(engine_of(solver), assumed, over, None, 1, tuple(over))
        return Checkpoint(tmp_path / "file", problem)

    def state(solver, over, assumed):
        cubes = [Cube((over[0], -over[-1]), (bytes(len(over)),))]
        best, parts = [-over[3], over[0]], {"term": 7**9000}
        return State(cubes, [((over[-1],), 1.5)], best, 2**15000, 3, tuple(over), None, parts)

    first, second = after_a_history(True), after_a_history(False)
    assert first[1] != second[1]
    checkpoint(*first).save(state(*first))
    assert checkpoint(*second).load() == state(*second)
    second[0].add([1, 2, 3])
    with pytest.raises(InputError, match="another problem"):
        checkpoint(*second).load()


def test_a_checkpoint_knows_its_graph(workers, tmp_path):
    def count(length, **options):
        s = Solver()
        s.connected(s.new_map(range(6)), list(combinations(range(6), 2))[:length])
        return workers.count(s, checkpoint=tmp_path / "file", **options)

    assert count(5).total == count(5, time_limit=Deadline(0)).total == 1 + 5 + 2**5
    with pytest.raises(InputError, match="another problem"):
        count(6)
