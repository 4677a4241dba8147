"""Models whose variables are numbered otherwise now. Their files of format 1 lie beside this."""

from itertools import combinations
from random import Random

from incsat import Formula, Solver, Symmetry, break_symmetry


def count(workers, file, time_limit=None):
    s = Solver()
    x = s.new_vars(9)
    for a, b in combinations(x[:4], 2):
        s.add([s.any_of(x[4:7]), a, b])
        s.at_most([s.any_of(x[6:]), a, b], 2)
    y = s.new_vars(7)  # After the repeats, so that their numbers differ.
    for v in y[:3]:
        s.add([-v, s.counter([s.any_of(x[4:7]), *y[3:]]).at_least(2)])
    return workers.count(s, y + x, None, [s.any_of(x[6:])], checkpoint=file, time_limit=time_limit)


def minimize(workers, file, time_limit=None):
    rng = Random(1)
    clauses = [[v * rng.choice((1, -1)) for v in rng.sample(range(1, 31), 2)] for _ in range(90)]
    soft = [(1, clause) for clause in clauses + clauses[::2] + clauses[::3]]
    cost = Formula(30, [], soft).load(s := Solver())
    return workers.minimize(s, cost, checkpoint=file, time_limit=time_limit)


def maximize(workers, file, time_limit=None):
    """The most edges on 8 vertices without a triangle, under a group too large to list."""
    s, pairs = Solver(), list(combinations(range(8), 2))
    edge = dict(zip(pairs, s.new_vars(len(pairs))))
    moves = [[1, 0, *range(2, 8)], [*range(1, 8), 0]]
    images = [{edge[a, b]: edge[min(m[a], m[b]), max(m[a], m[b])] for a, b in pairs} for m in moves]
    broken = break_symmetry(s, Symmetry(images))
    for triple in combinations(range(8), 3):
        s.add([s.any_of([-edge[pair] for pair in combinations(triple, 2)])])
    edges = s.counter(edge.values())
    assumed = [broken, edges.at_least(3)]
    return workers.maximize(s, edges, assumptions=assumed, checkpoint=file, time_limit=time_limit)
