"""How pieces move, and the ways to write where they stand."""

from urllib.parse import quote_plus

import pytest

from incsat import UsageError
from puzzles import Grid
from puzzles.common.chess import placements
from puzzles.common.pieces import NAMED, piece_named
from tests.puzzles_tests.chess_by_force import PIECES, Board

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


@pytest.mark.parametrize("piece", NAMED, ids=lambda piece: piece.name)
def test_each_named_piece_moves_as_the_brute_force_says(piece):
    board, centre = Board(17, 17, removed=[], torus=False), (8, 8)
    reached = {cell for cell in board.squares if cell != centre and piece.reaches(centre, cell)}
    assert reached == board.attacked(piece.name, centre, {})
    assert piece_named(piece.symbol) is piece and piece.symbol == PIECES[piece.name][0]
