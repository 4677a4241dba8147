from contextlib import suppress

import pytest
from hypothesis import given, strategies as st

from incsat import InputError, UsageError
from puzzles import Grid, futoshiki, minesweeper, skyscrapers
from puzzles.common.chess import placements
from puzzles.futoshiki import Clues, Given, Less
from puzzles.minesweeper import Position
from puzzles.skyscrapers import Seen
from puzzles.skyscrapers.rules import SIDES

FUTOSHIKI = Clues(3, [Given((0, 2), 2), Less((1, 0), (1, 1)), Less((2, 2), (1, 2))])
SKYSCRAPERS = Clues(3, [Seen("top", 1, 2), Seen("bottom", 0, 1), Seen("right", 2, 3)])
WITH_A_GIVEN = Clues(3, [*SKYSCRAPERS.items, Given((1, 1), 3)])
MINES = ["01??", "02F?", "01??"]
FULL = [(3, 2, 1), (1, 2, 2), (3, 2, 1), (1, 2, 2)]  # Top, bottom, left, right.
RINGED = Clues(3, [Seen(side, *seen) for side, row in zip(SIDES, FULL) for seen in enumerate(row)])
SITE = "https://example.org/puzzles/js"


def saved(game, parameters, description, more=""):
    entries = {"SAVEFILE": "Simon Tatham's Portable Puzzle Collection", "GAME": game}
    entries |= {"PARAMS": "9dx", "CPARAMS": parameters, "DESC": description, "NSTATES": "1"}
    return "".join(f"{key:8}:{len(value)}:{value}\n" for key, value in entries.items()) + more


pytestmark = pytest.mark.filterwarnings("ignore:.*the only order with a solution")

SAMPLES = [
    (futoshiki, "3\nSTART:\n0;0;2\n0;0;0\n0;0;0\nREL:\nB1;B2\nC3;B3\n", FUTOSHIKI),
    (futoshiki, "0   _   2\n\n. < 0   0\n        v\n0   0   0\n", FUTOSHIKI),
    (futoshiki, "0,,0,,2\n,,,,\n0,<,0,,0\n,,,,v\n0,,0,,0\n", FUTOSHIKI),
    (futoshiki, "3:0,0,2,0,0L,0D,0,0,0,\n", FUTOSHIKI),
    (futoshiki, "0 0 2\n0 0 0\n0 0 0\n\n0 0\n< 0\n0 0\n\n0 0 0\n0 0 v\n", FUTOSHIKI),
    (futoshiki, "0-0-2---0<0-0-->0-0-0\n", FUTOSHIKI),
    (futoshiki, "x-x-2\n---\nx<x-x\n-->\nx-x-x\n", FUTOSHIKI),
    (futoshiki, f"{SITE}/unequal.html#3:0,0,2,0,0L,0D,0,0,0,\n", FUTOSHIKI),
    (futoshiki, saved("Unequal", "3dk", "0,0,2,0,0L,0D,0,0,0,"), FUTOSHIKI),
    (skyscrapers, "3 2 1 1 2 2 3 2 1 1 2 2\n", RINGED),
    (skyscrapers, "3;2;1\n1;2;2\n3;2;1\n1;2;2\n", RINGED),
    (skyscrapers, "[3, 2, 1, 1, 2, 2,\n 2, 2, 1, 1, 2, 3]\n", RINGED),
    (skyscrapers, "((3, 2, 1), (1, 2, 2), (2, 2, 1), (1, 2, 3))\n", RINGED),
    (skyscrapers, f"{SITE}/towers.html#3de%3A/2//1////////3%2Cd3d\n", WITH_A_GIVEN),
    (skyscrapers, f"{SITE}/towers.html#2:///////\n3:/2//1////////3,d3d\n", WITH_A_GIVEN),
    (skyscrapers, saved("Towers", "3de", "/2//1////////3,d3d"), WITH_A_GIVEN),
    (skyscrapers, "https://example.org/p?skyscrapers/3/3/g2g1m3j3j\n", WITH_A_GIVEN),
    (skyscrapers, "http://example.org/p.html?skyscrapers/3/3/.2g1m3\n", SKYSCRAPERS),
    (skyscrapers, "3\nP;0;0;3\nG;0;2;0\nL;0;0;0\nD;1;0;0\n", SKYSCRAPERS),
    (skyscrapers, "  . 2 .\n. . . . .\n- . 3 . 0\n. . . . 3\n  1 . .\n", WITH_A_GIVEN),
    (skyscrapers, "3:/2//1////////3,d3d\n", WITH_A_GIVEN),
    (minesweeper, "2 3 2\n- X #\n1 - -\n", Position(["?X#", "1??"], 2)),
    (minesweeper, "3 3 -1\n- - -\n- 1 -\n- - -\n", Position(["???", "?1?", "???"])),
    (minesweeper, "# A small one\n#\n3\n4\n01..\n02!?\n01..\n", Position(MINES)),
    (minesweeper, "4x3x2\n01HH\n02FH\n01HH\n", Position(MINES, 2)),
    (minesweeper, ".1xx\n.2*x\n.1xx\n", Position(MINES)),
    (minesweeper, ". 1 # #\n. 2 F #\n. 1 # #\n", Position(MINES)),
    (minesweeper, "[[0, 1, '?', '?'],\n [0, 2, 'F', '?'], [0, 1, '?', '?']]\n", Position(MINES)),
    (minesweeper, ":zero::one:..\n:zero::two::bomb:.\n:zero::one:..\n", Position(MINES)),
    (minesweeper, "000\n111\n...\n", Position(["000", "111", "???"])),
]
WAYS = {
    "clean": str.encode,
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "code page": lambda text: ("\u0141amig\u0142\u00f3wka nr 3\n" + text).encode("cp1250"),
    "upper": lambda text: text.upper().encode(),
    "lower": lambda text: text.lower().encode(),
    "tabs": lambda text: text.replace(";", "\t").encode(),
    "commas": lambda text: text.replace(";", ",").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", " \n\n")).encode(),
    "comments": lambda text: f"// From Sunday\n{text}# the end".encode(),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0").encode(),
    "rare white space": lambda text: text.replace("\n", " \x1f,\n\x85\n").encode(),
}


def read(module, data, folder, **options):
    (folder / "puzzle.txt").write_bytes(data if isinstance(data, bytes) else data.encode())
    return module.read(folder / "puzzle.txt", **options)


def content(puzzle):
    return puzzle if isinstance(puzzle, Position) else (puzzle.size, set(puzzle.items))


@pytest.mark.parametrize("way", WAYS)
def test_every_format_however_it_was_saved(way, tmp_path):
    for module, text, wanted in SAMPLES:
        assert content(read(module, WAYS[way](text), tmp_path)) == content(wanted), text


@pytest.mark.parametrize(
    ("module", "text", "message"),
    [
        (futoshiki, "", "line 1: holds no puzzle"),
        (futoshiki, "2/START:/0;0/REL:", "line 4: expected 2 rows"),
        (futoshiki, "2/START:/0;0/0;0", "line 4: expected 2 rows and then 'REL:'"),
        (futoshiki, "2/START:/0;3/0;0/REL:", "line 3: a value is from 0 to 2"),
        (futoshiki, "2/START:/0;;0/0;0/REL:", "line 3: a value is missing"),
        (futoshiki, "2/START:/0;0/0;0/REL:/A1;C1", "line 6: 'C1' is no cell"),
        (futoshiki, "99/START:", "line 1: the size is from 1 to 26"),
        (futoshiki, "0   0/  ^/0   0", "line 2: the ^ in column 3 is not under a cell"),
        (futoshiki, "0 < 0 </0   0", "line 1: a < or > must stand between"),
        (futoshiki, "0 0 0/0 0 0", "line 2: expected 3 rows"),
        (futoshiki, "2a:0,0,0,0", "Adjacent"),
        (futoshiki, "2:0U,0,0,0", "points off the board"),
        (futoshiki, "2/G;0;0/D;0;0/L;0;0/P;0;0", "puzzles skyscrapers"),
        (skyscrapers, "2/START:/0;0/0;0/REL:", "puzzles futoshiki"),
        (skyscrapers, "2/G;0;0/D;0;0/L;0;0", "line 4: the line for P is missing"),
        (skyscrapers, "2/G;0;0/G;0;0", "line 3: expected one line each"),
        (skyscrapers, ". ./. . ./. . . ./. .", "line 2: expected 4 values"),
        (skyscrapers, "0   0/    v/0   0", "'0 0'; is this a Skyscrapers file?"),
        (futoshiki, "4x1x2/1HHH", "is this a Futoshiki file?"),
        (minesweeper, ". . ./    v/. . .", "found 1; is this a Minesweeper file?"),
        (minesweeper, "3 3 1/- - -/- 1 -", "line 3: expected 3 rows"),
        (minesweeper, "ab?/?1?/???", "line 1: this is either a damaged row"),
        (minesweeper, "..1/..", "line 2: expected 3 cells"),
        (minesweeper, "2 3 2/1 X \x1f,/1 - -", "line 2: expected 3 cells, found 2"),
        (minesweeper, "..z/..1", "line 1: 'Z' is no cell"),
        (minesweeper, "x.1/..1", "line 1: cannot tell which characters are hidden"),
        (minesweeper, "1 3 1/. . .", "line 1: this may be a header"),
        (minesweeper, "5000x5000x1/H", "line 1: a position has from 1 to 1,000,000 cells"),
    ],
)
def test_damage_is_named(module, text, message, tmp_path):
    with pytest.raises(InputError) as caught:
        read(module, text.replace("/", "\n"), tmp_path)
    assert message in str(caught.value) and "puzzle.txt, line" in str(caught.value)


def test_options_settle_what_a_file_leaves_open(tmp_path):
    with pytest.warns(UserWarning, match="line 1: '.' is read as 0"):
        position = read(minesweeper, "zz.\nz1.\n", tmp_path, hidden="z", mines=1)
    assert position == Position(["??0", "?10"], 1)
    for mark in "\u00b7=/":
        text = "???\n?1?\n".replace("?", mark)
        assert read(minesweeper, text, tmp_path, hidden=mark) == Position(["???", "?1?"])
    assert read(minesweeper, "// note\n#\n1\n#", tmp_path) == Position("?1?")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("mutations")


WORDS = ["", "START:", "REL:", "//", "%3A", "DESC:1:", "\u00b2", "\u0663", "-1", "||", "\u2b1c"]
PIECES = st.sampled_from([*"0123459 \n\t;,:/<>^v#xX-.?*[]()", *WORDS])
MARKS = st.sampled_from([None, None, " ", "-1"]) | st.text("x#/.?-M0 ", max_size=2)
OPTIONS = {
    futoshiki: st.just({}),
    skyscrapers: st.fixed_dictionaries({"order": st.sampled_from([None, "sides", "clockwise"])}),
    minesweeper: st.just({})
    | st.fixed_dictionaries(dict.fromkeys(["hidden", "mine", "zero"], MARKS)),
}
EDITS = st.lists(
    st.tuples(
        st.integers(0, 60) | st.integers(0, 170), st.integers(0, 9), PIECES | st.text(max_size=2)
    )
)


@pytest.mark.filterwarnings("ignore::UserWarning")
@given(st.sampled_from(SAMPLES), EDITS, st.sampled_from(list(OPTIONS)), st.data())
def test_any_damage_is_read_or_refused(folder, sample, edits, other, data):
    module, text, _ = sample
    for reader in (module, other):
        options = data.draw(OPTIONS[reader])
        try:
            assert isinstance(
                read(reader, edited(text, edits), folder, **options), Clues | Position
            )
        except InputError as error:
            assert error.source.endswith("puzzle.txt")
        except UsageError as error:
            assert "more than one of" in str(error) or "replace it in the file" in str(error)


@given(st.sampled_from(["1Q2/3q/4/R2N w - - 0 1", "Q:a1,b2, N:d4"]), EDITS)
def test_any_placement_is_read_or_refused(text, edits):
    grid = Grid(4, 4)
    with suppress(UsageError):
        found = placements(edited(text, edits), grid, "Q")
        assert all(piece in "QRBNK" and cell in grid for piece, cell in found)


def edited(text, edits):
    for place, length, new in edits:
        text = text[:place] + new + text[place + length :]
    return text
