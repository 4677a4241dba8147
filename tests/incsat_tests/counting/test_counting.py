"""Counting without listing, and the race between the two methods."""

import os
import re
import signal
import sys
import warnings
from itertools import combinations, permutations
from math import comb
from random import Random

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
    break_symmetry,
    count,
    write_dimacs,
)
from incsat.cli import main
from incsat.counting.regroup import clauses_to_count
from incsat.modelling.solver import engine_of
from puzzles.cli import main as puzzles_main
from puzzles.queens import Queens
from tests.incsat_tests.parallel.test_parallel import (
    LOOPBACK,
    children_running,
    is_gone,
    wait_until,
)
from tests.support import (
    ROOT,
    assignments,
    call,
    models_of,
    pigeonhole,
    random_literals,
    solver_with,
    start,
)

pytest.importorskip("pyganak")
pytestmark = pytest.mark.filterwarnings("error:counting by listing alone")

FIBONACCI_46, FIBONACCI_92 = 1836311903, 7540113804746346429


def no_neighbours(n):
    """A row of variables, no two neighbours true. The models number Fibonacci's n + 2."""
    return solver_with(n, [[-v, -v - 1] for v in range(1, n)])


def too_hard(holes=13):
    """One model is found at once, and then neither method gets on."""
    variables, clauses = pigeonhole(holes)
    escape = variables + 1
    off = [[-escape, -v] for v in range(1, escape)]
    solver = solver_with(escape, [[*clause, escape] for clause in clauses] + off)
    solver.prefer([escape])
    return solver


def counters(pid=None):
    return children_running("ganak_child", pid)


@pytest.fixture
def at_once(monkeypatch):
    for name in ("_HEAD_START_SECONDS", "_HEAD_START_PER_CLAUSE", "_ADVICE_SECONDS"):
        monkeypatch.setattr(f"incsat.counting.race.{name}", 0)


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


def state_something(rng, solver, x):
    """Add a random constraint, and return a test of it on a set of true literals."""
    literals, k = random_literals(rng, x, rng.randint(3, 6)), rng.randint(1, 4)
    weights = [rng.randint(-1, 3) for _ in literals]

    def weight(model):
        return sum(w for lit, w in zip(literals, weights) if lit in model)

    match rng.randrange(6):
        case 0:
            solver.add(literals)
            return lambda model: model.intersection(literals)
        case 1:
            solver.at_most_one(literals[:3], rng.choice(["log", "sequential", "product"]))
            return lambda model: sum(lit in model for lit in literals[:3]) <= 1
        case 2:
            solver.at_most(literals, k, weights=weights)
            return lambda model: weight(model) <= k
        case 3:
            solver.add(solver.xor(literals))
            return lambda model: sum(lit in model for lit in literals) % 2
        case 4:
            counter = solver.counter(literals, weights, rng.choice(["totalizer", "sorter"]))
            counter.at_least(k + 2)  # A definition that nothing uses.
            solver.add(-counter.exactly(k))
            return lambda model: weight(model) != k
    a, b, c = literals[:3]
    with solver.rule("a choice"):
        solver.add(solver.if_then_else(a, b, c))
    return lambda model: (b if a in model else c) in model


@pytest.mark.parametrize("seed", range(12))
def test_both_methods_agree_with_brute_force(seed):
    rng, solver = Random(seed), Solver(["cadical195", "minicard"][seed % 2])
    x = solver.new_vars(8)
    tests = [state_something(rng, solver, x) for _ in range(2)]
    with solver.scope():
        state_something(rng, solver, x)
        solver.solve()
    with solver.scope():
        tests.append(state_something(rng, solver, x))
        over, given = rng.sample(x, rng.randint(4, 8)), random_literals(rng, x, rng.randint(0, 1))
        assumed = [*given, solver.counter(x).at_least(3)]
        models = [m for m in assignments(x) if all(test(m) for test in tests) and m >= {*given}]
        total = len({m.intersection(over) for m in models if len(m.intersection(x)) >= 3})
        for method in ("compile", "list"):
            assert count(solver, over, None, assumed, method=method) == Count(total, total, True)


@pytest.mark.parametrize("seed", range(10))
def test_sums_over_exclusive_literals_shrink_and_keep_their_count(seed):
    rng, solver = Random(seed), Solver()
    x = [rng.choice((v, -v)) for v in solver.new_vars(20)]
    solver.at_most_one(x[:5])
    solver.exactly_one(x[5:10])
    for a, b in [*combinations(x[10:15], 2), *combinations(x[15:], 2), rng.sample(x, 2)]:
        solver.add([-a, -b])
    weights = [1 + seed % 2 * (i // 7) for i in range(20)]
    solver.at_most(x, rng.randint(3, 7), weights=weights)
    solver.add([solver.all_of(rng.sample(x, 2)), -solver.true, *rng.sample(x, 9)])
    assumed = [-solver.counter(x, weights).exactly(rng.randint(2, 5))]
    engine = engine_of(solver)
    whole = engine.stated().cnf(assumed).clauses
    assert len(clauses_to_count(engine.stated(), assumed, engine.size)) < len(whole)
    listed = count(solver, assumptions=assumed, method="list")
    assert listed and count(solver, assumptions=assumed, method="compile") == listed


def closure(start, images):
    found, queue = {start}, [start]
    for item in queue:
        queue += (new := set(images(item)) - found)
        found |= new
    return frozenset(found)


def moved(generator, literals):
    return frozenset(generator.get(abs(x), abs(x)) * (x // abs(x)) for x in literals)


@pytest.mark.parametrize("seed", range(14))
def test_orbits_agree_with_brute_force(seed):
    rng, x = Random(seed), list(range(1, 8))
    generators = []
    for _ in range(rng.randint(1, 2)):
        part, signs = rng.sample(x[:6], rng.randint(2, 3)), (1, -1) if seed % 2 else (1,)
        generators.append({v: w * rng.choice(signs) for v, w in zip(part, part[1:] + part[:1])})

    def orbit(literals, group=generators):
        return closure(frozenset(literals), lambda found: (moved(g, found) for g in group))

    def after(element):
        return (tuple(min(moved(g, [image])) for image in element) for g in generators)

    outer, inner = (orbit(random_literals(rng, x, 4)) for _ in range(2))
    solver, assumed = solver_with(7, outer), {*random_literals(rng, x, seed % 3)}
    elements = (dict(zip(x, images)) for images in closure(tuple(x), after))
    kept = [element for element in elements if moved(element, assumed) == assumed]
    models = [m for m in models_of(outer | inner, x) if m >= assumed]
    shown = {m - {7, -7} for m in models}
    expected = Count(len(shown), len({orbit(m, kept) for m in shown}), True)
    with solver.scope():
        for clause in inner:
            solver.add(clause)
        for method in ("compile", "list"):
            assert count(solver, x[:6], Symmetry(generators), assumed, method=method) == expected


def test_a_false_symmetry_is_never_compiled():
    solver = no_neighbours(40)
    with pytest.raises(SymmetryError):
        count(solver, symmetry=Symmetry([{1: 2, 2: 1}]), method="compile")


def test_a_group_with_too_many_classes_is_listed():
    solver = solver_with(30)
    symmetry = Symmetry.interchangeable([v] for v in range(1, 31))
    with pytest.warns(UserWarning, match="conjugacy classes"):
        assert count(solver, symmetry=symmetry, method="compile") == Count(2**30, 31, True)


def test_integers_and_counters_are_counted_by_value():
    solver = Solver()
    a, b, x = solver.new_int(-3, 6), solver.new_int(0, 1000), solver.new_vars(40)
    solver.add((b - a).at_least(0))
    pairs = sum(1001 - max(0, value) for value in range(-3, 7))
    assert count(solver, method="compile").total == pairs << 40
    assert count(solver, [a, solver.counter(x[:5])], method="compile").total == 10 * 6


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
    assert not counters()


def test_a_count_of_any_size_prints_briefly():
    found = count(solver_with(20_000, [[1, 2]]), method="compile")
    assert found.total == 3 << 19_998
    assert "e+6020" in str(found) and "complete=True" in repr(found) and len(repr(found)) < 100


def test_a_time_limit_gives_what_listing_found(at_once):
    assert count(too_hard(), time_limit=0.3) == Count(1, 1, False)
    assert count(too_hard(), time_limit=0.1, method="compile") == Count(0, 0, False)
    assert not counters()


def test_ctrl_c_leaves_no_process(at_once):
    def interrupt(progress):
        wait_until(counters)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        count(too_hard(), on_progress=interrupt)
    assert not counters()


def test_the_counter_ends_with_a_killed_parent():
    program = "from tests.incsat_tests.counting.test_counting import *; count(too_hard())"
    with start("-c", program) as parent:
        wait_until(lambda: counters(parent.pid))
        [child] = counters(parent.pid)
        parent.kill()
    wait_until(lambda: is_gone(child))


def test_listing_goes_on_when_the_counter_is_killed(at_once):
    def kill(progress):
        if progress.total == 1:
            wait_until(counters)
            [child] = counters()
            child.send_signal(signal.SIGKILL)
            wait_until(lambda: is_gone(child))

    with pytest.warns(UserWarning, match="counter died") as said:
        assert count(no_neighbours(14), on_progress=kill) == Count(987, 987, True)
    assert len(said) == 1


def test_the_counter_is_stopped_at_its_memory_cap():
    program = (
        "from tests.incsat_tests.counting.test_counting import *;"
        "import incsat.counting.ganak as g; g.MAX_BYTES = 1; warnings.simplefilter('error');"
        "count(solver_with(9000, [[v, v + 1, 1] for v in range(2, 9000)]), method='compile')"
    )
    assert "passed its cap" in start("-c", program).communicate()[1]


@pytest.mark.parametrize("method", ["auto", "compile"])
def test_listing_goes_on_without_the_package(method, at_once, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyganak", None)
    with pytest.warns(UserWarning, match="pip install pyganak") as said:
        assert count(no_neighbours(14), method=method) == Count(987, 987, True)
    assert len(said) == 1


def test_a_short_count_without_the_package_says_nothing(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyganak", None)
    monkeypatch.setattr("incsat.counting.race._HEAD_START_SECONDS", 0)
    assert count(no_neighbours(10)).total == 144


def test_what_only_listing_can_do(at_once):
    solver = no_neighbours(16)
    solver.add_lazy(lambda model: [[-1]] if model[1] else None)
    assert count(solver).total == 1597
    for problem, options in [(solver, {}), (Solver(), {"limit": 1})]:
        with pytest.raises(UsageError, match="compile"):
            count(problem, method="compile", **options)
    with pytest.raises(UsageError, match="unknown method"):
        count(solver, method="fast")


def test_a_count_under_a_symmetry_break_warns():
    solver = solver_with(2)
    broken = break_symmetry(solver, Symmetry([{1: 2, 2: 1}]))
    with warnings.catch_warnings(action="error"):
        assert count(solver).total == 4
    for method in ("list", "compile"):
        with pytest.warns(UserWarning, match="neither models nor orbits"):
            assert count(solver, assumptions=[broken], method=method).total == 3


def test_workers_count_without_listing(workers, tmp_path):
    solver, file = no_neighbours(90), tmp_path / "checkpoint"
    assert workers.count(solver, checkpoint=file).total == FIBONACCI_92
    again = workers.count(solver, checkpoint=file, method="list", time_limit=Deadline(0))
    assert again == Count(FIBONACCI_92, FIBONACCI_92, True)


@pytest.mark.parametrize("method", ["auto", "compile"])
def test_workers_share_the_terms_of_burnsides_sum(workers, method):
    """A mirror fixes the rows of 90 whose middle two are false."""
    mirror = Symmetry([{v: 91 - v for v in range(1, 91)}])
    distinct = (FIBONACCI_92 + FIBONACCI_46) // 2
    found = workers.count(no_neighbours(90), None, mirror, method=method)
    assert found == Count(FIBONACCI_92, distinct, True)


def test_workers_stop_the_counter_at_the_time_limit(workers):
    assert not workers.count(too_hard(), time_limit=0.3, method="compile").complete
    wait_until(lambda: not counters())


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


@pytest.mark.slow
def test_the_configurator_example():
    out, err = start("docs/examples/configurator.py").communicate()
    cars = [int(n.replace(",", "")) for n in re.findall(r"([0-9,]+) cars", out)]
    assert not err and len(cars) == 21 and cars == sorted(set(cars), reverse=True)


def test_an_at_most_one_is_not_shortened_by_its_own_groups():
    solver = solver_with(20)
    solver.exactly_one(range(1, 21))
    few = solver.counter(range(1, 21)).at_most(3)
    assert count(solver, assumptions=[few], method="compile").total == 20
