"""A good order in which to compare models, to decide which leads an orbit."""

from __future__ import annotations

from collections import Counter as Tally
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from random import Random

from incsat.core.stated import StatedProblem
from incsat.deadline import Deadline, OutOfTime, check_time, until
from incsat.symmetry.groups.chain import Level
from incsat.symmetry.groups.group import Action, Symmetry
from incsat.symmetry.groups.permutations import Element, orbits, support

_DRAWN = 5  # Random elements that stand for a stabiliser. Too few spoil only the order's quality.


def leader_order(
    problem: StatedProblem, variables: Sequence[int], symmetry: Symmetry | None, deadline: Deadline
) -> tuple[int, ...]:
    """The variables in a new order. Unless time runs out, the same question gives the same one.

    The solver settles the most constrained variables first, so lex-leader constraints prune soonest
    if they start there. In a large group, a variable comes as soon as those before it pin it down:
    then few images of a model tie with it. A graph is thus compared a vertex at a time, and a
    matrix a row and a column at a time.
    """
    if symmetry is None:
        return tuple(variables)
    neighbours = _neighbours(problem, deadline)
    order = sorted(variables, key=neighbours.__getitem__, reverse=True)
    with suppress(OutOfTime):
        action = Action(symmetry, order)
        if action.all_if_few() is None:
            order = _sorted_by(_greedy_rounds(action, deadline), action, order)
            action = Action(symmetry, order)
            levels = action.chain(deadline, certain=False).levels
            pinned = {p: i for i, level in enumerate(levels, 1) for p in _moved(level.generators)}
            order = _sorted_by(pinned, action, order)
    return tuple(order)


def _neighbours(problem: StatedProblem, deadline: Deadline) -> Tally[int]:
    """How many others each variable competes with."""
    neighbours = Tally[int]()
    for clause in until(deadline, problem.clauses()):
        if len(clause) == 2:
            neighbours.update(map(abs, clause))
    for bound in until(deadline, problem.bounds()):
        if bound.high < len(bound.literals):
            for literal in bound.literals:
                neighbours[abs(literal)] += len(bound.literals) - 1
    return neighbours


def _moved(generators: Iterable[Element]) -> set[int]:
    return set[int]().union(*map(support, generators))


def _sorted_by(ranks: Mapping[int, int], action: Action, order: list[int]) -> list[int]:
    of_variable = {action.literals[point]: rank for point, rank in ranks.items()}
    return sorted(order, key=lambda variable: of_variable.get(variable, 0))


def _greedy_rounds(action: Action, deadline: Deadline) -> dict[int, int]:
    """The round in which each point is pinned, if each round fixes the point that pins the most."""
    identity, rng = tuple(range(len(action.literals))), Random(0)

    def fixing(point: int) -> list[Element]:
        level = Level(point, identity, rng)
        for _ in level.extend(generators):
            check_time(deadline)
        return [level.random_fixing() for _ in range(_DRAWN)]

    rounds, generators, number = dict[int, int](), action.generators, 0
    while moved := _moved(generators):
        number += 1
        rounds.update(dict.fromkeys(moved, number))
        firsts: dict[int, int] = {}  # Orbits of one size are taken to be alike.
        for members in orbits(generators, len(identity)):
            if len(members) > 1:
                firsts.setdefault(len(members), members[0])
        generators = min(map(fixing, firsts.values()), key=lambda rest: len(_moved(rest)))
    return rounds
