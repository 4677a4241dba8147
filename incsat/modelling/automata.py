"""The caller's automaton, unrolled over its items and then made minimal layer by layer."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from operator import index
from typing import Any

from incsat.core.engine import Engine
from incsat.core.fields.automaton import REJECTED, Layer
from incsat.core.kinds.regular import Regular
from incsat.core.literals import as_literals, keys_of
from incsat.errors import UsageError
from incsat.modelling.counter import Counter, checked
from incsat.modelling.writer import Writer

Transitions = Mapping[tuple[Any, int], Any]
_Exits = Mapping[Hashable, dict[int, Hashable]]
"""For each state, where each value leads."""


def regular(
    writer: Writer,
    items: Iterable[int | Counter],
    transitions: Transitions,
    start: Hashable,
    accepting: Iterable[Hashable],
) -> None:
    row = [_checked_item(writer.engine, item) for item in as_literals(items)]
    exits = _exits(transitions)
    reached = [_states([start])]
    for item in row:
        heads = (head for tail in reached[-1] for _, head in _ways(item, exits[tail]))
        reached.append(list(dict.fromkeys(heads)))

    goals = _accepting(accepting, {start, *exits, *transitions.values()})
    numbers = {state: 0 for state in reached.pop() if state in goals}
    layers = []
    for item in reversed(row):
        ways = {
            tail: tuple(
                [(v, numbers[head]) for v, head in _ways(item, exits[tail]) if head in numbers]
            )
            for tail in reached.pop()
        }
        # States with the same ways on are one state, and those with none are dropped.
        distinct = {way: n for n, way in enumerate(dict.fromkeys(filter(None, ways.values())))}
        numbers = {tail: distinct[way] for tail, way in ways.items() if way}
        layers.append(_layer(item, list(distinct)))
    if not numbers:
        writer.clause([])
    elif layers:
        writer.state(Regular(layers[::-1]))


def _layer(item: int | Counter, states: list[tuple[tuple[int, int], ...]]) -> Layer:
    """Each state is given as its pairs of a value and the next state."""
    moves = defaultdict[int, list[int]](lambda: [REJECTED] * len(states))
    for tail, ways in enumerate(states):
        for value, head in ways:
            moves[value][tail] = head
    values = sorted(moves)
    return Layer([_letter(item, value) for value in values], [moves[value] for value in values])


def _letter(item: int | Counter, value: int) -> int:
    if isinstance(item, Counter):
        return item.exactly(value)
    return item if value else -item


def _ways(item: int | Counter, exits: dict[int, Hashable]) -> list[tuple[int, Hashable]]:
    """Those exits of a state that the item can take."""
    low, high = (item.lowest, item.highest) if isinstance(item, Counter) else (0, 1)
    return [(value, head) for value, head in exits.items() if low <= value <= high]


def _checked_item(engine: Engine, item: int | Counter) -> int | Counter:
    return checked(item, engine) if isinstance(item, Counter) else engine.check([item])[0]


def _exits(transitions: Transitions) -> _Exits:
    form = "transitions map (state, value) to a state, where a value is a bool or an int"
    if not isinstance(transitions, Mapping):
        raise UsageError(f"{form}; pass a dict, not {type(transitions).__name__}")
    listed = []
    for key, head in zip(transitions, _states(transitions.values())):
        try:
            tail, value = key
            listed.append((index(value), tail, head))
        except (TypeError, ValueError):
            raise UsageError(f"{form}; {key!r:.60} is no such pair") from None
    exits = defaultdict[Hashable, dict[int, Hashable]](dict)
    for value, tail, head in sorted(listed, key=lambda transition: transition[0]):
        exits[tail][value] = head
    return exits


def _accepting(accepting: Iterable[Hashable], known: set[Hashable]) -> set[Hashable]:
    is_several = isinstance(accepting, Iterable)
    goals = set(_states(keys_of(accepting, "states"))) if is_several else set()
    is_one_state = isinstance(accepting, str | tuple) and accepting in known
    if not is_several or (is_one_state and not goals <= known):
        raise UsageError(f"the accepting states go in a list: write [{accepting!r:.60}]")
    return goals


def _states(states: Iterable[Hashable]) -> list[Hashable]:
    listed = list(states)
    try:
        set(listed)
    except TypeError as error:
        raise UsageError(f"a state is one number, string, tuple or the like: {error}") from None
    return listed
