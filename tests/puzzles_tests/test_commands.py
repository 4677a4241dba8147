import json
import os
import pty
import runpy
import xml.etree.ElementTree as xml
from functools import partial

import pytest
from attrs import evolve

from incsat import Solver, count
from incsat.formats.reader import parse_dimacs
from puzzles import Picture, queens, run_command
from puzzles.cli import main
from puzzles.common.drawing.svg import as_svg
from puzzles.common.drawing.terminal import as_text
from tests.support import ROOT, call, start


def run(line, *more):
    return call(main, *line.split(), *more)


@pytest.mark.parametrize(
    ("line", "code", "data"),
    [
        ("queens count 3", 0, {"total": 0, "distinct": 0, "complete": True}),
        ("queens solve 3", 1, {"status": "unsat", "board": None}),
        ("queens solve 1", 0, {"status": "sat", "board": [["Q"]]}),
        ("queens count 20 --time-limit 0.1", 3, {"complete": False}),
        ("queens solve 2000 --time-limit 0.1", 3, {"status": "unknown"}),
        ("queens explain 4 --place a1", 1, {"conflict": ["a queen on a1"], "minimal": True}),
        ("crowded count inst1 --kings 3", 0, {"total": 288, "distinct": 36}),
        ("crowded count --size 3 --kings 4 --only", 0, {"total": 1, "pieces": {"kings": 4}}),
        ("crowded count --size 8 --by kings --only --time-limit 0", 3, {"complete": False}),
        ("queens sample 1", 0, {"board": [["Q"]]}),
        ("crowded maximize Inst1", 0, {"status": "optimal", "value": 3, "bound": 3}),
        ("crowded maximize 0 --piece Knight", 0, {"value": 5}),
        ("crowded maximize --size 3 --knights 0", 1, {"status": "unsat", "value": None}),
        ("crowded maximize inst10 --time-limit 0", 3, {"status": "unknown", "board": None}),
        ("crowded explain inst0 --place B:c3 --place Q:a2", 1, {"conflict": ["a bishop on c3"]}),
        ("chessloop count 2 3 2 knights King", 0, {"total": 2, "distinct": 1}),
    ],
)
def test_answers(line, code, data):
    done = run(line, "--json")
    assert done.code == code and data.items() <= done.data.items()


def test_a_count_by_a_piece_agrees_with_the_single_counts():
    done = run("crowded count --size 3 --by kings --only --json")
    assert [row["total"] for row in done.data["by"].values()] == [1, 9, 16, 8, 1]  # OEIS A193580
    assert (done.data["total"], done.data["pieces"]) == (35, {"kings": None})
    table = run("crowded count --size 3 --rooks 1 --by kings --only --json").data["by"]
    for kings, row in table.items():
        single = run(f"crowded count --size 3 --rooks 1 --kings {kings} --only --json")
        assert row.items() <= single.data.items()
    *_, last, pieces = run("crowded count --size 3 --by kings --only").out.splitlines()
    assert last.split()[:2] == ["all", "35"] and pieces == "On 3x3: any kings."


def test_sample_prints_as_list_does():
    def boards(line):
        return run(line, "--json").out.splitlines()

    drawn = boards("queens sample 5 -n 150 --seed 1")
    assert len(drawn) == 150 and set(drawn) == set(boards("queens list 5 --all"))
    assert drawn == boards("queens sample 5 -n 150 --seed 1")
    assert boards("queens sample 5 -n 40") != boards("queens sample 5 -n 40")
    assert run("queens sample 3").code == 1
    assert run("queens sample 30 --time-limit 0.05").code == 3


def test_a_distinct_sample_favours_no_orbit():
    # Of the 10 boards of five queens, an orbit of two has a queen in the centre.
    lines = run("queens sample 5 -n 400 --distinct --seed 1 --json").out.splitlines()
    assert 160 < sum(json.loads(line)["board"][2][2] == "Q" for line in lines) < 240


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("crowded solve inst12", "inst0 (5x5), inst1"),
        ("crowded solve", "name an instance"),
        ("crowded solve --size 4", "--knights"),
        ("crowded solve --size -4", "the size is from 1"),
        ("crowded solve --size 51 --knights 0", "from 1 to 50"),
        ("crowded solve inst0 --rooks -1", "0 or more"),
        ("crowded solve inst0 --place Q:f1", "a1 to e5"),
        ("crowded solve inst0 --place a1", "PIECE:SQUARE"),
        ("crowded count --size 4 --only", "pieces that are named"),
        ("crowded count inst0 --by kings --kings 1", "drop --kings"),
        ("crowded count inst0 --by kings --method list", "--by takes no --method"),
        ("queens sample 4 -n -1", "0 or more"),
        ("crowded maximize inst0 --kings 1", "drop --kings"),
        ("crowded maximize inst0 --piece pawn", "unknown piece"),
        ("crowded maximize inst0 --backend kissat404", "not incremental"),
        ("crowded maximize inst0 --time-limit soon", "number of seconds"),
        ("queens solve -3", "from 1 to 2500"),
        ("queens solve 2501", "from 1 to 2500"),
        ("queens solve 4 --place R:a1", "only queens"),
        ("queens count 4 --workers 0", "from 1"),
        ("chessloop solve 3 3 2 K K", "different"),
        ("chessloop count 500 1000 2 K R", "10,000 squares"),
        ("futoshiki solve missing.txt", "no such file"),
        ("minesweeper solve .", "folder"),
        ("minesweeper generate --mines 63", "too dense"),
        ("sudoku solve", "invalid choice"),
    ],
)
def test_mistakes_get_one_line(line, message):
    done = run(line)
    assert (done.code, done.out) == (2, "") and message in done.err and done.err.count("\n") == 1


@pytest.mark.parametrize(
    "line",
    [
        "queens list 4 --limit 1 --seed 1",
        "queens count 4 --time-limit 9",
        "crowded maximize --size 3 --queens 1 --rooks 1 --bishops 1 --knights 1",
        "crowded solve 0 --kings 1",
        "chessloop solve 2 3 2 N K",
        "chessloop export 2 3 2 N K",
        "chessloop generate --seed 1",
        "futoshiki generate --size 2 --seed 1",
        "skyscrapers generate --size 2",
        "minesweeper generate --rows 2 --cols 2 --mines 1",
        "minesweeper analyze docs/examples/game.txt --mines 15",
        "minesweeper explain docs/examples/game.txt --mines 15",
        "minesweeper export docs/examples/game.txt --mines 15",
    ],
)
def test_any_number_gets_an_answer_or_one_line(line, monkeypatch):
    monkeypatch.chdir(ROOT)
    words = line.split()
    for place in (i for i, word in enumerate(words) if word.isdigit()):
        for number in (-1, 0, 10**30):
            done = call(main, *words[:place], number, *words[place + 1 :])
            assert done.err.count("\n") == 1 if done.code == 2 else done.code in (0, 1, 3)


@pytest.mark.parametrize("kind", ["futoshiki", "skyscrapers", "minesweeper"])
def test_what_generate_prints_every_verb_reads(kind, tmp_path):
    file, picture = tmp_path / "<b>&.txt", tmp_path / "picture.svg"
    file.write_text(run(f"{kind} generate --seed 7").out)
    assert file.read_text() == run(f"{kind} generate --seed 7").out != run(f"{kind} generate").out
    solved = run(f"{kind} solve --json --svg", picture, file).data
    assert solved.get("unique", True) and run(f"{kind} count --json", file).data["total"] == 1
    assert json.loads(run(f"{kind} list --json", file).out) == {"board": solved["board"]}
    assert run(f"{kind} explain", file).code == 0
    assert xml.parse(picture).getroot()[0].text == str(file)
    formula = parse_dimacs(run(f"{kind} export", file).out, "export")
    formula.load(solver := Solver())
    assert count(solver, formula.projection).total == 1


def test_analyze(tmp_path):
    (tmp_path / "game").write_text("?1???\n")
    data = run("minesweeper analyze --json --mines 3", tmp_path / "game").data
    assert data["probabilities"] == [[0.5, None, 0.5, 1, 1]]
    assert (data["total"], data["safe"], data["mines"]) == (2, [], [[0, 3], [0, 4]])
    (tmp_path / "game").write_text(("?" * 150 + "\n") * 100)
    assert run("minesweeper count --json", tmp_path / "game").data["total"] == 2**15000


def test_list_prints_orbits_or_all():
    lines = [run(f"queens list 6 --json {more}").out.count("\n") for more in ("", "--all")]
    assert lines == [1, 4] and run("queens list 8 --limit 2").code == 3


def test_a_reader_that_leaves_early_is_no_error():
    with start("-m", "puzzles", "queens", "list", 12, "--all") as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == ("", 0)


@pytest.mark.parametrize(
    ("settings", "is_fancy"), [({}, True), ({"NO_COLOR": "1"}, False), ({"LC_ALL": "C"}, False)]
)
def test_terminals_get_symbols_if_they_can_show_them(settings, is_fancy):
    ours, theirs = pty.openpty()
    environment = os.environ | {"TERM": "xterm", "LC_ALL": "C.UTF-8", "NO_COLOR": ""} | settings
    start("-m", "puzzles", "queens", "solve", 4, stdout=theirs, env=environment).communicate()
    shown = os.read(ours, 10_000).decode()
    assert ("\u265b" in shown, "\x1b[" in shown, "Q" in shown) == (is_fancy, is_fancy, not is_fancy)


@pytest.mark.parametrize(
    ("words", "code", "printed"),
    [
        (
            "count 3 2 --json",
            0,
            '{"total": 16, "distinct": 4, "complete": true, "verified": true}\n',
        ),
        ("solve 2 2", 1, "There is no solution (proved).\n"),
        ("solve -1 0", 2, "kings: error: a board is at least 1x1, not -1x-1\n"),
    ],
)
def test_a_puzzle_in_one_file_is_a_command(words, code, printed):
    kind = runpy.run_path(ROOT / "docs/examples/kings.py")["KIND"]
    done = call(partial(run_command, kind), *words.split())
    assert (done.code, done.out + done.err) == (code, printed)


def test_a_chessboard_shows_what_is_no_chess_piece():
    picture = Picture((("K", "P"), (".", "<")), chess=True)
    texts = [node.text for node in xml.fromstring(as_svg(picture))]
    assert {"\u265a", "P", "<"} <= set(texts)
    assert " P " in as_text(picture, fancy=True)


def test_a_summary_is_plain_text(monkeypatch):
    monkeypatch.setattr(queens, "KIND", evolve(queens.KIND, summary="50% of it"))
    assert "50% of it" in run("--help").out and "50% of it" in run("queens --help").out


def test_a_closed_standard_error_is_no_error():
    process = start("-m", "puzzles", "queens", "count", 4, preexec_fn=partial(os.close, 2))
    assert process.communicate()[0] == "2 solutions, 1 distinct up to symmetry\n"


def test_distinct_is_reported_only_where_there_is_a_symmetry():
    counted = run("futoshiki count --json", ROOT / "docs/examples/futoshiki.txt")
    assert counted.data == {"total": 1, "complete": True, "verified": True}
