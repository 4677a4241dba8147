"""Groups of literals of which at most one is true, from the pairs that exclude each other.

This is a greedy *edge clique cover* of their conflict graph. The pairs ab, bc, ac and cd give the
groups abc and cd. As rows, the first three pairs admit a half of each; a + b + c <= 1 does not.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

_MAX_GROUP = 100  # A known group is listed pair by pair.


def covering_cliques(
    pairs: Iterable[Sequence[int]], groups: Iterable[Sequence[int]]
) -> Iterator[list[int]]:
    """Greedy maximal cliques that hold every pair of distinct literals between them.

    The known `groups` need no clique, but make cliques larger: with at most one of a, b and c, the
    three clauses that make each imply d become a + b + c <= d.
    """
    rivals: dict[int, set[int]] = defaultdict(set)
    for a, b in pairs:
        rivals[a].add(b)
        rivals[b].add(a)
    uncovered = {literal: set(others) for literal, others in rivals.items()}
    for group in groups:
        if len(group) <= _MAX_GROUP:
            members = set(filter(rivals.__contains__, group))
            for member in members:
                rivals[member] |= members - {member}
    for seed in sorted(rivals, key=lambda literal: len(rivals[literal])):
        while fresh := uncovered[seed]:
            clique, candidates = [seed], rivals[seed]
            while candidates:
                # One that is in no clique with the members yet makes for fewer rows.
                member = next(iter(fresh or uncovered[seed] & candidates or candidates))
                clique.append(member)
                candidates = candidates & rivals[member]
                fresh = fresh & uncovered[member]
            for member in clique:
                uncovered[member].difference_update(clique)
            yield clique
