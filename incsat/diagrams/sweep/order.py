"""The orders in which a sweep may decide the variables, and a guess at what each would cost.

A step decides one *group*: a variable, or several of which at most one is true. An order is good if
few bits are in use at any one time. Crossing a board row by row keeps one row open; taking its
squares at random keeps nearly all open.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain, groupby

import numpy as np

from incsat.core.fields.base import Span
from incsat.diagrams.simplify import System
from incsat.diagrams.sweep.arrays import Array
from incsat.diagrams.sweep.cells import Order, Role, cells_of
from incsat.diagrams.sweep.plan import Plan
from incsat.encodings.circuit import TRUE

_ENTROPY = 0.5  # About how much of a bit is really used: constraints leave few of the patterns.


class Lists:
    """The variables of many lists, none of them empty, in one array."""

    def __init__(self, lists: Sequence[Sequence[int]]) -> None:
        self.variables = np.abs(np.fromiter(chain.from_iterable(lists), np.intp))
        self.sizes = np.fromiter(map(len, lists), np.intp)
        self.starts = self.sizes.cumsum() - self.sizes

    def sums(self, by_variable: Array) -> Array:
        return np.add.reduceat(by_variable[self.variables], self.starts)

    def least(self, by_variable: Array, second: Array) -> Array:
        """The least in each list; or the next after that, in the lists that `second` marks."""
        values = by_variable[self.variables]
        least = np.minimum.reduceat(values, self.starts)
        if not second.any():
            return least
        values = np.where(values == least.repeat(self.sizes), len(by_variable), values)
        return np.where(second, np.minimum.reduceat(values, self.starts), least)


class Orders:
    """If it `hides_last`, the variables that are not counted come after all those that are."""

    def __init__(self, system: System, hides_last: bool = True) -> None:
        self.system, self._hides_last, self._cells = system, hides_last, cells_of(system)
        self.field_spans = _field_spans(system)
        self.spans: Sequence[Span] = [
            *[Span(cell.writers, cell.readers, cell.bits) for cell in self._cells],
            *self.field_spans,
        ]
        self.groups = self._groups()
        self.groups_of = defaultdict[int, dict[int, int]](dict)  # With its literal in each.
        for number, group in enumerate(self.groups):
            for literal in group:
                self.groups_of[abs(literal)][number] = literal
        self.writers = Lists([span.writers for span in self.spans])
        self.readers = Lists([span.readers for span in self.spans])
        self._bits = np.array([span.bits for span in self.spans])
        self._is_inner = np.array([span.inner for span in self.spans], bool)

    def plan(self, order: Order) -> Plan:
        first, last = self._lives(self.steps_of(order))
        return Plan(self._cells, (first.tolist(), last.tolist()), self.system.fields, order)

    def given(self) -> Order:
        """The caller's order, with a step for each run of variables that lies in one group."""
        numbered = range(1, self.system.size + 1)
        runs: list[tuple[set[int], list[int]]] = []
        for variable in numbered if self._hides_last else self.system.by_age:
            if runs and (shared := runs[-1][0].intersection(self.groups_of[variable])):
                runs[-1] = shared, runs[-1][1]
            else:
                runs.append((set(self.groups_of[variable]), []))
            runs[-1][1].append(variable)
        order = [[self.groups_of[v][min(groups)] for v in run] for groups, run in runs]
        return self.adjusted(order) or [[]]  # Even without variables, a field needs a step.

    def along_fields(self) -> Order | None:
        """The order that the fields ask for, if any do. Other variables come as they are needed."""
        if not (course := [abs(x) for f in self.system.fields for x in f.course if abs(x) != TRUE]):
            return None
        places = np.full(self.system.size + 1, np.inf)
        np.minimum.at(places, course, np.arange(len(course)))
        if self.spans:  # Just before the first of the course with which each shares a span.
            nearby, soonest = places.copy(), self.readers.least(places, np.zeros(1, bool))
            np.minimum.at(nearby, self.readers.variables, soonest.repeat(self.readers.sizes) - 0.5)
            places = np.where(places < np.inf, places, nearby)
        groups = sorted(self.groups, key=lambda group: max(places[abs(x)] for x in group))
        return self.adjusted(self.in_turn(groups))

    def in_turn(self, groups: Iterable[Sequence[int]]) -> Order:
        """The order in which each of the groups decides what the earlier ones have not."""
        order, decided = [], set[int]()
        for group in sorted(groups, key=self.comes_last):
            if step := [literal for literal in group if abs(literal) not in decided]:
                order.append(step)
                decided.update(map(abs, step))
        return order

    def comes_last(self, group: Sequence[int]) -> bool:
        return self._hides_last and abs(group[0]) > self.system.counted

    def adjusted(self, order: Order) -> Order:
        """With the literals that a field wants early moved before its others."""
        if not (waiting := [field for field in self.system.fields if field.early]):
            return order
        steps, places = self.steps_of(order), list(map(float, range(len(order))))
        for field in waiting:
            own = [steps[abs(x)] for x in field.literals if abs(x) != TRUE]
            for step in (steps[abs(x)] for x in field.early if abs(x) != TRUE):
                places[step] = min(places[step], min(own) - 0.5)
        by_place = sorted(range(len(order)), key=places.__getitem__)
        return sorted([order[step] for step in by_place], key=self.comes_last)

    def steps_of(self, order: Order) -> Array:
        """For each variable, the step that decides it."""
        steps, members = np.zeros(self.system.size + 1, np.intp), Lists(order)
        steps[members.variables] = np.arange(len(order)).repeat(members.sizes)
        return steps

    def cost(self, order: Order) -> float:
        """The logarithm of a guess at the work. It only serves to compare orders."""
        return self.cost_of_steps(self.steps_of(order))

    def cost_of_steps(self, steps: Array) -> float:
        first, last = self._lives(steps)
        sizes, is_live = np.bincount(steps[1:], minlength=1), first < last
        opened = np.bincount(first[is_live], self._bits[is_live], len(sizes))
        closed = np.bincount(last[is_live], self._bits[is_live], len(sizes))
        states = _ENTROPY * np.append(0, np.cumsum(opened - closed)[:-1])
        return float(np.logaddexp2.reduce((states + np.log2(1 + sizes))[sizes > 0]))

    def _lives(self, steps: Array) -> tuple[Array, Array]:
        """For each span, the steps at which it begins and ends."""
        first = self.writers.least(steps, self._is_inner)
        return first, -self.readers.least(-steps, self._is_inner)

    def _groups(self) -> list[list[int]]:
        """Counted and hidden variables never share one."""
        groups = [cell.readers for cell in self._cells if cell.role is Role.AT_MOST_ONE]
        grouped, counted = set(map(abs, chain.from_iterable(groups))), self.system.counted
        parted = [
            list(part)
            for group in groups
            for _, part in groupby(sorted(group, key=abs), lambda x: abs(x) > counted)
        ]
        return parted + [[v] for v in range(1, self.system.size + 1) if v not in grouped]


def _field_spans(system: System) -> list[Span]:
    """On variables alone, and each once: under a symmetry, mirrored spans hold the same."""

    def variables(literals: Sequence[int]) -> tuple[int, ...]:
        return tuple(sorted(set(map(abs, literals)) - {TRUE}))

    spans = (span for field in system.fields for span in field.spans())
    plain = (s._replace(writers=variables(s.writers), readers=variables(s.readers)) for s in spans)
    return [span for span in dict.fromkeys(plain) if span.writers and span.readers]
