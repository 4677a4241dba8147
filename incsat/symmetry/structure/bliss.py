"""The only module that touches bliss. It runs in a child, since bliss cannot be interrupted."""

from __future__ import annotations

import ctypes
import signal
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import wait
from importlib import import_module
from typing import Any

from incsat.children import ChildDied, NoChild, in_child, tell
from incsat.errors import IncsatError

_POLL_SECONDS = 0.02
_PR_SET_PDEATHSIG = 1


def ask(
    colours: list[int],
    edges: list[int],
    shown: int,
    recolourings: list[list[int]],
    is_late: Callable[[], bool],
) -> list[Any]:
    """Generators of a graph's automorphisms or, given recolourings, a canonical labelling of each.

    They speak of the first `shown` vertices. If it gets late, they are those found so far.
    """
    with in_child("bliss", _search, colours, edges, shown, recolourings) as (done, found):
        while not done.done() and not is_late():
            wait([done], _POLL_SECONDS)
        error = done.exception() if done.done() else None
        if isinstance(error, NoChild):
            raise IncsatError(f"bliss runs in a process of its own, but {error}")
        if isinstance(error, ChildDied):
            raise IncsatError(f"bliss failed with status {error}")
        if error:
            raise IncsatError(f"bliss failed: {error!r}")
        return found.copy()


def _search(
    colours: list[int], edges: list[int], shown: int, recolourings: list[list[int]]
) -> None:
    if sys.platform == "linux":  # End with the parent. bliss holds the GIL, so no thread can watch.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    bliss = import_module("bliss_bind")

    def graph(changed: Sequence[int] = ()) -> Any:
        made = bliss.Graph()
        made.set_splitting_heuristic(bliss.Graph.SplittingHeuristic.shs_fsm)
        for colour in [*changed, *colours[len(changed) :]]:
            made.add_vertex(colour)
        for source, target in zip(edges[::2], edges[1::2]):
            made.add_edge(source, target)
        return made

    def tell_generator(images: Sequence[int]) -> None:
        tell([pair for pair in enumerate(images[:shown]) if pair[0] != pair[1]])

    if not recolourings:
        graph().find_automorphisms(tell_generator)
    for changed in recolourings:
        tell(graph(changed).canonical_form()[0][:shown])
