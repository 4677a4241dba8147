"""Loops, tours and integers, each stated as a user would, against CP-SAT. Building is timed too."""

from argparse import Namespace
from collections.abc import Iterator
from itertools import combinations, pairwise, product
from random import Random
from typing import Any

import graph_peers
from cp_sat import SETTINGS
from graph_data import (
    Jobs,
    cities,
    grid_edges,
    knight_moves,
    la01,
    magic_lines,
    random_shop,
    region_clues,
    sides,
)
from harness import agreed, call, fastest, table

from incsat import Solver, Symmetry, count, minimize


def loops(rows: int, cols: int) -> int:
    s = Solver()
    s.circuit(s.new_map(grid_edges(rows, cols)))
    return count(s).total


def knights_tours(rows: int, cols: int) -> int:
    s = Solver()
    s.circuit(s.new_map(knight_moves(rows, cols)), through=product(range(rows), range(cols)))
    return count(s).total


def slitherlink(rows: int, cols: int, clues: list[list[int]]) -> int:
    """1 if the solution is unique."""
    s = Solver()
    s.circuit(line := s.new_map(grid_edges(rows + 1, cols + 1)))
    for r, c, k in clues:
        s.exactly([line[side] for side in sides((r, c))], k)
    return count(s, limit=2).total


def shortest_tour(n: int, seed: int) -> int:
    s, distance = Solver(), cities(n, seed)
    s.circuit(road := s.new_map(distance), through=range(n))
    return int(minimize(s, s.counter(road, distance.values())).value)


def magic_squares(n: int, top: int, total: int) -> int:
    s = Solver()
    x = s.new_ints(product(range(n), repeat=2), 1, top)
    s.all_different(x)
    for line in magic_lines(n):
        s.add(s.counter(x[cell] for cell in line).exactly(total))
    turns = Symmetry.of(x, lambda cell: cell[::-1], lambda cell: (cell[0], n - 1 - cell[1]))
    return count(s, x, turns).total


def golomb_ruler(n: int, length: int) -> int:
    s = Solver()
    marks = [s.new_int(0, length if i else 0) for i in range(n)]
    for a, b in pairwise(marks):
        s.add((b - a).at_least(1))
    s.all_different(b - a for a, b in combinations(marks, 2))
    return int(minimize(s, marks[-1]).value)


def job_shop(jobs: Jobs) -> int:
    s, steps = Solver(), {(j, k): step for j, job in enumerate(jobs) for k, step in enumerate(job)}
    start = s.new_ints(steps, 0, sum(time for _, time in steps.values()))
    end = {step: start[step] + time for step, (_, time) in steps.items()}
    for a, b in combinations(steps, 2):
        if b == (a[0], a[1] + 1):
            s.add((start[b] - end[a]).at_least(0))
        elif steps[a][0] == steps[b][0]:
            s.add([(start[b] - end[a]).at_least(0), (start[a] - end[b]).at_least(0)])
    return int(minimize(s, s.max_of(end[j, len(job) - 1] for j, job in enumerate(jobs))).value)


def _unique_clues(rows: int, cols: int, seed: int) -> list[list[int]]:
    """Half of a random loop's clues, and more wherever another loop would fit."""
    numbers, rng, s = region_clues(rows, cols, seed), Random(seed), Solver()
    s.circuit(line := s.new_map(grid_edges(rows + 1, cols + 1)))
    bounds = {
        cell: s.counter(line[side] for side in sides(cell)).exactly(k)
        for cell, k in numbers.items()
    }
    given = {cell for cell in numbers if rng.random() < 0.5}
    s.add(-literal for literal in bounds.values())
    while other := s.solve(bounds[cell] for cell in given).model:
        broken = [cell for cell in numbers if not other[bounds[cell]]]
        given.update(rng.sample(broken, 1 + len(broken) // 8))
    return [[*cell, numbers[cell]] for cell in sorted(given)]


def _cases(is_full: bool) -> Iterator[tuple[str, Any, tuple[Any, ...]]]:
    """The second instance of each problem played no part in tuning."""
    yield "loops on 5x5 points", loops, (5, 5)
    yield "closed knight's tours on 6x6", knights_tours, (6, 6)
    yield "Slitherlink of 30x45, unique", slitherlink, (30, 45, _unique_clues(30, 45, 1))
    yield "shortest tour of 30 cities", shortest_tour, (30, 1)
    yield "shortest tour of 60 cities", shortest_tour, (60, 1)
    yield "magic squares of order 4", magic_squares, (4, 16, 34)
    yield "Golomb ruler of 9 marks", golomb_ruler, (9, 81)
    yield "job shop LA01", job_shop, (la01(),)
    if is_full:
        yield "second: loops on 4x7 points", loops, (4, 7)
        yield "second: closed knight's tours on 5x8", knights_tours, (5, 8)
        yield "second: Slitherlink of 40x40", slitherlink, (40, 40, _unique_clues(40, 40, 2))
        yield "second: shortest tour of 50 cities", shortest_tour, (50, 7)
        yield "second: magic squares from 1 to 17, sum 35", magic_squares, (4, 17, 35)
        yield "second: Golomb ruler of 10 marks", golomb_ruler, (10, 100)
        yield "second: job shop of 12 jobs on 6 machines", job_shop, (random_shop(12, 6, 7),)


def _rows(is_full: bool) -> Iterator[list[object]]:
    for title, ours, arguments in _cases(is_full):
        mine = call(ours, *arguments, cap=60)
        theirs = fastest(getattr(graph_peers, ours.__name__), *arguments, settings=SETTINGS, cap=60)
        yield [title, agreed([mine.answer, theirs.answer]), mine, theirs, theirs.times(mine)]


def structures(args: Namespace) -> None:
    header = ["problem", "answer", "seconds, incsat", "seconds, CP-SAT", "times ours"]
    table("Loops, tours and integers", header, _rows(args.full))
