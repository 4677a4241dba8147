from itertools import permutations

import pytest

from incsat import Count, Solver
from puzzles import RuleError
from puzzles.queens import Queens

TOTAL = [1, 0, 0, 2, 10, 4, 40, 92, 352, 724, 2680, 14200, 73712, 365596]  # OEIS A000170
DISTINCT = [1, 0, 0, 1, 2, 1, 6, 12, 46, 92, 341, 1787, 9233, 45752]  # OEIS A002562


@pytest.mark.parametrize(
    "n", [*range(1, 13), *(pytest.param(n, marks=pytest.mark.slow) for n in (13, 14))]
)
def test_counts(n):
    assert Queens(n).count() == Count(TOTAL[n - 1], DISTINCT[n - 1], True)


@pytest.mark.parametrize("encoding", ["auto", "pairwise", "log", "sequential", "product"])
def test_encodings(encoding):
    queens = Queens(7, encoding=encoding, solver=Solver())
    assert (len(set(queens.boards())), len(set(queens.boards(every=True)))) == (6, 40)


def test_a_large_board():
    assert sum(row.count("Q") for row in Queens(200, ["Q:gr200"]).solve().board) == 200


def test_completion_against_brute_force():
    n = 7
    boards = [
        files
        for files in permutations(range(n))
        if all(len({rank + way * file for rank, file in enumerate(files)}) == n for way in (1, -1))
    ]
    for rank in range(n):
        for file in range(n):
            total = Queens(n, [f"{'abcdefg'[file]}{rank + 1}"]).count().total
            assert total == sum(files[rank] == file for files in boards)
    assert Queens(5, ["c3"]).count() == Count(2, 1, True)


def test_explain():
    conflict = Queens(8, ["a1", "b5", "h8"]).explain()
    assert conflict.minimal and conflict.clues == ("a queen on a1", "a queen on h8")


@pytest.mark.parametrize(
    "rows", [".Q.. ...Q Q... .Q..", "Q... ..Q. ...Q .Q..", "..Q. Q... ...Q .Q.."]
)
def test_the_checker_rejects(rows):
    with pytest.raises(RuleError):
        Queens(4, ["b4"]).check(tuple(map(tuple, rows.split())))
