"""Lays the fields out in words, and says for each step what becomes of a state."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from incsat.diagrams.sweep.fields import Field, Kind, Order

WORD = 63  # Bits in use of a signed integer.
MAX_FIELD_BITS = WORD - 2  # So that a sum may overshoot.
_MAX_WORDS = 32
_TRIED_CLIQUES = 100  # For a new member, the latest ones.


class TooWide(Exception):
    """A state would need too many bits."""


class Branch(NamedTuple):
    """One way to decide a step: with `literal` true, or none if it is 0.

    It takes the states whose `tested` bits are those `wanted`, sets `marks`, and `adds` to sums.
    """

    literal: int
    tested: int
    wanted: int
    marks: int
    adds: Sequence[int]


class RunningSum(NamedTuple):
    """A sum that a step adds to. The later steps can add at most `room`.

    Once it is `high` all its other literals are false, and the `moot` bits no longer matter.
    """

    place: int
    bits: int
    low: int
    high: int
    room: int
    moot: int
    goes_on: bool


class Transition(NamedTuple):
    literals: Sequence[int]
    branches: Sequence[Branch]
    sums: Sequence[RunningSum]
    closed: int  # The bits of the fields that end here.


class Plan:
    def __init__(
        self, fields: Sequence[Field], order: Order, lives: tuple[list[int], list[int]]
    ) -> None:
        self.order = order
        self._steps = {abs(x): step for step, literals in enumerate(order) for x in literals}
        self._opening: list[list[Field]] = [[] for _ in order]
        self._closing: list[list[Field]] = [[] for _ in order]
        self._rivals = {f.readers[0]: f.writers for f in fields if f.kind is Kind.RULED_OUT}
        self._written = defaultdict[int, list[tuple[Field, int]]](list)  # With the weight.
        self._groups_of = defaultdict[int, set[Field]](set)
        self._ruling: dict[int, Field] = {}
        self._ends: dict[Field, int] = {}
        for field, first, last in zip(fields, *lives):
            if first <= last:
                self._opening[first].append(field)
                self._closing[last].append(field)
                self._ends[field] = last
                self._note(field)
        self._places = self._layout()
        self.bits = max(place + field.bits for field, place in self._places.items())

    def steps(self) -> Iterator[Transition]:
        rooms: dict[Field, dict[int, int]] = {}
        open_fields: dict[Field, None] = {}
        for number, literals in enumerate(self.order):
            open_fields |= dict.fromkeys(self._opening[number])
            for field in self._closing[number]:
                del open_fields[field]
            written = (f for x in literals for s in (x, -x) for f, _ in self._written.get(s, ()))
            sums = [field for field in dict.fromkeys(written) if field.kind is Kind.SUM]
            rooms |= {field: self._rooms(field) for field in sums if field not in rooms}
            running = [self._running(field, rooms[field][number], open_fields) for field in sums]
            closed = sum(map(self._mask, self._closing[number]))
            yield Transition(literals, list(self._branches(number, sums)), running, closed)

    def lasting(self, step: int) -> list[int]:
        """The bits that are in use before a step, those that last longest first."""
        opened = (field for fields in self._opening[:step] for field in fields)
        held = sorted((f for f in opened if self._ends[f] >= step), key=self._ends.__getitem__)
        return [self._places[f] + bit for f in held for bit in range(f.bits)][::-1]

    def _note(self, field: Field) -> None:
        is_rule = field.kind is Kind.RULED_OUT
        for literal, weight in [(x, 1) for x in field.writers] if is_rule else field.bound.terms:
            self._written[literal].append((field, weight))
            if field.kind is Kind.AT_MOST_ONE:
                self._groups_of[literal].add(field)
        if is_rule:
            self._ruling[field.readers[0]] = field

    def _layout(self) -> dict[Field, int]:
        """The lowest bit of each field. One that has ended leaves its bits to others."""
        places, used = {}, 0
        for opening, closing in zip(self._opening, self._closing):
            for field in opening:
                place, mask = (~used & used + 1).bit_length() - 1, (1 << field.bits) - 1
                if field.bits > MAX_FIELD_BITS or place > _MAX_WORDS * WORD:
                    raise TooWide
                while used >> place & mask or place % WORD + field.bits > WORD:
                    place += 1
                places[field] = place
                used |= mask << place
            for field in closing:
                used ^= (1 << field.bits) - 1 << places[field]
        return places

    def _mask(self, field: Field) -> int:
        return (1 << field.bits) - 1 << self._places[field]

    def _running(self, field: Field, room: int, open_fields: Mapping[Field, None]) -> RunningSum:
        low, high, literals = field.bound.low, field.bound.high, set(field.readers)
        idle = (f for f in open_fields if f.kind is not Kind.SUM and not f.bound.low)
        moot = sum([self._mask(f) for f in idle if literals.issuperset(f.readers)])
        goes_on = field in open_fields
        return RunningSum(self._places[field], field.bits, low, high, room, moot, goes_on)

    def _rooms(self, field: Field) -> dict[int, int]:
        """For each step of a sum, the most that later ones add: of a clique, only one is true."""
        cliques: list[tuple[list[int], int]] = []  # Each with its greatest weight.
        rooms, room = dict[int, int](), 0
        for literal, weight in sorted(field.bound.terms, key=lambda t: -self._steps[abs(t[0])]):
            rooms.setdefault(self._steps[abs(literal)], room)
            rivals, groups = set(self._rivals.get(literal, ())), self._groups_of[literal]
            for index in range(len(cliques))[-_TRIED_CLIQUES:] if rivals or groups else ():
                members, most = cliques[index]
                if all(x in rivals or groups & self._groups_of[x] for x in members):
                    members.append(literal)
                    cliques[index] = members, max(most, weight)
                    room += max(0, weight - most)
                    break
            else:
                cliques.append(([literal], weight))
                room += weight
        return rooms

    def _branches(self, number: int, sums: Sequence[Field]) -> Iterator[Branch]:
        literals = self.order[number]
        negations = [-x for x in literals if -x in self._written or -x in self._ruling]
        due = (f for f in self._closing[number] if f.kind is not Kind.SUM and f.bound.low)
        demanded = sum(map(self._mask, due))
        for chosen in (0, *literals):
            marks = taken = twice = barred = 0
            adds = dict.fromkeys(sums, 0)
            for literal in [chosen, *(x for x in negations if x != -chosen)]:
                barred |= self._mask(self._ruling[literal]) if literal in self._ruling else 0
                for field, weight in self._written.get(literal, ()):
                    if field.kind is Kind.SUM:
                        adds[field] += weight
                    elif self._ends[field] >= number:
                        marks |= (bit := self._mask(field))
                        if field.kind is Kind.AT_MOST_ONE:
                            twice, taken = twice | taken & bit, taken | bit
            if not twice and not barred & marks:
                wanted = demanded & ~marks
                yield Branch(chosen, barred | taken | wanted, wanted, marks, list(adds.values()))
