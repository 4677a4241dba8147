"""Grids from spreadsheets, chats and forums keep every cell in its place."""

import warnings
from random import Random

import pytest

from incsat import InputError
from puzzles import Grid, futoshiki, minesweeper, skyscrapers
from puzzles.cli import main
from puzzles.common.geometry import AROUND
from puzzles.minesweeper import Position
from tests.puzzles_tests.test_formats import SAMPLES, content, read
from tests.support import call

pytestmark = pytest.mark.filterwarnings("error")


def played(rng):
    """The rows of a game in which all zeros, and the cells around them, are open."""
    grid = Grid(rng.randint(3, 8), rng.randint(3, 8))
    mines = set(rng.sample(list(grid), rng.randint(1, 4)))
    number = {cell: len(mines.intersection(grid.steps(cell, AROUND))) for cell in grid}
    zeros = [cell for cell in grid if cell not in mines and not number[cell]]
    opened = {*zeros}.union(*(grid.steps(cell, AROUND) for cell in zeros))
    return ["".join(row) for row in grid.board({cell: str(number[cell]) for cell in opened}, "?")]


def as_sheet(rows, separator):
    return "".join(separator.join(row).replace("0", "") + "\r\n" for row in rows)


@pytest.mark.parametrize("separator", "\t,;")
def test_a_game_with_blank_zeros_is_read_whole_or_with_a_warning(separator, tmp_path):
    trimmed = 0
    for rows in (played(Random(seed)) for seed in range(150)):
        text, header = as_sheet(rows, separator), f"{len(rows[0])}x{len(rows)}x3\n"
        assert read(minesweeper, header + text, tmp_path) == Position(rows, 3)
        assert read(minesweeper, text, tmp_path, zero=" ") == Position(rows)
        assert read(minesweeper, header + text, tmp_path, zero=" ") == Position(rows, 3)
        edges = rows[0], rows[-1], [row[0] for row in rows], [row[-1] for row in rows]
        if any({*edge} == {"0"} for edge in edges):
            trimmed += 1
            with pytest.warns(UserWarning, match='blank margin.*--zero " "'):
                read(minesweeper, text, tmp_path)
        else:
            assert read(minesweeper, text, tmp_path) == Position(rows)
    assert 10 < trimmed < 140


def test_mines_are_reported_at_their_cells(tmp_path):
    (path := tmp_path / "game.tsv").write_text(as_sheet(["110011", "?1001?"], "\t"))
    done = call(main, "minesweeper", "analyze", path, "--json")
    assert done.data["mines"] == [[1, 0], [1, 5]] and not done.err


@pytest.mark.parametrize(
    ("text", "rows", "warning"),
    [
        ("My game,,/?,?/1,1/,/1,1/?,?", "?? 11 00 11 ??", None),
        ("2,4,2,/0,1,-,-/0,1,-,-", "01?? 01??", None),
        ("Level,3,/1,?,?", "1??", None),
        ("1,?,/?,?,/,,", "1? ??", None),
        ("2,12,2/?,1,,,,,,,,,1,?/1,1,,,,,,,,,1,1", "?1000000001? 110000000011", None),
        ("2,5,2,,/?,1,,1,?/1,1,,1,1", "?101? 11011", "line 1: this is read as a header"),
        (",1,?/,1,1", "1? 11", "line 1: the blank margin on the left"),
        ("?,1,/1,1,/,,", "?1 11", "line 1: the blank margin on the right and below"),
        ("?,?/1,1//1,1/?,?", "?? 11 11 ??", "line 3: this empty line is skipped"),
        ("1,,?,,?/1,,?,,?", "1?? 1??", "line 1: blank column 2 is skipped as a spacer"),
        ("0,1,?/,,/0,1,?/0,1,?", "01? 01? 01?", "line 2: this blank row is skipped as a spacer"),
        ("?,1,,0/1,1,0,0", "?100 1100", "line 1: a blank is read as 0, though other zeros"),
        ("?\t1\t\t1\t?/1\t1\t\t1\t1/\t\t\t1\t1/1\t1/?\t1", None, "line 4: this short row"),
    ],
)
def test_what_a_blank_is_taken_for(text, rows, warning, tmp_path):
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        position = read(minesweeper, text.replace("/", "\n"), tmp_path)
    assert position.rows == tuple((rows or "?101? 11011 00011 11000 ?1000").split())
    assert [warning in str(one.message) for one in said] == ([True] if warning else [])


@pytest.mark.parametrize("text", ["1,,1/1,1,1", "?,,1,?/?,,1,?", "?,?,?/1,,2", "?,?/?,1/,/?,1"])
def test_a_blank_that_may_be_hidden_is_refused(text, tmp_path):
    with pytest.raises(InputError, match="may be a zero or a hidden cell"):
        read(minesweeper, text.replace("/", "\n"), tmp_path)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("?\tNaN\t1\t\n?\t1\t1\t1", "line 1: this is either a damaged row"),
        ("1,?,?\n#REF!,?,?\n1,?,?", "line 2: this is either a damaged row"),
        ("?,1,,1,?\n?,1.5,,1,?", "line 2: expected one character for each cell, found '1.5'"),
        ("5x3x2\n?,1,,1,?\n?,1,,1,?", "line 1: the grid below does not have 3 rows of 5"),
    ],
)
def test_damage_in_a_sheet_is_named(text, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read(minesweeper, text, tmp_path)


def test_blanks_do_not_shrink_a_latin_square_in_silence(tmp_path):
    with pytest.raises(InputError, match="line 2: these cells are not under those above"):
        read(futoshiki, "1\t2\t\n\t1\t2\n\t\t\n", tmp_path)
    with pytest.raises(InputError, match="line 1: expected a whole number in each cell"):
        read(futoshiki, "1.0,0.0\n0.0,0.0\n", tmp_path)
    with pytest.warns(UserWarning, match="line 1: an empty cell is skipped"):
        read(skyscrapers, "1\t\t2\n2\t\t1\n" * 2, tmp_path, order="sides")


@pytest.mark.parametrize(
    "post",
    [
        "```\n{}\n```\n",
        "Stuck on no. 12:\n\n```text\n{}\n```\nAny hints?",
        "Help me ```{}``` thanks",
    ],
)
def test_every_format_in_a_code_block(post, tmp_path):
    warnings.filterwarnings("ignore", ".*the only order with a solution")
    for module, text, wanted in SAMPLES:
        assert content(read(module, post.format(text.rstrip()), tmp_path)) == content(wanted), text


def test_a_code_block_loses_nothing_in_silence(tmp_path):
    assert read(minesweeper, "3x1x1\n```HHH\n```", tmp_path) == Position(["???"], 1)
    assert read(minesweeper, "```\n`1`", tmp_path, hidden="`") == Position(["???", "?1?"])
    with pytest.raises(InputError, match="line 4: this is a second code block"):
        read(minesweeper, "```\n1?\n```\n```\n1?\n```", tmp_path)
    for text, warning in (
        ("```\n1?", "line 1: this code block is not closed"),
        ("```\n1?\n```\nIt has 1 mines", "line 4: a total"),
    ):
        with pytest.warns(UserWarning, match=warning):
            read(minesweeper, text, tmp_path)
