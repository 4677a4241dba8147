"""States a problem for the exact counter, whose time grows fast with the size of a sum's circuit.

Literals of which at most one is true add up to their disjunction. So a sum over the squares of a
board of kings shrinks to a sum over its 2x2 blocks, with a circuit a tenth as large.
"""

from collections.abc import Iterable, Sequence
from itertools import chain

from incsat.core.constraints import Terms, Threshold
from incsat.core.stated import Cnf, StatedProblem
from incsat.encodings.adder import Adder
from incsat.encodings.cardinality import between, weighted_between
from incsat.encodings.circuit import Circuit
from incsat.encodings.sums import Single, Sum
from incsat.encodings.tree import weighted_tree

# A shorter sum is cheap anyway. Grouping a longer one is slow, and too little to save the count.
_TERMS = range(16, 1000)

_Key = tuple[tuple[int, int], ...]


def clauses_to_count(problem: StatedProblem, literals: list[int], size: int) -> list[list[int]]:
    """Clauses with the problem's models on these literals. `size` is the highest variable."""
    meanings = problem.definitions(literals)
    thresholds = {lit: m for lit, m in meanings.items() if isinstance(m, Threshold)}
    sums = {tuple(m.terms) for m in thresholds.values() if m.k > 1 and len(m.terms) in _TERMS}
    sums |= {tuple(b.terms) for b in problem.bounds() if b.high > 1 and len(b.literals) in _TERMS}
    groups = _grouped(problem, sums) if sums and len(thresholds) == len(meanings) else {}
    if not groups:  # Then the caller's own choice of circuits is the better guess.
        return problem.cnf(literals).clauses

    cnf = Cnf(size, list(problem.clauses()))
    circuit, circuits = Circuit(cnf), dict[_Key, Sum]()

    def any_of(members: Sequence[int]) -> int:
        return circuit.gate(([lit] for lit in members), [members])

    shorter = {key: [(any_of(g), weight) for g, weight in found] for key, found in groups.items()}
    for bound in problem.bounds():
        # The groups rest on the at-most-ones, so those must stay as they are.
        terms = bound.terms if bound.high == 1 else shorter.get(tuple(bound.terms), bound.terms)
        if bound.weights:
            weighted_between(cnf, terms, bound.low, bound.high, "auto")
        else:
            between(cnf, [lit for lit, _ in terms], bound.low, bound.high, "auto")
    for literal, meaning in thresholds.items():
        if meaning.k == 1:
            output = any_of(meaning.inputs)
        else:
            if (key := tuple(meaning.terms)) not in circuits:
                circuits[key] = _sum(circuit, shorter.get(key, key))
            output = circuits[key].at_least(meaning.k)
        circuit.require(-literal, output)
        circuit.require(literal, -output)
    return cnf.clauses


def _sum(circuit: Circuit, terms: Terms) -> Sum:
    leaves = [(Single(lit), weight) for lit, weight in terms]
    return weighted_tree(circuit, leaves, "totalizer") or Adder(circuit, terms)


def _grouped(problem: StatedProblem, sums: set[_Key]) -> dict[_Key, list[tuple[list[int], int]]]:
    """For each sum that it halves, a greedy cover by cliques of equal weight."""
    excluded: dict[int, set[int]] = {lit: set() for terms in sums for lit, _ in terms}
    pairs = ([-lit for lit in clause] for clause in problem.clauses() if len(clause) == 2)
    at_most_one: Iterable[Sequence[int]] = (b.literals for b in problem.bounds() if b.high == 1)
    for clique in chain(pairs, at_most_one):
        for literal in (members := excluded.keys() & clique):
            excluded[literal] |= members

    covers = {}
    for terms in sums:
        waiting, cover = dict(terms), []
        if len(waiting) < len(terms):  # A literal counts twice.
            continue
        while waiting:
            first, weight = next(iter(waiting.items()))
            group, candidates = [], excluded[first] | {first}
            for literal in [lit for lit in waiting if lit in candidates]:
                if literal in candidates and waiting[literal] == weight:
                    group.append(literal)
                    candidates &= excluded[literal]
                    del waiting[literal]
            cover.append((group, weight))
        if 2 * len(cover) <= len(terms):
            covers[terms] = cover
    return covers
