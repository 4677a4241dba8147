"""Counting, chances and samples with default settings, beside the peers."""

from argparse import Namespace
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import geometric_mean

import counting_ours as ours
from counting_models import FRESH, TUNED
from harness import Measured, agreed, call, median, table

_PEERS = "counting_peers"  # Named, since our side hides Ganak from its process.
_SETTINGS: dict[str, list[tuple[str, ...]]] = {
    "ganak": [()],
    "graphillion": [("linear",), ("independent sets",)],
    "oxidd": [("sums first",), ("sums last",)],
}


def _best(peer: str, name: str, total: int, cap: float) -> Measured:
    best = Measured(cap, 0, None, capped=True)
    for setting in _SETTINGS[peer]:
        run = call(f"{_PEERS}.{peer}", name, *setting, cap=min(cap, best.seconds + 1))
        agreed([total, run.answer])
        if run.answer is not None and run.seconds < best.seconds:
            best = run
    return best


def _files(args: Namespace) -> list[Path]:
    return sorted(Path(args.folder).glob("*.cnf*")) if args.folder else []


def counting(args: Namespace) -> None:
    def rows(names: list[str]) -> Iterator[list[object]]:
        ratios = []
        for name in names if args.full else names[:2]:
            plain, shuffled = (call(ours.textbook, name, seed) for seed in (0, 7))
            total, _ = agreed([plain.answer, shuffled.answer])
            peers = [_best(peer, name, total, 5 if args.full else 2) for peer in _SETTINGS]
            best = min(peers, key=lambda run: run.seconds)
            ratios.append(best.seconds / plain.seconds)
            peak = max(plain.megabytes, shuffled.megabytes)
            yield [name, plain, shuffled, round(peak), *peers, best.times(plain)]
        yield ["geometric mean, with a capped run at its cap", *[""] * 6, geometric_mean(ratios)]

    header = ["problem", "incsat", "shuffled", "MB", "Ganak", "Graphillion", "OxiDD"]
    for title, problems in (("that we tuned on", TUNED), ("that we did not tune on", FRESH)):
        table(f"Counts {title}: seconds", [*header, "best, times ours"], rows(list(problems)))


def tight(args: Namespace) -> None:
    def rows() -> Iterator[list[object]]:
        sizes = [("queens", 10), ("queens", 12), ("queens", 14), ("inst2", 6), ("inst3", 9)]
        for problem in [*sizes, ("inst4", 12)] if args.full else sizes[:1]:
            runs = [[call(ours.tight, *problem, m) for m in ("auto", "list")] for _ in range(3)]
            default, alone = map(median, zip(*runs))
            yield [*problem, default, alone, default.seconds / alone.seconds]

    table("Where listing wins: seconds", ["puzzle", "n", "default", "listing", "ratio"], rows())


def features(args: Namespace) -> None:
    def rows() -> Iterator[list[object]]:
        for path in map(str, _files(args)):
            own, peer = (call(f, path, cap=20) for f in (ours.on_file, f"{_PEERS}.ganak_on_file"))
            agreed([own.answer, peer.answer])
            first, later = (1, 0) if own.capped else call(ours.clicks, path).answer
            yield [Path(path).name, own, peer, peer.times(own), later / first or ""]

    header = ["file", "incsat", "Ganak", "times ours", "20 clicks, in first counts"]
    table("Product lines: seconds", header, rows())


def sampling(args: Namespace) -> None:
    paths = [str(path) for path in _files(args) if not call(ours.on_file, str(path), cap=5).capped]

    def seconds(function: Callable[..., float], *arguments: object) -> float:
        return float(sorted(call(function, *arguments).answer for _ in range(3))[1])

    def rows() -> Iterator[list[object]]:
        for path in paths:
            times = [seconds(ours.question, path, name) for name in ("count", "chances", "sample")]
            draws = [call(ours.sampler, path, name).answer for name in samplers]
            yield [Path(path).name, *times, *(f"{s:.2f} s, off by {d:.2f}" for s, d in draws)]

    samplers = ["uniform", "uniform=False", "pycmsgen"]
    table("All solutions", ["file", "count", "chances", "1,000 samples", *samplers], rows())
    times = [seconds(ours.knights, k) for k in (12, None)]
    table("Knights on 8x8: seconds", ["count of 12", "histogram"], [times])


def parts(args: Namespace) -> None:
    one, two = (call(ours.in_parts, workers) for workers in (1, 2))
    agreed([one.answer, two.answer])
    row = [one, two, one.seconds / two.seconds]
    table("A sweep in parts: seconds", ["one worker", "two", "speed-up"], [row])
