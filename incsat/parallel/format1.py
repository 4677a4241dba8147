"""Recognises checkpoints of format 1, whose fingerprint holds the variable numbers of its day.

The solver that wrote them gave a gate a new variable each time it was asked for, and broke large
groups with fewer variables. That numbering is worked out again here, taking each constraint to use
the newest copies of its gates. A wrong guess cannot pass, as the fingerprint then differs.
"""

import re
from bisect import bisect_left, bisect_right
from collections import Counter as Tally, defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain, islice
from math import inf

from incsat.core.constraints import Meaning, Opaque, Terms, Threshold
from incsat.core.engine import Engine
from incsat.core.stated import Cnf
from incsat.encodings.lex import not_below
from incsat.modelling.counter import linear_form
from incsat.parallel.tasks import Problem
from incsat.symmetry.breaking import Breaks
from incsat.symmetry.group import SMALL_ORDER
from incsat.symmetry.permutations import generated

_CLOCKS = "variables", "literals", "bounds"  # They tell when a copy was made.
_VARIABLES, _CLAUSES, _BOUNDS = range(3)


class Numbering:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._stated = problem, problem.engine.stated()
        log = self._stated.repeats
        self._gates = [repeat.gate for repeat in log]
        self._clocks = [[getattr(repeat, clock) for repeat in log] for clock in _CLOCKS]
        self._breaks = list(_break_shifts(problem.engine))
        sizes = enumerate(self._clocks[_VARIABLES], 1)
        self._numbers = [size + i + self._after_breaks(size + 1) for i, size in sizes]
        self._copies: dict[int, list[int]] = defaultdict(list)
        for index, gate in enumerate(self._gates):
            self._copies[gate].append(index)
        self._born: dict[int, int] = {}  # By a sum's identity: the variables before its outputs.
        for literal, meaning in self._stated.meanings.items():
            if isinstance(meaning, Threshold):
                self._born.setdefault(id(meaning.terms), abs(literal) - 1)

    @cached_property
    def today(self) -> dict[int, int]:
        """The literal that each stored one stands for."""
        issued = chain(self._stated.variables, self._stated.meanings)
        pairs = [
            *((self._old(literal), literal) for literal in issued),
            *zip(self._numbers, self._gates),
        ]
        return {sign * old: sign * new for old, new in pairs for sign in (1, -1)}

    def question(self) -> object:
        """What the fingerprint is a digest of."""
        problem, stated = self._problem, self._stated
        clauses, position = list[list[int]](), 0
        for scope in stated.scopes:
            clauses.append([])
            for clause in chain.from_iterable(block.clauses for block in scope.blocks.values()):
                clauses[-1] += [*self._used(clause, _CLAUSES, position), 0]
                position += len(clause) + 1
        bounds = [
            (self._used(bound.literals, _BOUNDS, index), bound.low, bound.high)
            for index, bound in enumerate(stated.bounds())
        ]
        assumptions, split = self._used(problem.assumptions), self._used(problem.split)
        over = problem.projection and self._used(problem.projection)
        terms = problem.objective and self._terms(linear_form(problem.objective, problem.engine)[0])
        used = [*clauses, *(b[0] for b in bounds), assumptions, split, over or ()]
        highest = max(map(abs, chain(*used, (lit for lit, _ in terms or ()))), default=0)
        defined = [(self._old(literal), meaning) for literal, meaning in stated.meanings.items()]
        meanings = [(x, self._plain(meaning)) for x, meaning in defined if abs(x) <= highest]
        for number, repeat in zip(self._numbers, stated.repeats):
            inputs = self._used(repeat.inputs, _VARIABLES, repeat.variables)
            meanings += [(number, ([(lit, 1) for lit in inputs], 1))] * (number <= highest)
        generators = problem.symmetry and [
            sorted((self._old(variable), self._old(image)) for variable, image in generator.items())
            for generator in problem.symmetry.generators
        ]
        variables = list(map(self._old, stated.variables))
        asked = [assumptions, split, terms, problem.sign, over]
        return [variables, clauses, bounds, sorted(meanings), asked, generators]

    def _old(self, literal: int) -> int:
        shift = bisect_left(self._clocks[_VARIABLES], abs(literal))
        shift += self._after_breaks(abs(literal))
        return literal + shift if literal > 0 else literal - shift

    def _after_breaks(self, variable: int) -> int:
        return sum(shift for last, shift in self._breaks if variable > last)

    def _used(self, literals: Sequence[int], clock: int = 0, time: float = inf) -> list[int]:
        """The old literals of a constraint. A gate that is there twice was two copies."""
        if not self._gates:
            return list(map(self._old, literals))
        made, left, old = bisect_right(self._clocks[clock], time), Tally(map(abs, literals)), []
        for literal in literals:
            copies = self._copies.get(abs(literal), [])
            index = bisect_left(copies, made) - left[abs(literal)]
            left[abs(literal)] -= 1
            number = self._numbers[copies[index]] if index >= 0 else self._old(abs(literal))
            old.append(number if literal > 0 else -number)
        return old

    def _terms(self, terms: Terms) -> Terms:
        literals = self._used([lit for lit, _ in terms], _VARIABLES, self._born.get(id(terms), inf))
        return [(literal, weight) for literal, (_, weight) in zip(literals, terms)]

    def _plain(self, meaning: Meaning) -> object:
        if isinstance(meaning, Opaque):  # It reads "leader of VARIABLES under GENERATORS".
            moved, under, generators = meaning.description.partition(" under ")
            return re.sub(r"\d+", lambda n: str(self._old(int(n[0]))), moved) + under + generators
        return (self._terms(meaning.terms), meaning.k) if isinstance(meaning, Threshold) else None


def _break_shifts(engine: Engine) -> Iterator[tuple[int, int]]:
    """Each break's last variable, and how many more it had when it took the first few elements."""
    stated: set[object] = set()
    for action, first, last in engine.state(Breaks).made:
        sink, elements = Cnf(first, []), generated(action.generators, len(action.literals))
        for element in islice(elements, 1, 1 + max(SMALL_ORDER, len(action.generators))):
            generator = action.generator(element)
            if (key := (*action.moved, *generator.items())) not in stated:
                stated.add(key)
                not_below(sink, list(generator), list(generator.values()))
        yield last, sink.variables - last
