import json
import re
import signal
from itertools import combinations
from random import Random

import dratify
import pytest

from incsat import Count, IncsatError, Solver, Status, count, maximize
from puzzles import RuleError
from puzzles.cli import main
from puzzles.common.geometry import Grid
from puzzles.crowded import Crowded, Setup
from puzzles.crowded.groups import groups
from puzzles.crowded.rules import check
from tests.support import ROOT, call, start

slow = pytest.mark.slow
MOST_KINGS = [1, 3, 6, 9, 12, 17, 22, 26, 31, 37, 43, 50]
MOST_KNIGHTS = dict(zip(range(5, 15), [5, 9, 15, 21, 29, 37, 47, 57, 69, 81]))


@pytest.mark.parametrize(
    "i", [*range(5), *(pytest.param(i, marks=slow) for i in (5, 6, 7, 8, 9, 11))]
)
def test_most_kings(i):
    best = Crowded(Setup.named(f"inst{i}")).maximize()
    assert (best.status, best.value, best.bound) == ("optimal", MOST_KINGS[i], MOST_KINGS[i])


@pytest.mark.parametrize("strategy", ["linear", "binary", "core"])
@pytest.mark.parametrize("encoding", ["totalizer", "sorter"])
@pytest.mark.parametrize("i", [0, 1, 2, pytest.param(3, marks=slow)])
def test_strategies_and_encodings_agree(strategy, encoding, i):
    best = Crowded(Setup.named(f"inst{i}"), encoding).maximize("kings", strategy)
    assert (best.status, best.value) == ("optimal", MOST_KINGS[i])


@pytest.mark.parametrize(
    "n", [*range(5, 11), *(pytest.param(n, marks=slow) for n in range(11, 15))]
)
def test_most_knights(n):
    best = Crowded(Setup.of_size(n, knights=None, kings=0)).maximize("knights")
    assert (best.status, best.value) == ("optimal", MOST_KNIGHTS[n])
    assert Setup.of_size(n).knights == best.value


def test_one_backend_serves_the_optimisation_and_later_questions():
    board = Crowded(Setup.named("inst3"))
    assert board.maximize().solver_calls == board.solver.stats.solver_calls > 2
    calls = board.solver.stats.solver_calls
    assert board.solve([board.at_least(9, "kings")])
    assert board.solve([board.at_least(10, "kings")]).status is Status.UNSAT
    assert board.solve([board.on("bishop", "h8"), board.on("B", "h1")]).board[0][7] == "B"
    assert (board.solver.stats.reloads, board.solver.stats.solver_calls) == (0, calls + 3)


@pytest.mark.parametrize(
    ("setup", "total", "distinct"),
    [
        (Setup.named("inst0", kings=0), 8, 1),
        (Setup.named("inst0", kings=1), 16, 2),
        (Setup.named("inst1", kings=0), 200, 25),
        (Setup.named("inst1", kings=3), 288, 36),
        (Setup(7, rooks=7), 5040, 694),
        pytest.param(Setup(8, rooks=8), 40320, 5282, marks=slow),
        (Setup(8, bishops=14), 256, 36),
        (Setup(6, kings=9), 3600, 459),
    ],
)
def test_counts_even_after_symmetry_was_broken(setup, total, distinct):
    board = Crowded(setup)
    assert board.solve()
    assert board.count() == Count(total, distinct, True)


@pytest.mark.parametrize(
    ("instance", "kings", "answer"),
    [
        ("inst0", 1, "16 boards, 2 distinct"),
        ("inst2", 6, "128 boards, 16 distinct"),
        pytest.param("inst8", 31, "4,302,848 boards, 537,856 distinct", marks=slow),
    ],
)
def test_counting_case_by_case(instance, kings, answer):
    printed, _ = start(ROOT / "scripts/count_boards.py", instance, kings).communicate()
    assert printed.splitlines()[-1].startswith(answer)


def plain_model(setup):
    """The rules and nothing else: no groups, implied constraints or symmetry breaking."""
    solver, cells, n = Solver(), list(Grid(setup.size, setup.size)), setup.size
    on = {piece: dict(zip(cells, solver.new_vars(n * n))) for piece in "QRBNK"}
    for cell in cells:
        solver.at_most_one(layer[cell] for layer in on.values())
    for a, b in combinations(cells, 2):
        low, high = sorted(abs(p - q) for p, q in zip(a, b))
        attackers = "QR" * (low == 0) + "QB" * (low == high) + "N" * ((low, high) == (1, 2))
        for piece in attackers + "K" * (high == 1):
            solver.add([-on[piece][a], -on[piece][b]])
    for piece, number in setup.numbers.items():
        if number is not None:
            solver.exactly(on[piece].values(), number)
    for piece, _, file, rank in setup.placed:
        solver.add([on[piece][n - int(rank), "abcdef".index(file)]])
    return solver, on


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.slow
def test_odd_setups_agree_with_the_plain_model(seed):
    rng = Random(seed)
    n = rng.choice([1, 2, 3, 3, 4, 4])
    numbers = [rng.choice([0, 1, n - 1, full]) for full in (n, n, 2 * n - 2, n + 1, 2)]
    numbers[open_index := rng.randrange(5)] = None
    piece, square = rng.choice("QRBNK"), f"{rng.choice('abcd'[:n])}{rng.randint(1, n)}"
    setup = Setup(n, *numbers, placed=[f"{piece}:{square}"] * rng.randint(0, 1))
    (solver, on), board, letter = plain_model(setup), Crowded(setup), "QRBNK"[open_index]
    assert (
        board.maximize(letter).value == maximize(solver, solver.counter(on[letter].values())).value
    )
    if (plain := count(solver, limit=1500)).complete:
        assert board.count().total == plain.total


@pytest.mark.parametrize(("n", "knights"), [(4, 0), (4, 1), (5, 3), (5, 5), (5, None), (6, 9)])
@pytest.mark.slow
def test_colour_lemmas_lose_no_board(n, knights, monkeypatch):
    monkeypatch.setattr("puzzles.crowded.colours.MIN_SIZE", 1)
    setup = Setup(n, n, n if n == 6 or knights else 0, 2 * n - 2, knights)
    board, (solver, _) = Crowded(setup), plain_model(setup)
    assert board.solver.stats.clauses > Crowded(Setup(n, 0, 0, 2 * n - 2)).solver.stats.clauses
    assert board.count().total == count(solver).total


@pytest.mark.parametrize("i", [2, 3, pytest.param(4, marks=slow)])
def test_colour_lemmas_keep_the_optimum(i, monkeypatch):
    monkeypatch.setattr("puzzles.crowded.colours.MIN_SIZE", 1)
    assert Crowded(Setup.named(f"inst{i}")).maximize().value == MOST_KINGS[i]


def test_knight_pairs_partition_the_board():
    for n in range(1, 18):
        pairs = groups("N", Grid(n, n))
        assert sorted(cell for pair in pairs for cell in pair) == list(Grid(n, n))
        assert all(abs((p[0][0] - p[1][0]) * (p[0][1] - p[1][1])) == 2 for p in pairs if p[1:])
        assert len(pairs) == (4 if n == 2 else (n * n + 1) // 2)


@pytest.mark.parametrize(
    "rows", ["Q.Q ... ...", "R.. ... R..", "B.. ... ..B", "N.. ..N ...", "K.. .K. ...", "... ..."]
)
def test_the_checker_rejects(rows):
    with pytest.raises(RuleError):
        check(Setup(3, None, None, None, None, None), tuple(map(tuple, rows.split())))


def test_the_boards_in_the_docs_obey_the_rules():
    page = (ROOT / "docs/examples/crowded-boards.txt").read_text()
    boards = re.findall(r"(inst\d+): (\d+) kings?\n((?:.+\n)+)", page)
    assert [int(kings) for _, kings, _ in boards] == MOST_KINGS
    for name, kings, text in boards:
        board = tuple(tuple(line.split()) for line in text.splitlines())
        check(Setup.named(name, kings=int(kings)), board)


def test_the_main_job():
    process = start("scripts/max_kings.py", "inst5")
    out, err = process.communicate()
    assert (process.returncode, err) == (0, "")
    assert "10x10" in out and "17 kings, proved optimal" in out


def assert_honest(answer):
    assert answer["status"] == "feasible" and answer["bound"] >= 43 >= answer["value"]
    check(Setup.named("inst10", kings=answer["value"]), answer["board"])


@pytest.mark.slow
def test_ctrl_c_prints_the_best_board():
    def heed_ctrl_c():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    process = start("scripts/max_kings.py", "inst10", "--json", "-v", preexec_fn=heed_ctrl_c)
    assert "improved" in process.stderr.readline() and process.stderr.readline()
    process.send_signal(signal.SIGINT)
    assert_honest(json.loads(process.communicate()[0]))
    assert process.returncode == 130


def test_a_certificate(tmp_path):
    assert call(main, "crowded", "maximize", "inst1", "--certificate", tmp_path).code == 0
    assert "3 kings" in (tmp_path / "board.txt").read_text()
    formula = dratify.parse_dimacs((tmp_path / "one-more.cnf").read_text())
    proof = (tmp_path / "one-more.drat").read_text().splitlines(keepends=True)
    assert dratify.check_proof(formula, "".join(proof)).ok
    assert not dratify.check_proof(formula, "".join(proof[: len(proof) // 10]) + "0\n").ok
    Crowded(Setup.named("inst1")).formula_for(3, "kings").load(solver := Solver())
    assert solver.solve()


def test_a_given_number_has_no_maximum():
    with pytest.raises(IncsatError, match="given"):
        Crowded(Setup.named("inst0")).maximize("queens")
