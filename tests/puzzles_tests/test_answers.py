"""How answers print, and how a notebook shows them."""

import pickle
from xml.etree import ElementTree

import pytest
from attrs import asdict

from incsat import Status
from puzzles import Answer
from puzzles.chessloop import ChessLoop, Loop
from puzzles.crowded import Crowded, Setup
from puzzles.minesweeper import Minesweeper, Position
from puzzles.queens import Queens


@pytest.mark.parametrize(
    ("ask", "shown"),
    [
        (lambda: Queens(5).solve(), "5 queens"),
        (lambda: ChessLoop(Loop(12, 12, 2, "N", "K")).solve(), "2 knights"),
        (lambda: Crowded(Setup.named("inst0")).maximize(), "1 king"),
        (lambda: Minesweeper(Position(["1??", "???"])).analyze(), "33%"),
    ],
)
def test_a_notebook_shows_the_picture(ask, shown):
    answer = ask()
    assert shown in "".join(ElementTree.fromstring(answer._repr_svg_()).itertext())
    assert pickle.loads(pickle.dumps(answer)) == answer and len(repr(answer)) < 80


def test_the_picture_is_no_part_of_the_value():
    answer = Queens(4).solve()
    assert answer == Answer(Status.SAT, answer.board) and set(asdict(answer)) == {"status", "board"}


def test_no_board_and_a_huge_board_show_as_a_line():
    none, huge = Queens(3).solve(), Queens(101).solve()
    assert none._repr_svg_() is huge._repr_svg_() is None
    assert "proved" in repr(none) and "101x101" in repr(huge)


def test_listed_and_sampled_boards_show_as_pictures_and_stay_plain_values():
    queens = Queens(5)
    boards, drawn = queens.boards(every=True), queens.sample(20, seed=1)
    assert boards._repr_html_().count("<svg") == 10 and not boards.complete
    assert drawn._repr_html_().count("<svg") == 12 and "first 12" in drawn._repr_html_()
    listed = list(boards)  # Showing them has used none up.
    assert len(set(listed)) == 10 and boards.complete and set(drawn) <= set(listed)
    for board in (listed[0], drawn[0]):
        assert "5 queens" in board._repr_svg_() and repr(board) == repr(tuple(board))
        assert pickle.loads(pickle.dumps(board)) == board
