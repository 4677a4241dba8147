"""The words that states are packed in, and what is done to arrays of them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Words = list[Array]
"""For each word of a state, an array with that word of every state."""

WORD = 63  # Bits in use of a signed integer.
WORD_BYTES = 8
FULL = (1 << WORD) - 1

_MIXER = 0x2545F4914F6CDD1D  # Any odd number with well-mixed bits.


def word_of(mask: int, index: int) -> int:
    """One word of a mask that spans the whole state."""
    return (mask >> (WORD * index)) & FULL


def picked(arrays: Sequence[Array], numbers: Array) -> list[Array]:
    return [array.take(numbers) for array in arrays]


def matching(words: Words, tested: int, wanted: int) -> Array | None:
    """For each state, whether its `tested` bits are those `wanted`. None stands for all."""
    fits = None
    for index, word in enumerate(words):
        if mask := word_of(tested, index):
            fits = both(fits, (word & mask) == word_of(wanted, index))
    return fits


def both(first: Array | None, second: Array) -> Array:
    """The conjunction of two truths. It may overwrite the first, and None stands for all true."""
    return second if first is None else np.logical_and(first, second, out=first)


def hashes(words: Words) -> Array:
    """Their high bits are well mixed."""
    keys: Array = words[0] * _MIXER
    for word in words[1:]:
        keys ^= keys >> 31
        keys += word
        keys *= _MIXER
    return keys
