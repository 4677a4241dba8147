"""A sum in binary: weak propagation, but its size grows only with the bits of the weights.

This is Warners's network of adders. Each term goes into the columns of its weight's binary digits.
For 3a + b + 2c, the ones hold a and b, and the twos a and c. An adder takes two or three bits of a
column, puts their parity back, and carries to the next. So the lowest digit is `a xor b`, and the
next is the parity of a, c and the carry `a and b`. A bound compares the digits with a constant.
"""

from collections import deque
from collections.abc import Sequence
from functools import cached_property
from itertools import combinations

from incsat.encodings.circuit import FALSE, TRUE, Circuit
from incsat.encodings.sums import Sum


class Adder(Sum):
    """The sum of (literal, positive weight) terms. The circuit must define both directions."""

    def __init__(self, circuit: Circuit, terms: Sequence[tuple[int, int]]) -> None:
        super().__init__(sum(weight for _, weight in terms))
        self._circuit, self._terms = circuit, terms

    @cached_property
    def bits(self) -> list[int]:
        """The binary digits, lowest first."""
        bits: list[int] = []
        carries: list[int] = []
        for place in range(self.total.bit_length()):
            column = deque([lit for lit, weight in self._terms if weight >> place & 1] + carries)
            carries = []
            while len(column) > 1:
                inputs = [column.popleft() for _ in range(min(3, len(column)))]
                column.append(self._circuit.parity(inputs))
                carries.append(self._carry(inputs))
            bits.append(column[0] if column else FALSE)
        return bits

    def _carry(self, inputs: list[int]) -> int:
        return self._circuit.gate(combinations(inputs, 2), combinations(inputs, len(inputs) - 1))

    def _define(self, k: int) -> int:
        reached = TRUE
        for place, bit in enumerate(self.bits):
            gate = self._circuit.both if k >> place & 1 else self._circuit.either
            reached = gate(bit, reached)
        return reached
