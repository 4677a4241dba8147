"""Loops, paths, regions and reliability, beside Graphillion."""

from argparse import Namespace
from collections.abc import Iterator
from statistics import geometric_mean

from attrs import evolve
from harness import Measured, agreed, call, table
from network_models import FRESH, TUNED

_ORDERS = ["as-is", "greedy", "bfs"]  # Its fourth, "dfs", suits none of these.
_START_SECONDS = 1


def _graphillion(name: str, cap: float) -> Measured:
    """In its best order. Each gets only as long as the best so far."""
    best = Measured(cap, 0, None, capped=True)
    for order in _ORDERS:
        run = call("network_peers.graphillion", name, order, cap=best.seconds + _START_SECONDS)
        if not run.capped and run.seconds < best.seconds:
            best = evolve(run, setting=order)
        elif best.capped:
            best = evolve(best, megabytes=min(best.megabytes or run.megabytes, run.megabytes))
    return best


def networks(args: Namespace) -> None:
    def rows(names: list[str]) -> Iterator[list[object]]:
        ratios = []
        for name in names if args.full else names[:1]:
            plain, shuffled = (call("network_ours.counted", name, seed, cap=60) for seed in (0, 7))
            peer = _graphillion(name, 15)
            agreed([plain.answer, shuffled.answer, peer.answer])
            ratios.append(peer.seconds / plain.seconds)
            memory = "> " * peer.capped + f"{peer.megabytes:.0f}"
            yield [name, plain, shuffled, round(plain.megabytes), peer, memory, peer.times(plain)]
        yield ["geometric mean, with a capped run at its cap", *[""] * 5, geometric_mean(ratios)]

    header = ["problem", "incsat", "shuffled", "MB", "Graphillion", "MB", "times ours"]
    for title, problems in (("that we tuned on", TUNED), ("that we did not tune on", FRESH)):
        table(f"Graphs {title}: seconds", header, rows(list(problems)))
