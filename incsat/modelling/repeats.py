"""Frozen: all that a solver must note for `parallel.legacy` to read checkpoints of format 1."""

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
    def note(self, engine: Engine, gate: int, inputs: Sequence[int]) -> None:
        if len(self) < _MAX_REPEATS and not (problem := engine.stated()).rules:
            blocks = list(problem.blocks())
            literals = sum(len(block.clauses.flat) for block in blocks)
            bounds = sum(len(block.bounds) for block in blocks)
            self.append(Repeat(gate, inputs, (engine.size, literals, bounds)))
