"""The slots of a field, as its events see them: packed in the words of many states."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from incsat.core.fields.base import Slots, Values
from incsat.diagrams.sweep.arrays import WORD, Array, Words, both, picked


class SlotMap:
    """Where a field's slots lie in a state."""

    def __init__(self, places: Sequence[int], bits: int) -> None:
        self.places, self.bits, self.mask = places, bits, (1 << bits) - 1
        self.units: dict[int, Array] = {}
        """For each word in use: what a 1 in each slot adds to it."""
        for slot, place in enumerate(places):
            units = self.units.setdefault(place // WORD, np.zeros(len(places), np.int64))
            units[slot] = 1 << (place % WORD)
        self.ones = {index: int(units.sum()) for index, units in self.units.items()}
        """For each word in use: a 1 in all its slots."""

    def in_use(self, word: Array, ones: int) -> Array:
        """A 1 in each of these slots of a word that is not 0.

        Adding 0111 to the lower bits of a slot carries into its top bit just if one is set.
        """
        lower = ones * (self.mask >> 1)
        flags: Array = word & lower
        flags += lower
        flags |= word
        flags >>= self.bits - 1
        flags &= ones
        return flags


class Packed:
    """It changes the words in place. A state that is ruled out may then hold anything."""

    def __init__(self, words: Words, slot_map: SlotMap, alive: Array | None = None) -> None:
        self._words, self._slot_map, self.alive = words, slot_map, alive

    def get(self, slot: int) -> Values:
        index, shift = divmod(self._slot_map.places[slot], WORD)
        values = self._words[index] >> shift
        values &= self._slot_map.mask
        return values

    def add(self, slot: int, change: Values) -> None:
        index, shift = divmod(self._slot_map.places[slot], WORD)
        self._words[index] += change << shift

    def add_at(self, slots: Values, change: Values) -> None:
        for index, units in self._slot_map.units.items():
            self._words[index] += units.take(slots, mode="clip") * change

    def replace(self, old: Values, new: Values) -> None:
        change = new - old
        for index, ones in self._slot_map.ones.items():
            differing = self._slot_map.in_use(self._words[index] ^ (old * ones), ones)
            self._words[index] += (differing ^ ones) * change

    def clear(self) -> None:
        for index, ones in self._slot_map.ones.items():
            self._words[index] &= ~(ones * self._slot_map.mask)

    def any_has(self, bits: int, but: Sequence[int] = ()) -> Values:
        found = np.zeros(len(self._words[0]), bool)
        for index, ones in self._slot_map.ones.items():
            ones -= sum([int(self._slot_map.units[index][slot]) for slot in but])
            found |= (self._words[index] & (ones * (bits & self._slot_map.mask))) != 0
        return found

    def lookup(self, table: Sequence[int], indices: Values) -> Values:
        return np.asarray(table, np.int64).take(indices, mode="clip")

    def require(self, condition: Values) -> None:
        if self.alive is None:
            self.alive = np.ones(len(self._words[0]), bool)
        self.alive &= condition

    def where(self, condition: Values, action: Callable[[Slots], None]) -> None:
        if self.alive is not None:
            condition = both(self.alive.copy(), condition)
        if not len(chosen := condition.nonzero()[0]):
            return
        action(some := Packed(picked(self._words, chosen), self._slot_map))
        for index in self._slot_map.ones:
            self._words[index][chosen] = some._words[index]
        if some.alive is not None:
            self.require(True)
            assert self.alive is not None
            self.alive[chosen] = some.alive
