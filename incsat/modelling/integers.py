"""Integers, and what is said of several: in unary while that is small, and else in binary."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations, pairwise
from math import comb

from incsat.core.engine import Engine
from incsat.core.integers import Integer, affine
from incsat.core.kinds.all_different import AllDifferent
from incsat.core.kinds.bound import AtMostOne
from incsat.core.literals import VariableMap, as_integer, as_list
from incsat.errors import UsageError
from incsat.modelling.counter import Counter, checked, counter_for, linear_form, number_of
from incsat.modelling.gates import all_of, if_then_else, xor
from incsat.modelling.number import Number, binary, few_values, fixed, in_binary, unary
from incsat.modelling.selection import cases_of, maximum, select, values_of
from incsat.modelling.writer import Writer
from incsat.words import brief

# Unary propagates far better, but costs a variable for each value.
_UNARY_RANGE = 256
MAX_DIGITS = 1000
MAX_COMPARED_DIGITS = 500_000

Values = Iterable[Counter | int] | Mapping[int, Counter | int]


def new_int(writer: Writer, low: int, high: int) -> Counter:
    """Each value is one assignment of the new variables: the order encoding, or binary."""
    if (span := high - low) < 0:
        raise UsageError(f"an integer from {brief(low)} to {brief(high)} has no value")
    weights = code_weights(span)
    variables = writer.new_vars(len(weights))
    confine(writer, Integer(list(zip(variables, weights)), span, low))
    if span <= _UNARY_RANGE:
        return counter_for(unary(writer.engine, variables, range(low, high + 1)))
    return counter_for(binary(writer.engine, variables, low, (low, high)))


def new_ints(writer: Writer, count: int, low: int, high: int) -> list[Counter]:
    writer.engine.check_room(count * len(code_weights(high - low)))
    return [new_int(writer, low, high) for _ in range(count)]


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


def element(engine: Engine, values: Values, index: Counter) -> Counter:
    """A mapping is looked up by its keys, and anything else by place."""
    number = number_of(checked(index, engine))
    if type(values) is VariableMap and int in map(type, values.values()):
        raise UsageError("the values are ints or counters; a literal x is s.counter([x])")
    entries = values if isinstance(values, Mapping) else dict(enumerate(as_list(values, "values")))
    for place in values_of(number):
        if place not in entries:
            raise UsageError(
                f"the index ranges from {brief(index.lowest)} to {brief(index.highest)}, but there "
                f"is no value at {brief(place)}; give it a narrower range, or pad the values"
            )
    numbers = {place: _operand(engine, value) for place, value in entries.items()}
    options = [(case, numbers[place]) for place, case in cases_of(engine, number).items()]
    return counter_for(select(engine, tuple(options)))


def either(
    engine: Engine, condition: int, then: Counter | int, otherwise: Counter | int
) -> Counter | int:
    """Two ints are literals. Beside a counter, an int is a constant."""
    if isinstance(then, Counter) or isinstance(otherwise, Counter):
        options = (condition, _operand(engine, then)), (-condition, _operand(engine, otherwise))
        return counter_for(select(engine, options))
    try:
        then, otherwise = engine.check([then, otherwise])
    except UsageError as error:
        cure = "to pick one of two numbers, write s.element([otherwise, then], s.counter([c]))"
        raise UsageError(f"{error}; {cure}") from None
    return if_then_else(engine, condition, then, otherwise)


def greatest(engine: Engine, counters: Sequence[Counter]) -> Counter:
    if not counters:
        raise UsageError("there is no greatest or least of no counters")
    return counter_for(maximum(engine, list(map(number_of, counters))))


def _operand(engine: Engine, value: Counter | int) -> Number:
    if isinstance(value, Counter):
        return number_of(checked(value, engine))
    return fixed(engine, as_integer(value, "a value that is no counter"))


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
    numbers = list(map(number_of, counters))
    if (ranges := few_values(numbers)) is not None:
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
    pairs = combinations(in_binary(numbers)[1], 2)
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
