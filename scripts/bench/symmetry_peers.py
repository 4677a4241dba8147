"""The same questions for clingo, CP-SAT and nauty.

clingo knows no groups. So it gets the usual static symmetry breaking by hand, and bliss's canonical
form tells which of its models are new.
"""

import shutil
import subprocess
from collections.abc import Callable, Iterable
from importlib import import_module
from itertools import combinations, product

import clingo
from cp_sat import optimum
from ortools.sat.python import cp_model
from symmetry_ours import COLOURING

GENG = shutil.which("geng") or shutil.which("nauty-geng")
CONFIGURATIONS = ["frumpy", "jumpy", "tweety", "handy", "crafty", "trendy"]

# Swapping two vertices gives no greater adjacency matrix (Codish, Miller, Prosser and Stuckey).
_GRAPHS = """
v(0..n-1).   { e(A, B) } :- v(A), v(B), A < B.   #show e/2.
a(A, B) :- e(A, B).   a(B, A) :- e(A, B).
:- triangles = 0, e(A, B), e(B, C), e(A, C).
tied(A, B, 0) :- v(A), v(B), A < B.
tied(A, B, K+1) :- tied(A, B, K), K = (A; B).
tied(A, B, K+1) :- tied(A, B, K), v(K), a(B, K).
tied(A, B, K+1) :- tied(A, B, K), v(K), not a(A, K).
:- tied(A, B, K), a(B, K), not a(A, K), K != A, K != B.
"""
# The first row and the first column are in order.
_LATIN = """
v(0..n-1).   { x(R, C, S) : v(S) } = 1 :- v(R), v(C).   #show x/3.
:- v(R), v(S), not { x(R, C, S) } = 1.   :- v(C), v(S), not { x(R, C, S) } = 1.
:- v(I), not x(0, I, I).   :- v(I), not x(I, 0, I).
"""

Atoms = list[list[int]]


def _canonical(colours: Iterable[int], edges: Atoms) -> frozenset[frozenset[int]]:
    graph = import_module("bliss_bind").Graph()
    for colour in colours:
        graph.add_vertex(colour)
    for edge in edges:
        graph.add_edge(*edge)
    labels = graph.canonical_form()[0]
    return frozenset(frozenset([labels[a], labels[b]]) for a, b in edges)


def _classes(program: str, options: list[str], form: Callable[[Atoms], object]) -> int:
    control = clingo.Control(["0", *options])
    control.add(program)
    control.ground([("base", [])])
    numbers = {
        atom.symbol: [argument.number for argument in atom.symbol.arguments]
        for atom in control.symbolic_atoms
    }
    with control.solve(yield_=True) as models:
        return len({hash(form([numbers[s] for s in m.symbols(shown=True)])) for m in models})


def clingo_graphs(n: int, triangle_free: bool, configuration: str) -> int:
    options = [f"--configuration={configuration}", f"-cn={n}", f"-ctriangles={1 - triangle_free}"]
    return _classes(_GRAPHS, options, lambda edges: _canonical([0] * n, edges))


def clingo_latin_squares(n: int, configuration: str) -> int:
    def form(cells: Atoms) -> object:
        edges = [[3 * n + i, k * n + cell[k]] for i, cell in enumerate(cells) for k in range(3)]
        return _canonical([min(3, vertex // n) for vertex in range(3 * n + n * n)], edges)

    return _classes(_LATIN, [f"--configuration={configuration}", f"-cn={n}"], form)


def geng_graphs(n: int, triangle_free: bool) -> int:
    words = [str(GENG), "-qt" if triangle_free else "-q", str(n)]
    return subprocess.run(words, capture_output=True, check=True).stdout.count(b"\n")


def cp_sat_colours(name: str, setting: str) -> int | None:
    model, edges = cp_model.CpModel(), COLOURING["GRAPHS"][name]
    vertices = sorted({vertex for edge in edges for vertex in edge})
    has = {key: model.new_bool_var("") for key in product(vertices, range(10))}
    used = [model.new_bool_var("") for _ in range(10)]
    for vertex in vertices:
        model.add_exactly_one(has[vertex, colour] for colour in range(10))
    for (a, b), colour in product(edges, range(10)):
        model.add_at_most_one(has[a, colour], has[b, colour], ~used[colour])
    model.minimize(sum(used))
    return optimum(model, setting)  # It finds and uses symmetry by itself.


def cp_sat_pigeons(holes: int, setting: str) -> bool:
    model = cp_model.CpModel()
    sits = {key: model.new_bool_var("") for key in product(range(holes + 1), range(holes))}
    for pigeon in range(holes + 1):
        model.add_bool_or(sits[pigeon, hole] for hole in range(holes))
    for hole, (a, b) in product(range(holes), combinations(range(holes + 1), 2)):
        model.add_bool_or(~sits[a, hole], ~sits[b, hole])
    return optimum(model, setting) is not None
