"""Cores that need no search: soft literals that exclude each other, and clauses against them.

They give a high first bound from few and small counters (Ignatiev, Morgado and Marques-Silva,
"RC2: an efficient MaxSAT solver"). Any part of them is valid, so the work just stops at a limit.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import chain

from incsat.core.stated import Version
from incsat.deadline import until
from incsat.optimisation.search import Search

_MAX_IMPLIED = 3_000_000  # Literals looked at in all: about a third of a second.
_PROBES_FOR_A_FIND = 200  # With fewer finds than this, calls to the solver are the cheaper way.
_SCAN_CLAUSES = 40  # For each soft literal. With more, few of them speak of the objective.
_MAX_TRIED = 100  # As the next member of a group. More find larger groups, in quadratic time.
_STRIDE = 101  # Early probes sample the whole objective.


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
            seen, credit = seen + len(implied or ()) + 20, credit - 1
            if seen > _MAX_IMPLIED or not credit:
                break
    return false, rivals, seen // 10


def groups(rivals: Mapping[int, set[int]], weights: Mapping[int, int]) -> Iterator[list[int]]:
    """Greedy groups of which at most one is true.

    Absorb each before taking the next: that spends a literal, and takes it out of `weights`.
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


def covers(search: Search, weights: Mapping[int, int]) -> Iterator[list[int]]:
    """Soft literals of which a stated clause makes one fail; first, those that few others share.

    Absorb each before taking the next, as with `groups`.
    """
    problem, negations = search.problem, {-soft for soft in weights}
    if extent(problem.version) > _SCAN_CLAUSES * len(weights):
        return
    clauses = chain(problem.clauses(), (b.literals for b in problem.bounds() if b.low > 0))
    found = until(search.deadline, filter(negations.issuperset, clauses))
    cores = [sorted({-literal for literal in clause}) for clause in found if clause]
    uses = Counter(chain.from_iterable(cores))
    cores.sort(key=lambda core: sum(map(uses.__getitem__, core)))
    yield from (core for core in cores if all(map(weights.__contains__, core)))


def extent(version: Version) -> int:
    """About the number of stated constraints."""
    return sum(extent for _, extent in version.extents)
