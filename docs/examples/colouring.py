"""The fewest colours for some graphs, proved with a symmetry that the library finds."""

from itertools import combinations, product

from incsat import Solver, break_symmetry, count, find_symmetry, minimize


def mycielski(colours):
    """The edges of a graph that has no triangle, and yet needs this many colours."""
    edges, n = [(0, 1)], 2
    for _ in range(colours - 2):
        shadows = [(a, b + n) for edge in edges for a, b in (edge, edge[::-1])]
        edges, n = edges + shadows + [(v + n, 2 * n) for v in range(n)], 2 * n + 1
    return edges


def queen_graph(n):
    pairs = combinations(product(range(n), repeat=2), 2)
    return [(p, q) for p, q in pairs if len({abs(a - b) for a, b in zip(p, q)} - {0}) == 1]


def petersen():
    return [(a, b) for a, b in combinations(combinations(range(5), 2), 2) if not {*a} & {*b}]


def colourings(edges, colours):
    """A solver whose models are the colourings, and a counter of the colours in use."""
    s, vertices = Solver(), sorted({v for edge in edges for v in edge})
    has = s.new_map(product(vertices, range(colours)), "has")
    for v in vertices:
        s.exactly_one(has[v, c] for c in range(colours))
    for (a, b), c in product(edges, range(colours)):
        s.add([-has[a, c], -has[b, c]])
    return s, s.counter(s.any_of(has[v, c] for v in vertices) for c in range(colours))


def fewest_colours(edges, most=10):
    s, used = colourings(edges, most)
    broken = break_symmetry(s, find_symmetry(s, keep=[used]))
    return minimize(s, used, assumptions=[broken])


GRAPHS = {"Mycielski 23": mycielski(5), "Mycielski 47": mycielski(6), "queens 6x6": queen_graph(6)}

if __name__ == "__main__":
    for name, edges in GRAPHS.items():
        best = fewest_colours(edges)
        print(f"{name}: {best.value} colours, {best.verdict}")
    s, _ = colourings(petersen(), 4)
    found = count(s, symmetry=find_symmetry(s))
    print(f"Petersen: {found.total} colourings in 4 colours, {found.distinct} distinct")
