"""A series of seeded games, in this process or on several."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Generator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import cached_property

from attrs import frozen

from incsat import Deadline, IncsatError
from puzzles.common.geometry import Grid
from puzzles.minesweeper.playing.field import Field
from puzzles.minesweeper.playing.games import seeded_layout, wins

_GAMES_AHEAD = 50  # For each worker, so that one long game keeps no other waiting.


@frozen(slots=False)
class Series:
    """Each game depends only on the sizes, the seed and its own number."""

    grid: Grid
    mines: int
    seed: int
    deadline: Deadline

    def results(self, games: int, workers: int | None) -> Generator[bool, None, None]:
        """Whether each game is won, in order. It may raise `GaveUp`."""
        if workers is None:
            yield from map(self._is_won, range(games))
            return
        pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _serve_parent)
        others, pending = set(multiprocessing.active_children()), deque[Future[bool]]()
        try:
            for number in range(games):
                pending.append(pool.submit(self._is_won, number))
                if len(pending) > _GAMES_AHEAD * workers:
                    yield pending.popleft().result()
            yield from (game.result() for game in pending)
        except BrokenProcessPool:
            raise IncsatError("a worker died; try fewer workers") from None
        finally:
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()
            pool.shutdown()

    @cached_property
    def _field(self) -> Field:
        return Field(self.grid)

    def _is_won(self, number: int) -> bool:
        layout = seeded_layout(self._field, self.mines, self.seed, number)
        return wins(self._field, layout, self.deadline)


def _serve_parent() -> None:
    """Leave Ctrl-C to the parent, and end when it does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)
