"""Games that logic alone wins, from a first click that shows 0.

This is rejection sampling: draw a start and a layout, play without guessing, and try again unless
that wins. So from each start, every such game is as likely as any other.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations
from math import comb
from random import Random

from attrs import frozen

from incsat import Deadline, Status
from puzzles.minesweeper.playing.field import Bit, Cells, Field, bits
from puzzles.minesweeper.playing.games import Game
from puzzles.minesweeper.tally import GaveUp

_FEW_GAMES = 50_000  # Up to so many are all tried, which can prove that none will do.


@frozen
class FairGame:
    """If `status` is SAT, a `layout` and its `start`. UNSAT is proved, UNKNOWN out of time."""

    status: Status
    start: Bit = 0
    layout: Cells = 0


def fair_game(field: Field, mines: int, seed: int, deadline: Deadline) -> FairGame:
    for start, layout in _candidates(field, mines, Random(seed)):
        game = Game(field, layout, deadline)
        with suppress(GaveUp):
            game.open(start)
        if game.is_won:
            return FairGame(Status.SAT, start, layout)
        if deadline.expired:
            return FairGame(Status.UNKNOWN)
    return FairGame(Status.UNSAT)


def _candidates(field: Field, mines: int, rng: Random) -> Iterator[tuple[Bit, Cells]]:
    """Starts that show 0, each with a layout: all of them once, or random ones without end."""
    far_from = {start: field.everything ^ field.widened(start) for start in bits(field.everything)}
    starts = [start for start, far in far_from.items() if far.bit_count() >= mines]
    if all(comb(far_from[s].bit_count(), mines) * len(starts) <= _FEW_GAMES for s in starts):
        every = [(s, sum(laid)) for s in starts for laid in combinations(bits(far_from[s]), mines)]
        yield from rng.sample(every, len(every))
        return
    while True:
        start = rng.choice(starts)
        yield start, sum(rng.sample(list(bits(far_from[start])), mines))
