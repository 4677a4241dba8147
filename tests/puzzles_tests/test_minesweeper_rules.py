"""No shortcut of Minesweeper misses a rule, however that is stated."""

from fractions import Fraction

import pytest

from incsat import Baseline, Solver, Status
from puzzles.minesweeper import Minesweeper, Position

POSITION = Position(("???", "?1?", "???", "???"), 2)  # One mine of eight cells, one of three.


def extended():
    game = Minesweeper(POSITION)
    with game.solver.scope(), game.baseline.extend():
        game.solver.add(game.variables()[:2])
    return game


def extended_lazily():
    game = Minesweeper(POSITION)
    with game.baseline.extend():
        game.solver.add_lazy(lambda model: unless_met(game, model))
    return game


def extended_under_a_rule():
    game = Minesweeper(POSITION)
    with game.baseline.extend(), game.solver.rule("top left"):
        game.solver.add(game.variables()[:2])
    return game


def under_another_baseline():
    game = Minesweeper(POSITION)
    with Baseline(game.solver).extend():
        game.solver.add(game.variables()[:2])
    return game


def as_a_clue():
    game = Minesweeper(POSITION)
    game.clues["top left"] = game.solver.any_of(game.variables()[:2])
    return game


def lazily_beforehand():
    solver = Solver()
    solver.add_lazy(lambda model: unless_met(game, model))
    game = Minesweeper(POSITION, solver)
    return game


def unless_met(game, model):
    clause = [game._encoding.mine[0, 0], game._encoding.mine[0, 1]]
    return [] if any(model[x] for x in clause) else [clause]


WAYS = [
    extended,
    extended_lazily,
    extended_under_a_rule,
    under_another_baseline,
    as_a_clue,
    lazily_beforehand,
]


@pytest.mark.parametrize("make", WAYS)
def test_a_mine_in_one_of_the_first_two_cells(make):
    game = make()
    boards = set(game.boards(every=True))
    assert len(boards) == game.count().total == game.analyze().total == 6
    assert game.count().distinct == len(list(game.boards())) == 6
    assert game.analyze().probabilities[0, 0] == Fraction(1, 2)
    assert game.solve().board in boards and set(game.sample(60, seed=1)) == boards
    game.reveal((3, 0))
    assert game.count().total == 4
    game.flag((0, 2))
    assert game.solve().status is game.analyze().status is game.explain().status is Status.UNSAT


def test_a_conflict_names_clues_and_rules_of_ones_own():
    game = as_a_clue()
    game.reveal((0, 0))
    game.reveal((0, 1))
    assert game.explain().clues == ("top left",)
    game = extended_under_a_rule()
    game.reveal((0, 0))
    game.reveal((0, 1))
    assert game.explain().clues == ("top left",)


def test_moves_are_no_additions():
    game = Minesweeper(POSITION)
    game.reveal((0, 0), 1)
    assert not game.baseline.has_additions
