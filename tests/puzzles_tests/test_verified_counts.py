"""The symmetry of each puzzle is proved, whatever its encoding keeps."""

import runpy

import pytest

from incsat import Count, Workers, solutions
from puzzles.chessloop import ChessLoop, Loop
from puzzles.crowded import Crowded, Setup
from puzzles.minesweeper import Minesweeper, Position
from puzzles.queens import Queens
from tests.support import ROOT

Kings = runpy.run_path(str(ROOT / "docs/examples/kings.py"))["Kings"]


@pytest.mark.parametrize(
    "make",
    [
        lambda: Queens(9, ["e5"]),
        lambda: Kings(7, 9),
        lambda: Crowded(Setup(9, kings=20)),
        lambda: Crowded(Setup(8, 8, 8, 14, 21, 9)),
        lambda: Crowded(Setup(11, 11, 11, 20, 47, None)),  # With the colour lemmas,
        lambda: Crowded(Setup(12, 12, 12, 22, 57, None)),  # which a mirror swaps on even boards.
    ],
)
def test_it_is_proved_before_any_model_is_listed(make):
    puzzle = make()
    assumed = puzzle.clues.values()
    assert solutions(puzzle.solver, puzzle.variables(), puzzle.symmetry, assumed).verified


def test_a_number_of_pieces_keeps_the_whole_group():
    board = Crowded(Setup(5, kings=None))
    with board.solver.scope():
        board.solver.add([board.at_least(8, "kings")])
        assert board.count(method="list") == Count(28, 8, True)


def test_a_lazy_constraint():
    loop = ChessLoop(Loop(4, 6, 4, "knight", "rook"))
    with Workers(2) as workers:
        assert loop.count(workers=workers) == loop.count() == Count(34, 12, True, verified=True)


def test_a_game_in_progress():
    game = Minesweeper(Position(["?????", "?2???", "?????", "?????", "?????"], 6))
    game.reveal((1, 2))
    game.reveal((1, 3), 2)
    found = game.count(method="list")
    assert found == game.count() and found.verified and found.distinct < found.total
