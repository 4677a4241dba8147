"""Graphillion's side of the benchmark on graphs, on one thread."""

from graphillion import GraphSet
from network_models import FRESH, TUNED


def graphillion(name: str, order: str) -> int | float:
    network = {**TUNED, **FRESH}[name]()
    vertices = network.vertices
    GraphSet.omp_set_num_threads(1)
    GraphSet.set_universe(list(network.edges), traversal=order, source=vertices[0])
    match network.kind:
        case "loops" | "tours":
            return int(GraphSet.cycles(is_hamilton=network.kind == "tours").len())
        case "paths":
            return int(GraphSet.paths(vertices[0], vertices[-1]).len())
        case "regions":  # It leaves out those of one vertex.
            return int(GraphSet.induced_graphs().len()) + len(vertices)
        case "reliability":
            odds = dict.fromkeys(network.edges, 0.9)
            return round(float(GraphSet.reliability(odds, [vertices[0], vertices[-1]])), 9)
