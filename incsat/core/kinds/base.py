"""What a kind of constraint, or of gate, tells the readers of a problem.

A kind is a frozen attrs class. It must say four things: its `inputs`, whether it `holds`, how it is
`renamed`, and how to `encode` it as clauses. Every other method has a default that rests on those,
so no reader can pass over a kind. A kind overrides one only to serve that reader faster.

| reader       | asks                                 | by default                              |
|--------------|--------------------------------------|-----------------------------------------|
| the solver   | `post`, and `violated` if `is_lazy`  | gets the clauses at once                |
| export       | `encode`                             |                                         |
| symmetry     | `outline`, `draw`, `in_gates`        | every input has a role of its own       |
| checkpoints  | `description`                        | the name of the class, and its fields   |
| relaxation   | `sums`, `cuts`                       | nothing: the solver checks each point   |
| the counters | `translate`                          | get the clauses, and hide new variables |
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, ClassVar, Self, TypeAlias

from attrs import astuple

from incsat.core.constraints import Rename, Terms, Truth
from incsat.core.kinds.readers import (
    Algebra,
    Canvas,
    GateTranslation,
    SolverSink,
    Speaker,
    Translation,
)
from incsat.core.results import Model
from incsat.encodings.circuit import Circuit, Sink

Row: TypeAlias = tuple[Terms, int]
"""The true terms weigh at least so much."""


class Kind(ABC):
    """What constraints and gates have in common: each is true or false of its inputs."""

    __slots__ = ()

    @property
    @abstractmethod
    def inputs(self) -> Sequence[int]:
        """The literals that it speaks of."""

    @abstractmethod
    def holds(self, is_true: Truth) -> bool: ...

    @abstractmethod
    def renamed(self, rename: Rename) -> Self:
        """The same, of other literals. They may repeat, and may be constants."""

    def outline(self) -> Hashable:
        """Two with equal outlines say the same. The more that are equal, the more is proved."""
        return repr(self._as_data())

    def normal_form(self, algebra: Algebra) -> int | tuple[int, Kind]:
        """Given forms as inputs: its form, or else a sign and the one whose outline names it."""
        return 1, self

    def draw(self, canvas: Canvas) -> int:
        """Add a vertex that only a symmetry of this can keep, and return it."""
        places = {literal: place for place, literal in enumerate(dict.fromkeys(self.inputs), 1)}
        ports = [canvas.vertex(("port", places[x]), canvas.literal(x)) for x in places]
        shape = self.renamed(lambda literal: places.get(literal, literal))
        return canvas.vertex(repr(shape._as_data()), *ports)

    def _as_data(self: Any) -> list[object]:
        return [type(self).__name__, *astuple(self)]


class Constraint(Kind):
    """Something that every model must keep."""

    __slots__ = ()

    SECTION: ClassVar[str] = "others"
    """The list in a checkpoint's fingerprint that it goes to."""

    @abstractmethod
    def encode(self, sink: Sink) -> None:
        """Add clauses that some values of their new variables satisfy just when it holds."""

    @property
    def is_lazy(self) -> bool:
        """Whether the solver gets its clauses only as models break them."""
        return False

    @property
    def is_black_box(self) -> bool:
        """Whether `violated` is all that is known of it. Other readers must then step aside."""
        return False

    def post(self, sink: SolverSink) -> None:
        """Give the solver what it needs from the start."""
        if not self.is_lazy:
            self.encode(sink)

    def violated(self, model: Model) -> Iterable[Iterable[int]] | None:
        """If it is lazy and the model breaks it: clauses that follow from it, and say so."""
        return None

    def copied(self, known: int) -> Self:
        """For a copy of the solver, made when that had so many variables."""
        return self

    def in_gates(self, literal_of: Callable[[Kind], int]) -> list[list[int]]:
        """Clauses that say the same, over literals for whole gates or constraints."""
        return [[literal_of(self)]]

    def description(self, name: Rename) -> object:
        """Data for JSON that differs for different constraints. It must never change."""
        return self.renamed(name)._as_data()

    def sums(self) -> Iterable[tuple[Terms, int, int]]:
        """Sums that it keeps within limits: the terms, the least and the most."""
        return ()

    def cuts(self, values: Mapping[int, float]) -> Iterator[Row]:
        """Rows that follow from it and that this fractional point breaks."""
        return iter(())

    def translate(self, translation: Translation) -> None:
        self.encode(translation)


class Compound(ABC):
    """A constraint that is stated as simpler ones.

    Most readers see only those. The counters, and any reader that knows its kind, take it whole.
    """

    __slots__ = ()

    @abstractmethod
    def parts(self) -> tuple[Sequence[Sequence[int]], Sequence[Constraint]]:
        """The clauses and the constraints that together say just what it says."""

    def translate(self, translation: Translation) -> None:
        clauses, constraints = self.parts()
        for clause in clauses:
            translation.add(clause)
        for constraint in constraints:
            constraint.translate(translation)


class Gate(Kind):
    """What a defined literal says of its inputs, all of which are older variables."""

    __slots__ = ()

    IS_FUNCTION: ClassVar[bool] = True
    """Whether its inputs decide its value."""

    @abstractmethod
    def encode(self, circuit: Circuit) -> int:
        """A literal, or a constant, that is true just when it holds."""

    @property
    def support(self) -> Sequence[int]:
        """The literals that its clauses speak of."""
        return self.inputs

    @property
    def disjuncts(self) -> Sequence[int] | None:
        """Its inputs, if it says just that one of them is true."""
        return None

    def words(self, holds: bool, speaker: Speaker) -> str:
        inputs = speaker.listed(self.inputs, "and") or "its inputs"
        return f"{type(self).__name__.lower()} of {inputs} is {str(holds).lower()}"

    def description(self, name: Rename) -> tuple[int, object]:
        """A sign, and data for JSON that differs for different gates. It must never change."""
        return 1, self.renamed(name)._as_data()

    def implied(self, holds: bool) -> Iterable[Sequence[int]]:
        """Clauses on its inputs that follow from this value, for the relaxation."""
        return ()

    def translate(self, output: int, translation: GateTranslation) -> None:
        equate(translation, output, self.encode(Circuit(translation)))


def equate(sink: Sink, first: int, second: int) -> None:
    sink.add([-first, second])
    sink.add([first, -second])


def all_functions(gates: Mapping[int, Gate]) -> bool:
    """Whether each is decided by its inputs. The literal of `break_symmetry` is not."""
    return all(gate.IS_FUNCTION for gate in gates.values())
