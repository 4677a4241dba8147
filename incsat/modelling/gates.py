"""Literals that are functions of others. Each is defined once, however often it is asked for."""

from collections import deque
from collections.abc import Sequence

from incsat.core.engine import Engine
from incsat.core.kinds.choice import Choice
from incsat.core.kinds.digit import Digit
from incsat.core.kinds.threshold import Threshold
from incsat.encodings.circuit import Circuit
from incsat.modelling.repeats import Repeats


class _Gates:
    """The output of each gate that a solver has."""

    def __init__(self) -> None:
        self.ors: dict[tuple[int, ...], int] = {}
        self.xors: dict[tuple[int, ...], int] = {}
        self.choices: dict[Choice, int] = {}


def any_of(engine: Engine, literals: Sequence[int]) -> int:
    if len(literals) == 1:
        return literals[0]
    known, key = engine.state(_Gates).ors, tuple(sorted(set(literals)))
    if output := known.get(key):
        engine.state(Repeats).note(engine, output, literals)
        return output
    output = engine.new_var()
    engine.add([-output, *literals])
    for literal in literals:
        engine.add([output, -literal])
    known[key] = engine.issue(output, Threshold([(lit, 1) for lit in literals], 1))
    return output


def all_of(engine: Engine, literals: Sequence[int]) -> int:
    return -any_of(engine, [-literal for literal in literals])


def both(engine: Engine, a: int, b: int) -> int:
    """Like `all_of`, but with no gate where a constant or a repeat makes one needless."""
    true = engine.true
    if -true in (a, b) or a == -b:
        return -true
    if true in (a, b) or a == b:
        return b if a == true else a
    return all_of(engine, [a, b])


def xor(engine: Engine, literals: Sequence[int]) -> int:
    odd: set[int] = set()
    for literal in literals:
        odd ^= {abs(literal)}
    variables = sorted(odd)
    sign = -1 if sum(literal < 0 for literal in literals) % 2 else 1
    if len(variables) < 2:
        return sign * (variables[0] if variables else -engine.true)
    known, key = engine.state(_Gates).xors, tuple(variables)
    if key not in known:
        queue = deque(variables)
        while len(queue) > 1:
            inputs = [queue.popleft() for _ in range(min(3, len(queue)))]
            queue.append(Circuit(engine).parity(inputs))
        known[key] = engine.issue(queue[0], Digit([(v, 1) for v in variables], 0))
    return sign * known[key]


def if_then_else(engine: Engine, condition: int, then: int, otherwise: int) -> int:
    if then == otherwise:
        return then
    if condition < 0:
        return if_then_else(engine, -condition, otherwise, then)
    if then < 0:
        return -if_then_else(engine, condition, -then, -otherwise)
    known, meaning = engine.state(_Gates).choices, Choice(condition, then, otherwise)
    if meaning not in known:
        output = engine.new_var()
        for sign in (1, -1):
            engine.add([sign * output, -condition, -sign * then])
            engine.add([sign * output, condition, -sign * otherwise])
            engine.add([sign * output, -sign * then, -sign * otherwise])  # Implied; it propagates.
        known[meaning] = engine.issue(output, meaning)
    return known[meaning]
