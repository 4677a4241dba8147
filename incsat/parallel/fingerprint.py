"""A digest of a question that is the same whatever numbers the library's own variables have."""

import hashlib
import json
from collections import Counter as Tally
from collections.abc import Mapping
from itertools import chain
from math import gcd

from incsat.core.constraints import Choice, Digit, Meaning, Opaque, Terms
from incsat.errors import UsageError
from incsat.modelling.counter import linear_form
from incsat.parallel.tasks import Problem

_PLAIN_BITS = 2000  # Python may refuse to convert a longer number to decimal.
_MAX_ADDITIONS = 3_000_000  # Beyond this a sum is an adder, where no two bounds share a literal.


def digest(data: object) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()


def storable(number: int) -> int | str:
    return number if number.bit_length() <= _PLAIN_BITS else hex(number)


def fingerprint(problem: Problem) -> str:
    stated = problem.engine.stated()
    if stated.has_functions:
        raise UsageError("a checkpoint cannot tell whether lazy constraints have changed")
    goal = linear_form(problem.objective, problem.engine)[0] if problem.objective else []
    asked = [problem.assumptions, problem.split, problem.projection or (), [x for x, _ in goal]]
    names = _Digests()
    for number, variable in enumerate(stated.variables, 1):
        names[variable], names[-variable] = number, -number
    for literal, meaning in stated.definitions(chain(*asked)).items():
        names.define(literal, meaning)

    name = names.__getitem__
    clauses = [list(map(name, clause)) for clause in stated.clauses()]
    bounds = [(names.of_terms(b.terms), hex(b.low), hex(b.high)) for b in stated.bounds()]
    graphs = [
        (list(map(name, graph.vertices)), [(a, b, name(x)) for a, b, x in graph.edges])
        for graph in stated.graphs()
    ]
    group = problem.symmetry and [names.of_map(g) for g in problem.symmetry.generators]
    lists = [list(map(name, literals)) for literals in asked]
    question = [lists, names.of_terms(goal), problem.sign, problem.projection is None, group]
    return digest([len(stated.variables), clauses, bounds, graphs, question])


class _Digests(dict[int, int]):
    """The caller's variables count from 1. A defined literal's name is a digest of its meaning."""

    def __init__(self) -> None:
        self._sums: dict[tuple[int, ...], set[int]] = {}

    def __missing__(self, literal: int) -> int:
        return literal  # The constant of a graph, or a variable that a symmetry moves by mistake.

    def define(self, literal: int, meaning: Meaning) -> None:
        sign, words = self._described(meaning)
        name = sign * int(digest(words)[:32], 16)
        self[literal], self[-literal] = name, -name

    def of_terms(self, terms: Terms) -> list[tuple[int, int | str]]:
        return sorted([(self[x], storable(weight)) for x, weight in terms], key=repr)

    def of_map(self, generator: Mapping[int, int]) -> list[tuple[int, int]]:
        return sorted([(self[variable], self[image]) for variable, image in generator.items()])

    def _described(self, meaning: Meaning) -> tuple[int, object]:
        """A sign and words. They do not depend on which of several equal bounds was asked first."""
        if isinstance(meaning, Opaque):
            return 1, ([self[v] for v in meaning.moved], list(map(self.of_map, meaning.generators)))
        if isinstance(meaning, Choice):
            return 1, ("choice", [self[x] for x in meaning.inputs])
        total = sum(weight for _, weight in meaning.terms)
        if isinstance(meaning, Digit) and total >> meaning.place > 1:
            return 1, ("digit", meaning.place, self.of_terms(meaning.terms))
        k = 1 << meaning.place if isinstance(meaning, Digit) else meaning.k
        sign = -1 if max((self[x] for x in meaning.inputs), key=abs, default=0) < 0 else 1
        unit = gcd(*(weight for _, weight in meaning.terms)) or 1
        terms = [(sign * x, weight // unit) for x, weight in meaning.terms]
        k = -(-(k if sign > 0 else total - k + 1) // unit)
        k = min((s for s in self._subset_sums(terms) if s >= k), default=k)
        return sign, ("reaches", hex(k), self.of_terms(terms))

    def _subset_sums(self, terms: Terms) -> set[int]:
        """Empty if they are too many."""
        weights = tuple(sorted([weight for _, weight in terms]))
        if weights not in self._sums:
            sums, work = {0}, 0
            for weight, times in Tally(weights).items():
                if (work := work + len(sums) * times) > _MAX_ADDITIONS:
                    sums = set()
                sums = {before + weight * taken for before in sums for taken in range(times + 1)}
            self._sums[weights] = sums
        return self._sums[weights]
