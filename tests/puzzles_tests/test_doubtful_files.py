"""A reader takes a meaning from the file or a flag, says what it decided, or refuses."""

from itertools import permutations, product

import pytest

from incsat import InputError, UsageError
from puzzles import futoshiki, minesweeper, skyscrapers
from puzzles.cli import main
from puzzles.crowded import Crowded, Setup
from puzzles.futoshiki import Clues, Given, Less
from puzzles.minesweeper import Position
from puzzles.queens import Queens
from puzzles.skyscrapers import Skyscrapers
from tests.puzzles_tests.test_formats import RINGED, SITE, content, read, saved
from tests.support import call

pytestmark = pytest.mark.filterwarnings("error")


def keycaps(text):
    return "".join(f"{mark}\ufe0f\u20e3" if mark.isdigit() else mark for mark in text)


@pytest.mark.parametrize(
    ("text", "options", "rows"),
    [
        ("?1x\n?11", {"hidden": "?", "mine": "x"}, ["?1F", "?11"]),
        ("?1X\n?11", {"mine": "x"}, ["?1F", "?11"]),
        ("#M\n2#", {"hidden": "#", "mine": "XM"}, ["?F", "2?"]),
        ("#X\n2#", {"mine": "X"}, ["?F", "2?"]),
        ("xX\n2x", {"hidden": "x", "mine": "X"}, ["?F", "2?"]),
        ("2 2 2\n- X\n2 -", {"mine": "X"}, ["?F", "2?"]),
        ("// A note\n///\n111\n???", {"zero": "/"}, ["000", "111", "???"]),
        (".1?\n.1?", {"zero": "."}, ["01?", "01?"]),
        (".1?\n.1?", {"hidden": "?"}, ["01?", "01?"]),
        (".1?\n.1?", {"hidden": ".,?"}, ["?1?", "?1?"]),
        (".1*", {"hidden": ""}, ["01F"]),
        ("..?1\n..?1", {}, ["???1", "???1"]),
        ("1 4 1\nX X 1 F", {}, ["XX1F"]),
        ("////\n2\n4\n01??\n01??", {}, ["01??", "01??"]),
        (keycaps("1🟦\n2💣"), {"hidden": "🟦"}, ["1?", "2F"]),
        (keycaps("⬜️ 1 ⬛\n⬜️ 1 🚩"), {"hidden": "⬛", "zero": "⬜️"}, ["01?", "01F"]),
        (":zero::one::bomb:\n:zero::one::one:", {}, ["01F", "011"]),
        ("-1 1 0\n9 2 0", {"hidden": "-1", "mine": "9"}, ["?10", "F20"]),
        ("1 1 -1\n-2 2 -1", {"hidden": "-1", "mine": "-2"}, ["11?", "F2?"]),
        ("2 2 -1\n1 -1\n-1 -1", {"hidden": "-1"}, ["1?", "??"]),
        ("[[1, 2, -1], [-1, -1, -1]]", {"hidden": "-1"}, ["12?", "???"]),
        ("[[-1], [1]]", {"hidden": "-1"}, ["?", "1"]),
        ("My game\nboard = [\n ['1', '?'], # top\n ['?', 'F'],\n]", {}, ["1?", "?F"]),
        ("array([[ 1, -1],\n       [-1, -1]])", {"mine": "-1"}, ["1F", "FF"]),
        ("[\n [\n  1,\n  -1\n ]\n]", {"hidden": "-1"}, ["1?"]),
        ("|1|\n|||", {"hidden": "|"}, ["?1?", "???"]),
        ("   \n 11\n 1?\n", {"zero": " "}, ["000", "011", "01?"]),
        ("?1\n11\n\n 11\n 1?", {"zero": " "}, ["?10", "110", "000", "011", "01?"]),
        ("? 1  \n1 1  ", {"zero": " "}, ["?10", "110"]),
        (" 1?  \n 1?\n   \n", {"zero": " "}, ["01?", "01?"]),
        ("4x2x1\n?1\n11", {"zero": " "}, ["?100", "1100"]),
        ("11 11\n?1 1?", {"zero": " "}, ["11011", "?101?"]),
    ],
)
def test_the_characters_of_minesweeper(text, options, rows, tmp_path):
    assert read(minesweeper, text, tmp_path, **options).rows == tuple(rows)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("?1x\n?11", {}, "--mine"),
        ("?1x\n?11", {"hidden": "?"}, "line 1: 'X' is no cell.*--mine"),
        ("2#\n#X", {"hidden": "#"}, "line 2: 'X' is no cell"),
        ("?1#\n?11", {"hidden": "?"}, "'#' is no cell"),
        ("-1X\n-11", {}, "'X' is no cell"),
        ("1 4 2\n? 1 1 X", {}, "'X' is no cell"),
        ("2 2 1\n# #\n# 1", {}, "'#' is no cell"),
        ("xX\n2x", {}, "cannot tell"),
        ("xX\n2x", {"hidden": "x"}, "'X' is no cell"),
        (".1?\n.1?", {}, "cannot tell which characters are hidden"),
        ("-1?\n-1?", {}, "cannot tell"),
        (".-1\n.-1", {}, "cannot tell"),
        ("01?\n.1?", {"hidden": "?"}, "line 2: '.' is no cell"),
        ("1?1\n111\n///", {}, "line 3: this may be a comment or a row.*--zero /"),
        ("//1M\n111?", {"mine": "M"}, "line 1: this may be a comment or a row"),
        ("//1?\n//1?", {}, "holds no puzzle.*--zero"),
        (",1,?\n1,?,", {}, "line 2: these cells are not under those above"),
        ("1\t\t?\n\t1\t?", {}, "line 2: these cells are not under those above"),
        ("⬜1💣\n⬜11", {}, "line 1: '⬜' is no cell.*--zero"),
        ("0 1 -1\n0 1 -2", {}, "line 1: '-1' is no cell"),
        ("2 3 -1\n1 -1 -1\n1 -1 -1", {"hidden": "-1"}, "line 1: this may be a header or a row"),
        ("[[1, ?],\n [1, ?]", {}, "line 2: the brackets do not match"),
        ("[[1],\n [,]]", {}, "line 2: expected one character for each cell"),
        ("[[1, ?],\n [1]]", {}, "line 2: expected 2 cells, found 1"),
        ("[[1, ?],\n 1, ?]", {}, "expected a list for each row"),
    ],
)
def test_minesweeper_refuses_to_guess(text, options, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read(minesweeper, text, tmp_path, **options)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("UUMB\n1???", "line 1: this looks like a row"),
        ("1???\n#UM#", "line 2: this looks like a row"),
        ("1???\n//1", "line 2: this looks like a row"),
        ("Mines: 2\n1???", "line 1: a total .* is not read"),
        ("2 3 1\n? ? ?", "line 1: this is read as a row of clues"),
        ("0 1 -1\n0 1 -1", "line 1: '-1' is read as hidden"),
        ("01⬛\n01⬛", "line 1: '⬛' is read as hidden"),
        (":one::one:\n||:bomb:||||:one:||", "line 2: each ..spoiler.. is read as a hidden cell"),
    ],
)
def test_a_line_that_could_be_data_is_named(text, message, tmp_path):
    with pytest.warns(UserWarning, match=message):
        assert isinstance(read(minesweeper, text, tmp_path), Position)


def test_a_stray_space_is_not_silently_a_zero(tmp_path):
    with pytest.warns(UserWarning, match="line 1: ' ' is read as 0, though one touches"):
        read(minesweeper, " ?1\n 11\n", tmp_path, zero=" ")


def test_a_file_name_cannot_steer_the_terminal(tmp_path):
    (path := tmp_path / "a\x1b[2J\nb").write_text("Mines: 2\n1???")
    done = call(main, "minesweeper", "count", path)
    assert done.err.count("\n") == 1 and "a\\x1b[2J\\nb, line 1" in done.err


@pytest.mark.parametrize(
    ("address", "message"),
    [
        ("skyscrapers/3/4/r", "must be square"),
        ("skyscrapers/3/3/g2g", "covers 3 places, not 12 or 21"),
        ("skyscrapers/3/3/q7", "a value is from 0 to 3"),
        ("skyscrapers/3/3/q+", "cannot be part"),
        ("nurikabe/3/3/o", "a game of Nurikabe"),
    ],
)
def test_a_damaged_puzz_link_address(address, message):
    with pytest.raises(InputError, match=message):
        skyscrapers.read(f"https://example.org/p?{address}")


def test_a_puzz_link_address_with_numbers_of_two_digits():
    clues = skyscrapers.read("https://example.org/p?skyscrapers/17/17/-11azzzl")
    assert set(clues.items) == {skyscrapers.Seen("top", 0, 17), skyscrapers.Seen("top", 1, 10)}


@pytest.mark.parametrize("options", [{"mine": "x", "hidden": "x"}, {"hidden": " "}])
def test_unusable_characters(options, tmp_path):
    with pytest.raises(UsageError):
        read(minesweeper, "x1", tmp_path, **options)


def test_the_flags_of_minesweeper(tmp_path):
    (path := tmp_path / "game.txt").write_text("A game of 2 mines\n//1m\n112#\n##1#\n")
    flags = ["--hidden", "#", "--mine", "m", "--zero", "/", "--json"]
    done = call(main, "minesweeper", "analyze", path, *flags)
    assert done.data["total"] == 2 and done.data["safe"] == [[1, 3]]
    assert done.err.count("\n") == 1 and "warning: " in done.err


def seen(line):
    return sum(tower == max(line[: i + 1]) for i, tower in enumerate(line))


def test_the_order_of_bare_clues_against_brute_force():
    every = product(permutations((1, 2, 3)), repeat=3)
    squares = [rows for rows in every if all(len({*col}) == 3 for col in zip(*rows))]
    assert len(squares) == 12
    for rows in squares:
        top, left = [*map(seen, zip(*rows))], [*map(seen, rows)]
        bottom, right = [*map(seen, zip(*rows[::-1]))], [seen(row[::-1]) for row in rows]
        ring = top + right + bottom[::-1] + left[::-1]
        for order, clues in {"sides": top + bottom + left + right, "clockwise": ring}.items():
            boards = Skyscrapers(skyscrapers.read(str(clues), order)).boards()
            assert tuple(tuple(map(str, row)) for row in rows) in list(boards)


def test_an_order_is_taken_only_if_it_alone_has_a_solution():
    ring = "3 2 1 1 2 2 2 2 1 1 2 3"
    with pytest.warns(UserWarning, match="read as --order clockwise"):
        assert content(skyscrapers.read(ring)) == content(RINGED)
    for clues, which in (
        ("0 0 0 3 0 0 0 0 0 0 0 0", "both"),
        ("1,1,0,1,0,0,0,0,0,0,0,0", "neither"),
    ):
        with pytest.raises(InputError, match=f"{which} order.*--order sides"):
            skyscrapers.read(clues)
    assert len(skyscrapers.read("3 0 0 0 0 0 0 0 0 0 0 0").items) == 1  # The same either way.
    with pytest.raises(UsageError, match="choose from sides, clockwise"):
        skyscrapers.read(ring, order="round")

    done = call(main, "skyscrapers", "count", ring, "--json")
    assert done.data["total"] == 1 and done.err.count("\n") == 1 and "clockwise" in done.err
    done = call(main, "skyscrapers", "count", ring, "--order", "sides", "--json")
    assert done.data["total"] == 0 and not done.err


def test_a_puzzle_in_place_of_a_file(tmp_path, monkeypatch):
    wanted = Clues(2, [Less((0, 0), (0, 1)), Less((1, 1), (0, 1)), Given((1, 0), 2)])
    for text in ("0<0->2-0", "2:0,0LD,2,0", f"{SITE}/unequal.html#2dk:0,0LD,2,0,"):
        assert content(futoshiki.read(text)) == content(wanted)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "1-2").write_text("0<0->2-0")
    assert content(futoshiki.read("1-2")) == content(wanted)
    for missing in ("12", "4x4.txt", "1-3"):
        with pytest.raises(InputError, match="no such file"):
            futoshiki.read(missing)


@pytest.mark.parametrize(
    ("module", "text", "message"),
    [
        (skyscrapers, "1 2 2 1 2 1 1", "found 7 in all.*4n bare clues"),
        (skyscrapers, "1 2\n2 1\n1 2\n2", "line 4: expected 2 values"),
        (skyscrapers, "[1, 2, 2, 1", "brackets do not match"),
        (skyscrapers, "[[1, 2], [2, 1]]", "one list of clues or four"),
        (skyscrapers, "only words", "holds no puzzle.*Towers game ID"),
        (skyscrapers, f"{SITE}/towers.html#4de#8812", "random seed"),
        (skyscrapers, f"{SITE}/unequal.html#2:0,0,0,0", "use `puzzles futoshiki`"),
        (skyscrapers, f"{SITE}/towers.html#1:///\n" * 2, "line 2: this is a second game"),
        (skyscrapers, saved("Towers", "1", "///") * 2, "second game"),
        (skyscrapers, saved("Towers", "1", "///")[:75], "no CPARAMS line"),
        (futoshiki, saved("Keen", "2", "0,0,0,0"), "a game of Keen"),
        (futoshiki, saved("Unequal", "2adk", "0,0,0,0"), "Adjacent"),
        (futoshiki, "0<0->2-", "found 7.*three blocks"),
        (futoshiki, "0<0-02>0", "found 7"),
        (futoshiki, "0<0->2^0", r"expected <, > or no sign, found '\^'"),
        (futoshiki, "0 0\n0 0\n<\n0", "expected 2 rows of cells, 2 of signs across and 1"),
        (futoshiki, "0 0\n0 0\n<\n0\n< 0", r"line 5: expected \^, v or no sign"),
        (futoshiki, "0 0\n0 0\n<\n0 0\n0 0", "line 4: expected 1 signs"),
    ],
)
def test_refusals_name_the_cause_and_the_forms(module, text, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read(module, text, tmp_path)


def test_saved_moves_are_not_clues(tmp_path):
    text = saved("Unequal", "2", "0,0,0,0,", "MOVE    :6:R0,0,1\n")
    with pytest.warns(UserWarning, match="line 7: the player's moves are left out"):
        assert read(futoshiki, text, tmp_path) == Clues(2)


def test_placed_pieces():
    wanted = Queens(11, ["k11", "b9"]).clues.keys()
    for text in ("k11, Q:b9", "10Q/11/1q9" + "/11" * 8 + " w - - 0 1"):
        assert Queens(11, text).clues.keys() == Queens(11, [text]).clues.keys() == wanted
    for text in ("R:a3,N:c1", "R2/3/2n"):
        board = Crowded(Setup(3, rooks=1, knights=1, placed=text)).solve().board
        assert ["".join(row) for row in board] == ["R..", "...", "..N"]
    assert call(main, "queens", "count", 4, "--place", "1Q2/4/4/4", "--json").data["total"] == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Q2/3", "2 ranks, not 3"),
        ("Q3/3/3", "4 squares, not 3"),
        ("P2/3/3", "unknown piece 'P'"),
        ("Q2/3/3 b2", "is no FEN board"),
        ("Q:a1,b2", "PIECE:SQUARE"),
        ("Q:a1 b2", "there is no square"),
    ],
)
def test_a_bad_placement_shows_the_forms(text, message):
    with pytest.raises(UsageError, match=f"{message}.*commas, or a FEN board"):
        Setup(3, placed=text)
