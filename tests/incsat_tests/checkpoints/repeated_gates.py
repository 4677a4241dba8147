"""Models that ask for a gate more than once. The files beside this are theirs, in format 1."""

from itertools import combinations
from random import Random

from incsat import Formula, Solver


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
