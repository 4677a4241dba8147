"""Asks for any better model, in terms of the objective that the cores have rewritten.

This is core-boosted linear search (Berg, Demirović and Stuckey): the cores have taken most of the
loss out of the sum, so its counter is small, and its refutation ends the search.
"""

from math import gcd

from incsat.core.constraints import Terms
from incsat.core.results import Status
from incsat.core.store import ScopeSink
from incsat.encodings.adder import Adder
from incsat.encodings.circuit import TRUE, Circuit
from incsat.encodings.sums import Single, Sum
from incsat.encodings.tree import weighted_tree
from incsat.optimisation.core_guided import CoreSearch
from incsat.optimisation.objective import Rewritten
from incsat.optimisation.search import Search, Steps

_FIRST_CONFLICTS = 500  # Of a call, before other methods get a turn. It grows.
_FIRST_INSTALMENT = 10_000  # Of work for a counter. Instalments double.
_CLAUSE_WORK = 4  # To build one.
_ADDER_CLAUSES = 14  # For each binary digit that is 1.
_TREE_ADVANTAGE = 10  # A totalizer propagates so much better that it may be this much larger.


def ascend(search: Search) -> Steps:
    """Climb on the caller's own counter."""
    conflicts = _FIRST_CONFLICTS
    while True:
        status = search.ask([search.reaching(search.best + 1)], conflicts).status
        if status is Status.UNSAT:
            search.conclude()
        elif status is Status.UNKNOWN:
            conflicts += conflicts // 2
        yield


def climb(search: Search, cores: CoreSearch) -> Steps:
    """Climb on the rewritten objective, once the work for its counter has been set aside."""
    paid = 0
    while True:
        gap = search.loss - cores.objective.lost
        work = _CLAUSE_WORK * min(_sizes(list(cores.objective.weights.items()), gap))
        search.charged += len(cores.objective.weights)
        if work > paid:
            instalment = min(work - paid, paid + _FIRST_INSTALMENT)
            search.charged += instalment  # In advance: the gap may narrow in the meantime.
            paid += instalment
            yield
            continue
        paid = 0
        with search.engine.scratch() as sink:
            yield from _climb_on(search, cores, sink)


def _sizes(terms: Terms, gap: int) -> tuple[int, int]:
    """About the clauses of a totalizer, and of an adder with its handicap."""
    unit = gcd(*[weight for _, weight in terms]) or 1
    ones = sum([(weight // unit).bit_count() for _, weight in terms])
    reach = min(gap, sum([weight for _, weight in terms])) // unit
    return len(terms) * max(reach, 1), _ADDER_CLAUSES * _TREE_ADVANTAGE * ones


def _losses(objective: Rewritten, gap: int) -> Terms:
    """All the terms of the loss beyond `lost`, as far as they can matter within the gap."""
    terms = [(-soft, weight) for soft, weight in objective.weights.items()]
    for steps in objective.successors.values():
        for count, first, weight in steps:
            last = min(count.total, first + gap // weight)
            terms += [(count.at_least(k), weight) for k in range(first, last + 1)]
    return terms


def _climb_on(search: Search, cores: CoreSearch, sink: ScopeSink) -> Steps:
    """Climb on the objective as it stands, until the cores have made it much smaller."""
    lost, better = cores.objective.lost, cores.better
    gap = search.loss - lost
    with search.building():
        terms = _losses(cores.objective, gap)
        forbidden = [literal for literal, weight in terms if weight >= gap]
        terms = [term for term in terms if term[1] < gap]
        tree, adder = _sizes(terms, gap)
        total: Sum | None = None
        if tree <= adder:
            leaves = [(Single(literal), weight) for literal, weight in terms]
            total = weighted_tree(Circuit(sink, downward=False), leaves, "totalizer")
        total = total or Adder(Circuit(sink), terms)
        for literal in forbidden:
            sink.add([-literal])
    conflicts = _FIRST_CONFLICTS
    while 2 * (search.loss - cores.objective.lost) > search.loss - lost:
        with search.building():
            within = -total.at_least(search.loss - lost)
        if within == -TRUE:
            search.conclude()
        else:
            result = search.ask(better if within == TRUE else [*better, within], conflicts, sink)
            if result.status is Status.UNSAT:
                search.conclude()
            elif result.status is Status.UNKNOWN:
                conflicts += conflicts // 2
        yield
