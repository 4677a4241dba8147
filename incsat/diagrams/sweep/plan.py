"""Lays the cells and the fields' slots out in words, and says what each step does to a state.

For a, b, c in that order, with the clause (a or b or c) and no two neighbours true:

    cell              bit   from step   to step
    the clause         0        a          c
    b is ruled out     1        a          b
    c is ruled out     2        b          c

Step b has two branches. With b true, bit 1 must be clear, and bits 0 and 2 are marked. With b false
nothing is. Either way bit 1 is then closed: it is cleared, and free for another cell.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from incsat.core.fields.base import Event, Field
from incsat.diagrams.sweep.arrays import WORD
from incsat.diagrams.sweep.cells import Cell, Order, Role
from incsat.diagrams.sweep.slots import SlotMap
from incsat.diagrams.sweep.sums import SumWatch
from incsat.diagrams.sweep.transition import Action, Branch, RunningSum, Transition
from incsat.encodings.circuit import FALSE, TRUE

_MAX_CELL_BITS = WORD - 2  # So that a sum may overshoot.
_MAX_BITS = 32 * WORD  # Of a state.

Lives = tuple[list[int], list[int]]
"""For each cell, the steps of its first writer and of its last reader."""


class TooWide(Exception):
    """A state would need too many bits."""


class Plan:
    def __init__(
        self, cells: Sequence[Cell], lives: Lives, fields: Sequence[Field], order: Order
    ) -> None:
        self.order, self.has_fields = order, bool(fields)
        self._steps = {abs(x): step for step, literals in enumerate(order) for x in literals}
        self._opening = defaultdict[int, list[Cell]](list)  # By step.
        self._closing = defaultdict[int, list[Cell]](list)
        self._ends: dict[Cell, int] = {}
        self._marked = defaultdict[int, list[Cell]](list)  # By the literal that writes them.
        self._summed = defaultdict[int, list[tuple[Cell, int]]](list)  # Likewise, with its weight.
        self._ruling: dict[int, Cell] = {}  # By the literal that it may rule out.
        self._rivals = {c.readers[0]: c.writers for c in cells if c.role is Role.RULED_OUT}
        for cell, first, last in zip(cells, *lives):
            if first <= last:
                self._admit(cell, first, last)

        self._events = defaultdict[int, list[tuple[Event, int]]](list)  # With the field's number.
        slots = [self._schedule(field, number) for number, field in enumerate(fields)]
        self._memory = self._memory_cells()
        self._places = self._allot_bits()
        self._masks = {
            cell: ((1 << cell.bits) - 1) << place for cell, place in self._places.items()
        }
        self.slot_maps = [
            SlotMap([self._places[cell] for cell in own], bits) for own, bits in slots
        ]
        self.bits = max([place + cell.bits for cell, place in self._places.items()], default=1)
        self.places = list(self._places.values())

    def transitions(self) -> Iterator[Transition]:
        masks, sums = self._masks, dict[Cell, SumWatch]()
        live: dict[Cell, None] = {}
        for step, literals in enumerate(self.order):
            closed = 0
            for cell in self._opening.get(step, ()):
                live[cell] = None
            for cell in self._closing.get(step, ()):
                del live[cell]
                closed |= masks[cell]
            added = self._sums_of(literals)
            running = []
            for cell in added:
                watch = sums.get(cell) or sums.setdefault(cell, self._watch(cell))
                moot = sum([masks[other] for other in live if watch.settles(other)])
                limits = cell.low, cell.high, *watch.outlooks[step]
                running.append(
                    RunningSum(self._places[cell], cell.bits, *limits, moot, cell in live)
                )
            branches = self._branches(step, added)
            yield self._transition(step, branches, running, closed)

    def lasting(self, step: int) -> list[int]:
        """The bits that are in use before a step, those that last longest first."""
        opened = (cell for first, cells in self._opening.items() if first < step for cell in cells)
        held = sorted((c for c in opened if self._ends[c] >= step), key=self._ends.__getitem__)
        return [self._places[cell] + bit for cell in held for bit in range(cell.bits)][::-1]

    # Where everything lies.

    def _admit(self, cell: Cell, first: int, last: int) -> None:
        self._opening[first].append(cell)
        self._closing[last].append(cell)
        self._ends[cell] = last
        if cell.role is Role.SUM:
            for literal, weight in cell.terms:
                self._summed[literal].append((cell, weight))
            return
        for literal in cell.writers:
            self._marked[literal].append(cell)
        if cell.role is Role.RULED_OUT:
            self._ruling[cell.readers[0]] = cell

    def _step_of(self, literal: int) -> int:
        return self._steps.get(abs(literal), -1)

    def _schedule(self, field: Field, number: int) -> tuple[list[Cell], int]:
        """Note a field's events, and return a cell for each of its slots, and their bits."""
        program = field.program(self._step_of)
        if program.slots * program.bits > _MAX_BITS:
            raise TooWide
        events = list(program.events)
        steps = [max(0, event.step) for event in events]
        for step, event in zip(steps, events):
            if FALSE not in event.literals:
                self._events[step].append((event, number))
        slots = [Cell(Role.SLOT, (), (), bits=program.bits) for _ in range(program.slots)]
        for cell in slots:
            self._admit(cell, min(steps, default=0), max(steps, default=0))
        return slots, program.bits

    def _memory_cells(self) -> dict[int, Cell]:
        """One for each variable that an event asks about after its step."""
        last_asked: dict[int, int] = {}
        for step in sorted(self._events):
            for event, _ in self._events[step]:
                last_asked |= {abs(x): step for x in event.literals if 0 <= self._step_of(x) < step}
        memory = {variable: Cell(Role.MEMORY, [variable], ()) for variable in last_asked}
        for variable, cell in memory.items():
            self._admit(cell, self._steps[variable], last_asked[variable])
        return memory

    def _allot_bits(self) -> dict[Cell, int]:
        """The lowest bit of each cell. One that has ended leaves its bits to others."""
        places, used = {}, 0
        for step in range(len(self.order)):
            for cell in self._opening.get(step, ()):
                places[cell] = _lowest_gap(used, cell.bits)
                used |= ((1 << cell.bits) - 1) << places[cell]
            for cell in self._closing.get(step, ()):
                used ^= ((1 << cell.bits) - 1) << places[cell]
        return places

    # What a step does.

    def _sums_of(self, literals: Sequence[int]) -> list[Cell]:
        if not self._summed:
            return []
        terms = (term for x in literals for side in (x, -x) for term in self._summed.get(side, ()))
        return list(dict.fromkeys(cell for cell, _ in terms))

    def _watch(self, cell: Cell) -> SumWatch:
        groups_of = {
            literal: {c for c in self._marked.get(literal, ()) if c.role is Role.AT_MOST_ONE}
            for literal in cell.readers
        }
        return SumWatch(cell, self._steps, self._rivals, groups_of)

    def _branches(self, step: int, sums: Sequence[Cell]) -> list[Branch]:
        """One with none of the step's literals true, and one for each that may be.

        A state takes a branch if it has no `barred` bit, and has each bit that is `due` and that
        the branch does not mark itself. Due are the clauses and exactly-ones that end here.
        """
        literals, ruling, marked = self.order[step], self._ruling, self._marked
        negations = [-x for x in literals if -x in marked or -x in ruling or -x in self._summed]
        ending = self._closing.get(step, ())
        due = sum([self._masks[cell] for cell in ending if cell.low and cell.role is not Role.SUM])
        branches = []
        for chosen in (0, *literals):
            true = [chosen, *[literal for literal in negations if literal != -chosen]]
            if (effect := self._marks_and_barred(step, true)) is None:
                continue
            marks, barred = effect
            adds = dict.fromkeys(sums, 0)
            for literal in true:
                for cell, weight in self._summed.get(literal, ()):
                    adds[cell] += weight
            wanted = due & ~marks
            actions = list(self._actions(step, chosen)) if step in self._events else ()
            branches.append(
                Branch(chosen, barred | wanted, wanted, marks, [*adds.values()], actions)
            )
        return branches

    def _marks_and_barred(self, step: int, true: Sequence[int]) -> tuple[int, int] | None:
        """The bits that these literals set, and those that forbid them; None if they clash.

        A literal is forbidden by the bit that rules it out, and by those of its at-most-ones.
        """
        marks = ruling_out = groups = 0
        for literal in true:
            if literal in self._ruling:
                ruling_out |= self._masks[self._ruling[literal]]
            for cell in self._marked.get(literal, ()):
                if self._ends[cell] >= step:
                    marks |= (bit := self._masks[cell])
                    if cell.role is Role.AT_MOST_ONE:
                        if groups & bit:
                            return None
                        groups |= bit
        return None if ruling_out & marks else (marks, ruling_out | groups)

    def _actions(self, step: int, chosen: int) -> Iterator[Action]:
        """The events that may happen in a branch, each with what it asks of a state's memory."""
        true = {TRUE, chosen, *(-x for x in self.order[step] if x != chosen)}
        for event, field in self._events[step]:
            earlier = [literal for literal in event.literals if literal not in true]
            if any(self._step_of(x) == step or -x in earlier for x in earlier):
                continue
            bits = {literal: self._masks[self._memory[abs(literal)]] for literal in earlier}
            wanted = sum([bit for literal, bit in bits.items() if literal > 0])
            yield Action(sum(bits.values()), wanted, self.slot_maps[field], event.action)

    def _transition(
        self, step: int, branches: Sequence[Branch], sums: Sequence[RunningSum], closed: int
    ) -> Transition:
        touched = closed
        for branch in branches:
            touched |= branch.marks
        for running in sums:
            touched |= ((1 << running.bits) - 1) << running.place
        for event, field in self._events.get(step, ()):
            slot_map = self.slot_maps[field]
            for slot in event.touched:
                touched |= slot_map.mask << slot_map.places[slot]
        return Transition(self.order[step], branches, sums, closed, touched)


def _lowest_gap(used: int, bits: int) -> int:
    """Where so many bits in a row are free, within one word."""
    if bits <= _MAX_CELL_BITS:
        lowest_free, mask = (~used & (used + 1)).bit_length() - 1, (1 << bits) - 1
        for place in range(lowest_free, _MAX_BITS):
            if not (used >> place) & mask and place % WORD + bits <= WORD:
                return place
    raise TooWide
