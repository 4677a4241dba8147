"""Lemmas on the colours of squares, which make the large boards tractable.

Crowded knights fill nearly all the squares of one colour, so few queens may stand on that
colour. A solver sees neither half of this argument unless it is given the counters for it.
"""

from incsat import Counter
from puzzles.common.geometry import Cell
from puzzles.crowded.encoding import Encoding
from puzzles.crowded.groups import colour

MIN_SIZE = 11  # Smaller boards are proved sooner without.


def add_colour_lemmas(encoding: Encoding) -> None:
    """Add the lemmas if the board has n queens, 2n-2 bishops and crowded knights."""
    setup, n = encoding.setup, encoding.setup.size
    most = len(encoding.groups["N"])
    crowded = range(max(0, most - 2 * n), most + 1)
    knights = [k for k in crowded if setup.knights in (None, k)]
    if n < MIN_SIZE or setup.queens != n or not encoding.has_all_bishops or not knights:
        return
    queens = _queens_by_colour(encoding)
    for shade in (0, 1):
        _charge_queens_to_knights(encoding, shade, queens[shade], knights)
    encoding.solver.split_on(queens[0].at_most(k) for k in range(n))


def _queens_by_colour(encoding: Encoding) -> list[Counter]:
    """Count each colour's queens along both kinds of diagonal, and state that the counts agree."""
    solver, n = encoding.solver, encoding.setup.size

    def along(move: Cell, shade: int) -> Counter:
        lines = [line for line in encoding.grid.lines(move) if colour(line[0]) == shade]
        lines.sort(key=len, reverse=True)
        return solver.counter([encoding.any_on("Q", line) for line in lines])

    falling, rising = ([along(move, shade) for shade in (0, 1)] for move in ((1, 1), (1, -1)))
    for k in range(1, n + 1):
        reached = falling[0].at_least(k)
        for same in (rising[0].at_least(k), falling[1].at_most(n - k), rising[1].at_most(n - k)):
            solver.add([-reached, same])
            solver.add([reached, -same])
    # Rows and columns have the same sum, so an even number of queens has an odd row + column.
    for k in range(1, n + 1, 2):
        solver.add([-falling[1].at_least(k), falling[1].at_least(k + 1)])
    return falling


def _charge_queens_to_knights(
    encoding: Encoding, shade: int, queens: Counter, knights: list[int]
) -> None:
    """Count all knights together with one colour's queens and n-1 bishops, pair by pair.

    A pair holds two of these only with a knight on the other colour, which is rare.
    """
    solver, on, n = encoding.solver, encoding.on, encoding.setup.size
    pairs = []
    for group in encoding.groups["N"]:
        # Not `any_on`, which would share a literal that stored checkpoints have apart.
        knight = solver.counter(on["N"][cell] for cell in group).at_least(1)
        held = [knight]
        for cell in (cell for cell in group if colour(cell) == shade):
            guest = solver.any_of([on["Q"][cell], on["B"][cell]])
            solver.add([-guest, -on["N"][cell]])
            both = [solver.all_of([guest, on["N"][other]]) for other in group if other != cell]
            held = [solver.any_of([knight, guest]), *both]
        pairs.append(held)
    together = encoding.count_by_region("N", pairs)
    for k in knights:
        for q in range(n + 1):
            premises = encoding.counters["N"].at_least(k), queens.at_least(q)
            solver.add([-premises[0], -premises[1], together.at_least(k + q + n - 1)])
