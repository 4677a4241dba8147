"""Regions and cycles: known counts, symmetry, export, and cuts that lose no model."""

import runpy
from collections import Counter as Tally
from fractions import Fraction
from itertools import combinations, permutations, product
from math import factorial
from random import Random

import pytest

from incsat import (
    Solver,
    Symmetry,
    SymmetryError,
    UsageError,
    chances,
    count,
    find_symmetry,
    histogram,
    solutions,
)
from incsat.core.constraints import weight_of
from incsat.modelling.solver import engine_of
from incsat.symmetry.structure.graph import has_bliss
from puzzles import RuleError
from tests.support import ROOT


def grid(n):
    cells = list(product(range(n), repeat=2))
    pairs = [(a, b) for a, b in combinations(cells, 2) if abs(a[0] - b[0]) + abs(a[1] - b[1]) == 1]
    return cells, pairs, [lambda cell: cell[::-1], lambda cell: (cell[0], n - 1 - cell[1])]


def on_edges(move):
    return lambda pair: tuple(sorted(map(move, pair)))


def shuffled(items, seed):
    return Random(seed).sample(items, len(items)) if seed else items


@pytest.mark.parametrize(
    ("n", "loops", "method"),
    [(3, 13, "list"), (4, 213, "list"), (4, 213, "compile"), (8, 603_841_648_931, "auto")],
)
def test_loops_on_a_grid(n, loops, method):
    s = Solver()
    s.circuit(s.new_map(grid(n)[1]))
    assert count(s, method=method).total == loops


@pytest.mark.parametrize("seed", [0, 1])
def test_graphs_are_counted_far_beyond_listing_in_any_order(seed):
    s, (cells, pairs, moves) = Solver(), grid(8)
    on = s.new_map(shuffled(pairs, seed))
    with s.scope():
        s.circuit(on, cells)
        found = count(s, on, Symmetry.of(on, *map(on_edges, moves)))
        assert (found.total, found.distinct) == (4_638_576, 580_717)
    with s.scope():
        s.path(on, (cells[0], cells[-1]))
        assert count(s, on).total == 789_360_053_252
    s.connected(inside := s.new_map(shuffled(cells, seed)), pairs)
    assert count(s, inside).total == 1 + 51_016_818_604_894_742


@pytest.mark.parametrize("directed", [False, True])
def test_paths_with_open_ends_and_directions(directed):
    s, (cells, pairs, _) = Solver(), grid(5)
    edges = s.new_map(pairs + [pair[::-1] for pair in pairs] * directed)
    s.path(edges, through=cells, directed=directed)
    assert count(s, method="compile").total == 4324 * (1 + directed)


def test_the_reliability_of_a_grid_is_exact():
    s, (cells, pairs, _) = Solver(), grid(4)
    s.linked(works := s.new_map(pairs), [cells[0], cells[-1]])
    odds = {sign * x: Fraction(5 + 4 * sign, 10) for x in works.values() for sign in (1, -1)}
    assert round(chances(s, weights=odds).total, 12) == Fraction("0.975046349577")


def test_graphs_combine_with_each_other_and_with_integers():
    """A loop round a region, whose area is an integer."""
    s, (squares, sides, _) = Solver(), grid(3)
    inside, area = s.new_map(squares), s.new_int(1, 9)
    s.add((s.counter(inside) - area).exactly(0))
    s.connected(inside, sides)
    fence = {}
    for (r, c), (i, j) in grid(4)[1]:
        beside = [(r, c), (r - 1, c) if r == i else (r, c - 1)]
        fence[(r, c), (i, j)] = s.xor([inside[one] for one in beside if one in inside])
    s.circuit(fence)
    listed = Tally(model[area] for model in solutions(s))
    spread = histogram(s, area)
    assert {k: spread[k].total for k in spread} == listed and listed.total() == 213
    assert count(s, method="compile").total == 213


def test_a_frontier_that_is_too_wide_is_left_to_listing():
    s = Solver()
    edges = s.new_map(combinations(range(40), 2))
    s.circuit(edges)
    s.at_most(edges, 3)
    s.add(edges[0, 1])
    assert count(s).total == 38


@pytest.mark.parametrize(
    ("ends", "words"), [((1, 1), "use s.circuit"), ((1, 2, 3), "a pair of keys"), (5, "two keys")]
)
def test_the_ends_of_a_path_are_two_different_keys(ends, words):
    s = Solver()
    with pytest.raises(UsageError, match=words):
        s.path(s.new_map([(1, 2), (2, 3)]), ends)
    assert count(s).total == 4


def test_a_set_is_a_pair_only_without_a_direction():
    s = Solver()
    a, b = s.new_vars(2)
    with pytest.raises(UsageError, match="no direction"):
        s.path({(1, 2): a, (2, 3): b}, ends={1, 3}, directed=True)
    with pytest.raises(UsageError, match="no direction"):
        s.path({frozenset([1, 2]): a, (2, 1): b}, directed=True)
    with s.scope(), pytest.warns(UserWarning, match="no direction"):
        s.circuit({frozenset([1, 2]): a, (2, 1): b}, directed=True)
    assert count(s).total == 4
    s.path({frozenset([1, 2]): a, frozenset([2, 3]): b}, ends={1, 3})
    assert count(s).total == 1


def test_regions_under_a_symmetry_are_verified_at_once():
    s, (cells, pairs, moves) = Solver(), grid(3)
    s.connected(inside := s.new_map(cells), pairs)
    found = solutions(s, symmetry=Symmetry.of(inside, *moves))
    assert found.verified and list(found) and found.total == 1 + 218
    with pytest.raises(SymmetryError, match="does not keep"):
        count(s, symmetry=Symmetry.of(inside, lambda cell: (cell[0], (cell[1] + 1) % 3)))


@pytest.mark.parametrize("through", [(), range(5)])
def test_a_directed_cycle_may_be_turned_round(through):
    s = Solver()
    s.circuit(arcs := s.new_map(permutations(range(5), 2)), through, directed=True)
    found = solutions(s, symmetry=Symmetry.of(arcs, lambda arc: arc[::-1]))
    assert found.verified and list(found)
    assert (found.total, found.distinct) == ((24, 12) if through else (84, 10 + 37))


@pytest.mark.skipif(not has_bliss(), reason="needs bliss")
def test_the_symmetry_of_a_graph_is_found():
    s, (cells, pairs, _) = Solver(), grid(4)
    with s.scope():
        s.connected(inside := s.new_map(cells), pairs)
        assert find_symmetry(s).order == 8 and len(inside) == 16
    s = Solver()
    s.circuit(s.new_map(combinations(range(6), 2)), range(6))
    symmetry = find_symmetry(s)
    found = count(s, symmetry=symmetry)
    assert (symmetry.order, found.total, found.distinct) == (factorial(6), 60, 1) and found.verified


def test_closed_knights_tours():
    s, (cells, _, moves) = Solver(), grid(6)
    pairs = [(a, b) for a, b in combinations(cells, 2) if abs((a[0] - b[0]) * (a[1] - b[1])) == 2]
    s.circuit(jumps := s.new_map(pairs), cells)
    found = count(s, symmetry=Symmetry.of(jumps, *map(on_edges, moves)))
    assert (found.total, found.distinct, found.verified) == (9862, 1245, True)


def test_every_cut_is_broken_by_its_point_and_by_no_model():
    rng, cuts = Random(0), 0
    for _ in range(60):
        s = Solver()
        x = s.new_vars(7)
        pairs = rng.sample(list(product(range(5), repeat=2)), 9)
        edges = {pair: rng.choice(x) * rng.choice((1, 1, -1)) for pair in pairs}
        if rng.random() < 0.5:
            s.connected({key: rng.choice(x) for key in range(5)}, rng.choice([pairs, edges]))
        else:
            s.circuit(edges, rng.sample(range(5), rng.randint(0, 2)), rng.random() < 0.5)
        engine, models = engine_of(s), list(solutions(s))
        point = {v: rng.choice((0, 0, 0.3, 0.5, 1)) for v in range(1, engine.size + 1)}
        for terms, least in engine.stated().cuts(point):
            assert sum(w * (point[v] if v > 0 else 1 - point[-v]) for v, w in terms) < least
            assert all(weight_of(terms, model.__getitem__) >= least for model in models)
            cuts += bool(models)
    assert cuts > 20


def test_two_triangles_that_half_an_edge_joins_are_cut_apart():
    s = Solver()
    s.circuit(edges := s.new_map(combinations(range(6), 2)), range(6))
    point = {x: float(a // 3 == b // 3) for (a, b), x in edges.items()}
    point |= {edges[pair]: 0.5 for pair in [(0, 1), (3, 4), (0, 3), (1, 4)]}
    across = {(x, 1) for (a, b), x in edges.items() if a // 3 != b // 3}
    assert (across, 2) in [(set(terms), k) for terms, k in engine_of(s).stated().cuts(point)]


def test_the_slitherlink_example_makes_unique_puzzles_without_a_needless_clue():
    example = runpy.run_path(ROOT / "docs/examples/slitherlink.py")
    puzzle = example["Slitherlink"](example["generate"](5, 4, Random(0)))
    assert puzzle.count().total == 1 and puzzle.solve()
    clues = set(puzzle.clues.values())
    assert all(count(puzzle.solver, None, None, clues - {x}, limit=2).total == 2 for x in clues)
    with pytest.raises(RuleError, match="one loop"):
        example["Slitherlink"](["...."] * 5).check([[" "] * 9] * 11)
    assert example["Slitherlink"](["..."] * 3).count().total == 213
