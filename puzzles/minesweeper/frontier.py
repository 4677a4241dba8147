"""The clues as equations over hidden cells: simplified, and split into independent parts."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from attrs import frozen

from puzzles.common.geometry import AROUND, Cell
from puzzles.minesweeper.rules import DIGITS, FLAG, HIDDEN, Position


@frozen
class Equation:
    """Exactly `mines` of the `cells` are mines. A cell that is listed twice counts twice."""

    cells: tuple[Cell, ...]
    mines: int


def equation_at(position: Position, cell: Cell) -> Equation:
    rows, around = position.rows, position.grid.steps(cell, AROUND)
    flags = sum(rows[r][c] == FLAG for r, c in around)
    hidden = tuple((r, c) for r, c in around if rows[r][c] == HIDDEN)
    return Equation(hidden, int(position[cell]) - flags)


def equations_of(position: Position) -> list[Equation]:
    return [equation_at(position, cell) for cell in position.cells(DIGITS)]


def _by_cell(equations: Sequence[Equation]) -> dict[Cell, list[int]]:
    indices = defaultdict(list)
    for index, equation in enumerate(equations):
        for cell in equation.cells:
            indices[cell].append(index)
    return indices


def simplify(equations: Sequence[Equation], known: dict[Cell, bool]) -> list[Equation] | None:
    """Add to `known` what single equations force, and return what is left; None if one fails.

    >>> a, b, c, known = (0, 0), (0, 1), (0, 2), {}
    >>> simplify([Equation((a,), 1), Equation((a, b, c), 2)], known), known
    ([Equation(cells=((0, 1), (0, 2)), mines=1)], {(0, 0): True})
    """
    left, by_cell = list(equations), _by_cell(equations)
    queue = list(range(len(left)))
    while queue:
        index = queue.pop()
        cells, mines = left[index].cells, left[index].mines
        mines -= sum(known.get(cell, False) for cell in cells)
        cells = tuple(cell for cell in cells if cell not in known)
        if not 0 <= mines <= len(cells):
            return None
        if mines in (0, len(cells)):
            for cell in cells:
                known[cell] = mines > 0
                queue += by_cell[cell]
            cells, mines = (), 0
        left[index] = Equation(cells, mines)
    return list(dict.fromkeys(equation for equation in left if equation.cells))


def independent_parts(equations: Sequence[Equation]) -> list[list[Equation]]:
    """Sets of equations that share no cell with one another, each in breadth-first order."""
    by_cell, reached, parts = _by_cell(equations), set(), []
    for first in range(len(equations)):
        if first not in reached:
            reached.add(first)
            part = [first]
            for index in part:
                for cell in equations[index].cells:
                    new = [i for i in dict.fromkeys(by_cell[cell]) if i not in reached]
                    part += new
                    reached.update(new)
            parts.append([equations[index] for index in part])
    return parts


def cells_in(equations: Iterable[Equation]) -> list[Cell]:
    return list(dict.fromkeys(cell for equation in equations for cell in equation.cells))


def merged(equations: Iterable[Equation], stand_in: Mapping[Cell, Cell]) -> list[Equation]:
    """The equations when each cell equals its stand-in."""
    renamed = (Equation(tuple(sorted(stand_in[c] for c in e.cells)), e.mines) for e in equations)
    return list(dict.fromkeys(renamed))
