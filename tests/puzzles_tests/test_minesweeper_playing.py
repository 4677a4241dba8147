"""Guesses against a search of the whole game, seeded games, and games that need no guess."""

import json
from collections import defaultdict
from fractions import Fraction
from functools import cache
from random import Random

import pytest

from incsat import Deadline, Solver, Status
from puzzles import Grid
from puzzles.cli import main
from puzzles.minesweeper import Minesweeper, Position
from puzzles.minesweeper.playing.command import interval
from puzzles.minesweeper.playing.field import Field, bits
from puzzles.minesweeper.playing.games import best_cell, seeded_layout, wins
from puzzles.minesweeper.playing.knowledge import Contradiction, Knowledge, Tallies
from puzzles.minesweeper.playing.twins import Twins
from tests.puzzles_tests.test_minesweeper import around, layouts, random_position


def wins_by_cell(hidden, every):
    """For each first click, the layouts that best play wins. It tries every order of clicks."""

    def after(cell, covered, possible):
        by_number = defaultdict(list)
        for mines in possible:
            if cell not in mines:
                by_number[len(mines & around(cell))].append(mines)
        return sum(best(covered - {cell}, tuple(left)) for left in by_number.values())

    @cache
    def best(covered, possible):
        return 1 if len(possible) == 1 else max(after(cell, covered, possible) for cell in covered)

    return {cell: after(cell, frozenset(hidden), map(frozenset, every)) for cell in hidden}


def small_position(seed):
    rng = Random(seed)
    while True:
        position, _ = random_position(rng, rng.randint(1, 4), rng.randint(2, 5), shown=0.3)
        if 3 <= len(list(position.cells("?"))) <= (7 if position.mines is None else 9):
            return position


def check_guess(found, hidden, every):
    if not every:
        assert (found.status, found.cell, found.win) == (Status.UNSAT, None, None)
    elif len(every) == 1 and every[0].issuperset(hidden):
        assert (found.status, found.cell, found.win) == (Status.SAT, None, 1)
    else:
        won = wins_by_cell(hidden, every)
        assert found.win * len(every) == won[found.cell] == max(won.values())
        assert found.safety * len(every) == sum(found.cell not in mines for mines in every)
        assert found.safety == 1 or all(any(c in mines for mines in every) for c in hidden)


@pytest.mark.parametrize("seed", range(120))
def test_a_guess_is_as_good_as_the_best_of_all_plays(seed):
    position = small_position(seed)
    check_guess(Minesweeper(position).guess(), list(position.cells("?")), list(layouts(position)))


@pytest.mark.parametrize("seed", range(30))
def test_a_guess_obeys_additions(seed):
    position = small_position(seed)
    game, hidden = Minesweeper(position), list(position.cells("?"))
    before = game.guess()
    with game.solver.scope():
        game.solver.add(game.variables()[:2])
        check_guess(game.guess(), hidden, [m for m in layouts(position) if m & {*hidden[:2]}])
    assert game.guess() == before


def test_a_guess_sees_the_conflict_of_a_shared_solver():
    solver = Solver()
    solver.add([])
    assert Minesweeper(Position(["1??"]), solver).guess().status is Status.UNSAT


@pytest.mark.parametrize("seed", range(40))
def test_a_players_tally_agrees_with_the_analysis(seed):
    position, _ = random_position(Random(seed), 3 + seed % 5, 4 + seed % 7, shown=0.55)
    field, analysis = Field(position.grid), Minesweeper(position).analyze()
    if not analysis.total:
        with pytest.raises(Contradiction):
            Knowledge.of(position, Tallies(field)).risks()
        return
    known = Knowledge.of(position, Tallies(field))
    groups = [*known.risks(), (0, known.safe), (known.layouts, known.mined)]
    odds = {field.cell(b): Fraction(n, known.layouts) for n, cells in groups for b in bits(cells)}
    assert known.layouts == analysis.total
    assert odds == analysis.probabilities | dict.fromkeys(position.cells("F"), 1)
    if known.layouts < 3000:
        assert len(set(known.every_layout())) == len(known.every_layout()) == known.layouts


def test_a_free_guess_is_a_best_one():
    found = 0
    for position in map(small_position, range(1000, 1400)):
        if len(every := list(layouts(position))) < 2:
            continue
        known = Knowledge.of(position, Tallies(Field(position.grid))).settled()
        risk = {bit: own for own, cells in known.risks() for bit in bits(cells)}
        if not known.safe and (bit := Twins(known, risk).free_guess()):
            won = wins_by_cell(list(position.cells("?")), every)
            assert won[known.field.cell(bit)] == max(won.values()), position
            found += 1
    assert found > 30


def beside_a_wide_field(*rows, mines):
    return Position([row.ljust(12, "?") for row in [*rows, *[""] * 6]], mines)


def test_a_fifty_fifty_that_nothing_resolves_is_taken_at_once():
    found = Minesweeper(Position(["1?F" + "?" * 20, "1?F" + "?" * 20], 8)).guess()
    assert (found.cell, found.safety, found.win) == ((0, 1), Fraction(1, 2), None)
    assert "pocket" in found.reason
    found = Minesweeper(beside_a_wide_field("F3XF", "F??F", "F??F", mines=14)).guess()
    assert found.safety == Fraction(1, 2) and "fifty-fifty" in found.reason


def test_the_first_guess_is_a_corner():
    found = Minesweeper(Position(["?" * 30] * 16, 99)).guess()
    assert (found.cell, found.safety, found.win) == ((0, 0), Fraction(381, 480), None)
    assert "this move and the next" in found.reason and "<svg" in found._repr_svg_()


def test_a_guess_on_a_board_too_large_to_play():
    found = Minesweeper(Position(["1" + "?" * 100, *["?" * 101] * 100], 1)).guess()
    assert (found.safety, found.win) == (1, 1)
    found = Minesweeper(Position(["1" + "?" * 100, *["?" * 101] * 100], 5)).guess()
    assert (found.safety, found.win) == (1 - Fraction(4, 101**2 - 4), None)


def test_a_position_too_wide_to_count_may_still_have_a_safe_cell(monkeypatch):
    monkeypatch.setattr("puzzles.minesweeper.census.MOST_MOVES", 0)
    monkeypatch.setattr("puzzles.minesweeper.playing.knowledge._MOST_MOVES", 0)
    found = Minesweeper(Position(["?1?X0?"])).guess()
    assert (found.cell, found.safety, found.win) == ((0, 5), 1, None)
    assert Minesweeper(Position(["?1?"])).guess().status is Status.UNKNOWN


def test_no_time_gives_no_guess():
    assert Minesweeper(beside_a_wide_field("1", mines=9)).guess(0).status is Status.UNKNOWN


@pytest.mark.parametrize("number", range(6))
def test_games_are_played_by_guess(number):
    """The library, shown only the numbers, makes the same guesses as the player of a series."""
    field, guesses = Field(Grid(8, 9)), []
    layout = seeded_layout(field, 15, 0, number)
    mines = set(map(field.cell, bits(layout)))

    def noting(known):
        guesses.append(field.cell(best_cell(known)))
        return field.bit(guesses[-1])

    is_won = wins(field, layout, Deadline(), noting)
    game, cell, own = Minesweeper(Position(["?" * 9] * 8, 15)), (0, 0), []
    while cell is not None and cell not in mines:
        game.reveal(cell, len(mines & around(cell)))
        if safe := game.analyze().safe:
            cell = safe[0]
        elif cell := game.guess().cell:
            own.append(cell)
    assert (own, cell is None) == (guesses, is_won)


def answer(capsys, words):
    code = main(["minesweeper", *words.split(), "--json"])
    return code, json.loads(capsys.readouterr().out)


def test_the_guess_command(capsys, tmp_path):
    (path := tmp_path / "game.txt").write_text("???\n")
    code, found = answer(capsys, f"guess {path} --mines 1 --svg {tmp_path}/guess.svg")
    assert (code, found["cell"], found["safety"], found["win"]) == (0, [0, 0], "2/3", "2/3")
    assert "<svg" in (tmp_path / "guess.svg").read_text()
    assert answer(capsys, f"guess {path} --mines 3")[1]["cell"] is None
    assert answer(capsys, f"guess {path} --mines 4")[0] == 1


def test_a_series_is_the_same_on_workers(capsys):
    code, score = answer(capsys, "play --level beginner --games 60 --seed 3")
    assert (code, score["games"]) == (0, 60) and 48 <= score["wins"] < 60
    assert answer(capsys, "play --level beginner --games 60 --seed 3 --workers 2") == (0, score)


def test_series_whose_scores_are_known(capsys):
    assert answer(capsys, "play --rows 3 --cols 3 --mines 8 --games 5")[1]["wins"] == 5
    assert answer(capsys, "play --rows 1 --cols 1 --games 5")[1]["wins"] == 5
    assert 160 < answer(capsys, "play --rows 2 --cols 2 --mines 1 --games 600")[1]["wins"] < 240
    assert answer(capsys, "play --time-limit 0") == (3, {"games": 0, "wins": 0, "complete": False})


def test_the_interval():
    assert interval(81, 263) == pytest.approx((0.2553, 0.3662), abs=1e-4)


@pytest.mark.parametrize(
    "words",
    ["play --games 0", "play --workers 0", "play --rows 0", "play --mines 480", "play --rows 999"],
)
def test_bad_sizes_are_refused(words, capsys):
    assert main(["minesweeper", *words.split()]) == 2
    assert "error" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("sizes", "shape"),
    [
        ("--level expert --seed 1", (16, 30, 99)),
        ("--level expert --seed 2", (16, 30, 99)),
        ("--level beginner", (9, 9, 10)),
        ("--rows 3 --cols 4 --mines 3", (3, 4, 3)),
        ("--rows 5 --cols 5 --mines 21", (5, 5, 21)),
        ("--rows 1 --cols 1 --mines 0", (1, 1, 0)),
    ],
)
def test_a_fair_game_is_won_by_analysis_alone(sizes, shape, capsys):
    code, made = answer(capsys, f"generate --no-guess {sizes}")
    assert (code, made) == answer(capsys, f"generate --no-guess {sizes}") and code == 0
    rows, start = made["layout"], tuple(made["start"])
    mines = {(r, c) for r, row in enumerate(rows) for c, mark in enumerate(row) if mark == "*"}
    assert (len(rows), len(rows[0]), len(mines)) == shape and not mines & around(start)
    game, safe = Minesweeper(Position(["?" * len(row) for row in rows], len(mines))), [start]
    while safe:
        for cell in safe:
            assert cell not in mines
            game.reveal(cell, len(mines & around(cell)))
        safe = game.analyze().safe
    assert set(game.position.cells("?")) == mines


@pytest.mark.parametrize(
    ("sizes", "code", "words"),
    [
        ("--rows 2 --cols 3 --mines 1", 1, "proved"),
        ("--rows 9 --cols 9 --mines 78", 1, "proved"),
        ("--mines 240 --time-limit 0.1", 3, "fewer mines"),
    ],
)
def test_sizes_without_a_fair_game(sizes, code, words, capsys):
    assert main(["minesweeper", "generate", "--no-guess", *sizes.split()]) == code
    assert words in capsys.readouterr().out
