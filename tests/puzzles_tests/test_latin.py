from itertools import permutations, product
from random import Random

import pytest

from incsat import Solver, Status
from puzzles import RuleError, futoshiki, skyscrapers
from puzzles.futoshiki import Clues, Futoshiki, Given, Less
from puzzles.skyscrapers import Seen, Skyscrapers

CELLS = list(product(range(4), repeat=2))
SQUARES = [
    rows
    for rows in permutations(permutations((1, 2, 3, 4)), 3)
    if all(len(set(column)) == 3 for column in zip(*rows))
]
SQUARES = [(*rows, tuple(10 - sum(column) for column in zip(*rows))) for rows in SQUARES]


def holds(clue, rows):
    if isinstance(clue, Given):
        return rows[clue.cell[0]][clue.cell[1]] == clue.value
    if isinstance(clue, Less):
        return rows[clue.small[0]][clue.small[1]] < rows[clue.large[0]][clue.large[1]]
    line = (list(zip(*rows)) if clue.side in ("top", "bottom") else rows)[clue.index]
    line = line if clue.side in ("top", "left") else line[::-1]
    return sum(height == max(line[: i + 1]) for i, height in enumerate(line)) == clue.towers


def brute_force(clues):
    fitting = (rows for rows in SQUARES if all(holds(clue, rows) for clue in clues))
    return {tuple(tuple(map(str, row)) for row in rows) for rows in fitting}


def test_blank_squares():
    assert len(SQUARES) == 576
    assert [Futoshiki(Clues(n)).count().total for n in (1, 2, 3, 4)] == [1, 2, 12, 576]


@pytest.mark.parametrize("kind", [Futoshiki, Skyscrapers])
def test_random_puzzles_against_brute_force(kind):
    for seed in range(60):
        rng = Random(seed)
        clues = [Given(rng.choice(CELLS), rng.randint(1, 4)) for _ in range(rng.randint(0, 2))]
        for _ in range(rng.randint(1, 5)):
            side = rng.choice(["top", "bottom", "left", "right"])
            seen = Seen(side, rng.randrange(4), rng.randint(1, 4))
            clues.append(seen if kind is Skyscrapers else Less(*rng.choices(CELLS, k=2)))
        puzzle, wanted = kind(Clues(4, clues)), brute_force(clues)
        assert sorted(puzzle.boards()) == sorted(wanted)
        conflict = puzzle.explain()
        assert conflict.status is (Status.SAT if wanted else Status.UNSAT)
        if not wanted:
            core = {clue for clue in clues if str(clue) in conflict.clues}
            assert not brute_force(core) and all(brute_force(core - {clue}) for clue in core)


@pytest.mark.parametrize(("module", "kind"), [(futoshiki, Futoshiki), (skyscrapers, Skyscrapers)])
def test_generated_puzzles_have_one_solution_and_no_needless_clue(module, kind):
    made = [module.generate(4, Solver(seed=seed)) for seed in (1, 2, 3, 1)]
    assert made[0] == made[3] and len(set(made)) == 3
    for each in made:
        clues = set(each.puzzle.items)
        assert each.minimal and len(brute_force(clues)) == 1
        assert all(len(brute_force(clues - {clue})) > 1 for clue in clues)


@pytest.mark.parametrize(
    ("puzzle", "rows"),
    [
        (Futoshiki(Clues(2)), "12 12"),
        (Futoshiki(Clues(2)), "11 22"),
        (Futoshiki(Clues(2, [Given((0, 0), 2)])), "12 21"),
        (Futoshiki(Clues(2, [Less((0, 1), (0, 0))])), "12 21"),
        (Skyscrapers(Clues(2, [Seen("right", 0, 2)])), "12 21"),
    ],
)
def test_the_checker_rejects(puzzle, rows):
    with pytest.raises(RuleError):
        puzzle.check(tuple(map(tuple, rows.split())))
