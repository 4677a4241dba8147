"""Clauses that follow from a bound which is an optimum, and that make it easy to list its models.

Say that at most 2 of a, b, c, d, e are true, and that the other constraints need `a or b` and
`c or d`. Those are two cores, and they use up the whole bound. So e is false, and so is one of a
and b, and one of c and d. A solver with the one counter over all five learns that the hard way.

This is the objective as core-guided search rewrites it (see `core_guided`), once its floor has
reached the bound: every soft literal must then be true. The cores are sought in a copy of the
problem without the bound. With it, each model on the way would have to be an optimal one.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from itertools import chain
from typing import NamedTuple

from incsat.core.constraints import Terms
from incsat.core.engine import Engine
from incsat.core.kinds.threshold import Threshold
from incsat.core.stated import Cnf, StatedProblem
from incsat.deadline import Deadline
from incsat.modelling.solver import Solver, engine_of
from incsat.optimisation.core_guided import CoreSearch
from incsat.optimisation.search import Search
from incsat.turns import Steps

_FEWEST_TERMS = 30  # The counter of a shorter sum is no obstacle.
_MOST_LITERALS = 100_000  # In a problem that is copied.
_LITERAL_WORK = 3
# Each further core costs a few times the last. So it gives up, after so much work, unless the gap
# is down to this part of the bound.
_TRIAL_WORK, _NEAR_DIVISOR = 200_000, 7


class Lemma(NamedTuple):
    """Every model satisfies the clauses, with some values of the variables above `known`."""

    clauses: list[list[int]]
    known: int


class _Cap(NamedTuple):
    """The true terms weigh at most so much."""

    terms: Terms
    most: int


def tightening(
    engine: Engine, problem: StatedProblem, assumptions: list[int]
) -> Steps[Lemma | None]:
    """A lemma if the longest bounded sum is at its optimum, or beyond; else None, often soon.

    No step is long, so it needs no deadline.
    """
    if (size := sum(1 for _ in problem.occurrences())) > _MOST_LITERALS:
        return None
    units = [clause[0] for clause in problem.clauses() if len(clause) == 1]
    held = list(_conjuncts(problem, [*units, *assumptions]))
    caps = [*_stated_caps(problem.sums()), *filter(None, (_cap_of(problem, x) for x in held))]
    summed = max((_variables(cap.terms) for cap in caps), key=len, default=set())
    if len(summed) < _FEWEST_TERMS:
        return None
    yield _LITERAL_WORK * size
    known = engine.size
    rest = _without_bounds_on(summed, problem, held, known)
    caps = [cap for cap in caps if _variables(cap.terms) == summed]
    for cap in sorted(caps, key=lambda cap: cap.most):
        yield _LITERAL_WORK * sum(map(len, rest))
        if lemma := (yield from _by_cores(rest, cap, known)):
            return lemma
    return None


def _variables(terms: Terms) -> set[int]:
    return {abs(literal) for literal, _ in terms}


def _opposite(terms: Terms, least: int) -> _Cap:
    """That the terms weigh at least so much."""
    return _Cap([(-x, weight) for x, weight in terms], sum(weight for _, weight in terms) - least)


def _stated_caps(sums: Iterable[tuple[Terms, int, int]]) -> Iterator[_Cap]:
    for terms, low, high in sums:
        if high < sum(weight for _, weight in terms):
            yield _Cap(terms, high)
        if low > 0:
            yield _opposite(terms, low)


def _cap_of(problem: StatedProblem, literal: int) -> _Cap | None:
    gate = problem.meanings.get(literal) or problem.meanings.get(-literal)
    if not isinstance(gate, Threshold):
        return None
    is_reached = literal in problem.meanings
    return _opposite(gate.terms, gate.k) if is_reached else _Cap(gate.terms, gate.k - 1)


def _conjuncts(problem: StatedProblem, literals: list[int]) -> Iterator[int]:
    """The literals, with each conjunction taken apart, as that of `counter.exactly`."""
    queue = list(dict.fromkeys(literals))
    seen = set(queue)
    for literal in queue:
        gate = problem.meanings.get(-literal)
        if gate and gate.disjuncts is not None:
            queue += (parts := {-x for x in gate.disjuncts} - seen)
            seen |= parts
        else:
            yield literal


def _without_bounds_on(
    summed: set[int], problem: StatedProblem, held: list[int], known: int
) -> list[list[int]]:
    """Clauses that follow from the problem. To leave more out would only make the cores fewer."""
    cnf = Cnf(known, [clause for clause in problem.clauses() if len(clause) != 1])
    for literal in held:
        cap = _cap_of(problem, literal)
        if not cap or _variables(cap.terms) != summed:
            cnf.add([literal])
    for constraint in problem.constraints():
        if not constraint.is_lazy and set(map(abs, constraint.inputs)) != summed:
            constraint.encode(cnf)
    spoken_of = {abs(x) for x in chain(summed, *cnf.clauses) if abs(x) <= known}
    return problem.defining(spoken_of) + cnf.clauses


def _by_cores(clauses: Sequence[Sequence[int]], cap: _Cap, known: int) -> Steps[Lemma | None]:
    with Solver() as copy:
        own: dict[int, int] = defaultdict(copy.new_var)  # By the problem's variable.

        def copied(literal: int) -> int:
            return own[literal] if literal > 0 else -own[-literal]

        for clause in clauses:
            copy.add(list(map(copied, clause)))
        terms = _most_constrained_first(cap.terms, clauses)
        counter = copy.counter([copied(x) for x, _ in terms], [weight for _, weight in terms])
        engine = engine_of(copy)
        engine.expect_short_calls()
        search = Search(engine, counter, -1, [], Deadline())
        with closing(CoreSearch(search)) as cores, closing(engine.metered(cores.steps())) as steps:
            spent = 0
            for work in steps:
                if cores.objective.lost >= cap.most:
                    break
                is_loose = search.model is not None and search.loss < cap.most
                is_hopeless = spent > _TRIAL_WORK and not _is_near(cores.objective.lost, cap)
                if is_loose or is_hopeless or search.is_settled:
                    return None
                spent += work
                yield work
            rewritten = [*cores.definitions(), *([soft] for soft in cores.objective.weights)]
    original = {own[abs(literal)]: abs(literal) for literal, _ in cap.terms}

    def restored(literal: int) -> int:
        variable = original.get(abs(literal), known + abs(literal))
        return variable if literal > 0 else -variable

    return Lemma([list(map(restored, clause)) for clause in rewritten], known)


def _most_constrained_first(terms: Terms, clauses: Sequence[Sequence[int]]) -> Terms:
    """In the order of the shortest clauses. Cores follow it, and small ones rewrite best."""
    shortest_first = sorted(clauses, key=len)
    met = dict.fromkeys(map(abs, chain.from_iterable(shortest_first)))
    place = {variable: place for place, variable in enumerate(met)}
    return sorted(terms, key=lambda term: place.get(abs(term[0]), len(place)))


def _is_near(floor: int, cap: _Cap) -> bool:
    to_nearer_end = min(cap.most, sum(weight for _, weight in cap.terms) - cap.most)
    return cap.most - floor <= 1 + to_nearer_end // _NEAR_DIVISOR
