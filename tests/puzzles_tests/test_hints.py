"""Hints are true, follow from their reasons, and settle what logic settles."""

import re
import runpy
from itertools import permutations, product
from random import Random

import pytest

from incsat import Solver, Status, UsageError
from puzzles import Grid, Picture, Puzzle, futoshiki, run_command, skyscrapers
from puzzles.chess import Chess, Question
from puzzles.cli import main
from puzzles.common.drawing.svg import as_svg
from puzzles.common.drawing.terminal import as_text
from puzzles.common.geometry import cells_of
from puzzles.futoshiki import Clues, Futoshiki, Given, Less
from puzzles.skyscrapers import Skyscrapers
from tests.support import ROOT, call

NONOGRAM = runpy.run_path(str(ROOT / "docs/examples/nonogram.py"))
Nonogram = NONOGRAM["Nonogram"]
Slitherlink = runpy.run_path(str(ROOT / "docs/examples/slitherlink.py"))["Slitherlink"]
LATIN = [(futoshiki, Futoshiki), (skyscrapers, Skyscrapers)]


def check_hints(puzzle):
    """Each step is true of every board, and the cells on which all boards agree get settled."""
    boards, hints = [cells_of(board) for board in puzzle.boards(every=True)], puzzle.hints()
    steps = list(hints)
    for step in steps:
        assert step.reasons and all((b[step.cell] == step.value) == step.holds for b in boards)
        assert not any("variable" in reason for reason in step.reasons)
    assert hints.complete and hints.solved == (len(boards) == 1)
    agreed = {cell for cell, text in boards[0].items() if all(b[cell] == text for b in boards)}
    settled = [step.cell for step in steps if step.holds]
    assert len(settled) == len(set(settled))
    return steps, agreed - set(settled)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("module", "kind"), LATIN)
def test_latin_hints_settle_just_what_logic_does(module, kind, seed):
    items = module.generate(4, Solver(seed=seed)).puzzle.items
    clues = Clues(4, items[seed % 2 :])  # With a clue less, there are several solutions.
    steps, untold = check_hints(kind(clues))
    assert untold == set(clues.givens)
    told = {(cell, True, value) for cell, value in clues.givens.items()}
    for step in steps:
        assert told.issuperset(fact for reason in step.reasons for fact in facts_in(reason))
        told.add((step.cell, step.holds, step.value))


def facts_in(reason):
    match = re.fullmatch(r"row (\d) column (\d) is (not )?([\d, or]+)", reason)
    values = re.findall(r"\d", match[4]) if match else []
    return [((int(match[1]) - 1, int(match[2]) - 1), not match[3], value) for value in values]


@pytest.mark.parametrize("seed", range(3))
def test_a_futoshiki_step_follows_from_its_reasons_alone(seed):
    """The words are read back, and tried on every filling of the cells that they name."""

    def read(reason):
        numbers = [int(k) - 1 for k in re.findall(r"\d", reason)]
        if facts := facts_in(reason):
            return [facts[0][0]], lambda n: all((str(n[c]) == v) == is_ for c, is_, v in facts)
        if "less" in reason:
            small, large = tuple(numbers[:2]), tuple(numbers[2:])
            return [small, large], lambda n: n[small] < n[large]
        line = [(numbers[0], i) if "row" in reason else (i, numbers[0]) for i in range(4)]
        allowed = range(1, 5) if "needs" in reason else range(2)
        return line, lambda n: sum(n[cell] == numbers[1] + 1 for cell in line) in allowed

    tried = 0
    for step in Futoshiki(futoshiki.generate(4, Solver(seed=seed)).puzzle).hints():
        places, tests = zip(*map(read, step.reasons))
        if len(cells := {step.cell}.union(*places)) <= 5:
            tried += 1
            for values in product(range(1, 5), repeat=len(cells)):
                numbers = dict(zip(cells, values))
                if all(test(numbers) for test in tests):
                    assert (str(numbers[step.cell]) == step.value) == step.holds, step
    assert tried > 20


def test_the_command_gives_the_next_cell_and_marks_it(tmp_path):
    file, picture = tmp_path / "towers.txt", tmp_path / "hint.svg"
    file.write_text(". 4 . .\n. . . . . .\n. . . . . .\n. . . . . .\n. . . . . .\n. . . .\n")
    *leading, last = call(main, "skyscrapers", "hint", file, "--json", "--svg", picture).data[
        "steps"
    ]
    assert not any(step["holds"] for step in leading) and last["holds"]
    assert last["cell"] == [int(last["value"]) - 1, 1]
    assert any("the clue 4 above column 2" in step["reasons"] for step in [*leading, last])
    assert picture.read_text().count("#e67e00") == 1 and "#cfe6fb" in picture.read_text()
    done = call(main, "skyscrapers", "hint", file, "--all")
    assert done.code == 0 and "several solutions" in done.out
    assert call(main, "skyscrapers", "hint", file, "--time-limit", 0).code == 3


@pytest.mark.parametrize(("module", "kind"), LATIN)
def test_a_half_filled_board_goes_on_or_names_the_mistake(module, kind):
    clues = module.generate(5, Solver(seed=2)).puzzle
    solution = cells_of(kind(clues).solve().board)
    *right, slip = Random(1).sample(sorted(set(solution) - set(clues.givens)), 9)
    half = Clues(5, [*clues.items, *(Given(cell, int(solution[cell])) for cell in right)])
    assert check_hints(kind(half))[1] == set(half.givens)

    wrong = Given(slip, int(solution[slip]) % 5 + 1)
    puzzle = kind(half)
    entered = puzzle.hints([puzzle.cell_literals()[slip, str(wrong.value)]])
    for hints in (kind(Clues(5, [*half.items, wrong])).hints(), entered):
        assert (hints.status, list(hints)) == (Status.UNSAT, [])
        assert str(wrong) in hints.conflict.clues and hints.mistakes == ((slip, str(wrong.value)),)


def test_of_two_entries_that_clash_the_one_that_spoils_uniqueness_is_blamed():
    for seed in range(6):
        clues = futoshiki.generate(4, Solver(seed=seed)).puzzle
        solution = cells_of(Futoshiki(clues).solve().board)
        for cell in sorted(set(solution) - set(clues.givens))[:3]:
            items = [Given(cell, int(solution[cell]) % 4 + 1), *clues.items]
            [(erased, value)] = Futoshiki(Clues(4, items)).hints().mistakes
            items.remove(Given(erased, int(value)))
            assert Futoshiki(Clues(4, items)).count().total == 1


def test_the_command_names_a_mistake():
    done = call(main, "futoshiki", "hint", "2<0--" + "0-0", "--json")
    assert (done.code, done.data["steps"]) == (1, [])
    assert done.data["mistakes"] == [{"cell": [0, 0], "value": "2"}]


def test_hints_obey_additions_and_leave_no_trace():
    puzzle = Futoshiki(Clues(3, [Less((0, 0), (0, 1)), Less((0, 1), (0, 2))]))
    with puzzle.solver.scope():
        puzzle.solver.add(puzzle.cell_literals()[(1, 0), "2"])
        assert not check_hints(puzzle)[1]
    assert len([step for step in puzzle.hints() if step.holds]) == 3 and puzzle.count().total == 2


class Latin(Puzzle):
    """A square of 3x3 with two givens, whose cells are coded and decoded in many ways."""

    def __init__(self, coding):
        super().__init__()
        s, self.grid, self.coding = self.solver, Grid(3, 3), coding
        if coding in ("integers", "values"):
            self.x = s.new_ints(self.grid, 1, 3)
            is_ = {(cell, v): self.x[cell].exactly(v) for cell in self.grid for v in (1, 2, 3)}
        elif coding == "bits":
            self.x = x = s.new_map(product(self.grid, (1, 2)))
            is_ = {
                (cell, v): s.all_of(x[cell, bit] if v & bit else -x[cell, bit] for bit in (1, 2))
                for cell, v in product(self.grid, (1, 2, 3))
            }
        else:
            self.x = is_ = s.new_map((cell, v) for v in (1, 2, 3) for cell in self.grid)
        for cell in self.grid:
            s.exactly_one(is_[cell, v] for v in (1, 2, 3))
        for (number, line), v in product(
            enumerate(self.grid.lines((0, 1)) + self.grid.lines((1, 0))), (1, 2, 3)
        ):
            with s.rule(f"line {number} has one {v}"):
                s.exactly_one(is_[cell, v] for cell in line)
        self.is_ = is_

    def variables(self):
        return list(self.x.values())

    def decode(self, model):
        def text(cell):
            if self.coding in ("integers", "values"):
                return (
                    model[self.x[cell]] if self.coding == "integers" else self.x[cell].value(model)
                )
            if self.coding == "bits":
                return sum(bit for bit in (1, 2) if model[self.x[cell, bit]])
            true = (v for v in (1, 2, 3) if model[self.x[cell, v]])
            return {"first": next, "sum": sum, "greatest": max}[self.coding](true)

        return self.grid.board({cell: str(text(cell)) for cell in self.grid})

    def check(self, board):
        assert all(line in permutations("123") for line in (*board, *zip(*board)))

    def possible_clues(self, solution):
        return {key: literal for key, literal in self.is_.items() if solution[literal]}


CODINGS = ["first", "sum", "greatest", "integers", "values", "bits"]


@pytest.mark.parametrize("givens", [{(0, 0): 2, (1, 1): 3}, {(0, 0): 2, (0, 1): 3}, {(2, 2): 3}])
@pytest.mark.parametrize("coding", CODINGS)
def test_a_puzzle_of_ones_own_hints_with_no_more_code(coding, givens):
    puzzle = Latin(coding)
    puzzle.clues = {f"a given {key}": puzzle.is_[key] for key in givens.items()}
    steps, untold = check_hints(puzzle)
    assert untold <= set(givens)
    if coding not in ("values", "bits"):  # These do not show that a clue is a cell.
        assert untold == set(givens) and all(len(step.reasons) <= 3 for step in steps)


@pytest.mark.parametrize(
    "make",
    [
        lambda: Slitherlink(["3.0", "...", "..."]),
        lambda: Chess(Question(4, {"rook": 2, "king": 1}, placed="R:a1,K:d4")),
        lambda: Nonogram(3, ["r1=1,1", "c2=0", "r3=1"]),
    ],
)
def test_hints_for_gates_several_kinds_and_switches(make):
    assert check_hints(make())[0]


@pytest.mark.parametrize("coding", ["first", "integers"])
def test_a_puzzle_of_ones_own_generates(coding):
    blank = Latin(coding)
    made = blank.generate(seed=3)
    assert made.minimal and len(made.puzzle) in (2, 3) and blank.count().total == 12
    blank.clues = {str(key): blank.is_[key] for key in made.puzzle}
    assert blank.count().total == 1
    assert Latin(coding).generate(seed=3) == made
    assert Latin(coding).generate(time_limit=0).puzzle is None


@pytest.mark.parametrize(
    ("facts", "cure"),
    [
        (lambda puzzle, model: {}, "offer more"),
        (lambda puzzle, model: dict(puzzle.is_), "not true of the solution"),
        (Puzzle.possible_clues, "needs the method possible_clues"),
    ],
)
def test_clues_that_cannot_make_a_puzzle_are_refused(facts, cure):
    with pytest.raises(UsageError, match=cure):
        type("Faulty", (Latin,), {"possible_clues": facts})("first").generate()


def test_the_nonogram_solves_hints_generates_and_draws(tmp_path):
    def run(*words):
        return call(lambda argv: run_command(NONOGRAM["KIND"], argv), *words)

    clues = run("generate", 5, "--seed", 1).out.split()
    assert run("count", 5, *clues, "--json").data["total"] == 1
    assert all(Nonogram(5, set(clues) - {clue}).count().total > 1 for clue in clues)
    board = run("solve", 5, *clues, "--json", "--svg", tmp_path / "n.svg").data["board"]
    steps = run("hint", 5, *clues, "--all", "--json").data["steps"]
    assert {tuple(step["cell"]): step["value"] for step in steps} == cells_of(board)
    assert (tmp_path / "n.svg").read_text().count("#3b4252") == str(board).count("#")
    assert [Nonogram(4, [f"r1={k}"]).count().total >> 12 for k in ("0", "1,1", "2", "5")] == [
        1,
        3,
        3,
        0,
    ]


def test_shaded_cells_and_regions_are_drawn():
    regions = {(0, 0): "a", (0, 1): "b", (1, 0): "a", (1, 1): "a"}
    picture = Picture(((".", "<"), (".", ".")), shaded=[(1, 0)], regions=regions)
    assert as_text(picture) == ". | <\n    -\n#   ."
    [walls] = re.findall(r'd="([^"]*)" stroke="[^"]*" stroke-width="0.08"', as_svg(picture))
    assert walls.count("M") == 8 + 2 and "M1 0v1" in walls and "M1 1h1" in walls
