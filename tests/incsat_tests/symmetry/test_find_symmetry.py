import runpy
import sys
from itertools import permutations, product
from math import factorial
from random import Random

import psutil
import pytest

from incsat import (
    Count,
    IncsatError,
    Solver,
    Status,
    Symmetry,
    SymmetryError,
    UsageError,
    break_symmetry,
    count,
    find_symmetry,
    maximize,
    solutions,
)
from tests.incsat_tests.parallel.test_parallel import is_gone, wait_until
from tests.incsat_tests.symmetry.groups import closure, graphs, image, random_generator
from tests.support import ROOT, pigeonhole, random_literals, solver_with, start

pytest.importorskip("bliss_bind")


@pytest.mark.parametrize("seed", range(12))
def test_all_symmetries_of_random_clauses_are_found(seed):
    rng, x = Random(seed), [1, 2, 3, 4]
    start = [frozenset(random_literals(rng, x, length)) for length in (2, 3)]
    clauses = closure([random_generator(rng, x)], start)
    clauses = {c for c in clauses if not any(-literal in c for literal in c)}
    signed = product(permutations(x), product((1, -1), repeat=4))
    everything = [{v: sign * w for v, w, sign in zip(x, *choice)} for choice in signed]
    group = [g for g in everything if {image(g, clause) for clause in clauses} == clauses]
    found = find_symmetry(solver_with(4, [*clauses, *clauses]))
    assert found.order == len(group)
    assert all({v: g.get(v, v) for v in x} in group for g in found.generators)


def test_bounds_gates_and_scopes_are_read():
    solver, x = solver_with(6), [1, 2, 3, 4, 5, 6]
    solver.at_most(x, 2)
    assert find_symmetry(solver).order == 720
    for state, order in [
        (lambda: solver.at_most(x, 5, weights=[1, 1, 2, 2, 2, 3]), 12),
        (lambda: solver.add([solver.xor(x[:3]), solver.xor(x[3:])]), 72),
        (lambda: solver.add([solver.if_then_else(1, 2, 3)]), 6),
        (lambda: solver.add([solver.counter(x[:2]).exactly(1)]), 48),
    ]:
        with solver.scope():
            state()
            assert find_symmetry(solver).order == order
    assert find_symmetry(solver).order == 720


def test_helpers_move_along_and_the_count_is_verified():
    solver, edge, _ = graphs(6)
    for vertex in range(6):  # Each vertex picks one of its edges.
        picks = {pair: solver.new_var() for pair in edge if vertex in pair}
        solver.add(picks.values())
        for pair, pick in picks.items():
            solver.add([-pick, edge[pair]])
    symmetry = find_symmetry(solver, edge)
    found = solutions(solver, edge, symmetry)
    assert symmetry.order == 720 and found.verified
    assert (len(list(found)), found.total) == (122, 27449)  # OEIS A002494 and A006129


def test_integers():
    solver = Solver()
    values = [solver.new_int(1, 4) for _ in range(3)]
    solver.all_different(values)
    symmetry = find_symmetry(solver, values)  # Their orders, and counting down instead of up.
    assert symmetry.order == 12 and count(solver, values, symmetry) == Count(24, 2, True)


def test_an_objective_is_kept():
    solver, x = solver_with(5), [1, 2, 3, 4, 5]
    solver.at_most(x, 2)
    worth = solver.counter(x, [1, 1, 1, 5, 5])
    symmetry = find_symmetry(solver, keep=[worth])
    assert symmetry.order == find_symmetry(solver, keep=-worth).order == 12
    assert maximize(solver, worth, assumptions=[break_symmetry(solver, symmetry)]).value == 10
    assert find_symmetry(solver, keep=[solver.counter([1, 2]), solver.counter([3, 4])]).order == 4


@pytest.mark.parametrize("holes", [14, pytest.param(29, marks=pytest.mark.slow)])
def test_pigeons(holes):
    solver = solver_with(*pigeonhole(holes))
    symmetry = find_symmetry(solver)
    assert solver.solve([break_symmetry(solver, symmetry)]).status is Status.UNSAT
    assert symmetry.order == factorial(holes) * factorial(holes + 1)


def test_bliss_is_stopped_or_reported(tmp_path, monkeypatch):
    solver = solver_with(3, [[1, 2, 3]])
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "bliss_bind.py").write_text("import time; time.sleep(600)")
    assert find_symmetry(solver, time_limit=0.2).order == 1
    (tmp_path / "bliss_bind.py").write_text("raise ImportError('a broken wheel')")
    with pytest.raises(IncsatError, match="a broken wheel"):
        find_symmetry(solver)
    solver.add([-1, -2, helper := solver.new_var()])
    solver.add([-2, -3, solver.new_var()])
    solver.add([-helper, 3])
    with pytest.raises(SymmetryError, match="does not keep"):
        count(solver, [1, 2, 3], Symmetry([{1: 3, 3: 1}]))


def test_limits_and_refusals(monkeypatch):
    solver = solver_with(3, [[1, 2, 3]])
    assert find_symmetry(solver, time_limit=0).order == find_symmetry(Solver()).order == 1
    with pytest.raises(UsageError, match="expected a counter"):
        find_symmetry(solver, keep=[1])
    with solver.scope(), pytest.raises(SymmetryError, match="break_symmetry"):
        solver.add([break_symmetry(solver, find_symmetry(solver))])
        find_symmetry(solver)
    with solver.scope(), pytest.raises(SymmetryError, match="lazy constraint"):
        solver.add_lazy(lambda model: None)
        find_symmetry(solver)
    monkeypatch.setattr("incsat.symmetry.structure.finding.has_bliss", lambda: False)
    with pytest.raises(UsageError, match="pip install bliss-bind"):
        find_symmetry(solver)


def test_the_colouring_example():
    example = runpy.run_path(str(ROOT / "docs/examples/colouring.py"))
    found = map(example["fewest_colours"], example["GRAPHS"].values())
    assert [(best.value, best.optimal) for best in found] == [(5, True), (6, True), (7, True)]
    solver, _ = example["colourings"](example["petersen"](), 4)
    assert count(solver, symmetry=find_symmetry(solver), method="list") == Count(12960, 11, True)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux signals a parent's death")
def test_bliss_ends_with_a_killed_parent(tmp_path):
    started = tmp_path / "started"
    endless = f"import time; open({str(started)!r}, 'w'); time.sleep(100)"
    (tmp_path / "bliss_bind.py").write_text(endless)
    program = f"import sys; sys.path.insert(0, {str(tmp_path)!r}); from incsat import *;"
    with start("-c", program + "find_symmetry(Solver())") as parent:
        wait_until(started.exists)
        [child] = psutil.Process(parent.pid).children()
        parent.kill()
    wait_until(lambda: is_gone(child))
