"""Splits the states of a layer into shares, and gives that split a name that says what it means."""

from collections.abc import Sequence
from hashlib import sha256

import numpy as np

from incsat.diagrams.sweep.arrays import FULL, WORD, Array, hashes
from incsat.diagrams.sweep.states import States
from incsat.turns import Steps

SHARES = 4

_SPLITTING_BITS = 40
_SAMPLE_STATES = 100_000
_STATES_IN_A_WORK = 10


def share_of(
    chunks: Sequence[States], share: int, lasting: Sequence[int]
) -> Steps[tuple[list[States], str]]:
    """One of about equal shares, which differ in the first of the `lasting` bits if they can.

    With it comes a digest of the states and counts of every share. A stored part is trusted only
    while that is the same, so no change to the way states are packed or split can spoil it.
    """
    stride = max(1, sum(chunk.size for chunk in chunks) // _SAMPLE_STATES)
    sample = States.joined([chunk.take(np.arange(0, chunk.size, stride)) for chunk in chunks])
    ranked = np.sort(_keys(sample, lasting))
    borders = ranked[[len(ranked) * i // SHARES for i in range(1, SHARES)]]
    taken, checksums = [], [0] * SHARES
    for chunk in chunks:
        shares = borders.searchsorted(_keys(chunk, lasting), side="right")
        mixed = hashes([*chunk.words, chunk.words[0]])
        checks = ((mixed ^ (mixed >> 29)) | 1) * chunk.counts.lowest_word()
        for number in range(SHARES):
            checksums[number] += int(checks[shares == number].sum())
        if len(own := (shares == share).nonzero()[0]):
            taken.append(chunk.take(own))
        yield chunk.size // _STATES_IN_A_WORK
    return taken, sha256(repr([total & FULL for total in checksums]).encode()).hexdigest()[:16]


def _keys(states: States, lasting: Sequence[int]) -> Array:
    """The lasting bits, and after those a hash that parts the states in which they are equal."""
    keys = np.zeros(states.size, np.int64)
    for bit in lasting[:_SPLITTING_BITS]:
        keys = (keys << 1) | ((states.words[bit // WORD] >> (bit % WORD)) & 1)
    rest = WORD - _SPLITTING_BITS
    return (keys << rest) | ((hashes(states.words) >> _SPLITTING_BITS) & ((1 << rest) - 1))
