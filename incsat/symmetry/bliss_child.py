"""The only module that touches bliss. It is a script, since bliss cannot be interrupted.

It reads a graph as JSON and writes one line for each generator of its automorphisms or, given
several colourings, one canonical labelling for each. Only the first `shown` vertices are written.
"""

import ctypes
import json
import signal
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Any

_PR_SET_PDEATHSIG = 1


def main() -> None:
    if sys.platform == "linux":  # End with the parent. bliss holds the GIL, so no thread can watch.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    bliss = import_module("bliss_bind")
    colours, edges, shown, recolourings = json.load(sys.stdin)

    def graph(changed: Sequence[int] = ()) -> Any:
        made = bliss.Graph()
        made.set_splitting_heuristic(bliss.Graph.SplittingHeuristic.shs_fsm)
        for colour in [*changed, *colours[len(changed) :]]:
            made.add_vertex(colour)
        for source, target in zip(edges[::2], edges[1::2]):
            made.add_edge(source, target)
        return made

    def write_generator(images: Sequence[int]) -> None:
        moved = [pair for pair in enumerate(images[:shown]) if pair[0] != pair[1]]
        print(json.dumps(moved), flush=True)

    if not recolourings:
        graph().find_automorphisms(write_generator)
    for changed in recolourings:
        print(json.dumps(graph(changed).canonical_form()[0][:shown]), flush=True)


if __name__ == "__main__":
    main()
