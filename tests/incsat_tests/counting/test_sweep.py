"""The ways in which a sweep takes its steps, and what it stores of its parts."""

import threading
from itertools import product
from random import Random

import numpy as np
import pytest

from incsat import Solver, chances, count
from incsat.core.fields import pieces, strands
from incsat.deadline import Deadline
from incsat.diagrams import kept
from incsat.diagrams.resources import Spread
from incsat.diagrams.sweep import buckets, run, shares, sweep
from incsat.diagrams.sweep.counts import Counts
from incsat.diagrams.sweep.order import Orders
from incsat.diagrams.sweep.parts import Parts
from incsat.diagrams.sweep.plan import Plan, TooWide
from incsat.diagrams.system import system_of
from incsat.modelling.solver import engine_of
from incsat.turns import finish
from tests.incsat_tests.counting.methods import cap_memory, force
from tests.incsat_tests.counting.problems import KNIGHT, Mirrored, leapers, no_neighbours
from tests.incsat_tests.kinds.test_every_kind import Case
from tests.incsat_tests.modelling.test_graphs import grid


def take_steps(monkeypatch, way):
    force(monkeypatch, "sweep")
    monkeypatch.setattr(run, "FEW_STATES", {"few": 10**9, "mixed": 4}.get(way, 0))
    if way in ("buckets", "mixed"):
        monkeypatch.setattr(buckets, "BUCKET_STATES", 1 if way == "buckets" else 2)
        monkeypatch.setattr(kept, "MAX_KEPT_BYTES", 0)


def matrices(n, k):
    solver = Solver()
    x = solver.new_map(product(range(n), repeat=2))
    for i in range(n):
        solver.exactly([x[i, j] for j in range(n)], k)
        solver.exactly([x[j, i] for j in range(n)], k)
    return solver


@pytest.mark.parametrize("way", ["few", "arrays", "buckets", "mixed"])
def test_each_way_to_take_a_step_agrees_with_brute_force(way, monkeypatch, seeds=range(40)):
    take_steps(monkeypatch, way)
    for seed in seeds:
        rng = Random(seed)
        problem = Mirrored(rng, 8, rng.randint(1, 4))
        assert count(problem.solver, threads=1 + seed % 2).total == len(problem.models), seed
        case = Case(["connected", "circuit", "path", "linked"][seed % 4], seed // 4)
        assert count(case.solver, threads=1 + seed % 2).total == len(case.models), seed


@pytest.mark.slow
@pytest.mark.parametrize("way", ["few", "arrays", "buckets", "mixed"])
def test_many_more_steps(way, monkeypatch):
    test_each_way_to_take_a_step_agrees_with_brute_force(way, monkeypatch, range(1000, 2500))


@pytest.mark.parametrize("threads", [1, 3])
def test_buckets_give_the_same_on_any_number_of_threads(threads, monkeypatch):
    monkeypatch.setattr(buckets, "BUCKET_STATES", 300)
    monkeypatch.setattr(kept, "MAX_KEPT_BYTES", 0)
    seen, through = set(), run.States.after
    monkeypatch.setattr(
        run.States, "after", lambda *a: seen.add(threading.current_thread()) or through(*a)
    )
    solver, on, _ = leapers(7, KNIGHT)
    solver.exactly(on, 7)
    assert count(solver, threads=threads, method="compile").total == 8_891_854
    assert seen and (seen == {threading.main_thread()}) == (threads == 1)


@pytest.mark.parametrize("bucket", [30, 10**6])
def test_a_graph_goes_on_in_parts(bucket, monkeypatch):
    monkeypatch.setattr(buckets, "BUCKET_STATES", bucket)
    monkeypatch.setattr(kept, "MAX_KEPT_BYTES", 0)
    cap_memory(monkeypatch, 12_000 if bucket == 30 else 10_000)
    solver, seen, note = Solver(), [], Parts._note
    monkeypatch.setattr(Parts, "_note", lambda self, part: seen.append(part) or note(self, part))
    solver.circuit(solver.new_map(grid(5)[1]))
    solver.at_most(range(1, 41), 24)
    assert count(solver, method="compile").total == 9349 and len(seen) >= 4


def plan_in_given_order(solver):
    problem = engine_of(solver).stated()
    orders = Orders(system_of(problem, problem.variables, [], {}, Deadline()))
    return orders.plan(orders.given())


@pytest.mark.parametrize("kind", ["circuit", "linked"])
@pytest.mark.parametrize("is_conditional", [False, True])
def test_a_frontier_that_is_too_wide_gets_no_events(kind, is_conditional, monkeypatch):
    """They would take time and memory in proportion to the edges times the width."""
    for module in (pieces, strands):
        monkeypatch.setattr(module, "Event", lambda *_: pytest.fail("an event was made"))
    solver, ring = Solver(), [(v, (v + 1) % 400) for v in range(400)]
    edges = solver.new_map(ring[::2] + ring[1::2])
    with solver.only_if(solver.new_var() if is_conditional else solver.true):
        getattr(solver, kind)(edges, range(400))
    with pytest.raises(TooWide):
        plan_in_given_order(solver)


def test_the_gaps_between_cells_do_not_hide_that_a_state_is_too_wide():
    """Sums of 4 bits leave 3 bits of each word free."""
    solver = Solver()
    x = solver.new_vars(40)
    for seed in range(600):
        solver.at_most([x[0], *Random(seed).sample(x[1:-1], 18), x[-1]], 9)
    with pytest.raises(TooWide):
        plan_in_given_order(solver)


def test_a_search_for_an_order_never_holds_up_a_cheaper_sweep(monkeypatch):
    taken = []

    def endless(orders):
        while True:
            taken.append(None)
            assert len(taken) < 1000
            yield 10_000

    force(monkeypatch, "sweep")
    monkeypatch.setattr(sweep, "straight", endless)
    solver = Solver()
    solver.circuit(solver.new_map(grid(8)[1]))
    assert count(solver).total == 603_841_648_931 and taken


def test_counts_of_any_size_are_added_exactly():
    rng = Random(0)
    for bits in (5, 56, 57, 62, 63, 96, 200, 760, 900):
        numbers = [rng.getrandbits(bits) for _ in range(50)]
        counts = Counts.of(numbers)
        for _ in range(30):
            length = rng.choice([1, 2, 3, 3, 700])
            picks = rng.choices(range(50), k=50 * length)
            counts = counts.summed(np.array(picks), np.arange(length - 1, len(picks), length))
            runs = (picks[start : start + length] for start in range(0, len(picks), length))
            numbers = [sum(numbers[pick] for pick in picked) for picked in runs]
            both = Counts.joined([counts, Counts.of([1])])
            assert both.whole().tolist() == [*numbers, 1]
            assert counts.lowest_word().tolist() == [number % 2**63 for number in numbers]
    many = Counts.of([2**56] * 70_000).summed(np.arange(70_000), np.array([69_999]))
    assert many.whole().tolist() == [70_000 * 2**56]


@pytest.mark.parametrize("change", ["none", "packing", "deeper packing", "memory"])
def test_a_stored_part_is_used_only_while_it_means_the_same(change, monkeypatch):
    problem = engine_of(matrices(7, 3)).stated()
    system = system_of(problem, problem.variables, [], {}, Deadline())
    orders, stored = Orders(system), {}

    def steps():
        return Parts(system, orders.plan(orders.given()), 200_000, Spread(None, stored), 1).steps()

    for _ in steps():
        if len(stored) == 6:
            break
    before, keys, lasting = dict(stored), shares._keys, Plan.lasting
    first_fork = int(next(iter(stored)).split("/")[2].partition("-")[0])
    if change == "packing":
        monkeypatch.setattr(shares, "_keys", lambda states, bits: keys(states, bits[::-1]))
    if change == "deeper packing":
        monkeypatch.setattr(
            Plan, "lasting", lambda p, i: lasting(p, i)[:: 1 - 2 * (i > first_fork)]
        )
    if change == "memory":
        monkeypatch.setattr(run.States, "edge_bytes", 40)
    assert finish(steps()) == 68_938_800
    assert (before.items() <= stored.items()) == (change == "none")


def test_local_helpers_are_swept_away(monkeypatch):
    """The edges that leave a cut between two corners, with a hidden side for each point."""
    answered, (cells, pairs, _) = force(monkeypatch, "sweep"), grid(4)
    solver, other = Solver(), Solver()
    on, side = solver.new_map(pairs), solver.new_map(cells)
    for (a, b), sign in product(pairs, (1, -1)):
        solver.add([-on[a, b], sign * side[a], -sign * side[b]])
    solver.add(side[0, 0]), solver.add(-side[3, 3])
    other.linked(other.new_map(pairs), [(0, 0), (3, 3)])
    apart, joined = chances(solver, on), chances(other)
    assert apart.total + joined.total == 2**24
    assert answered["sweep"] + answered["sweep by sets"] == 2
    assert apart[1] * apart.total + joined[1] * joined.total == 2**23


def test_the_values_of_a_sum_of_large_weights_are_swept(monkeypatch):
    answered, solver, rng = force(monkeypatch, "sweep"), Solver(), Random(0)
    weights = [rng.randrange(10**9) for _ in range(7)]
    assert count(solver, [solver.counter(solver.new_vars(8), [*weights, weights[0]])]).total == 192
    assert answered["sweep"] + answered["sweep by sets"] == 1


def test_a_long_chain_has_a_long_count(monkeypatch):
    take_steps(monkeypatch, "arrays")
    free, taken = 1, 1
    for _ in range(1300):
        free, taken = free + taken, free
    assert count(no_neighbours(1300)).total == free
