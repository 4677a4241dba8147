"""The problems of `counting_models` for Ganak, Graphillion and OxiDD, which count only totals."""

import os
from collections.abc import Hashable, Sequence
from functools import cache
from itertools import combinations
from typing import Any

import pyganak
from counting_models import FRESH, TUNED, Problem, Sum
from graphillion import GraphSet, VertexSetSet
from oxidd.bdd import BDDManager

from incsat import Formula, Solver, read_dimacs


def _problem(name: str) -> tuple[Problem, dict[Hashable, int]]:
    """With the number of each key, in the order that suits a decision diagram."""
    problem = {**TUNED, **FRESH}[name]()
    keys: list[Any] = list(problem.keys)
    if isinstance(keys[0], frozenset):  # Tiles go by their first square, across the short side.
        keys.sort(key=lambda tile: min((c, r) for r, c in tile))
    return problem, {key: number for number, key in enumerate(keys)}


def _rivals(problem: Problem) -> set[frozenset[Hashable]]:
    groups = (combinations(s.keys, 2) for s in problem.sums if s.high == 1)
    return {frozenset(pair) for pairs in (problem.apart, *groups) for pair in pairs}


def _ganak(clauses: Sequence[Sequence[int]], shown: Sequence[int]) -> int:
    stdout = os.dup(1)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # It prints as it likes.
    counter = pyganak.Counter()
    counter.add_clauses(clauses)
    counter.set_sampling_set(shown)
    total = int(counter.count())
    os.dup2(stdout, 1)
    return total


def ganak(name: str) -> int:
    """A sum is over groups that exclude each other, such as kings by 2x2 blocks."""
    (problem, numbers), solver = _problem(name), Solver()
    x, rivals = solver.new_map(numbers), set[frozenset[Hashable]]()
    for a, b in problem.apart:
        solver.add([-x[a], -x[b]])
    for s in problem.sums:
        literals = [x[key] for key in s.keys]
        if s.high > 1 and not s.weights:
            groups: list[list[Hashable]] = []
            rivals = rivals or _rivals(problem)
            for key in s.keys:
                fitting = (g for g in groups if all(frozenset((key, k)) in rivals for k in g))
                if (group := next(fitting, None)) is None:
                    groups.append(group := [])
                group.append(key)
            literals = [solver.any_of(x[key] for key in group) for group in groups]
        (solver.exactly if s.low else solver.at_most)(literals, s.high, weights=s.weights)
    return _ganak(Formula.from_solver(solver).clauses, list(x.values()))


def ganak_on_file(path: str) -> int:
    formula = read_dimacs(path)
    used = sorted({abs(literal) for clause in formula.clauses for literal in clause})
    return _ganak(formula.clauses, used) << formula.variables - len(used)


def graphillion(name: str, setting: str) -> int | None:
    """By its frontier search over linear constraints, or as independent sets of a size."""
    problem, numbers = _problem(name)
    if setting == "independent sets":
        [size, *others] = [s for s in problem.sums if s.high > 1] or [problem.sums[0]]
        if others or size.low < 2 or len(size.keys) < len(numbers):
            return None
        GraphSet.set_universe([(n, n + 1) for n in range(len(numbers) - 1)], traversal="as-is")
        VertexSetSet.set_universe(list(numbers.values()))
        edges = [tuple(sorted(numbers[key] for key in pair)) for pair in _rivals(problem)]
        return int(VertexSetSet.independent_sets(sorted(edges)).graph_size(size.low).len())
    edge = {key: (2 * number, 2 * number + 1) for key, number in numbers.items()}
    GraphSet.set_universe(list(edge.values()), traversal="as-is")
    rows = [
        ([(*edge[k], w) for k, w in zip(s.keys, s.weights or [1] * len(s.keys))], (s.low, s.high))
        for s in [*problem.sums, *(Sum(pair, 0, 1) for pair in problem.apart)]
    ]
    return int(GraphSet.graphs(linear_constraints=rows).len())


def oxidd(name: str, setting: str) -> int:
    """Conjoin from the last variable up, with the long sums first or last."""
    problem, numbers = _problem(name)
    manager = BDDManager(2**27, 2**22, 1)
    manager.add_vars(len(numbers))

    def diagram(s: Sum) -> Any:
        terms = sorted(zip(map(numbers.__getitem__, s.keys), s.weights or [1] * len(s.keys)))

        @cache
        def rest(index: int, value: int) -> Any:
            if value > s.high or index == len(terms):
                return manager.true() if s.low <= value <= s.high else manager.false()
            number, weight = terms[index]
            return manager.var(number).ite(rest(index + 1, value + weight), rest(index + 1, value))

        return rest(0, 0)

    def turn(s: Sum) -> tuple[bool, int]:
        is_long = 3 * len(s.keys) > len(numbers)
        return is_long != (setting == "sums first"), -min(map(numbers.__getitem__, s.keys))

    whole = manager.true()
    for s in sorted([*problem.sums, *(Sum(pair, 0, 1) for pair in problem.apart)], key=turn):
        whole &= diagram(s)
    return int(whole.sat_count(len(numbers)))
