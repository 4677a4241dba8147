"""Literals that are functions of others. Each is defined once, however often it is asked for."""

from collections import deque
from collections.abc import Sequence

from incsat.core.constraints import Choice, Digit, Threshold
from incsat.core.engine import Engine
from incsat.encodings.circuit import Circuit


def any_of(engine: Engine, literals: Sequence[int]) -> int:
    if len(literals) == 1:
        return literals[0]
    key = ("or", *sorted(set(literals)))
    output: int = engine.memo.get(key, 0)
    if output:
        engine.note_repeat(output, literals)
        return output
    output = engine.new_var()
    engine.add([-output, *literals])
    for literal in literals:
        engine.add([output, -literal])
    engine.memo[key] = engine.issue(output, Threshold([(lit, 1) for lit in literals], 1))
    return output


def all_of(engine: Engine, literals: Sequence[int]) -> int:
    return -any_of(engine, [-literal for literal in literals])


def xor(engine: Engine, literals: Sequence[int]) -> int:
    odd: set[int] = set()
    for literal in literals:
        odd ^= {abs(literal)}
    variables = sorted(odd)
    sign = -1 if sum(literal < 0 for literal in literals) % 2 else 1
    if len(variables) < 2:
        return sign * (variables[0] if variables else -engine.true)
    key = ("xor", *variables)
    if key not in engine.memo:
        queue = deque(variables)
        while len(queue) > 1:
            inputs = [queue.popleft() for _ in range(min(3, len(queue)))]
            queue.append(Circuit(engine).parity(inputs))
        engine.memo[key] = engine.issue(queue[0], Digit([(v, 1) for v in variables], 0))
    return sign * int(engine.memo[key])


def if_then_else(engine: Engine, condition: int, then: int, otherwise: int) -> int:
    if then == otherwise:
        return then
    if condition < 0:
        return if_then_else(engine, -condition, otherwise, then)
    if then < 0:
        return -if_then_else(engine, condition, -then, -otherwise)
    meaning = Choice(condition, then, otherwise)
    if meaning not in engine.memo:
        output = engine.new_var()
        for sign in (1, -1):
            engine.add([sign * output, -condition, -sign * then])
            engine.add([sign * output, condition, -sign * otherwise])
            engine.add([sign * output, -sign * then, -sign * otherwise])  # Implied; it propagates.
        engine.memo[meaning] = engine.issue(output, meaning)
    return int(engine.memo[meaning])
