"""Our side of the benchmark on graphs: default settings, but one thread."""

from fractions import Fraction
from importlib import import_module
from random import Random

from network_models import FRESH, TUNED

from incsat import Solver, chances, count

import_module("incsat.diagrams.sweep.sweep")  # No contender's imports are timed.


def counted(name: str, shuffle: int) -> int | float:
    network, s = {**TUNED, **FRESH}[name](), Solver()
    vertices, edges = network.vertices, list(network.edges)
    ends = vertices[0], vertices[-1]
    if shuffle:
        Random(shuffle).shuffle(edges)
        Random(shuffle).shuffle(vertices)
    on = s.new_map(vertices if network.kind == "regions" else edges)
    match network.kind:
        case "loops" | "tours":
            s.circuit(on, vertices if network.kind == "tours" else ())
        case "paths":
            s.path(on, ends)
        case "regions":
            s.connected(on, edges)
            s.add(on)
        case "reliability":
            s.linked(on, ends)
            odds = {sign * x: Fraction(5 + 4 * sign, 10) for x in on.values() for sign in (1, -1)}
            return round(float(chances(s, weights=odds).total), 9)
    return count(s, threads=1).total
