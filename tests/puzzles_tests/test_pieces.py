"""How pieces move, and the ways to write where they stand."""

from urllib.parse import quote_plus

import pytest

from incsat import UsageError
from puzzles import Grid
from puzzles.common.chess import placements
from puzzles.common.pieces import NAMED, piece_named

FEN = "1Q2/4/4/2n1 w KQ - 0 1"
SITE = "https://example.org"


@pytest.mark.parametrize(
    "text",
    [
        FEN.replace(" ", "_"),
        f'[FEN "{FEN}"]',
        f"{SITE}/editor/{FEN.replace(' ', '_')}?color=white",
        f"{SITE}/analysis/standard/{FEN.replace(' ', '%20')}#0",
        f"{SITE}/analysis?flip=true&fen={quote_plus(FEN)}&tab=moves",
        '1Q2/4/4/2n1 b - - bm Qb1+; id "mate, in 1/2";',
        "1Q2/4/4/2n1 w Aa - 3 9",
    ],
)
def test_a_fen_board_is_read_as_sites_give_it(text):
    assert placements(text, Grid(4, 4)) == [("Q", (0, 1)), ("N", (3, 2))]


@pytest.mark.parametrize(
    "text", [f"{SITE}/game/abc", f"{FEN} 4/4/4/Q3", f"{SITE}/editor/4/4/4", "Q3/4/4/4 Q:a1"]
)
def test_what_only_resembles_a_fen_board_is_refused(text):
    with pytest.raises(UsageError, match="FEN"):
        placements(text, Grid(4, 4))


@pytest.mark.parametrize(
    ("text", "name"),
    [("WF", "king"), ("WWFF", "queen"), ("KQ", "queen"), ("NR", "empress"), ("Ferzes", "ferz")],
)
def test_pieces_that_move_alike_are_one(text, name):
    assert piece_named(text).name == name


def test_each_named_piece_attacks_so_many_squares_from_the_centre_of_9x9():
    squares = [cell for cell in Grid(9, 9) if cell != (4, 4)]
    reached = [sum(piece.reaches((4, 4), cell) for cell in squares) for piece in NAMED]
    assert reached == [32, 16, 16, 8, 8, 4, 4, 8, 8, 16, 40, 24, 24, 8]
    assert all(piece_named(piece.symbol) is piece for piece in NAMED)
