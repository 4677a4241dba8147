"""The problems of `bench_graphs` in CP-SAT, with its own global constraints."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations, pairwise, product
from typing import Any

from cp_sat import count_solutions, optimum
from graph_data import Jobs, cities, grid_edges, knight_moves, magic_lines, sides
from ortools.sat.python.cp_model import CpModel


def _cycle(model: Any, edges: Iterable[tuple[Any, Any]], may_skip: bool) -> dict[Any, Any]:
    """The two arcs of each edge. A circuit is directed, so it has each cycle twice."""
    arcs = {edge: (model.new_bool_var(""), model.new_bool_var("")) for edge in edges}
    index = {v: i for i, v in enumerate(dict.fromkeys(v for edge in arcs for v in edge))}
    skips = [(i, i, model.new_bool_var("")) for i in index.values() if may_skip]
    listed = [*skips]
    for (a, b), (forth, back) in arcs.items():
        listed += [(index[a], index[b], forth), (index[b], index[a], back)]
        model.add_at_most_one(forth, back)
    model.add_circuit(listed)
    model.add_bool_or(arc for pair in arcs.values() for arc in pair)
    return arcs


def loops(rows: int, cols: int, setting: str) -> int:
    _cycle(model := CpModel(), grid_edges(rows, cols), may_skip=True)
    return count_solutions(model, setting) // 2


def knights_tours(rows: int, cols: int, setting: str) -> int:
    arcs = _cycle(model := CpModel(), knight_moves(rows, cols), may_skip=False)
    model.add_bool_and(arcs[(0, 0), (1, 2)][0])  # Every tour has this move, so fix its direction.
    return count_solutions(model, setting)


def slitherlink(rows: int, cols: int, clues: list[list[int]], setting: str) -> int:
    arcs = _cycle(model := CpModel(), grid_edges(rows + 1, cols + 1), may_skip=True)
    for r, c, k in clues:
        model.add(sum(sum(arcs[side]) for side in sides((r, c))) == k)
    return count_solutions(model, setting) // 2


def shortest_tour(n: int, seed: int, setting: str) -> int | None:
    distance = cities(n, seed)
    arcs = _cycle(model := CpModel(), distance, may_skip=False)
    model.minimize(sum(distance[edge] * sum(pair) for edge, pair in arcs.items()))
    return optimum(model, setting)


def magic_squares(n: int, top: int, total: int, setting: str) -> int:
    model = CpModel()
    x = {cell: model.new_int_var(1, top, "") for cell in product(range(n), repeat=2)}
    model.add_all_different(x.values())
    for line in magic_lines(n):
        model.add(sum(x[cell] for cell in line) == total)
    corner, right, below = x[0, 0], x[0, n - 1], x[n - 1, 0]
    for lesser, greater in [(corner, right), (right, below), (corner, x[n - 1, n - 1])]:
        model.add(lesser < greater)  # One of each eight.
    return 8 * count_solutions(model, setting)


def golomb_ruler(n: int, length: int, setting: str) -> int | None:
    model = CpModel()
    marks = [model.new_int_var(0, length if i else 0, "") for i in range(n)]
    for a, b in pairwise(marks):
        model.add(a < b)
    model.add_all_different(b - a for a, b in combinations(marks, 2))
    model.minimize(marks[-1])
    return optimum(model, setting)


def job_shop(jobs: Jobs, setting: str) -> int | None:
    model, horizon = CpModel(), sum(time for job in jobs for _, time in job)
    makespan, on_machine = model.new_int_var(0, horizon, ""), defaultdict(list)
    for job in jobs:
        end = 0
        for machine, time in job:
            start = model.new_int_var(0, horizon, "")
            on_machine[machine].append(model.new_fixed_size_interval_var(start, time, ""))
            model.add(start >= end)
            end = start + time
        model.add(makespan >= end)
    for intervals in on_machine.values():
        model.add_no_overlap(intervals)
    model.minimize(makespan)
    return optimum(model, setting)
