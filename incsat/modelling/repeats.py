"""Frozen: all that a solver must note for `parallel.legacy` to read checkpoints of format 1."""

from array import array
from collections.abc import Sequence

from attrs import frozen

from incsat.core.engine import Engine

_MAX_REPEATS = 50_000  # This keeps a long life's memory flat.


@frozen
class Repeat:
    """A gate was asked for again, when the record had this many variables, literals and bounds."""

    gate: int
    inputs: Sequence[int]
    clocks: tuple[int, int, int]


class Repeats(list[Repeat]):
    """Equal inputs are stored once, and so is a repeat that equals the last one of its gate."""

    def __init__(self) -> None:
        super().__init__()
        self._inputs: dict[int, Sequence[int]] = {}  # By their hash.
        self._last: dict[int, Repeat] = {}

    def note(self, engine: Engine, gate: int, inputs: Sequence[int]) -> None:
        if len(self) < _MAX_REPEATS and not (problem := engine.stated()).rules:
            blocks = list(problem.blocks())
            literals = sum(len(block.clauses.flat) for block in blocks)
            bounds = sum(len(block.constraints) for block in blocks)
            repeat = Repeat(gate, self._shared(inputs), (engine.size, literals, bounds))
            if repeat != self._last.get(gate):
                self._last[gate] = repeat
            self.append(self._last[gate])

    def _shared(self, inputs: Sequence[int]) -> Sequence[int]:
        packed = array("i", inputs)
        known = self._inputs.setdefault(hash(tuple(inputs)), packed)
        return known if known == packed else packed
