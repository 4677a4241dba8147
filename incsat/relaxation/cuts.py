"""Cutting planes, each derived from one row in exact integers.

Floating point only picks among cuts, all of which are valid.

The row 2a + 2b + 2c >= 3 admits the point where each is 1/2. But no two of them can be false, which
is the *cover* cut a + b + c >= 2. Dividing the row by 2 and *rounding* up gives the same. Either
keeps all whole points, and cuts that one off.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate, islice
from math import hypot

from incsat.core.constraints import Terms
from incsat.core.linear import in_lowest_terms, with_positive_weights
from incsat.core.stated import StatedProblem
from incsat.deadline import Deadline, until

Row = tuple[Terms, int]
"""The weights of the true terms reach the number."""
_Item = tuple[float, int, int]
"""A literal's value at the point, its weight, and the literal."""

WHOLE = 1e-6  # A value this near to 0 or 1 counts as that.
_MIN_DEPTH = 0.01  # By which a cut must pass the point.
_TRIES = 8  # Divisors, and complements, for one row.
_HALVINGS = 3  # Of the best divisor, which are tried too.
_MAX_TERMS = 1000  # Lifting takes quadratic time, and dense cuts slow every pivot.
_MAX_GRAPH_CUTS = 50  # For one point.
_TERM_WORK = 30


class Separator:
    """Finds rows that every model keeps, and that a point breaks."""

    def __init__(self, problem: StatedProblem, rows: Iterable[Row], variables: list[int]) -> None:
        self._problem, self._variables = problem, variables
        weighted = (row for row in rows if any(weight > 1 for _, weight in row[0]))
        self._knapsacks = [row for row in weighted if len(row[0]) <= _MAX_TERMS]
        self.work = 0

    def cuts(self, point: Sequence[float], with_rounding: bool, deadline: Deadline) -> list[Row]:
        """Those that graphs need; and `with_rounding`, those that only tighten the relaxation."""
        values = dict(zip(self._variables, point))
        cuts = list(islice(until(deadline, self._problem.cuts(values)), _MAX_GRAPH_CUTS))
        self.work += len(values) if self._problem.has_lazy else 0
        for terms, least in until(deadline, self._knapsacks) if with_rounding else ():
            items = [(values[x] if x > 0 else 1 - values[-x], weight, x) for x, weight in terms]
            if any(WHOLE < value < 1 - WHOLE for value, _, _ in items):
                cuts += filter(None, [lifted_cover(items, least), rounding_cut(items, least)])
                self.work += _TERM_WORK * len(items)
        return cuts


def tightened(terms: Terms, least: int) -> Row:
    """The same row, for a positive `least`, after saturation and division."""
    saturated = [(x, min(weight, least)) for x, weight in terms]
    return in_lowest_terms(saturated, least, least)[:2]


def lifted_cover(row: list[_Item], least: int) -> Row | None:
    """Not all of some terms can be false. The others are lifted in, one at a time.

    The order is that of Gu, Nemhauser and Savelsbergh. The false terms are the items of a knapsack.
    """
    items = sorted([(1 - value, weight, -x) for value, weight, x in row], reverse=True)
    room = sum([weight for _, weight, _ in items]) - least
    size = bisect_right(list(accumulate(weight for _, weight, _ in items)), room) + 1
    if size > len(items) or items[size - 1][0] < WHOLE:
        return None
    cover, others = items[:size], items[size:]
    excess = sum([weight for _, weight, _ in cover]) - room
    for index in reversed(range(size)):
        if cover[index][1] < excess:
            excess -= cover[index][1]
            others.insert(0, cover.pop(index))
    packed = [item for item in cover[:-2] if item[0] > 1 - WHOLE]
    cover = cover[len(packed) :]
    free = room - sum([weight for _, weight, _ in packed])
    cut, most = [(x, 1) for _, _, x in cover], len(cover) - 1
    reached = sum([value for value, _, _ in cover])
    # By each total of the factors in the cut: the least weight that reaches it.
    lightest = list(accumulate(sorted(weight for _, weight, _ in cover), initial=0))
    partial = sum([value > WHOLE for value, _, _ in others])
    for index, (value, weight, x) in enumerate(others[:partial] + packed + others[partial:]):
        if partial <= index < partial + len(packed):
            free += weight
            factor = bisect_right(lightest, free) - 1 - most
            most += max(0, factor)
        else:
            factor = most - max(0, bisect_right(lightest, free - weight) - 1)
        if factor > 0:
            cut.append((x, factor))
            reached += factor * value
            with_it = [weight] * factor + [other + weight for other in lightest]
            lightest = list(map(min, lightest + [room + 1] * factor, with_it))
            del lightest[bisect_right(lightest, room) :]
        if index >= partial and not reached > most + _MIN_DEPTH:
            return None
    row_of_cut = [(-x, factor) for x, factor in cut], sum([factor for _, factor in cut]) - most
    return row_of_cut if reached > most + _MIN_DEPTH else None


def rounding_cut(row: list[_Item], least: int) -> Row | None:
    """Mixed-integer rounding, with the choice of complements and divisor of Marchand and Wolsey."""
    items = sorted(row, key=lambda item: abs(item[0] - 0.5))

    def complement(index: int) -> None:
        nonlocal least
        value, weight, x = items[index]
        items[index], least = (1 - value, -weight, -x), least - weight

    def rounded(divisor: int) -> tuple[list[int], int]:
        rest = least % divisor
        weights = [rest * (w // divisor) + min(w % divisor, rest) for _, w, _ in items]
        return weights, rest * -(-least // divisor)

    def depth(divisor: int) -> float:
        weights, needed = rounded(divisor)
        unit = max(1, abs(needed), *map(abs, weights))
        scaled = [weight / unit for weight in weights]
        reached = sum([weight * item[0] for weight, item in zip(scaled, items)])
        return (needed / unit - reached) / (hypot(*scaled) or 1)

    for index in [i for i, (value, _, _) in enumerate(items) if value > 0.5]:
        complement(index)
    partial = [i for i, (value, _, _) in enumerate(items[:_TRIES]) if value > WHOLE]
    divisors = {abs(items[i][1]) for i in partial} | {1 + max([w for _, w, _ in row])}
    divisor = max(divisors, key=depth)
    deepest, divisor = max((depth(d), d) for d in {divisor >> i or 1 for i in range(1 + _HALVINGS)})
    for index in partial:
        complement(index)
        if (deeper := depth(divisor)) > deepest:
            deepest = deeper
        else:
            complement(index)
    weights, needed = rounded(divisor)
    terms, offset = with_positive_weights([(x, w) for w, (_, _, x) in zip(weights, items)])
    needed -= offset
    return tightened(terms, needed) if deepest > _MIN_DEPTH and needed > 0 else None
