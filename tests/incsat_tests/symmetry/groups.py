"""Problems with large groups, and groups and orbits by brute force."""

from itertools import combinations, product

from incsat import Solver, Symmetry


def image(generator, literals):
    return frozenset(generator.get(abs(x), abs(x)) * (1 if x > 0 else -1) for x in literals)


def closure(generators, start, act=image):
    reached, queue = set(start), list(start)
    for item in queue:
        queue += (new := {act(generator, item) for generator in generators} - reached)
        reached |= new
    return reached


def elements(generators, variables):
    def after(generator, images):
        return tuple(min(image(generator, [literal])) for literal in images)

    return [dict(zip(variables, e)) for e in closure(generators, [tuple(variables)], after)]


def random_generator(rng, variables, most=4, signs=None):
    moved = rng.sample(variables, rng.randint(1, most))
    signs = signs or rng.choice([(1,), (1,), (1, -1)])
    return {
        v: target * rng.choice(signs) for v, target in zip(moved, rng.sample(moved, len(moved)))
    }


def swap_and_cycle(n):
    return [lambda i: {0: 1, 1: 0}.get(i, i), lambda i: (i + 1) % n]


def graphs(n, triangle_free=False):
    """A solver, its variable for each pair of vertices, and their renumberings."""
    solver = Solver()
    edge = solver.new_map(combinations(range(n), 2))
    for triple in combinations(range(n), 3) if triangle_free else ():
        solver.add(-edge[pair] for pair in combinations(triple, 2))
    moves = [lambda pair, f=f: tuple(sorted(map(f, pair))) for f in swap_and_cycle(n)]
    return solver, edge, Symmetry.of(edge, *moves)


def array(*sides):
    """A solver, its variable for each cell, and all the orders along each axis."""
    solver = Solver()
    cell = solver.new_map(product(*map(range, sides)))
    moves = [
        lambda key, axis=axis, f=f: (*key[:axis], f(key[axis]), *key[axis + 1 :])
        for axis, side in enumerate(sides)
        for f in swap_and_cycle(side)
    ]
    return solver, cell, Symmetry.of(cell, *moves)
