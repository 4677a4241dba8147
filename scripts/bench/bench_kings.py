"""The most kings: against peers, on the larger boards, and on several workers."""

from argparse import Namespace
from collections.abc import Iterator, Mapping
from itertools import product
from pathlib import Path
from random import Random
from string import ascii_lowercase

from cp_sat import SETTINGS
from harness import Measured, agreed, call, command, fastest, median, table
from kings_peers import RC2_BACKENDS, cp_sat, rc2, rebuilt_ours, rebuilt_plain

from puzzles.crowded import Crowded, Setup

SCRIPT = Path(__file__).parent.parent / "max_kings.py"


def max_kings(*options: object, seeds: int = 3, cap: float = 600) -> Measured:
    runs = [command(SCRIPT, *options, "--json", "--seed", seed, cap=cap) for seed in range(seeds)]
    agreed(run.answer and run.answer["value"] for run in runs)
    return median(runs)


def kings(args: Namespace) -> None:
    instance, cap = ("inst5", 20) if args.full else ("inst3", 5)
    runs = {}
    for strategy, encoding in product(["linear", "binary", "core"], ["totalizer", "sorter"]):
        options = "--strategy", strategy, "--encoding", encoding
        runs[f"incsat, {strategy}, {encoding}"] = max_kings(instance, *options, seeds=5, cap=cap)
    answers = [run.answer and run.answer["value"] for run in runs.values()]
    peers = {
        "our model, rebuilt for each k": call(rebuilt_ours, instance),
        "plain model, rebuilt for each k": call(rebuilt_plain, instance),
    }
    contenders = [("RC2", rc2, RC2_BACKENDS), ("CP-SAT", cp_sat, list(SETTINGS))]
    for (name, peer, settings), model in product(contenders, ["plain", "grouped"]):
        grouped = model == "grouped"
        peers[f"{name}, {model} model"] = fastest(
            peer, instance, grouped, settings=settings, cap=cap
        )
    value = agreed([*answers, *(run.answer for run in peers.values())])
    ours, runs = runs["incsat, linear, totalizer"], runs | peers
    rows = [(name, run, run.times(ours), round(run.megabytes)) for name, run in runs.items()]
    table(f"Proving {value} kings on {instance}", ["method", "seconds", "times ours", "MB"], rows)
    if args.plot:
        _plot(runs, f"Seconds to prove {value} kings on {instance}, one core", args.plot)


def _plot(runs: Mapping[str, Measured], title: str, path: str) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 4.2), layout="constrained")
    axes = figure.subplots()
    colours = ["#1d5fb4" if name.startswith("incsat") else "#9aa3b2" for name in runs]
    bars = axes.barh(list(runs), [run.seconds for run in runs.values()], color=colours)
    axes.bar_label(bars, [str(run) for run in runs.values()], padding=3)
    axes.set(title=title, xscale="log")
    axes.set_xlim(0.1, 8 * max(run.seconds for run in runs.values()))
    axes.invert_yaxis()
    figure.savefig(path)


def place_pieces(instance: str, kings: int, is_kept: bool) -> list[bool]:
    """Can the most kings stay, with one given piece on one given square? Forty times."""
    rng, setup, answers = Random(0), Setup.named(instance), []
    board, files = Crowded(setup), ascii_lowercase[: setup.size]
    for _ in range(40):
        board = board if is_kept else Crowded(setup)
        placed = board.on(rng.choice("QRNK"), f"{rng.choice(files)}{rng.randint(1, setup.size)}")
        answers.append(bool(board.solve([board.at_least(kings, "kings"), placed])))
    return answers


def premise(args: Namespace) -> None:
    def rows() -> Iterator[list[object]]:
        for instance in ("inst2", "inst3", "inst4") if args.full else ("inst2",):
            most = max_kings(instance, seeds=1).answer["value"]
            kept, rebuilt = (call(place_pieces, instance, most, keep) for keep in (True, False))
            yield [
                instance,
                sum(agreed([kept.answer, rebuilt.answer])),
                kept,
                rebuilt,
                rebuilt.times(kept),
            ]

    header = ["instance", "possible", "seconds, one solver", "seconds, rebuilt", "times ours"]
    table("40 what-ifs on one solver, against rebuilding for each", header, rows())


def boards(args: Namespace) -> None:
    def rows() -> Iterator[list[object]]:
        for index in (5, 6, 7, 8, 9, 11) if args.full else (4, 5, 6):
            run = max_kings(f"inst{index}", seeds=3 if index < 9 else 1)
            yield [f"inst{index}", run.answer["value"], run, round(run.megabytes)]

    table("The larger boards", ["instance", "kings, proved", "seconds", "MB"], rows())


def knights(args: Namespace) -> None:
    sizes = range(5, 15 if args.full else 11)
    runs = [max_kings("--size", size, "--piece", "knights", seeds=1) for size in sizes]
    rows = [["knights, proved", *(run.answer["value"] for run in runs)], ["seconds", *runs]]
    table("The most knights", ["n", *map(str, sizes)], rows)


def workers(args: Namespace) -> None:
    jobs = ["crowded maximize inst6", "queens count 12 --method list"]
    if args.full:
        jobs = [f"crowded maximize inst{i}" for i in (7, 8, 9, 11, 10)]
        jobs.append("queens count 14 --method list")

    def rows() -> Iterator[list[object]]:
        for job in jobs:
            words = "-m", "puzzles", *job.split(), "--json", "--workers"
            one, two = (command(*words, number) for number in (1, 2))
            agreed([run.answer.get(key) for key in ("value", "total")] for run in (one, two))
            yield [job, one, two, one.times(two)]

    table("One worker and two", ["job", "seconds, 1", "seconds, 2", "speed-up"], rows())
