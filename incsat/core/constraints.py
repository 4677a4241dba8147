"""Constraints and definitions as plain data."""

from array import array
from collections.abc import Callable, Iterator, Mapping, Sequence

from attrs import frozen

Terms = Sequence[tuple[int, int]]
"""A sum: pairs of a literal and the positive weight that it adds when true."""
Truth = Callable[[int], bool]
"""Whether a literal is true."""


def weight_of(terms: Terms, is_true: Truth) -> int:
    return sum([weight for literal, weight in terms if is_true(literal)])


class ClauseStore:
    """Clauses at four bytes a literal."""

    def __init__(self) -> None:
        self.flat = array("i")

    def add(self, clause: Sequence[int]) -> None:
        self.flat.fromlist([*clause, 0])

    def __iter__(self) -> Iterator[list[int]]:
        return self.since(0)

    def since(self, start: int) -> Iterator[list[int]]:
        """The clauses added after `flat` had this length."""
        flat = self.flat
        while start < len(flat):
            end = flat.index(0, start)
            yield flat[start:end].tolist()
            start = end + 1


@frozen
class Bound:
    """The true literals weigh from `low` to `high`. Weights are positive, and 1 if not given."""

    literals: Sequence[int]
    low: int
    high: int
    weights: Sequence[int] | None = None

    @property
    def terms(self) -> Terms:
        return list(zip(self.literals, self.weights or [1] * len(self.literals)))


@frozen
class Threshold:
    """True when the sum reaches `k`. A disjunction is a threshold of 1."""

    terms: Terms
    k: int

    @property
    def inputs(self) -> list[int]:
        return [literal for literal, _ in self.terms]

    def holds(self, is_true: Truth) -> bool:
        return weight_of(self.terms, is_true) >= self.k


@frozen
class Digit:
    """True when the sum has a 1 at this binary `place`. Exclusive or is place 0."""

    terms: Terms
    place: int

    @property
    def inputs(self) -> list[int]:
        return [literal for literal, _ in self.terms]

    def holds(self, is_true: Truth) -> bool:
        return bool(weight_of(self.terms, is_true) >> self.place & 1)


@frozen
class Choice:
    """Equal to `then` when `condition` is true, and to `otherwise` when it is not."""

    condition: int
    then: int
    otherwise: int

    @property
    def inputs(self) -> list[int]:
        return [self.condition, self.then, self.otherwise]

    def holds(self, is_true: Truth) -> bool:
        return is_true(self.then if is_true(self.condition) else self.otherwise)


@frozen(eq=False)
class Opaque:
    """Implies that a model leads its orbit as far as was stated, and may be false in any model.

    The group of the `generators` moves these variables, which are compared in this order.
    """

    moved: Sequence[int]
    generators: Sequence[Mapping[int, int]]

    @property
    def inputs(self) -> list[int]:
        return []

    def holds(self, is_true: Truth) -> bool:
        return False


Meaning = Threshold | Digit | Choice | Opaque
"""What a defined literal says of its `inputs`, all of which are older variables."""


def has_opaque(meanings: Mapping[int, Meaning]) -> bool:
    return any(isinstance(meaning, Opaque) for meaning in meanings.values())
