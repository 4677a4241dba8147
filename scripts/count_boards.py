"""Counts the boards of a crowded instance, case by case: `count_boards.py inst8 31`.

The largest optimal boards are too many to list, and too tight to count whole. But few placements of
the queens occur in them, and with the queens in place a count needs seconds,
given the extra `ganak`.
"""

import sys
from collections.abc import Iterator

from incsat import Solver, count, solutions
from puzzles.common.geometry import Cell
from puzzles.crowded import Setup
from puzzles.crowded.colours import add_colour_lemmas
from puzzles.crowded.encoding import Encoding


def queen_cases(encoding: Encoding) -> Iterator[tuple[frozenset[Cell], int]]:
    """One placement of the queens from each orbit that occurs, with the size of that orbit."""
    queens, seen = encoding.on["Q"], set[frozenset[Cell]]()
    for model in solutions(encoding.solver, queens, assumptions=encoding.symmetry_break()):
        if (cells := frozenset(model.true_keys(queens))) not in seen:
            seen |= (orbit := {frozenset(map(move, cells)) for move in encoding.grid.transforms()})
            yield cells, len(orbit)


def main(instance: str, kings: str) -> None:
    encoding = Encoding(Solver(), Setup.named(instance, kings=int(kings)), "totalizer")
    add_colour_lemmas(encoding)
    layers = encoding.on.values()
    squares = [variable for layer in layers for variable in layer.values()]
    total = distinct = 0
    for case, (cells, copies) in enumerate(queen_cases(encoding), 1):
        placed = [encoding.on["Q"][cell] for cell in cells]
        found = count(encoding.solver, squares, encoding.grid.symmetry(*layers), placed)
        total, distinct = total + copies * found.total, distinct + found.distinct
        print(f"case {case}: {total:,} so far", flush=True)
    print(f"{total:,} boards, {distinct:,} distinct up to symmetry")


if __name__ == "__main__":
    main(*sys.argv[1:])
