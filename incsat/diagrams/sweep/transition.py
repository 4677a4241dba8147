"""What one step does to a state. Masks and places span all its words, as one long number."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from incsat.core.fields.base import Slots
from incsat.diagrams.sweep.slots import SlotMap


class Action(NamedTuple):
    """An event of a field, for the states whose `tested` bits of memory are those `wanted`."""

    tested: int
    wanted: int
    slot_map: SlotMap
    act: Callable[[Slots], None]


class Branch(NamedTuple):
    """One way to decide a step: with `literal` true, or none if it is 0.

    It takes the states whose `tested` bits are those `wanted`, puts them through the `actions`,
    sets `marks`, and `adds` to each of the step's sums.
    """

    literal: int
    tested: int
    wanted: int
    marks: int
    adds: Sequence[int]
    actions: Sequence[Action]


class RunningSum(NamedTuple):
    """A sum that a step adds to. The later steps can add at most `room`.

    If `stride` is not 0, they add a multiple of it, which may step over all the sum's good values.
    From `low` to `high - room`, the rest cannot go wrong, so all those values are held as `low`.
    Once it is `high` all its other literals are false, and the `moot` bits no longer matter.
    """

    place: int
    bits: int
    low: int
    high: int
    room: int
    stride: int
    moot: int
    goes_on: bool


class Transition(NamedTuple):
    literals: Sequence[int]
    branches: Sequence[Branch]
    sums: Sequence[RunningSum]
    closed: int  # The bits of the cells that end here.
    touched: int  # All the bits that it may change, but for those of slots that stay in use.
