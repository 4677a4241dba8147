"""Cores that unit propagation finds: soft literals of which at most one can be true.

They give a high first bound from few and small counters (Ignatiev, Morgado and Marques-Silva,
"RC2: an efficient MaxSAT solver"). Any part of them is valid, so the work just stops at a limit.

If a propagates `not b` and `not c`, and b propagates `not c`, then two of the three must fail. One
step shows that, and the only new soft literal is "one of them holds".
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from incsat.deadline import until
from incsat.optimisation.search import Search

_MAX_IMPLIED = 3_000_000  # Literals looked at in all: about a third of a second.
_PROBES_FOR_A_FIND = 200  # With fewer finds than this, calls to the solver are the cheaper way.
_MAX_TRIED = 100  # As the next member of a group. More find larger groups, in quadratic time.
_STRIDE = 101  # Early probes sample the whole objective.
_CALL_AS_IMPLIED, _IMPLIED_IN_A_WORK = 20, 10  # A probe costs as much as so many more literals.


def probe(search: Search, softs: list[int]) -> tuple[list[int], dict[int, set[int]], int]:
    """The soft literals that cannot be true; for others, those that they exclude; and the work."""
    false: list[int] = []
    rivals: dict[int, set[int]] = defaultdict(set)
    negations, seen, credit = {-soft for soft in softs}, 0, _PROBES_FOR_A_FIND
    spread = [soft for start in range(_STRIDE) for soft in softs[start::_STRIDE]]
    with search.engine.probing(search.problem, search.assumptions, search.deadline) as implied_by:
        for soft in until(search.deadline, spread):
            implied = implied_by([soft])
            if implied is None:
                false.append(soft)
                credit += _PROBES_FOR_A_FIND
            elif excluded := negations.intersection(implied):
                excluded.discard(-soft)
                rivals[soft].update([-literal for literal in excluded])
                for literal in excluded:
                    rivals[-literal].add(soft)
                credit += _PROBES_FOR_A_FIND
            seen, credit = seen + len(implied or ()) + _CALL_AS_IMPLIED, credit - 1
            if seen > _MAX_IMPLIED or not credit:
                break
    return false, rivals, seen // _IMPLIED_IN_A_WORK


def groups(rivals: Mapping[int, set[int]], weights: Mapping[int, int]) -> Iterator[list[int]]:
    """Greedy groups of which at most one is true.

    Absorb each before taking the next: that spends a literal, and takes it out of `weights`.
    A cover of all pairs, as the relaxation uses, knows no weights and gives far lower bounds.
    """
    degree = {soft: (len(others), soft) for soft, others in rivals.items()}.__getitem__
    for seed in sorted(rivals, key=degree):
        while seed in weights and (candidates := set(filter(weights.__contains__, rivals[seed]))):
            group = [seed]
            while candidates:
                tried = sorted(candidates, key=degree)[-_MAX_TRIED:]
                ranked = [(len(rivals[s] & candidates), weights[s], s) for s in tried]
                # One that excludes all the other candidates costs none of them its place.
                free = [s for shared, _, s in ranked if shared == len(candidates) - 1]
                if free:
                    group += free
                    candidates.difference_update(free)
                else:
                    group.append(max(ranked)[2])
                    candidates &= rivals[group[-1]]
            yield group
