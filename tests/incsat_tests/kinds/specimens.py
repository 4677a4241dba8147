"""One random specimen of each kind, beside a test of it that shares nothing with the library.

A specimen takes a random generator and some variables. It returns a function that states it on a
solver, with its literals renamed, and returns the test of a set of true literals.
"""

from collections import Counter as Tally
from itertools import product

from tests.incsat_tests.kinds import toy
from tests.support import random_literals


def pieces(vertices, pairs):
    found = [{vertex} for vertex in vertices]
    for pair in pairs:
        joined = [piece for piece in found if piece & {*pair}]
        found = [piece for piece in found if piece not in joined] + [set().union(*joined)]
    return found


def is_cycle(pairs, through, directed):
    visited = {end for pair in pairs for end in pair}
    if directed:
        is_regular = all(Tally(side) == Tally(visited) for side in zip(*pairs))
    else:
        is_regular = set(Tally(end for pair in pairs for end in pair).values()) == {2}
    return is_regular and len(pieces(visited, pairs)) == 1 and visited >= {*through}


def is_path(pairs, ends, through, directed):
    visited = {end for pair in pairs for end in pair}
    choices = [ends] if ends else [(a, b) for a, b in product(visited, repeat=2) if a != b]
    return any(is_cycle([*pairs, (b, a)], through, directed) for a, b in choices)


def random_edges(rng, x, size):
    """Mostly a variable each, but some share one, and some are loops or lie side by side."""
    pairs = list(product(range(size), repeat=2))
    pairs = rng.sample([(a, b) for a, b in pairs if a != b or rng.random() < 0.2], len(x) + 1)
    literals = [*rng.sample(x, len(x)), rng.choice(x)]
    return {pair: x if rng.random() < 0.8 else -x for pair, x in zip(pairs, literals)}


def on_edges(rng, x, state, holds):
    edges = random_edges(rng, x, 4)

    def stated(s, own):
        mine = {pair: own(literal) for pair, literal in edges.items()}
        state(s, mine)
        return lambda model: holds([pair for pair, literal in mine.items() if literal in model])

    return stated


def circuit(rng, x):
    through, directed = rng.sample(range(4), rng.choice([0, 0, 1, 2, 4])), rng.random() < 0.5
    return on_edges(
        rng,
        x,
        lambda s, edges: s.circuit(edges, through, directed),
        lambda pairs: is_cycle(pairs, through, directed),
    )


def path(rng, x):
    through, directed = rng.sample(range(4), rng.choice([0, 0, 1, 2, 4])), rng.random() < 0.5
    ends = rng.choice([None, tuple(rng.sample(range(4), 2))])
    return on_edges(
        rng,
        x,
        lambda s, edges: s.path(edges, ends, through, directed),
        lambda pairs: is_path(pairs, ends, through, directed),
    )


def linked(rng, x):
    terminals = set(rng.sample(range(4), rng.randint(0, 4)))
    return on_edges(
        rng,
        x,
        lambda s, edges: s.linked(edges, terminals),
        lambda pairs: any(piece >= terminals for piece in pieces(range(4), pairs)),
    )


def connected(rng, x):
    vertices, edges = random_literals(rng, x, 5), random_edges(rng, x, 5)
    is_chosen = rng.random() < 0.5

    def stated(s, own):
        mine = {pair: own(literal) for pair, literal in edges.items()}
        s.connected(dict(enumerate(map(own, vertices))), mine if is_chosen else list(mine))

        def holds(model):
            there = {vertex for vertex, literal in enumerate(vertices) if own(literal) in model}
            pairs = [p for p in mine if there >= {*p} and (not is_chosen or mine[p] in model)]
            return len(pieces(there, pairs)) <= 1

        return holds

    return stated


def regular(rng, x):
    """Its items are literals, and sums of two."""
    items = [random_literals(rng, x, rng.choice([1, 1, 2])) for _ in range(rng.randint(3, 6))]
    moves = {key: rng.randrange(3) for key in product(range(3), repeat=2) if rng.random() < 0.9}
    accepting = rng.sample(range(3), 2)

    def stated(s, own):
        mine = [list(map(own, item)) for item in items]
        s.regular([s.counter(item) if item[1:] else item[0] for item in mine], moves, 0, accepting)

        def holds(model):
            state = 0
            for item in mine:
                state = moves.get((state, sum(literal in model for literal in item)))
            return state in accepting

        return holds

    return stated


def on_literals(size, state, holds):
    """`state` takes the solver, literals and a number; `holds` their values and that number."""

    def specimen(rng, x):
        literals, k = random_literals(rng, x, size), rng.randint(1, 3)

        def stated(s, own):
            mine = list(map(own, literals))
            state(s, mine, k)
            return lambda model: holds([literal in model for literal in mine], k)

        return stated

    return specimen


def weight(values):
    return sum(w * value for w, value in zip([3, -1, 2, 1], values))


SPECIMENS = {
    "clause": on_literals(3, lambda s, x, k: s.add(x), lambda v, k: any(v)),
    "at most one": on_literals(3, lambda s, x, k: s.at_most_one(x), lambda v, k: sum(v) <= 1),
    "exactly one": on_literals(
        3, lambda s, x, k: s.exactly_one(x, "log"), lambda v, k: sum(v) == 1
    ),
    "bound": on_literals(5, lambda s, x, k: s.exactly(x, k), lambda v, k: sum(v) == k),
    "weighted": on_literals(
        4, lambda s, x, k: s.at_most(x, k, weights=[3, -1, 2, 1]), lambda v, k: weight(v) <= k
    ),
    "threshold": on_literals(
        4,
        lambda s, x, k: s.add(s.counter(x, [3, -1, 2, 1]).at_least(k)),
        lambda v, k: weight(v) >= k,
    ),
    "digit": on_literals(5, lambda s, x, k: s.add(s.xor(x)), lambda v, k: sum(v) % 2),
    "choice": on_literals(
        3, lambda s, x, k: s.add(s.if_then_else(*x)), lambda v, k: v[1] if v[0] else v[2]
    ),
    "all different": on_literals(
        4,
        lambda s, x, k: s.all_different([s.counter(x[:2]), s.counter(x[2:])]),
        lambda v, k: sum(v[:2]) != sum(v[2:]),
    ),
    "connected": connected,
    "circuit": circuit,
    "path": path,
    "linked": linked,
    "regular": regular,
    "toy constraint": on_literals(3, lambda s, x, k: toy.changes(s, x), lambda v, k: len({*v}) > 1),
    "toy gate": on_literals(3, lambda s, x, k: s.add(toy.majority(s, x)), lambda v, k: sum(v) >= 2),
}
