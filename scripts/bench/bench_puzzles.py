"""The puzzles that come in files, and Chess Loop."""

from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import product
from math import prod
from pathlib import Path
from statistics import geometric_mean
from time import perf_counter
from typing import TypeVar

from cp_sat import SETTINGS
from harness import Measured, agreed, call, table
from latin_peers import Backtracking, count_cp_sat
from mine_fields import random_game, solve_field

from incsat import InputError, Solver
from puzzles import futoshiki, minesweeper, skyscrapers
from puzzles.chessloop import ChessLoop, Loop
from puzzles.futoshiki import Clues
from puzzles.latin.model import LatinSquare

T = TypeVar("T")

# The sizes and pieces of Erich Friedman's fifteen Chess Loop puzzles.
_FRIEDMAN = (
    "232NK 453NK 242RK 453RK 332BN 444BN 354BN 464BK 554BK 343NR 385NR 242NQ 363NQ 453NQ 474NQ"
)


def _timed(work: Callable[[], T]) -> Measured:
    started = perf_counter()
    try:
        answer = work()
    except TimeoutError:
        return Measured(perf_counter() - started, 0, None, capped=True)
    return Measured(perf_counter() - started, 0, answer, capped=False)


def _files(folder: str, read: Callable[[Path], T]) -> Iterator[tuple[str, T]]:
    """Those files in a folder and below that the reader takes."""
    for path in sorted(Path(folder).rglob("*")):
        with suppress(InputError):
            yield path.name, read(path)


def _total(kind: type[LatinSquare], clues: Clues) -> int:
    return kind(clues).count().total


def latin(args: Namespace) -> None:
    summary, hardest = [], []
    for module, kind in ((futoshiki, futoshiki.Futoshiki), (skyscrapers, skyscrapers.Skyscrapers)):
        if args.folder:
            puzzles = {name: p for name, p in _files(args.folder, module.read) if p.size <= 9}
        else:
            made = product(range(5, 10 if args.full else 7), range(2))
            puzzles = {
                f"size {n}, seed {seed}": module.generate(n, Solver(seed=seed)).puzzle
                for n, seed in made
            }
        ours = {name: _timed(partial(_total, kind, p)) for name, p in puzzles.items()}
        tried = {
            setting: {
                name: _timed(partial(count_cp_sat, p, setting)) for name, p in puzzles.items()
            }
            for setting in SETTINGS
        }
        best = min(tried, key=lambda setting: prod(run.seconds for run in tried[setting].values()))
        theirs = tried[best]
        for name, runs in (
            (f"{kind.__name__}, incsat", ours),
            (f"{kind.__name__}, CP-SAT ({best})", theirs),
        ):
            if seconds := [run.seconds for run in runs.values()]:
                summary.append([name, len(seconds), geometric_mean(seconds), max(seconds)])
        for name in puzzles:
            agreed([ours[name].answer, theirs[name].answer])
        for name in sorted(puzzles, key=lambda name: -ours[name].seconds)[:2]:
            search = Backtracking(puzzles[name], cap=110 * ours[name].seconds)
            classic = _timed(search.count)
            agreed([ours[name].answer, classic.answer])
            hardest.append([name, ours[name], classic, search.nodes, classic.times(ours[name])])
    header = ["puzzle, method", "puzzles", "seconds, geometric mean", "seconds, worst"]
    table("All solutions of Latin-square puzzles", header, summary)
    header = ["puzzle", "seconds, incsat", "seconds, backtracking", "nodes", "times ours"]
    table("Our slowest, against backtracking", header, hardest)


def _analyze(position: minesweeper.Position) -> object:
    return minesweeper.Minesweeper(position).analyze()


def mines(args: Namespace) -> None:
    games = [random_game(seed) for seed in range(40 if args.full else 5)]
    if args.folder:
        found = [position for _, position in _files(args.folder, minesweeper.read)]
        games = [p for p in found if (p.grid.rows, p.grid.cols) == (16, 30)] or games
    slowest = max(_timed(partial(_analyze, position)).seconds for position in games)
    rows: list[list[object]] = [[f"analyze, the slowest of {len(games)} 30x16 games", slowest, ""]]
    for side, has_total in product((100, 200, 400) if args.full else (50, 100), (False, True)):
        run = call(solve_field, side, has_total)
        rows.append(
            [f"solve {side}x{side}{', total given' * has_total}", run, round(run.megabytes)]
        )
    table("Minesweeper", ["job", "seconds", "MB"], rows)


def _count_loop(code: str) -> object:
    return ChessLoop(Loop(int(code[0]), int(code[1]), int(code[2]), code[3], code[4])).count()


def loops(args: Namespace) -> None:
    slowest = max(_timed(partial(_count_loop, code)).seconds for code in _FRIEDMAN.split())
    huge = _timed(ChessLoop(Loop(500, 1000, 2, "K", "R")).solve)
    rows = [["count, the slowest of Friedman's 15", slowest], ["solve 500 1000 2 K R", huge]]
    table("Chess Loop", ["job", "seconds"], rows)
