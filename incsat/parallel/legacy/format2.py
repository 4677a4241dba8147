"""Frozen: what the fingerprint of format 2 is a digest of."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import chain
from typing import Any

from incsat.core.constraints import Terms
from incsat.core.kinds.base import Gate
from incsat.core.kinds.choice import Choice
from incsat.core.kinds.digit import Digit
from incsat.core.kinds.leader import Leader
from incsat.core.kinds.threshold import Threshold
from incsat.modelling.counter import linear_form
from incsat.parallel.tasks import Problem

Renumber = Callable[[int], int]
"""From a variable to the number that it is guessed to have had."""
Question = Callable[[Renumber], list[Any]]

_MAX_LISTED_IMAGES = 15_000_000


def signed(renumber: Renumber, literal: int) -> int:
    return renumber(literal) if literal > 0 else -renumber(-literal)


def describe(leader: Leader, renumber: Renumber) -> str:
    moved = leader.moved
    generators: object = leader.generators
    if len(moved) * len(leader.generators) <= _MAX_LISTED_IMAGES:
        places = {sign * v: sign * i for i, v in enumerate(moved, 1) for sign in (1, -1)}
        generators = [tuple([places[g.get(v, v)] for v in moved]) for g in leader.generators]
    return f"leader of {list(map(renumber, moved))} under {generators}"


def generators_of(problem: Problem, renumber: Renumber) -> object:
    return problem.symmetry and [
        sorted((renumber(variable), signed(renumber, image)) for variable, image in g.items())
        for g in problem.symmetry.generators
    ]


def question(problem: Problem, renumber: Renumber) -> list[Any]:
    def old(literals: Iterable[int]) -> list[int]:
        return [signed(renumber, literal) for literal in literals]

    def old_terms(terms: Terms) -> Terms:
        return [(signed(renumber, literal), weight) for literal, weight in terms]

    def plain(meaning: Gate) -> tuple[str, object]:
        if isinstance(meaning, Leader):
            return "Opaque", [describe(meaning, renumber)]
        if isinstance(meaning, Choice):
            return "Choice", old(meaning.inputs)
        if isinstance(meaning, Digit):
            return "Digit", (old_terms(meaning.terms), meaning.place)
        if isinstance(meaning, Threshold):
            return "Threshold", (old_terms(meaning.terms), meaning.k)
        return "a later kind", None  # No file of this format has one.

    stated, over = problem.engine.stated(), problem.projection
    goal = linear_form(problem.objective, problem.engine)[0] if problem.objective else None
    used = chain(problem.assumptions, over or (), (x for x, _ in goal or ()), problem.split)
    meanings = [(signed(renumber, x), *plain(m)) for x, m in stated.definitions(used).items()]
    clauses = list(map(old, stated.clauses()))
    bounds = [(old(b.literals), b.low, b.high, b.weights) for b in stated.bounds()]
    terms = goal and old_terms(goal)
    asked = [old(problem.assumptions), old(problem.split), terms, problem.sign, over and old(over)]
    group = generators_of(problem, renumber)
    return [old(stated.variables), clauses, bounds, meanings, asked, group]
