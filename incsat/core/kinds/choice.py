"""The gate "if, then, else"."""

from collections.abc import Iterable, Sequence
from typing import Self

from attrs import frozen

from incsat.core.constraints import Rename, Truth
from incsat.core.kinds.base import Gate
from incsat.core.kinds.readers import Algebra, Canvas, GateTranslation, Speaker
from incsat.encodings.circuit import TRUE, Circuit


@frozen
class Choice(Gate):
    """Equal to `then` when `condition` is true, and to `otherwise` when it is not."""

    condition: int
    then: int
    otherwise: int

    @property
    def inputs(self) -> list[int]:
        return [self.condition, self.then, self.otherwise]

    def holds(self, is_true: Truth) -> bool:
        return is_true(self.then if is_true(self.condition) else self.otherwise)

    def renamed(self, rename: Rename) -> Self:
        return type(self)(*map(rename, self.inputs))

    def encode(self, circuit: Circuit) -> int:
        if_true = circuit.both(self.condition, self.then)
        return circuit.either(if_true, circuit.both(-self.condition, self.otherwise))

    def words(self, holds: bool, speaker: Speaker) -> str:
        then, otherwise = (speaker.literal(x if holds else -x) for x in self.inputs[1:])
        return f"if {speaker.literal(self.condition)} then {then} else {otherwise}"

    def normal_form(self, algebra: Algebra) -> int | tuple[int, Gate]:
        condition, then, otherwise = self.inputs
        if condition < 0:
            condition, then, otherwise = -condition, otherwise, then
        if condition == TRUE or then == otherwise:
            return then
        sign = 1 if then > 0 else -1
        return sign, Choice(condition, sign * then, sign * otherwise)

    def draw(self, canvas: Canvas) -> int:
        return canvas.vertex("choice", canvas.sum(list(zip(self.inputs, (1, 2, 4)))))

    def description(self, name: Rename) -> tuple[int, object]:
        return 1, ("choice", list(map(name, self.inputs)))

    def implied(self, holds: bool) -> Iterable[Sequence[int]]:
        sign = 1 if holds else -1
        return [[-self.condition, sign * self.then], [self.condition, sign * self.otherwise]]

    def translate(self, output: int, translation: GateTranslation) -> None:
        for holds, literal in ((False, -output), (True, output)):
            for clause in self.implied(holds):
                translation.add([-literal, *clause])
