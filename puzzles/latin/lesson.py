"""The rules of a Latin square under the names that a player would use.

The puzzle's own solver states them without names, and stored checkpoints depend on that. So hints
come from a second solver. Only "a cell holds one number" has no name there, as it goes unsaid.
"""

from collections.abc import Mapping

from incsat import Solver
from puzzles.common.geometry import Cell, Grid


def teach_lines(solver: Solver, is_: Mapping[Cell, list[int]], grid: Grid) -> dict[str, list[Cell]]:
    """State the rules, and return the cells of each."""
    for holds in is_.values():
        solver.exactly_one(holds)
    places = {}
    for kind, move in (("row", (0, 1)), ("column", (1, 0))):
        for number, line in enumerate(grid.lines(move), 1):
            for value, literals in enumerate(zip(*(is_[cell] for cell in line)), 1):
                article = "an" if value in (8, 11, 18) else "a"
                needs = f"{kind} {number} needs {article} {value}"
                only = f"{kind} {number} has only one {value}"
                with solver.rule(needs):
                    solver.add(literals)
                with solver.rule(only):
                    solver.at_most_one(literals)
                places[needs] = places[only] = line
    return places
