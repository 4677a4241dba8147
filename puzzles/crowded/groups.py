"""Partitions of the board into groups of squares that hold at most one piece of a type.

Counting occupied groups, not squares, makes counters small and puts tight bounds near their top.
"""

from collections.abc import Sequence
from typing import Any

from puzzles.common.chess import MOVES
from puzzles.common.geometry import Cell, Grid


def groups(letter: str, grid: Grid) -> list[list[Cell]]:
    if letter == "N":
        return _knight_pairs(grid)
    if letter == "K":
        block = ((0, 0), (0, 1), (1, 0), (1, 1))
        return [grid.steps((r, c), block) for r, c in grid if r % 2 == c % 2 == 0]
    return grid.lines((1, 1) if letter == "B" else (0, 1))


def colour(cell: Cell) -> int:
    return sum(cell) % 2


def compact_tree(items: Sequence[tuple[Cell, Any]]) -> list[Any]:
    """Items at cells, nested so that each subtree of a counter covers a compact region."""
    lines = max((sorted({cell[axis] for cell, _ in items}) for axis in (0, 1)), key=len)
    if len(lines) < 2:
        return [item for _, item in items]
    axis = 0 if lines == sorted({cell[0] for cell, _ in items}) else 1
    cut = min(lines[1:], key=lambda x: abs(2 * sum(c[axis] < x for c, _ in items) - len(items)))
    return [
        compact_tree([entry for entry in items if (entry[0][axis] < cut) == is_before])
        for is_before in (True, False)
    ]


def _knight_pairs(grid: Grid) -> list[list[Cell]]:
    """A maximum matching of the knight's graph, and the squares that it leaves alone."""
    mate: dict[Cell, Cell] = {}
    for start in filter(colour, grid):
        _augment(grid, mate, start)
    pairs = [[cell, mate[cell]] for cell in filter(colour, grid) if cell in mate]
    return pairs + [[cell] for cell in grid if cell not in mate]


def _augment(grid: Grid, mate: dict[Cell, Cell], start: Cell) -> None:
    """Match `start` along a shortest alternating path, if there is one."""
    reached_from: dict[Cell, Cell] = {}
    queue = [start]
    for cell in queue:
        for target in grid.steps(cell, MOVES["N"]):
            if target in reached_from:
                continue
            reached_from[target] = cell
            if target in mate:
                queue.append(mate[target])
                continue
            free: Cell | None = target
            while free is not None:
                source = reached_from[free]
                mate[free], mate[source], free = source, free, mate.get(source)
            return
