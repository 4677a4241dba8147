"""Instances for the benchmark of loops, tours and integers."""

import math
from itertools import combinations, product
from random import Random

Cell = tuple[int, int]
Edge = tuple[Cell, Cell]
Jobs = list[list[tuple[int, int]]]
"""For each job, the machine and the duration of each of its steps."""

_LA01 = """
    1 21 0 53 4 95 3 55 2 34
    0 21 3 52 4 16 2 26 1 71
    3 39 4 98 1 42 2 31 0 12
    1 77 0 55 4 79 2 66 3 77
    0 83 3 34 2 64 1 19 4 37
    1 54 2 43 4 79 0 92 3 62
    3 69 4 77 1 87 2 87 0 93
    2 38 0 60 1 41 3 24 4 83
    3 17 1 49 4 25 0 44 2 98
    4 77 3 79 2 43 1 75 0 96
"""


def la01() -> Jobs:
    """The first instance of Lawrence (1984)."""
    rows = [list(map(int, line.split())) for line in _LA01.strip().splitlines()]
    return [list(zip(row[::2], row[1::2])) for row in rows]


def random_shop(jobs: int, machines: int, seed: int) -> Jobs:
    rng = Random(seed)
    routes = [rng.sample(range(machines), machines) for _ in range(jobs)]
    return [[(machine, rng.randint(5, 99)) for machine in route] for route in routes]


def cities(n: int, seed: int) -> dict[tuple[int, int], int]:
    rng = Random(seed)
    places = enumerate([(rng.randrange(1000), rng.randrange(1000)) for _ in range(n)])
    return {(a, b): round(math.dist(p, q)) for (a, p), (b, q) in combinations(places, 2)}


def _edges(rows: int, cols: int, moves: list[Cell]) -> list[Edge]:
    steps = product(range(rows), range(cols), moves)
    return [
        ((r, c), (r + i, c + j)) for r, c, (i, j) in steps if r + i < rows and 0 <= c + j < cols
    ]


def grid_edges(rows: int, cols: int) -> list[Edge]:
    return _edges(rows, cols, [(0, 1), (1, 0)])


def knight_moves(rows: int, cols: int) -> list[Edge]:
    return _edges(rows, cols, [(1, -2), (1, 2), (2, -1), (2, 1)])


def sides(cell: Cell) -> list[Edge]:
    """The four edges around a cell, whose top left point has the same coordinates."""
    r, c = cell
    right, below, across = (r, c + 1), (r + 1, c), (r + 1, c + 1)
    return [(cell, right), (cell, below), (right, across), (below, across)]


def region_clues(rows: int, cols: int, seed: int) -> dict[Cell, int]:
    """For each cell, how many of its sides lie on the outline of a random winding region."""
    ring = [(-1, 0), (-1, 1), (0, 1), (1, 1), (1, 0), (1, -1), (0, -1), (-1, -1)]
    rng, cells = Random(seed), list(product(range(rows), range(cols)))
    region = {(rows // 2, cols // 2)}
    for r, c in rng.choices(cells, k=200 * len(cells)):
        inside = [(r + i, c + j) in region for i, j in ring]
        changes = sum(inside[k] != inside[k - 1] for k in range(8))
        if changes == 2 and sum(inside[::2]) == 1:  # So the outline stays one loop.
            region.add((r, c))
    return {
        (r, c): sum(((r + i, c + j) in region) != ((r, c) in region) for i, j in ring[::2])
        for r, c in cells
    }


def magic_lines(n: int) -> list[list[Cell]]:
    rows = [[(r, c) for c in range(n)] for r in range(n)]
    diagonals = [[(i, i) for i in range(n)], [(i, n - 1 - i) for i in range(n)]]
    return [*rows, *map(list, zip(*rows)), *diagonals]
