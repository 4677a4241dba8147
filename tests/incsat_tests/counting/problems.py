"""Random problems beside their models, and boards with known counts."""

from itertools import product

from incsat import Solver, Symmetry
from tests.support import assignments, pigeonhole, random_literals, solver_with

FIBONACCI_46, FIBONACCI_92 = 1836311903, 7540113804746346429
KNIGHT, KING = [(1, 2), (2, 1), (1, -2), (2, -1)], [(0, 1), (1, -1), (1, 0), (1, 1)]


def no_neighbours(n):
    """A row of variables, no two neighbours true. The models number Fibonacci's n + 2."""
    return solver_with(n, [[-v, -v - 1] for v in range(1, n)])


def too_hard(holes=30):
    """One model is found at once, and then no method gets on."""
    variables, clauses = pigeonhole(holes)
    escape = variables + 1
    off = [[-escape, -v] for v in range(1, escape)]
    solver = solver_with(escape, [[*clause, escape] for clause in clauses] + off)
    solver.prefer([escape])
    return solver


def leapers(n, moves, rng=None):
    """A solver, its variables by square, and the board's symmetry. `rng` shuffles the squares."""
    solver, cells = Solver(), list(product(range(n), repeat=2))
    on = solver.new_map(rng.sample(cells, n * n) if rng else cells)
    for (r, c), (i, j) in product(on, moves):
        if (r + i, c + j) in on:
            solver.add([-on[r, c], -on[r + i, c + j]])
    return solver, on, Symmetry.of(on, lambda p: (p[1], p[0]), lambda p: (p[0], n - 1 - p[1]))


def closure(start, images):
    found, queue = {start}, [start]
    for item in queue:
        queue += (new := set(images(item)) - found)
        found |= new
    return frozenset(found)


def moved(generator, literals):
    return [generator.get(abs(x), abs(x)) * (x // abs(x)) for x in literals]


def random_group(rng, x, negates):
    """Generators, and all the elements."""
    generators = []
    for _ in range(rng.randint(1, 2)):
        part, signs = rng.sample(x, rng.randint(2, 3)), (1, -1) if negates else (1,)
        generators.append({v: w * rng.choice(signs) for v, w in zip(part, part[1:] + part[:1])})
    images = closure(tuple(x), lambda element: (tuple(moved(g, element)) for g in generators))
    return generators, [dict(zip(x, element)) for element in sorted(images)]


def orbits_of(models, elements):
    return {frozenset(frozenset(moved(g, model)) for g in elements) for model in models}


def random_constraint(rng, x):
    """A function that states it on some literals and returns its test; and those literals."""
    kind, k = rng.randrange(12), rng.randint(1, 4)
    literals = random_literals(rng, x, rng.randint(3, 6))
    if rng.random() < 0.5:
        literals = rng.sample(x, min(len(x), len(literals)))
    weights = [rng.randint(-1, 3) for _ in literals]
    encoding = rng.choice(["log", "sequential", "auto"])

    def state(s, lits):
        a, b, c = lits[:3]

        def true(model, some=lits):
            return sum(lit in model for lit in some)

        def weight(model):
            return sum(w for lit, w in zip(lits, weights) if lit in model)

        match kind:
            case 0:
                s.add(lits)
                return true
            case 1:
                s.add([-a, -b])
                return lambda m: true(m, [a, b]) < 2
            case 2:
                s.at_most_one(lits[:4], encoding)
                return lambda m: true(m, lits[:4]) <= 1
            case 3:
                s.exactly_one(lits[:3], encoding)
                return lambda m: true(m, lits[:3]) == 1
            case 4:
                s.at_most(lits, k, weights=weights)
                return lambda m: weight(m) <= k
            case 5:
                s.at_least(lits, k - 1)
                return lambda m: true(m) >= k - 1
            case 6:
                s.exactly(lits, k, weights=weights)
                return lambda m: weight(m) == k
            case 7:
                s.add(s.xor(lits))
                return lambda m: true(m) % 2
            case 8:
                counter = s.counter(lits, weights)
                counter.at_least(k + 2)  # A definition that nothing uses.
                s.add(-counter.exactly(k))
                return lambda m: weight(m) != k
            case 9:  # A sum over a disjunction of exclusive literals, in either sign.
                s.add([-a, -b])
                gate = s.any_of([a, b]) * (-1) ** k
                s.add([s.counter([gate, *lits[2:]]).at_least(2), -c])

                def holds(m):
                    counted = true(m, [a, b]) == (k % 2 == 0)
                    return true(m, [a, b]) < 2 and (counted + true(m, lits[2:]) >= 2 or c not in m)

                return holds
            case 10:
                s.at_most(lits, len(lits) - 1, weights=[len(lits) - 1] + [1] * (len(lits) - 1))
                return lambda m: a not in m or not true(m, lits[1:])
        with s.rule("a choice"):
            s.add(s.if_then_else(a, b, c))
        return lambda m: (b if a in m else c) in m

    return state, literals


class Mirrored:
    """A solver of some variables with its `models`, each a set of true literals."""

    def __init__(self, rng, size, constraints=3, elements=({},)):
        self.rng, self.solver, self._elements = rng, Solver(), elements
        self.x = self.solver.new_vars(size)
        self.models = assignments(self.x)
        for _ in range(constraints):
            self.constrain()

    def constrain(self):
        """State a random constraint, with all its images."""
        state, literals = random_constraint(self.rng, self.x)
        for image in dict.fromkeys(tuple(moved(g, literals)) for g in self._elements):
            self.models = list(filter(state(self.solver, list(image)), self.models))

    def seen(self, over, assumed=()):
        literals = {*over, *(-v for v in over)}
        return {model & literals for model in self.models if model.issuperset(assumed)}
