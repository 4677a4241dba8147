"""Lex-leader symmetry breaking (Crawford, Ginsberg, Luks and Roy, 1996).

Read a model as a word of bits. For an element of the group, require that the word is not below its
image. The greatest word of an orbit passes every such test. If a and b may be swapped, the test is
ab >= ba, the clause `a or not b`: it keeps 10 and drops 01. A small group gets a test for each
element. A large one gets them for its short elements only, so some copies remain.
"""

from collections.abc import Iterable, Iterator, Mapping
from itertools import permutations

from incsat.core.engine import Engine
from incsat.core.kinds.leader import Leader
from incsat.core.literals import Projectable
from incsat.deadline import Deadline, OutOfTime
from incsat.encodings.lex import not_below
from incsat.modelling.solver import Solver, engine_of
from incsat.symmetry.groups.group import (
    Action,
    Permutation,
    Symmetry,
    image_of,
    independent_parts,
    moved_by,
    sending,
)
from incsat.symmetry.groups.short import short_elements

_Pairs = tuple[tuple[int, int], ...]

_CHAIN_WORK = 15_000_000  # Steps times literals, to derive short elements: a few seconds at most.
_SHIFTED_LITERALS = 200_000  # In all the conjugates that stand in for them, where that is too few.


class _KnownComparisons(dict[tuple[int, ...], dict[_Pairs, int]]):
    """By the variables moved, and then by element: the literal of a solver's constraint."""


def break_symmetry(
    solver: Solver, symmetry: Symmetry, over: Iterable[int | Projectable] | None = None
) -> int:
    """A literal that, when assumed, rules out symmetric copies but keeps a model of each orbit.

    It keeps the greatest in the order of `over`, so list the most decisive variables first. Up to
    48 elements, that is the only one kept; so count orbits with `count`, not under this literal.
    The caller vouches that the symmetry keeps the constraints, and the assumptions and objective
    that the literal is used with.

    >>> from incsat import Solver, Symmetry, break_symmetry
    >>> s = Solver()
    >>> a, b = s.new_vars(2)
    >>> s.exactly_one([a, b])
    >>> leads = break_symmetry(s, Symmetry([{a: b, b: a}]))
    >>> bool(s.solve([leads, a])), bool(s.solve([leads, b]))
    (True, False)
    """
    engine = engine_of(solver)
    action = Action(symmetry, engine.projection(over))
    broken, moved = engine.new_var(), tuple(action.moved)
    numbers = {variable: number for number, variable in enumerate(moved)}
    known = engine.state(_KnownComparisons).setdefault(moved, {})
    elements = filter(None, _constrained(symmetry, action))  # The identity moves nothing.
    for pairs in dict.fromkeys(_in_order(element, numbers) for element in elements):
        if pairs not in known:
            known[pairs] = _leader_literal(engine, pairs)
        engine.add([-broken, known[pairs]])
    return engine.issue(broken, Leader(moved, symmetry.generators))


def _in_order(generator: Permutation, numbers: Mapping[int, int]) -> _Pairs:
    return tuple(sorted(generator.items(), key=lambda pair: numbers[pair[0]]))


def _leader_literal(engine: Engine, pairs: _Pairs) -> int:
    return not_below(engine, [variable for variable, _ in pairs], [image for _, image in pairs])


def _constrained(symmetry: Symmetry, whole: Action) -> Iterator[Permutation]:
    """The elements that get a constraint."""
    if (elements := whole.all_if_few()) is not None:
        yield from map(whole.generator, elements)
        return
    ranks = {variable: rank for rank, variable in enumerate(whole.moved)}
    for part in independent_parts(symmetry):
        action = Action(part, sorted(moved_by(part), key=ranks.__getitem__))
        yield from part.generators
        elements = action.all_if_few()
        if elements:
            yield from map(action.generator, elements)
        else:
            yield from _derived(part, action)


def _derived(symmetry: Symmetry, action: Action) -> Iterable[Permutation]:
    steps = _CHAIN_WORK // len(action.literals)
    if len(symmetry.generators) ** 2 > steps:
        return []  # So many generators are short ones already, as a rule.
    try:
        chain = action.chain(Deadline(), certain=False, steps=steps)  # The clock has no say.
        return map(action.generator, short_elements(chain))
    except OutOfTime:
        return _shifted(symmetry)


def _shifted(symmetry: Symmetry) -> Iterator[Permutation]:
    """Conjugates of each generator by powers of a longer one: a swap, moved along a cycle."""
    room = _SHIFTED_LITERALS
    for first, shift in permutations(symmetry.generators, 2):
        element = first
        while len(first) < len(shift) and (room := room - len(first)) >= 0:
            element = sending((image_of(shift, v), image_of(shift, x)) for v, x in element.items())
            if element == first:
                break
            yield element
