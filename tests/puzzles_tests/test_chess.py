"""`puzzles chess` against brute force and published answers."""

import xml.etree.ElementTree as xml
from collections import Counter
from random import Random

import pytest

from incsat import UsageError, Workers
from puzzles import RuleError
from puzzles.chess import Chess, Question
from puzzles.cli import main
from tests.puzzles_tests.chess_by_force import PIECES, Board
from tests.support import call

LEAPERS = [name for name, (_, _, rides) in PIECES.items() if not rides]


def run(line, *more):
    return call(main, "chess", *line.split(), *more)


def seeds(quick, slow):
    return [*range(quick), *(pytest.param(s, marks=pytest.mark.slow) for s in range(quick, slow))]


def name_of(square, rows):
    return f"{'abcdefgh'[square[1]]}{rows - square[0]}"


def random_board(rng, most):
    """A board of at most so many squares, with its size and its options as words."""
    shapes = [(r, c) for r in range(1, 6) for c in range(1, 7) if most - 2 <= r * c <= most + 2]
    rows, cols = rng.choice(shapes + 3 * [shape for shape in shapes if shape[0] == shape[1]])
    cells = [(r, c) for r in range(rows) for c in range(cols)]
    removed = rng.sample(cells, max(len(cells) - most, rng.choice([0, 0, 0, 1, 2])))
    board = Board(rows, cols, removed, torus=rng.random() < 0.4)
    options = [f"--remove {name_of(cell, rows)}" for cell in removed] + ["--torus"] * board.torus
    return board, f"{rows}x{cols}", options


def random_pieces(rng):
    """A board, a command line but for its verb and goal, and the lawful placements."""
    names = rng.sample(list(PIECES), rng.choice([1, 1, 2, 2, 3]))
    board, size, options = random_board(rng, {1: 10, 2: 7, 3: 5}[len(names)])
    numbers = {name: rng.choice([None, None, None, 0, 1, 2, 3]) for name in names}
    placed = {rng.choice(board.squares): rng.choice(names) for _ in range(rng.choice([0, 0, 1]))}
    options += [f"--place {x}:{name_of(square, board.rows)}" for square, x in placed.items()]
    rule = rng.choice(["", "", "--cover", "--cover-all", "--free 0", "--free 1", "--free 2"])
    attacks = rng.choice([None, None, "any", 0, 1, 1, 2, 3])
    options += [rule, "" if attacks is None else f"--attacks {attacks}"]
    targets = {None: None if rule else 0, "any": None}.get(attacks, attacks)
    free = 0 if rule == "--cover" else int(rule[-1]) if "free" in rule else None
    found = board.placements(numbers, targets, rule == "--cover-all", placed)
    pieces = [name if n is None else f"{name}={n}" for name, n in numbers.items()]
    line = " ".join([size, *pieces, *options])
    return line, numbers, list(board.group(placed)), [x for x in found if free in (None, x[1])]


def orbits(group, boards):
    return len({min(tuple(sorted((g[c], x) for c, x in b.items())) for g in group) for b in boards})


@pytest.mark.parametrize("seed", seeds(45, 1500))
def test_random_questions_agree_with_brute_force(seed):
    line, numbers, group, found = random_pieces(Random(seed))
    boards = [standing for standing, _ in found]
    expected = {"total": len(boards), "distinct": orbits(group, boards), "verified": True}
    method = ["auto", "list", "compile"][seed % 3]
    assert expected.items() <= run(f"count {line} --method {method} --json").data.items(), line
    assert run(f"solve {line}").code == (0 if boards else 1)

    verb, best = [("maximize", max), ("minimize", min)][seed % 2]
    if sought := [name for name, number in numbers.items() if number is None]:
        values = [sum(name in sought for name in board.values()) for board in boards]
        assert run(f"{verb} {line} --json").data["value"] == best(values, default=None), line
        table = run(f"count {line} --by {sought[0]} --json").data["by"]
        totals = Counter(str([*board.values()].count(sought[0])) for board in boards)
        assert {number: row["total"] for number, row in table.items()} == totals, line
    if "--attacks" in line and "--cover" not in line and "--free" not in line:
        most = best((free for _, free in found), default=None)
        assert run(f"{verb} {line} --goal free --json").data["value"] == most, line


@pytest.mark.parametrize("seed", seeds(15, 300))
def test_random_tours_agree_with_brute_force(seed):
    rng = Random(seed)
    name = rng.choice([*LEAPERS, "king", "wazir", "wazir", "WNG"])
    board, size, options = random_board(rng, 7 if name in ("king", "WNG") else 10)
    line, tours = " ".join([size, name, "--tour", *options]), board.tours(name)
    group = list(board.group({}))
    images = {
        frozenset(frozenset(frozenset(map(g.get, move)) for move in tour) for g in group)
        for tour in tours
    }
    counted = run(f"count {line} --json").data
    assert (counted["total"], counted["distinct"]) == (len(tours), len(images)), line
    assert run(f"list {line}").out.count("Board") == len(images)


@pytest.mark.parametrize("name", ["rook", "bishop", "queen", "nightrider", "WDD"])
def test_counting_lines_for_riders_loses_no_board(name):
    board = Board(3, 3, [(0, 1)], torus=False)
    for attacks in range(1, 5):
        sizes = Counter(len(x) for x, _ in board.placements({name: None}, attacks, False, {}))
        asked = {"attacks": attacks, "removed": "b3"}
        assert Chess(Question(3, name, **asked)).maximize().value == max(sizes)
        for n in range(2, 7):
            assert Chess(Question(3, {name: n}, **asked)).count().total == sizes[n]


def slow(*row):
    return pytest.param(*row, marks=pytest.mark.slow)


@pytest.mark.parametrize(
    ("line", "answer"),
    [
        ("count 8 queen=8", (92, 12)),
        ("minimize 8 knight --cover", 12),
        ("count 8 knight=12 --cover", (2, 1)),
        ("minimize 8 knight --cover-all", 14),
        ("maximize 8 bishops", 14),
        ("maximize 8 nightrider", 20),
        ("maximize 5 queen=5 --goal free", 3),
        ("maximize 8 queen --attacks 2", 14),
        ("maximize 8 queen --attacks 3", 18),
        ("maximize 8 queen --attacks 4", 21),
        ("count 13 queen=13 --torus", (4524, 11)),
        ("count 5x6 knight --tour", (8, 3)),
        ("count 7 knight --tour", (0, 0)),
        ("count 30 queen=31", (0, 0)),
        slow("minimize 8 queen --cover", 5),
        slow("count 8 queen=5 --cover", (4860, 638)),
        slow("minimize 11 knight --cover", 21),
        slow("count 11 knight=21 --cover", (800, 100)),
        slow("count 8 bishop=14", (256, 36)),
        slow("maximize 8 queen --attacks 1", 10),
        slow("count 8 queen=10 --attacks 1", (376, 49)),
        slow("count 8 queen=8 --free 11", (48, 7)),
        slow("count 6 knight --tour", (9862, 1245)),
    ],
)
def test_published_answers(line, answer):
    done = run(line, "--json")
    found = (
        done.data["value"] if "value" in done.data else (done.data["total"], done.data["distinct"])
    )
    assert (done.code, found) == (0, answer)


@pytest.mark.parametrize(
    ("line", "cure"),
    [
        ("solve 8 pawn", "choose from queen"),
        ("solve 8 fW", "Betza's notation: the leaps W F D"),
        ("solve 8 NNN", "twice for a rider"),
        ("solve 8 QQ", "K, R, B or Q once"),
        ("solve 8 queen=many", "as queen=8"),
        ("solve 8 queen 8", "as queen=8"),
        ("solve 8 queen=-1", "0 or more"),
        ("solve 8 queen RB", "name it once"),
        ("solve 8by8 queen", "as 6x8"),
        ("solve 0 queen", "from 1 to 10,000"),
        ("solve 99999999999x2 queen", "from 1 to 10,000"),
        ("solve 100 queen --cover", "smaller board"),
        ("solve 8 queen --attacks some", "0 or more, or any"),
        ("solve 8 queen --free -1", "0 or more"),
        ("solve 8 queen --cover --free 2", "drop it or --free 2"),
        ("maximize 8 queen --cover-all --goal free", "drop it or --goal free"),
        ("maximize 8 queen --free 2 --goal free", "drop one"),
        ("maximize 8 queen=8", "drop an =N"),
        ("maximize 6 knight --tour", "solve or count"),
        ("maximize 4 king --strategy core --workers 1", "drop the strategy"),
        ("count 8 queen=8 --goal free", "takes --free N"),
        ("count 4 queen=2 --by queens", "drop =2"),
        ("count 6 knight --tour --by knight", "solve or count"),
        ("solve 6 rook --tour", "needs a leaper"),
        ("solve 6 knight king --tour", "only one"),
        ("solve 6 knight=1 --tour", "drop =1"),
        ("solve 6 knight --tour --cover", "drop --cover or --tour"),
        ("solve 6 knight --tour --place a1", "drop --place or --tour"),
        ("solve 4 queen --place R:a1", "name it among the pieces"),
        ("solve 4 queen rook --place a1", "PIECE:SQUARE"),
        ("solve 4 queen --place a1 --remove a1", "drop it from --place or --remove"),
        ("solve 4 queen --remove e1", "a1 to d4"),
        ("solve 1 queen --remove a1", "leave at least one"),
    ],
)
def test_a_mistake_gets_one_line_with_its_cure(line, cure):
    done = run(line)
    assert (done.code, done.out) == (2, "") and cure in done.err and done.err.count("\n") == 1


@pytest.mark.parametrize("verb", ["solve", "count", "list", "sample", "explain", "minimize"])
def test_each_verb_says_what_was_asked(verb):
    done = run(f"{verb} 2x4 amazon=1 ferz --cover --torus --remove d1 --place amazon:a2")
    assert done.code == 0 and done.out.endswith(
        "On a torus of 2x4 without d1: 1 amazon, any number of ferzes, with an amazon on a2; "
        "they may attack each other; every empty square is attacked.\n"
    )


def test_a_conflict_names_placed_pieces():
    done = run("explain 5 camel=3 rook=1 --place camel:a1,camel:b4,R:e5 --json")
    assert sorted(done.data["conflict"]) == ["a camel on a1", "a camel on b4"]


def test_a_limit_proves_nothing():
    done = run("minimize 30 queen --cover --time-limit 0.3 --json")
    assert done.code == 3 and done.data["status"] in ("feasible", "unknown")


@pytest.mark.parametrize(
    ("question", "rows", "rule"),
    [
        (Question(2, "rook"), ["R R", ". ."], "attacks exactly 0"),
        (Question((1, 3), "rook", attacks=1), ["R R R"], "attacks exactly 1"),
        (Question((1, 3), "rook", removed="b1"), ["R # R"], "attacks exactly 0"),
        (Question((1, 3), "rook", removed="b1"), ["R . ."], "removed"),
        (Question((1, 4), "wazir", torus=True), ["W . . W"], "attacks exactly 0"),
        (Question((1, 4), ["rook", "knight"], cover=True), ["R N . ."], "every empty"),
        (Question((1, 3), "rook", cover_all=True, torus=True), ["R . ."], "every square"),
        (Question(2, "rook", free=2), ["R .", ". ."], "exactly 2 empty"),
        (Question(2, {"rook": 2}), ["R .", ". ."], "2 rooks"),
        (Question(2, "rook"), ["K .", ". ."], "named pieces"),
        (Question(2, "rook", placed="a1"), ["R .", ". ."], "placed"),
        (Question(2, "wazir", tour=True), ["1 2", "3 4"], "a wazir's"),
        (Question(2, "wazir", tour=True), ["1 2", "1 2"], "its own move"),
    ],
)
def test_the_checker_refuses(question, rows, rule):
    with pytest.raises(RuleError, match=rule):
        Chess(question).check(tuple(tuple(row.split()) for row in rows))


def test_programs_ask_what_if():
    board = Chess(Question(4, "queen", removed="d4"))
    assert board.maximize(assumptions=[board.on("queen", "a1")]).value == 3
    assert board.histogram("queens")[4].total == 2
    with pytest.raises(UsageError, match="removed"):
        board.on("queen", "d4")


@pytest.mark.slow
def test_workers_and_checkpoints(tmp_path):
    with Workers(2) as workers:
        for _ in ("afresh", "resumed"):
            tours = Chess(Question((5, 6), "knight", tour=True))
            assert tours.count(workers=workers, checkpoint=tmp_path / "tours").distinct == 3
            cover = Chess(Question(6, "queen", cover=True))
            assert cover.minimize(workers=workers, checkpoint=tmp_path / "cover").value == 3


@pytest.mark.parametrize("line", ["4 WNN=2 king=1 --remove a1", "3 knight --tour --remove b2"])
def test_pictures_are_well_formed(line, tmp_path):
    assert run(f"solve {line} --svg", tmp_path / "board.svg").code == 0
    texts = [node.text for node in xml.parse(tmp_path / "board.svg").iter()]
    assert texts.count("WNN") == 2 or "8" in texts
