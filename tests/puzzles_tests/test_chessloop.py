from contextlib import suppress
from itertools import combinations

import pytest

from incsat import Count, Solver, Status, count
from puzzles import RuleError
from puzzles.chessloop import ChessLoop, Loop, generate
from puzzles.chessloop.rules import check
from puzzles.common.geometry import Grid


def brute_force(loop):
    grid, found = Grid(loop.rows, loop.cols), set()
    for firsts in combinations(grid, loop.pairs):
        for seconds in combinations([cell for cell in grid if cell not in firsts], loop.pairs):
            board = grid.board(
                dict.fromkeys(firsts, loop.first) | dict.fromkeys(seconds, loop.second)
            )
            with suppress(RuleError):
                check(loop, board)
                found.add(board)
    return found


@pytest.mark.parametrize(("first", "second"), list(combinations("KQRBN", 2)))
def test_small_loops_against_brute_force(first, second):
    for shape in [(1, 4, 1), (3, 3, 1), (2, 4, 2), (3, 4, 2)]:
        loop = Loop(*shape, first, second)
        wanted = brute_force(loop)
        assert set(ChessLoop(loop).boards(every=True)) == wanted
        assert bool(ChessLoop(loop).solve()) == bool(wanted)


# The first three are from Erich Friedman's Chess Loop puzzles.
@pytest.mark.parametrize(
    ("loop", "total", "distinct"),
    [
        (Loop(4, 5, 3, "rook", "king"), 4, 1),
        (Loop(4, 4, 4, "B", "N"), 2, 1),
        (Loop(3, 6, 3, "N", "Q"), 4, 1),
        (Loop(5, 5, 4, "N", "K"), 16, 5),
    ],
    ids=str,
)
def test_several_cycles_are_no_loop(loop, total, distinct):
    assert ChessLoop(loop).count() == Count(total, distinct, True)
    formula = ChessLoop(loop).formula()
    formula.load(solver := Solver())
    assert count(solver, formula.projection).total == total


@pytest.mark.slow
def test_huge_boards():
    board = ChessLoop(Loop(500, 1000, 2, "K", "R")).solve().board
    assert (len(board), len(board[0])) == (500, 1000)
    assert ChessLoop(Loop(500, 1000, 2, "Q", "R")).solve().status is Status.UNSAT
    assert ChessLoop(Loop(1, 300, 2, "K", "R")).solve().status is Status.UNSAT


def test_generated_loops_are_solvable():
    assert all(ChessLoop(generate(seed).puzzle).solve() for seed in range(3))
