"""Lets workers share short learnt clauses, which CaDiCaL shows only in its proof."""

import re
import tempfile
from collections.abc import Iterable

from incsat.core.engine import Engine

# Longer clauses save a few more conflicts, but a solver never forgets those that it is given.
_MAX_LITERALS = 8
_SHORT_CLAUSE = re.compile(rb"^((?:-?\d+ ){1,%d})0\r?$" % _MAX_LITERALS, re.MULTILINE)


class Exchange:
    """One worker's end. All workers must hold the same clauses over the same variables."""

    def __init__(self, engine: Engine, seed: int) -> None:
        self._engine, self._proof = engine, tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        self._known: set[int] = set()
        engine.reload(seed=seed, proof=self._proof)

    def take(self, batches: Iterable[tuple[int, list[bytes]]]) -> None:
        """Add those of the numbered batches that are new here."""
        for serial, batch in batches:
            if serial not in self._known:
                self._known.add(serial)
                for line in batch:
                    self._engine.backend.add(list(map(int, line.split())))
        self._drain()  # The proof repeats what was added, and the others have that.

    def give(self, serial: int) -> list[bytes]:
        """What was learnt since the last `take`, as the batch of this number."""
        self._known.add(serial)
        return _SHORT_CLAUSE.findall(self._drain())

    def _drain(self) -> bytes:
        self._engine.backend.flush_proof()
        self._proof.seek(0)
        text = self._proof.read()
        self._proof.seek(0)
        self._proof.truncate()
        return text if text.endswith(b"\n") else b""  # Else the disk is full.
