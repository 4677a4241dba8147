"""Whole games of Minesweeper: how many are won, and how soon a fair one is made."""

from argparse import Namespace
from collections.abc import Iterator
from math import sqrt
from statistics import mean, stdev
from time import process_time

from harness import table

from incsat import Deadline
from puzzles import Grid
from puzzles.minesweeper.playing.command import LEVELS, interval
from puzzles.minesweeper.playing.field import Bit, Field, bits
from puzzles.minesweeper.playing.games import Player, best_cell, seeded_layout, wins
from puzzles.minesweeper.playing.knowledge import Knowledge
from puzzles.minesweeper.playing.no_guess import fair_game

_SEED = 0  # The command's default. The player's settings were compared on seeds from 1000 up.


def _safest_cell(known: Knowledge) -> Bit:
    """Of several, the first in reading order."""
    risks = known.risks()
    return next(bits(sum(cells for risk, cells in risks if risk == risks[0][0])))


def _played(level: str, number: int, player: Player) -> tuple[list[bool], list[float]]:
    """Whether each game is won, and its CPU seconds."""
    rows, cols, mines = LEVELS[level]
    field, results, seconds = Field(Grid(rows, cols)), [], []
    for game in range(number):
        started = process_time()
        results.append(wins(field, seeded_layout(field, mines, _SEED, game), Deadline(), player))
        seconds.append(process_time() - started)
    return results, seconds


def _rate(results: list[bool]) -> str:
    low, high = interval(sum(results), len(results))
    return f"{mean(results):.2%} ({low:.1%} to {high:.1%})"


def _win_rates(number: int) -> Iterator[list[str]]:
    for level in LEVELS:
        ours, seconds = _played(level, number, best_cell)
        plain, plain_seconds = _played(level, number, _safest_cell)
        gains = [100 * (a - b) for a, b in zip(ours, plain)]
        gain = f"{mean(gains):.1f} ± {1.96 * stdev(gains) / sqrt(number):.1f}"
        times = (f"{1000 * t:,.1f}" for t in (mean(seconds), max(seconds), mean(plain_seconds)))
        yield [level, _rate(ours), _rate(plain), gain, *times]


def _fair_games(number: int) -> Iterator[list[str | float]]:
    for rows, cols, mines in [LEVELS["expert"], (20, 30, 130)]:
        seconds = []
        for seed in range(number):
            started = process_time()
            assert fair_game(Field(Grid(rows, cols)), mines, seed, Deadline()).layout
            seconds.append(process_time() - started)
        yield [f"{rows}x{cols} with {mines}", mean(seconds), max(seconds)]


def games(args: Namespace) -> None:
    number, made = (10_000, 200) if args.full else (1000, 40)
    header = ["level", "`guess` wins", "the safest cell wins", "gain, points"]
    header += ["CPU ms a game", "slowest", "safest cell's ms"]
    table(f"{number:,} games of Minesweeper, with 95% intervals", header, _win_rates(number))
    table(f"{made} games that need no guess", ["size", "mean CPU s", "most"], _fair_games(made))
