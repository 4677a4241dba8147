"""The last term of each sequence that an earlier commit reaches, beside today's code."""

import os
import subprocess
import tarfile
from argparse import Namespace
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory
from unittest.mock import patch

from harness import Measured, agreed, call, table
from sequence_models import FRESH, TUNED, Sequences

_EARLIER = "c409269"
_REACH_SECONDS = 10
_GROWTH = 1.5  # No term takes less than so many times the one before.


def _term(name: str, n: int, cap: float, **environment: str) -> Measured:
    with patch.dict(os.environ, environment):
        return call("sequence_models.term", name, n, cap=cap)


def _last_reached(name: str, n: int, folder: str) -> tuple[int, Measured]:
    last = _term(name, n, 600, PYTHONPATH=folder)
    while last.seconds * _GROWTH < _REACH_SECONDS:
        run = _term(name, n + 1, _REACH_SECONDS + 1, PYTHONPATH=folder)
        if run.seconds > _REACH_SECONDS:
            break
        n, last = n + 1, run
    return n, last


def sequences(args: Namespace) -> None:
    def rows(problems: Sequences, folder: str) -> Iterator[list[object]]:
        ratios = []
        for name, (first, _) in list(problems.items())[: None if args.full else 1]:
            n, earlier = _last_reached(name, first, folder)
            runs = [_term(name, n, 600), _term(name, n, 600, OMP_NUM_THREADS="1")]
            agreed(run.answer for run in [earlier, *runs])
            ratios.append([earlier.seconds / run.seconds for run in runs])
            yield [name, n, earlier, *runs, *ratios[-1]]
        yield ["geometric mean", *[""] * 4, *map(geometric_mean, zip(*ratios))]

    header = ["sequence", "n", _EARLIER, "today", "one thread", "speed-up", "on one thread"]
    root = Path(__file__).parents[2]
    source = subprocess.check_output(["git", "archive", _EARLIER, "incsat"], cwd=root)
    with TemporaryDirectory() as folder, tarfile.open(fileobj=BytesIO(source)) as archive:
        archive.extractall(folder, filter="data")
        for title, problems in (("that we tuned on", TUNED), ("that we did not tune on", FRESH)):
            table(f"Sequences {title}: seconds", header, rows(problems, folder))
