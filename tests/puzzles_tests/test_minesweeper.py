from collections import Counter
from fractions import Fraction
from itertools import product
from math import comb
from random import Random

import pytest

from incsat import Count, IncsatError, Solver, Status
from puzzles import RuleError
from puzzles.minesweeper import Minesweeper, Position, generate


def around(cell):
    return {(cell[0] + i, cell[1] + j) for i, j in product((-1, 0, 1), repeat=2)} - {cell}


def layouts(position):
    hidden, flags = list(position.cells("?")), set(position.cells("F"))
    clues = [(around(cell), int(position[cell])) for cell in position.cells("012345678")]
    for bits in product((0, 1), repeat=len(hidden)):
        mines = flags | {cell for cell, bit in zip(hidden, bits) if bit}
        if position.mines in (None, len(mines)) and all(len(mines & a) == n for a, n in clues):
            yield mines


def random_position(rng, rows, cols, symmetric=False, shown=0.4):
    cells = list(product(range(rows), range(cols)))
    draws = {cell: (rng.random(), rng.random()) for cell in cells}
    if symmetric:
        fold = rng.choice([tuple, sorted] if rows == cols else [tuple])
        draws = {
            (r, c): draws[tuple(fold((min(r, rows - 1 - r), min(c, cols - 1 - c))))]
            for r, c in cells
        }
    mines = {cell for cell in cells if draws[cell][0] < 0.3}

    def show(cell):
        if cell in mines:
            return "F" if draws[cell][1] < 0.1 else "?"
        if draws[cell][1] > shown:
            return "?"
        return "X" if draws[cell][1] < 0.05 else str(len(mines & around(cell)))

    total = rng.choice([None, len(mines), len(mines) + rng.randint(0, 2)])
    return Position([[show((r, c)) for c in range(cols)] for r in range(rows)], total), mines


@pytest.mark.parametrize("seed", range(60))
def test_against_brute_force(seed):
    rng = Random(seed)
    position, _ = random_position(rng, rng.randint(1, 3), rng.randint(1, 4))
    game, wanted = Minesweeper(position), list(layouts(position))
    analysis = game.analyze()
    assert game.count().total == analysis.total == len(wanted)
    assert bool(game.solve()) == bool(wanted)
    for cell in position.cells("?") if wanted else ():
        assert analysis.probabilities[cell] == Fraction(sum(cell in m for m in wanted), len(wanted))


@pytest.mark.parametrize("seed", range(60))
def test_the_counter_agrees_with_enumeration(seed, monkeypatch):
    monkeypatch.setattr("puzzles.minesweeper.encoding._EASY_MOVES", seed % 2 * 1000)
    rng = Random(seed)
    position, _ = random_position(rng, *rng.choice([(4, 4), (5, 5), (3, 6), (6, 6)]), True, 0.7)
    game = Minesweeper(position)
    if (counted := game.count()).total < 600:
        assert len(set(game.boards(every=True))) == counted.total
        assert len(set(game.boards())) == counted.distinct
    assert bool(game.solve()) == bool(counted)


def assert_even(drawn, kinds):
    """By Pearson's test, at about five standard deviations."""
    tally, mean = Counter(drawn), len(drawn) / kinds
    assert len(tally) == kinds
    assert sum((n - mean) ** 2 / mean for n in tally.values()) < kinds + 7 * kinds**0.5 + 10


@pytest.mark.parametrize("mines", [None, 4])
@pytest.mark.parametrize("addition", ["none", "clause", "lazy"])
def test_samples_are_fair(mines, addition):
    game = Minesweeper(Position(["?1?1?X?1??", "?X?XXXXX?F"], mines))
    clause = game.variables()[:2]
    if addition == "clause":
        game.solver.add(clause)
    elif addition == "lazy":
        game.solver.add_lazy(lambda model: [] if any(model[x] for x in clause) else [clause])
    every = set(game.boards(every=True))
    drawn = game.sample(40 * len(every), seed=1)
    assert drawn.complete and set(drawn) == every and len(every) > 5
    assert_even(drawn, len(every))


def test_distinct_samples_are_fair_to_orbits():
    game = Minesweeper(Position(["F?????"], 4))
    game.flag((0, 5))
    orbits = [min(row, row[::-1]) for [row] in game.sample(800, distinct=True, seed=1)]
    assert_even(orbits, game.count().distinct)


def test_samples_of_an_expert_board():
    position, _ = random_position(Random(1), 16, 30, shown=0.2)
    game = Minesweeper(Position(position.rows, 140))
    drawn = game.sample(3, seed=1)
    assert len(set(drawn)) == 3 and drawn == game.sample(3, seed=1) != game.sample(3)
    assert not game.sample(3, time_limit=0).complete
    nothing = Minesweeper(Position(["1?"], 0)).sample(2)
    assert nothing.complete and not nothing


def test_closed_forms():
    assert Minesweeper(Position(["???", "?X?", "???"], 1)).count() == Count(8, 2, True)
    assert Minesweeper(Position(["?" * 30] * 16, 99)).count().total == comb(480, 99)
    assert Minesweeper(Position(["???"] * 3)).count() == Count(512, 102, True)  # OEIS A054247
    assert Minesweeper(Position(["?" * 4] * 4)).count().distinct == 8548


def test_every_total_is_met_or_refuted():
    rows = random_position(Random(3), 12, 12, shown=0.3)[0].rows
    for total in range(20, 90):
        game = Minesweeper(Position(rows, total))
        assert bool(game.solve()) == bool(game.count())


def test_a_game_on_one_solver():
    rng = Random(5)
    _, mines = random_position(rng, 4, 4)
    game = Minesweeper(Position(["????"] * 4, len(mines)))
    assert next(game.boards())
    for cell in rng.sample(list(game.position.grid), 16):
        if cell in mines:
            game.flag(cell)
        else:
            game.reveal(cell, len(mines & around(cell)))
        fresh = Minesweeper(game.position)
        assert game.analyze() == fresh.analyze() and game.count() == fresh.count() and game.solve()
        assert len(list(game.boards(limit=50))) == min(50, fresh.count().distinct)
    with pytest.raises(IncsatError, match="hidden"):
        game.flag((0, 0))


def test_a_move_can_make_a_position_symmetric():
    game = Minesweeper(Position(["??????0"], 2))
    assert next(game.boards())
    game.reveal((0, 0), 0)
    assert len(list(game.boards())) == game.count().distinct == 2


def test_explain():
    assert Minesweeper(Position(["F1F?0"])).explain().clues == (
        "row 1 column 1 is flagged",
        "row 1 column 2 shows 1",
        "row 1 column 3 is flagged",
    )
    conflict = Minesweeper(Position(["?2??0"], 1)).explain()
    assert conflict.clues == ("row 1 column 2 shows 2", "there are 1 mines in all")


def test_a_position_too_wide_to_count_is_unknown(monkeypatch):
    monkeypatch.setattr("puzzles.minesweeper.census.MOST_MOVES", 0)
    game = Minesweeper(Position(["???", "?1?"]))
    assert game.analyze().status is Status.UNKNOWN and not game.count().complete
    assert not game.sample(1).complete


def test_generated_puzzles_have_one_layout_and_no_needless_clue():
    for seed in range(4):
        position = generate(3, 4, 4, Solver(seed=seed)).puzzle
        assert [len(mines) for mines in layouts(position)] == [4]
        for r, c in position.cells("012345678"):
            rows = [list(row) for row in position.rows]
            rows[r][c] = "?"
            assert len(list(layouts(Position(rows)))) > 1


@pytest.mark.parametrize("row", ["*1..*", "*1*.*", "**..*", "*1.**", "*1.*."])
def test_the_checker_rejects(row):
    game = Minesweeper(Position(["?1??F"], 3 if row == "*1..*" else 2))
    with pytest.raises(RuleError):
        game.check((tuple(row),))
