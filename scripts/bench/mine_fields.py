"""Random Minesweeper positions."""

from random import Random

from puzzles.common.geometry import AROUND, Cell, Grid
from puzzles.minesweeper import Minesweeper, Position


def _number(grid: Grid, mines: set[Cell], cell: Cell) -> str:
    return str(len(mines.intersection(grid.steps(cell, AROUND))))


def random_game(seed: int) -> Position:
    """An expert game after some lucky clicks, each of which opens the area around a 0."""
    rng, grid = Random(seed), Grid(16, 30)
    mines = set(rng.sample(list(grid), 99))
    clicks = rng.sample([cell for cell in grid if cell not in mines], rng.randint(5, 60))
    shown: dict[Cell, str] = {}
    for cell in clicks:
        if cell not in shown:
            shown[cell] = _number(grid, mines, cell)
            clicks += grid.steps(cell, AROUND) if shown[cell] == "0" else []
    return Position(grid.board(shown, empty="?"), len(mines))


def solve_field(side: int, has_total: bool) -> str:
    """Solve a square with a fifth of its cells mines, and half of the others shown."""
    rng, grid = Random(side), Grid(side, side)
    mines = {cell for cell in grid if rng.random() < 0.2}
    shown = {c: _number(grid, mines, c) for c in grid if c not in mines and rng.random() < 0.5}
    position = Position(grid.board(shown, empty="?"), len(mines) if has_total else None)
    return Minesweeper(position).solve().status
