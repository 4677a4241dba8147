"""Whatever is added to a puzzle's solver is obeyed by every question, until its scope ends."""

import runpy
from fractions import Fraction
from random import Random

import pytest

import incsat
from incsat import Solver, Status, UsageError
from puzzles import Grid, futoshiki, skyscrapers
from puzzles.chess import Chess, Question
from puzzles.chessloop import ChessLoop, Loop
from puzzles.cli import MODULES
from puzzles.common.geometry import AROUND
from puzzles.crowded import Crowded, Setup
from puzzles.minesweeper import Minesweeper, Position
from puzzles.queens import Queens
from tests.support import ROOT, random_literals

Kings = runpy.run_path(str(ROOT / "docs/examples/kings.py"))["Kings"]

PUZZLES = {
    "crowded": lambda: Crowded(Setup(4, queens=2, rooks=4, bishops=6, kings=None)),
    "chess": lambda: Chess(Question(4, {"rook": 2, "knight": 1})),
    "queens": lambda: Queens(7),
    "queens, one placed": lambda: Queens(7, placed=["d4"]),
    "minesweeper": lambda: Minesweeper(Position(["???", "?2?", "???"])),
    "minesweeper, with a total": lambda: Minesweeper(Position(["1???", "??2?", "????"], 3)),
    "futoshiki": lambda: futoshiki.Futoshiki(futoshiki.Clues(4, [futoshiki.Given((0, 0), 2)])),
    "skyscrapers": lambda: skyscrapers.Skyscrapers(skyscrapers.Clues(3, [])),
    "chessloop": lambda: ChessLoop(Loop(3, 4, 2, "knight", "king")),
    "the docs' kings": lambda: Kings(4, 3),
}


def all_boards(puzzle):
    """Each board by its true literals, from plain enumeration without any shortcut."""
    over = puzzle.variables()
    found = incsat.solutions(puzzle.solver, over, assumptions=puzzle._given())
    return {frozenset(model): puzzle.decode(model) for model in found}


def add_something(rng, solver, x, some_board):
    """Add a random constraint, and return the same as a test of true literals."""
    kind = rng.choice(["literals", "literals", "clause", "gate", "bound", "rule", "lazy"])
    true = [lit for lit in some_board if lit > 0] or x
    picked = [rng.choice(true), *random_literals(rng, x, 2)]
    if kind == "literals":
        picked = picked[rng.randint(0, 1) :][: rng.randint(1, 2)]
        for literal in picked:
            solver.add([literal])
        return picked, lambda board: board.issuperset(picked)
    if kind == "bound":
        solver.exactly(picked, 3, weights=[1, 2, 3])
        return None, lambda board: sum(w for w, lit in enumerate(picked, 1) if lit in board) == 3
    if kind == "gate":
        solver.add(solver.xor(picked))
        return None, lambda board: sum(lit in board for lit in picked) % 2
    if kind == "clause":
        solver.add(picked)
    elif kind == "rule":
        with solver.rule("a wish"):
            solver.add(picked)
    else:
        solver.add_lazy(lambda model: [] if any(model[lit] for lit in picked) else [picked])
    return None, lambda board: not board.isdisjoint(picked)


def check_answers(puzzle, boards):
    pictures, counted = sorted(boards.values()), puzzle.count()
    answer, listed = puzzle.solve(), list(puzzle.boards())
    assert answer.board in pictures if boards else answer.status is Status.UNSAT
    assert (counted.total, counted.complete) == (len(boards), True)
    assert sorted(puzzle.boards(every=True)) == pictures
    assert len(listed) == counted.distinct and set(listed) <= set(pictures)
    assert puzzle.explain().status is (Status.SAT if boards else Status.UNSAT)
    if isinstance(puzzle, Crowded):
        kings = [sum(row.count("K") for row in board) for board in pictures]
        best = puzzle.maximize()
        assert (best.status, best.value) == (("optimal", max(kings)) if kings else ("unsat", None))
    if isinstance(puzzle, Minesweeper):
        cells = puzzle.position.cells("?") if boards else ()
        mines = {(r, c): sum(board[r][c] == "*" for board in pictures) for r, c in cells}
        chances = {cell: Fraction(n, len(boards)) for cell, n in mines.items()}
        assert (puzzle.analyze().total, puzzle.analyze().probabilities) == (len(boards), chances)
    return counted


def test_every_registered_puzzle_is_tried():
    assert set(MODULES) <= set(PUZZLES)


@pytest.mark.parametrize("name", PUZZLES)
def test_additions_are_obeyed_and_leave_no_trace(name):
    rng, puzzle, twin = Random(name), PUZZLES[name](), PUZZLES[name]()
    boards, x = all_boards(twin), twin.variables()
    with puzzle.solver.scope():  # Its first use.
        assert puzzle.variables() == x
        before = check_answers(puzzle, boards)
    for _ in range(7):
        with puzzle.solver.scope():
            literals, holds = add_something(rng, puzzle.solver, x, rng.choice(list(boards)))
            counted = check_answers(puzzle, {k: board for k, board in boards.items() if holds(k)})
        if literals:
            assumed = twin._given() + literals
            assert counted.distinct == incsat.count(twin.solver, x, twin.symmetry, assumed).distinct
    assert check_answers(puzzle, boards) == before and before.total > 1


@pytest.mark.parametrize("name", PUZZLES)
def test_an_export_holds_the_additions(name):
    puzzle = PUZZLES[name]()
    boards = all_boards(puzzle)
    literal = next(v for v in puzzle.variables() if 0 < sum(v in b for b in boards) < len(boards))
    puzzle.solver.add(literal)
    formula = puzzle.formula()
    formula.load(solver := Solver())
    assert incsat.count(solver, formula.projection).total == sum(literal in b for b in boards)


def test_a_roomy_loop_is_not_sought_in_a_corner_against_a_clause():
    loop = ChessLoop(Loop(12, 12, 2, "knight", "king"))
    loop.solver.add([loop.variables()[-1]])
    assert loop.solve().board[-1][-1] == "K"


def test_a_wide_frontier_keeps_no_fact_of_a_scope():
    rng, grid = Random(11), Grid(18, 18)
    mines = {cell for cell in grid if rng.random() < 0.35}
    shown = [cell for cell in grid if cell not in mines and rng.random() < 0.5]
    numbers = {cell: str(len(mines.intersection(grid.steps(cell, AROUND)))) for cell in shown}
    game = Minesweeper(Position(grid.board(numbers, empty="?")))
    variable = dict(zip(game.position.cells("?"), game.variables()))
    calls, before = game.solver.stats.solver_calls, game.analyze()
    assert game.solver.stats.solver_calls > calls + 20  # It is wide enough to take a backbone.
    a, b = [cell for cell, chance in before.probabilities.items() if 0 < chance < 1][40:42]
    with game.solver.scope():
        game.solver.add(-variable[a])
        safe = game.analyze()
        assert a in safe.safe and safe.total == before.total * (1 - before.probabilities[a])
    with game.solver.scope():
        game.solver.add([variable[a], variable[b]])
        neither = safe.total * (1 - safe.probabilities[b])
        assert game.analyze().total == before.total - neither
    assert game.analyze() == before


def test_a_move_made_in_a_scope_outlasts_it():
    game = Minesweeper(Position(["1??", "???"]))
    with game.solver.scope():
        game.flag((0, 1))
    assert game.count().total == len(list(game.boards(every=True))) == 4


def test_a_conflict_with_an_addition_names_the_clue():
    game = Minesweeper(Position(["1??", "???"]))
    game.solver.at_least(game.variables(), 4)
    assert game.explain().clues == ("row 1 column 1 shows 1",)


def test_what_a_shared_solver_already_held_is_obeyed():
    solver = Solver()
    solver.add([])
    game = Minesweeper(Position(["1??"]), solver)
    assert (game.count().total, game.analyze().status) == (0, Status.UNSAT)


def test_a_puzzle_made_in_a_scope_ends_with_it():
    solver = Solver()
    with solver.scope():
        queens = Queens(4, solver=solver)
        assert queens.count().total == 2
    with pytest.raises(UsageError, match="has ended"):
        queens.count()


def test_an_analysis_of_any_size_prints():
    assert len(repr(Minesweeper(Position(["?" * 120] * 120)).analyze())) < 100


def test_a_subclass_adds_to_what_its_parents_shortcuts_know():
    class Cornered(Crowded):
        def __init__(self):
            super().__init__(Setup.named("inst1"))
            self.solver.add(self.on("rook", "a1"))

    class Flagged(Minesweeper):
        def __init__(self):
            super().__init__(Position(["1??", "???"]))
            self.solver.add(self.variables()[0])

    assert (Cornered().maximize().value, Flagged().count().total) == (3, 4)


@pytest.mark.parametrize("how", ["as a rule", "as a clue"])
@pytest.mark.parametrize("name", ["crowded", "chess", "queens", "futoshiki", "chessloop"])
def test_no_shortcut_misses_what_joins_the_puzzle_later(name, how):
    twin, rng = PUZZLES[name](), Random(name)
    boards = all_boards(twin)
    unsettled = [v for v in twin.variables() if 0 < sum(v in b for b in boards) < len(boards)]
    for literal in rng.sample(unsettled, 2):
        puzzle, left = PUZZLES[name](), {k: board for k, board in boards.items() if literal in k}
        if how == "as a rule":
            with puzzle.solver.scope(), puzzle.baseline.extend():
                puzzle.solver.add(puzzle.variables()[twin.variables().index(literal)])
        else:
            puzzle.clues["a wish"] = puzzle.variables()[twin.variables().index(literal)]
        assumed = [*twin._given(), literal]
        distinct = incsat.count(twin.solver, twin.variables(), twin.symmetry, assumed).distinct
        counted = check_answers(puzzle, left)
        if (name, how) == ("chessloop", "as a rule"):  # It cannot tell that rule from its own.
            with pytest.raises(UsageError, match="outside baseline"):
                puzzle.formula()
            continue
        assert counted.distinct == distinct
        (formula := puzzle.formula()).load(solver := Solver())
        assert incsat.count(solver, formula.projection).total == len(left)


def test_a_roomy_loop_is_not_sought_in_a_corner_against_a_rule_or_a_clue():
    ruled, clued = (ChessLoop(Loop(12, 12, 2, "knight", "king")) for _ in range(2))
    with ruled.baseline.extend():
        ruled.solver.add(ruled.variables()[-1])
    clued.clues["a king in the far corner"] = clued.variables()[-1]
    assert ruled.solve().board[-1][-1] == clued.solve().board[-1][-1] == "K"


def test_further_rules_that_keep_the_symmetry_do_not_lose_it():
    queens = Queens(6)
    with queens.baseline.extend():
        queens.solver.add_lazy(lambda model: [])
    assert (queens.count().total, queens.count().distinct) == (4, 1)


def test_a_conflict_names_the_rules_as_well_as_the_clues():
    class Torn(Kings):
        def __init__(self):
            super().__init__(3, 1)
            for words, cell in (("top", (0, 0)), ("bottom", (2, 2))):
                with self.solver.rule(words):
                    self.solver.add(self.king[cell])
            with self.solver.rule("harmless"):
                self.solver.add(-self.king[0, 2])

    conflict = Torn().explain()
    assert sorted(conflict.clues) == ["bottom", "there are 1 kings", "top"] and conflict.minimal
