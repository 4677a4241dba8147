"""The literal that `break_symmetry` returns."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Self

from attrs import frozen

from incsat.core.constraints import Rename, Truth
from incsat.core.kinds.base import Gate
from incsat.core.kinds.readers import Canvas, Speaker
from incsat.encodings.circuit import Circuit


@frozen(eq=False)
class Leader(Gate):
    """Implies that a model leads its orbit as far as was stated, and may be false in any model.

    The group of the `generators` moves these variables, which are compared in this order. Only
    the solver's own clauses say how far, so other readers take those or step aside.
    """

    IS_FUNCTION = False

    moved: Sequence[int]
    generators: Sequence[Mapping[int, int]]

    @property
    def inputs(self) -> list[int]:
        return []

    @property
    def support(self) -> Sequence[int]:
        return self.moved

    def holds(self, is_true: Truth) -> bool:
        return False

    def renamed(self, rename: Rename) -> Self:
        return self

    def encode(self, circuit: Circuit) -> int:
        return circuit.sink.new_var()  # It may be anything.

    def words(self, holds: bool, speaker: Speaker) -> str:
        return "symmetry is broken" if holds else "symmetry need not be broken"

    def outline(self) -> Hashable:
        return object()  # It equals nothing.

    def draw(self, canvas: Canvas) -> int:
        return canvas.vertex(self.outline())

    def description(self, name: Rename) -> tuple[int, object]:
        maps = [described_map(generator, name) for generator in self.generators]
        return 1, (list(map(name, self.moved)), maps)


def described_map(generator: Mapping[int, int], name: Rename) -> list[tuple[int, int]]:
    return sorted([(name(variable), name(image)) for variable, image in generator.items()])
