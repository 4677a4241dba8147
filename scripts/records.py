"""Terms of published integer sequences, each computed twice: `records.py A279117 11 20`.

The library counts each term, and `recount.py` counts it again without the library. The exit code is
1 if the two differ.
"""

import argparse
import sys
from collections.abc import Callable
from time import process_time
from typing import NamedTuple

import recount

from incsat import Count, Solver, count
from puzzles import Grid
from puzzles.chess import Chess, Question


def apart(side: int, piece: str, number: int) -> Count:
    """What `puzzles chess count SIDE PIECE=NUMBER` prints."""
    return Chess(Question(side, {piece: number})).count()


def spanning_polyominoes(height: int, width: int) -> Count:
    solver, grid = Solver(), Grid(height, width)
    on = solver.new_map(grid)
    solver.connected(on, [(a, b) for a in grid for b in grid.steps(a, [(0, 1), (1, 0)])])
    for lines in (grid.lines((0, 1)), grid.lines((1, 0))):
        for edge in (lines[0], lines[-1]):
            solver.add(on[cell] for cell in edge)
    return count(solver, on, grid.symmetry(on))


def in_triangle(n: int) -> tuple[int, int]:
    """The row and column, from 1, of the nth term of a triangle that is read by rows."""
    row = 1
    while n > row:
        n, row = n - row, row + 1
    return row, n


def recount_polyominoes(height: int, width: int) -> int:
    return recount.burnside(height, recount.spanning_polyominoes, width)


class Entry(NamedTuple):
    what: str
    by_library: Callable[[int], int]
    by_recount: Callable[[int], int]


ENTRIES = {
    "A279117": Entry(
        "n kings apart on n x n, distinct",
        lambda n: apart(n, "king", n).distinct,
        lambda n: recount.burnside(n, recount.kings_apart),
    ),
    "A319096": Entry(
        "n^2 kings apart on 2n x 2n, distinct",
        lambda n: apart(2 * n, "king", n * n).distinct,
        lambda n: recount.burnside(2 * n, recount.most_kings),
    ),
    "A201861": Entry(
        "n ferzes apart on n x n", lambda n: apart(n, "ferz", n).total, recount.ferzes_apart
    ),
    "A244284": Entry(
        "n zebras apart on n x n", lambda n: apart(n, "zebra", n).total, recount.zebras_apart
    ),
    "A268311": Entry(
        "polyominoes that span n x n, distinct",
        lambda n: spanning_polyominoes(n, n).distinct,
        lambda n: recount_polyominoes(n, n),
    ),
    "A268371": Entry(
        "polyominoes that span 1x1, 2x1, 2x2, 3x1 and so on, distinct",
        lambda n: spanning_polyominoes(*in_triangle(n)).distinct,
        lambda n: recount_polyominoes(*in_triangle(n)),
    ),
}


def timed(term: Callable[[int], int], n: int) -> tuple[int, str]:
    started = process_time()
    return term(n), f"{process_time() - started:.1f} s"


def main() -> int:
    listed = "; ".join(f"{name}: {entry.what}" for name, entry in ENTRIES.items())
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("entry", choices=list(ENTRIES), metavar="ENTRY", help=listed)
    parser.add_argument("first", type=int, help="the first n, from 1")
    parser.add_argument("last", type=int, nargs="?", help="the last n (default: the first)")
    args = parser.parse_args()
    entry = ENTRIES[args.entry]
    for n in range(args.first, (args.last or args.first) + 1):
        term, seconds = timed(entry.by_library, n)
        print(f"{n} {term} in {seconds}", end=", ", flush=True)
        again, seconds = timed(entry.by_recount, n)
        if again != term:
            print(f"but the recount gives {again}")
            return 1
        print(f"confirmed in {seconds}", flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
