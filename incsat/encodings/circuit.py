"""Where encodings write their clauses, and the gates they share.

This is Tseitin's encoding, or with one direction only, that of Plaisted and Greenbaum. Upwards
alone, the gate 3 for "1 and 2" is a single clause:

>>> from incsat.core.stated import Cnf
>>> Circuit(cnf := Cnf(2, []), downward=False).both(1, 2), cnf.clauses
(3, [[3, -1, -2]])
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from operator import add
from typing import Protocol

from attrs import frozen

TRUE = 2**31
"""A constant that gates fold away. It is no valid literal and never reaches a sink."""
FALSE = -TRUE


class Sink(Protocol):
    def new_var(self) -> int: ...

    def add(self, clause: Sequence[int]) -> None: ...


@frozen
class Circuit:
    """Defines gates in a sink.

    With `upward`, true inputs force a gate true, which is all that an upper bound needs.
    With `downward`, false inputs force it false, which is all that a lower bound needs.
    """

    sink: Sink
    upward: bool = True
    downward: bool = True

    def require(self, *clause: int) -> None:
        if TRUE not in clause:
            self.sink.add([lit for lit in clause if lit != FALSE] if FALSE in clause else clause)

    def gate(self, if_all: Iterable[Sequence[int]], only_if_any: Iterable[Sequence[int]]) -> int:
        """A new literal for a monotone function, given both as a DNF and as a CNF."""
        # Inputs are often defined on demand: let that finish before this gate exists.
        terms = list(if_all) if self.upward else []
        clauses = list(only_if_any) if self.downward else []
        output = self.sink.new_var()
        for term in terms:
            self.require(output, *[-lit for lit in term])
        for clause in clauses:
            self.require(-output, *clause)
        return output

    def either(self, a: int, b: int) -> int:
        if a == TRUE or b == FALSE:
            return a
        if b == TRUE or a == FALSE:
            return b
        return self.gate([[a], [b]], [[a, b]])

    def both(self, a: int, b: int) -> int:
        if a == FALSE or b == TRUE:
            return a
        if b == FALSE or a == TRUE:
            return b
        return self.gate([[a, b]], [[a], [b]])

    def parity(self, inputs: Sequence[int]) -> int:
        """A new literal for "an odd number of these few are true", defined in both directions."""
        odd = self.sink.new_var()
        for clause in parity_clauses(odd, inputs):
            self.require(*clause)
        return odd


def parity_clauses(odd: int, inputs: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """They say that `odd` is true just when an odd number of the inputs are."""
    outputs = [-odd]
    for _ in inputs:
        outputs += [-output for output in outputs]
    return map(add, zip(outputs), product(*[(literal, -literal) for literal in inputs]))
