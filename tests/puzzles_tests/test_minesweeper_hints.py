"""Every hint follows from its reasons alone, and the hints end with all that is certain."""

import json
import re
from itertools import product
from random import Random

import pytest

from incsat import Solver, Status
from puzzles.cli import main
from puzzles.minesweeper import Minesweeper, Position
from tests.puzzles_tests.test_minesweeper import around, layouts, random_position
from tests.puzzles_tests.test_minesweeper_rules import WAYS


def is_true(reason, mines):
    if total := re.match(r"there are (\d+) mines in all", reason):
        return len(mines) == int(total[1])
    row, column, claim = re.fullmatch(r"row (\d+) column (\d+) (.*)", reason).groups()
    cell = int(row) - 1, int(column) - 1
    if claim.startswith("shows"):
        return len(mines & around(cell)) == int(claim[-1])
    return (cell in mines) == {"is a mine": True, "is safe": False}[claim]


@pytest.mark.parametrize("seed", range(40))
def test_hints_against_brute_force(seed):
    position, _ = random_position(Random(seed), 3, 4, shown=0.6)
    every, hidden = list(layouts(position)), list(position.cells("?"))
    steps = list(hints := Minesweeper(position).hints())
    assert hints.complete and hints.status is (Status.SAT if every else Status.UNSAT)
    certain = [cell for cell in hidden if len({cell in mines for mines in every}) == 1]
    assert sorted(step.cell for step in steps) == certain
    assert hints.solved == (len(every) == 1)
    flags = set(position.cells("F"))
    anything = [
        flags | {cell for cell, bit in zip(hidden, bits) if bit}
        for bits in product((0, 1), repeat=len(hidden))
    ]
    for step in steps:
        assert all(is_true(reason, mines) for reason in step.reasons for mines in every)
        fitting = [m for m in anything if all(is_true(reason, m) for reason in step.reasons)]
        assert {step.cell in mines for mines in fitting} == {step.value == "*"}


def test_the_total_is_a_reason():
    assert list(map(str, Minesweeper(Position(["F?1?X?"], 2)).hints())) == [
        "row 1 column 6 is safe, because of: "
        "row 1 column 3 shows 1; there are 2 mines in all, 1 of them flagged"
    ]


def test_hints_follow_moves_and_entries():
    game = Minesweeper(Position(["?1???"]))
    assert not list(game.hints())
    assert [(step.cell, step.value) for step in game.hints(game.variables()[:1])] == [((0, 2), ".")]
    game.flag((0, 2))
    game.reveal((0, 3), 2)
    assert {(step.cell, step.value) for step in game.hints()} == {((0, 0), "."), ((0, 4), "*")}


@pytest.mark.parametrize("make", WAYS)
def test_hints_and_guesses_obey_every_rule(make):
    game = make()
    assert game.guess().safety == 1
    assert sorted(step.cell for step in game.hints()) == game.analyze().safe != []


def test_hints_obey_what_a_shared_solver_held():
    solver = Solver()
    solver.add(y := solver.new_var())
    game = Minesweeper(Position(["?1?"]), solver)
    solver.add([-y, game.variables()[0]])
    assert {(step.cell, step.value) for step in game.hints()} == {((0, 0), "*"), ((0, 2), ".")}


def test_wrong_flags_and_entries_are_named():
    hints = Minesweeper(Position(["1F1F"])).hints()
    assert (hints.status, hints.mistakes) == (Status.UNSAT, (((0, 3), "F"),))
    assert "row 1 column 4 is flagged" in hints.conflict.clues and not list(hints)
    game = Minesweeper(Position(["1?1?"]))
    assert game.hints(game.variables()).mistakes == (((0, 3), "*"),)


def test_the_command(tmp_path, capsys):
    (path := tmp_path / "game.txt").write_text("1?1?\n")
    assert main(["minesweeper", "hint", str(path), "--json", "--svg", f"{tmp_path}/h.svg"]) == 0
    step = {"cell": [0, 1], "value": "*", "holds": True, "reasons": ["row 1 column 1 shows 1"]}
    assert json.loads(capsys.readouterr().out)["steps"] == [step]
    assert "<svg" in (tmp_path / "h.svg").read_text()
