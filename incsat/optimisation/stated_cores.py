"""Cores that can be read off the stated constraints, without a solver call.

They give core-guided search a high first bound, from few and small counters. Any part of them is
valid, so the work here just stops at the deadline.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from math import exp, log

from incsat.core.stated import StatedProblem
from incsat.deadline import Deadline, until

_MAX_GROUP, _MAX_PAIRS = 200, 4_000_000  # Rivals are listed pair by pair.
_PRICING_ROUNDS, _PRICING_STEPS = 50, 1_000_000  # At most; a step is one wish of one core.
_FIRST_SLACK, _LAST_SLACK = 0.3, 0.02
_NEGLIGIBLE = 1e-12  # Of the greatest weight.

Wishes = Sequence[int]


def cliques(
    problem: StatedProblem, weights: Mapping[int, int], deadline: Deadline
) -> Iterator[Wishes]:
    """Greedy groups of wishes of which at most one comes true.

    Absorb each before taking the next: that spends a wish, and takes it out of `weights`.
    """
    rivals = _rivals(problem, set(weights), deadline)
    for seed in sorted(rivals, key=lambda wish: (len(rivals[wish]), wish)):
        while seed in weights and (candidates := rivals[seed] & weights.keys()):
            clique = [seed]
            while candidates:
                _, _, best = max((len(rivals[w] & candidates), weights[w], w) for w in candidates)
                clique.append(best)
                candidates &= rivals[best]
            yield clique
            if deadline.expired:
                return


def covers(
    problem: StatedProblem, assumed: set[int], weights: Mapping[int, int], deadline: Deadline
) -> Iterator[tuple[Wishes, int]]:
    """Groups of wishes of which a clause makes one fail, each with the weight to charge to it."""
    failing = ({-lit for lit in clause} - assumed for clause in until(deadline, _clauses(problem)))
    cores = list(dict.fromkeys(tuple(sorted(w)) for w in failing if w and w <= weights.keys()))
    prices = _prices(cores, weights, deadline)
    dearest_first = sorted(range(len(cores)), key=prices.__getitem__, reverse=True)
    left, charges = dict(weights), [0] * len(cores)
    for is_topping_up in (False, True):
        for index in until(deadline, dearest_first):
            room = min(left[wish] for wish in cores[index])
            charge = room if is_topping_up else min(room, prices[index])
            charges[index] += charge
            for wish in cores[index]:
                left[wish] -= charge
    return ((cores[index], charges[index]) for index in dearest_first if charges[index])


def _clauses(problem: StatedProblem) -> Iterator[Sequence[int]]:
    yield from problem.clauses()
    yield from (bound.literals for bound in problem.bounds() if bound.low == 1)


def _rivals(problem: StatedProblem, wishes: set[int], deadline: Deadline) -> dict[int, set[int]]:
    """For each wish, those that a stated constraint keeps from coming true with it."""
    rivals: dict[int, set[int]] = {wish: {-wish} & wishes for wish in wishes}
    groups = [[-lit for lit in c] for c in until(deadline, _clauses(problem)) if len(c) == 2]
    groups += [list(bound.literals) for bound in problem.bounds() if bound.high == 1]
    pairs = 0
    for group in map(wishes.intersection, until(deadline, groups)):
        if len(group) <= _MAX_GROUP and pairs < _MAX_PAIRS:
            pairs += len(group) * (len(group) - 1)
            for wish in group:
                rivals[wish] |= group - {wish}
    return rivals


def _prices(cores: Sequence[Wishes], weights: Mapping[int, int], deadline: Deadline) -> list[int]:
    """Prices with a high sum, such that those of a wish's cores about stay within its weight.

    That is the dual of the linear relaxation. Each price in turn takes a Newton step against an
    exponential penalty on the shares of weight in use, and the penalty steepens with each round.
    Rounding errors cost only speed, as `covers` charges no more than a wish has left.
    """
    unit = max(weights.values(), default=1)
    per_weight = {wish: 1 / max(weight / unit, _NEGLIGIBLE) for wish, weight in weights.items()}
    free, prices = dict.fromkeys(weights, 1.0), [0.0] * len(cores)
    rounds = min(_PRICING_ROUNDS, _PRICING_STEPS // max(1, sum(map(len, cores))))
    for done in range(rounds):
        slack = _FIRST_SLACK * (_LAST_SLACK / _FIRST_SLACK) ** ((done + 1) / rounds)
        for index, core in enumerate(until(deadline, cores)):
            penalties = [exp(-free[wish] / slack) for wish in core]
            total = sum(penalties)
            slope = sum([p * per_weight[wish] for p, wish in zip(penalties, core)]) / slack / total
            room = min([free[wish] / per_weight[wish] for wish in core])
            step = max(-prices[index], min(-log(total) / slope, room))
            prices[index] += step
            for wish in core:
                free[wish] -= step * per_weight[wish]
    return [round(Fraction(price) * unit) if price else 0 for price in prices]
