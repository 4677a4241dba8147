"""Programs whose counts were stopped halfway by a release. NAME-FORMAT.json is what it stored.

Each gives the query, as a function of its options. Those of format 1 use no newer name.
"""

from functools import partial
from itertools import combinations, pairwise, permutations, product
from math import dist

import incsat
from incsat import Solver, Symmetry
from puzzles.queens import Queens


def older_copy(workers):
    s = Solver()
    x = s.new_vars(12)
    a, b = s.any_of(x[:3]), s.any_of(x[:3])
    s.add([b, x[5]])
    s.add([-a, x[6]])
    return partial(workers.count, s)


def copies_in_turn(workers):
    s = Solver()
    x = s.new_vars(12)
    gates = [s.any_of(x[i % 2 : 4]) for i in range(12)]
    for gate, (a, b) in zip(gates, combinations(x[4:], 2)):
        s.add([gate, a, -b])
    return partial(workers.count, s)


def puzzle_with_additions(workers):
    puzzle = Queens(11)
    x = puzzle.variables()
    corners = [x[0], x[10], x[110], x[120]]
    puzzle.solver.add([-x[60]])
    puzzle.solver.at_most(corners, 0)
    for a, b in combinations(corners, 2):
        puzzle.solver.add([-a, -b])
    return partial(puzzle.count, workers=workers)


def occupied_rows(workers):
    """Format 1 counted under the symmetries that take rows to rows, though all keep the number."""
    s, cells = Solver(), list(product(range(6), repeat=2))
    x = dict(zip(cells, s.new_vars(36)))
    rows = [[x[r, c] for c in range(6)] for r in range(6)]
    for line in [*rows, *zip(*rows)]:
        s.at_most_one(line)
    moves = [{x[r, c]: x[c, r] for r, c in cells}, {x[r, c]: x[r, 5 - c] for r, c in cells}]
    occupied = s.counter([s.any_of(row) for row in rows])
    return partial(workers.count, s, None, Symmetry(moves), [occupied.exactly(4)])


def gate_after_a_query(workers):
    s = Solver()
    x = s.new_vars(13)
    for a, b in pairwise(x[:5]):
        s.add([a, b])
    incsat.count(s, x[:10])
    return partial(workers.count, s, None, None, [s.any_of(x[3:6]), -s.any_of(x[8:10])])


def bound_after_an_optimum(workers):
    s = Solver()
    x = s.new_vars(18)
    for i, a in enumerate(x):
        s.add([a, x[(i + 1) % 18], x[(i + 5) % 18]])
    best = incsat.minimize(s, s.counter(x, [1 + i % 4 for i in range(18)]))
    return partial(workers.count, s, None, None, [s.counter(x).at_most(best.value // 4 + 6)])


def integers(workers):
    s = Solver()
    a, b, c = (s.new_int(0, 7) for _ in range(3))
    wide, wider = s.new_int(0, 300), s.new_int(-5, 1000)
    s.all_different([a - b, b - c, c - a])
    s.add([(wide - wider).at_least(295), (wider - wide).at_least(997)])
    s.add(s.max_of([a, b]).at_least(6))
    s.all_different([wide, wider, c])
    return partial(workers.count, s, None, None, [s.min_of([wide, c]).at_most(1)])


def rules_in_a_scope(workers):
    s = Solver()
    x = s.new_vars(10)
    with s.rule("few"):
        s.at_most(x, 20, weights=range(1, 11))
    scope = s.scope()
    scope.__enter__()
    with s.rule("odd"):
        s.add([s.xor(x[:5]), s.if_then_else(*x[5:8])])
    y = s.new_vars(5)
    s.at_least(x + y, 4)
    broken = incsat.break_symmetry(s, Symmetry.interchangeable([[v] for v in y]))
    either = s.any_of([broken, y[0]])
    return lambda scope=scope, **options: workers.count(s, [*x, *y], None, [either], **options)


def _grid(n):
    cells = list(product(range(n), repeat=2))
    return cells, [(p, q) for p, q in combinations(cells, 2) if dist(p, q) == 1]


def loops(workers):
    s, (_, pairs) = Solver(), _grid(5)
    on = s.new_map(pairs)
    s.add([on[pairs[0]], on[pairs[1]], on[pairs[7]]])
    s.circuit(on)
    s.add([on[pairs[-1]], on[pairs[-5]]])
    return partial(workers.count, s)


def directed_tours(workers):
    s = Solver()
    with s.rule("tour"):
        s.circuit(arcs := s.new_map(permutations(range(7), 2)), range(4), directed=True)
    s.at_most_one([arcs[0, 1], arcs[2, 3], arcs[4, 5]])
    return partial(workers.count, s)


def regions(workers):
    s, (cells, pairs) = Solver(), _grid(4)
    s.connected(inside := s.new_map(cells), pairs)
    s.at_least(inside, 5)
    moves = Symmetry.of(inside, lambda p: p[::-1], lambda p: (p[0], 3 - p[1]))
    return partial(workers.count, s, inside, moves)


def matrices(workers):
    """It was stopped in a sweep that went in parts, under a cap of 200,000 bytes."""
    s = Solver()
    x = s.new_map(product(range(7), repeat=2))
    for i in range(7):
        s.exactly([x[i, j] for j in range(7)], 3)
        s.exactly([x[j, i] for j in range(7)], 3)
    return partial(workers.count, s)


def richest_loop(workers):
    s, (_, pairs) = Solver(), _grid(6)
    s.circuit(on := s.new_map(pairs))
    worth = s.counter(on, [(7 * i * i + 3 * i) % 19 - 9 for i in range(len(on))])
    return partial(workers.maximize, s, worth, split=list(on.values()))
