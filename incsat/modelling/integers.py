"""Integers, maxima, tables and all-different: in unary while that is small, else in binary."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import combinations, pairwise
from math import comb

from incsat.core.engine import Engine
from incsat.core.integers import Integer, affine
from incsat.core.kinds.all_different import AllDifferent
from incsat.core.kinds.bound import AtMostOne
from incsat.core.literals import as_integer, as_list
from incsat.encodings.sums import Ordered, Sum
from incsat.errors import UsageError
from incsat.modelling.counter import Counter, linear_form, normal_form
from incsat.modelling.gates import all_of, any_of, xor
from incsat.modelling.summation import Summation
from incsat.modelling.writer import Writer
from incsat.words import brief

# Unary propagates far better, but costs a variable for each value.
_UNARY_RANGE = 256
_UNARY_CLAUSES = 600_000  # Roughly, to give every value of all the operands a literal.
MAX_DIGITS = 1000
MAX_COMPARED_DIGITS = 500_000
_MAX_NESTED_MAXIMA = 20  # Their bounds are defined recursively.


def new_int(writer: Writer, low: int, high: int) -> Counter:
    """Each value is one assignment of the new variables: the order encoding, or binary."""
    if (span := high - low) < 0:
        raise UsageError(f"an integer from {brief(low)} to {brief(high)} has no value")
    weights = code_weights(span)
    variables = writer.new_vars(len(weights))
    confine(writer, Integer(list(zip(variables, weights)), span, low))
    if span <= _UNARY_RANGE:
        return _unary(writer.engine, variables, range(low, high + 1))
    return _binary(writer.engine, variables, low, (low, high))


def code_weights(span: int) -> list[int]:
    """What each variable of an integer is worth."""
    if span.bit_length() > MAX_DIGITS:
        raise UsageError(f"an integer has at most 2**{MAX_DIGITS} values")
    return [1] * span if span <= _UNARY_RANGE else [1 << i for i in range(span.bit_length())]


def confine(writer: Writer, integer: Integer) -> None:
    """Let an integer's variables spell out only its values."""
    variables = [variable for variable, _ in integer.code]
    writer.record.coding |= dict.fromkeys(variables, integer)
    with writer.beneath():  # Like any variable, it outlives scopes and rules.
        if integer.span <= _UNARY_RANGE:
            writer.clauses([-higher, lower] for lower, higher in pairwise(variables))
        else:
            writer.weighted(integer.code, 0, integer.span, "auto")


def maximum(engine: Engine, counters: Sequence[Counter]) -> Counter:
    lowest, highest = max(c.lowest for c in counters), max(c.highest for c in counters)
    counters = [counter for counter in counters if counter.highest > lowest]
    if (ranges := _few_values(counters)) is not None:
        values = [lowest, *sorted({v for values in ranges for v in values if v > lowest})]
        return _unary(engine, [_any_reaches(engine, counters, v) for v in values[1:]], values)
    base, numbers = _in_binary(engine, counters, lowest)
    digits: list[int] = []
    leading = [engine.true] * len(numbers)  # Equal to the maximum in all higher digits.
    for column in reversed(list(zip(*numbers))):
        ones = [all_of(engine, pair) for pair in zip(leading, column)]
        digits.insert(0, any_of(engine, ones))
        zeros = [all_of(engine, [leads, -digits[0]]) for leads in leading]
        leading = [any_of(engine, pair) for pair in zip(ones, zeros)]
    depth = 1 + max(normal_form(counter)[0].depth for counter in counters)
    circuit = _Maximum(engine, counters, base, lowest) if depth <= _MAX_NESTED_MAXIMA else None
    result = _binary(engine, digits, base, (lowest, highest), circuit)
    normal_form(result)[0].depth = depth if circuit else 0
    return result


def all_different(writer: Writer, counters: Sequence[Counter]) -> None:
    clauses, groups = _differing(writer.engine, counters)
    sums = (affine(*linear_form(c, writer.engine), writer.record.coding) for c in counters)
    operands = [total for total in sums if total and len(total.factors) <= 2]
    if len(operands) == len(counters) and any(one.factors[1:] for one in operands):
        writer.state(AllDifferent(operands, clauses, groups))
        return
    for clause in clauses:
        writer.clause(clause)
    for group in groups:
        writer.state(group)


def _differing(
    engine: Engine, counters: Sequence[Counter]
) -> tuple[list[list[int]], list[AtMostOne]]:
    """Clauses and groups which say that no two of the counters are equal."""
    if len(counters) < 2:
        return [], []
    if (ranges := _few_values(counters)) is not None:
        takers = defaultdict(list)
        for counter, values in zip(counters, ranges):
            for value in values:
                takers[value].append(counter.exactly(value))
        least = int(len(takers) == len(counters))  # With no value to spare, each is taken.
        groups = [AtMostOne(array("i", literals), least, 1) for literals in takers.values()]
        return [[]] if len(takers) < len(counters) else [], groups
    span = max(c.highest for c in counters) - min(c.lowest for c in counters)
    if span + 1 < len(counters):
        return [[]], []
    if comb(len(counters), 2) * span.bit_length() > MAX_COMPARED_DIGITS:
        raise UsageError(
            f"all_different on {len(counters):,} counters of so many values would compare more "
            f"than {MAX_COMPARED_DIGITS:,} pairs of binary digits; use fewer, or narrower ranges"
        )
    _, numbers = _in_binary(engine, counters)
    pairs = combinations(numbers, 2)
    return [[xor(engine, digits) for digits in zip(first, second)] for first, second in pairs], []


def table(writer: Writer, counters: Sequence[Counter], rows: Iterable[Iterable[int]]) -> None:
    """Some row holds, and a value needs one of its rows: so each value left has support."""
    listed = [
        [as_integer(v, "a value") for v in as_list(r, "values")] for r in as_list(rows, "rows")
    ]
    for number, values in enumerate(listed, 1):
        if len(values) != len(counters):
            raise UsageError(f"row {number} has {len(values)} values for {len(counters)} counters")
    gates = {
        row: all_of(writer.engine, list(map(Counter.exactly, counters, row)))
        for row in dict.fromkeys(map(tuple, listed))
        if all(counter.lowest <= value <= counter.highest for counter, value in zip(counters, row))
    }
    writer.clause(list(gates.values()))
    for column, counter in enumerate(counters):
        supports = defaultdict(list)
        for row, gate in gates.items():
            supports[row[column]].append(gate)
        for value, support in supports.items():
            writer.clause([-counter.exactly(value), *support])
        for below, above in pairwise([counter.lowest - 1, *sorted(supports), counter.highest + 1]):
            if above - below > 1:
                writer.clause([counter.at_most(below), counter.at_least(above)])


class _Maximum(Sum):
    """Bounds on a binary maximum go straight to its operands, which propagates better."""

    def __init__(self, engine: Engine, counters: Sequence[Counter], base: int, lowest: int) -> None:
        super().__init__(max(counter.highest for counter in counters) - base)
        self._engine, self._counters, self._base, self._lowest = engine, counters, base, lowest

    def _define(self, k: int) -> int:
        if self._base + k <= self._lowest:
            return self._engine.true
        return _any_reaches(self._engine, self._counters, self._base + k)


def _any_reaches(engine: Engine, counters: Sequence[Counter], k: int) -> int:
    return any_of(engine, [counter.at_least(k) for counter in counters if counter.highest >= k])


def _unary(engine: Engine, reached: list[int], values: Sequence[int]) -> Counter:
    """A counter of these rising values, given a literal for reaching each but the first."""
    steps = [(lit, high - low) for lit, (low, high) in zip(reached, pairwise(values))]
    circuit = Ordered(reached, [value - values[0] for value in values])
    summation = Summation(engine, steps, "auto", circuit)
    return Counter(engine, [(summation, 1)], values[0], (values[0], values[-1]))


def _binary(
    engine: Engine,
    digits: list[int],
    base: int,
    limits: tuple[int, int],
    circuit: Sum | None = None,
) -> Counter:
    terms = [(digit, 1 << place) for place, digit in enumerate(digits)]
    return Counter(engine, [(Summation(engine, terms, "binary", circuit), 1)], base, limits)


def _few_values(counters: Sequence[Counter]) -> list[list[int]] | None:
    """The values that each counter may take, unless literals for them all would cost too much."""
    ranges, cost = [], 0
    for counter in counters:
        summation, factor, constant = normal_form(counter)
        if summation.total and not summation.tree:
            return None
        steps = summation.tree.values if summation.tree else [0]
        cost += len(steps) * (3 if summation.given else len(steps))
        if cost > _UNARY_CLAUSES:
            return None
        values = (constant + factor * step for step in steps)
        ranges.append([value for value in values if counter.lowest <= value <= counter.highest])
    return ranges


def _in_binary(
    engine: Engine, counters: Sequence[Counter], *constants: int
) -> tuple[int, list[list[int]]]:
    """A base, and equally many digits for what each counter and constant has above it."""
    forms = [linear_form(counter, engine) for counter in counters] + [([], k) for k in constants]
    base = min(offset for _, offset in forms)
    shifted = ([*terms, (engine.true, offset - base)] for terms, offset in forms)
    numbers = [
        Summation(engine, [t for t in terms if t[1]], "binary").digits() for terms in shifted
    ]
    width = (max([*(counter.highest for counter in counters), *constants]) - base).bit_length()
    return base, [(digits + [-engine.true] * width)[:width] for digits in numbers]
