"""Optimisation against other solvers: whole MaxSAT files, what-if questions, and arithmetic."""

import compileall
import csv
import resource
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import combinations
from pathlib import Path
from random import Random
from statistics import fmean, geometric_mean
from tempfile import TemporaryDirectory
from time import process_time
from typing import NamedTuple

import maxsat_peers
import rota
import sums
from cp_sat import SETTINGS
from harness import agreed, call, command, fastest, self_timed, table

import incsat
from incsat import Formula, Solver, minimize, read_dimacs, write_dimacs

_PEERS = ["RC2", "UWrMaxSAT", "CoreTrail"]
_WHAT_IFS, _WHAT_IF_FILES = 20, 8


def vertex_cover(n: int, rng: Random) -> Formula:
    edges = [rng.sample(range(1, n + 1), 2) for _ in range(3 * n)]
    return Formula(n, edges, [(rng.randint(1, 100), [-v]) for v in range(1, n + 1)])


def set_cover(n: int, rng: Random) -> Formula:
    covers = [rng.sample(range(1, n + 1), rng.randint(4, 8)) for _ in range(n)]
    return Formula(n, covers, [(rng.randint(1, 100), [-v]) for v in range(1, n + 1)])


def auction(n: int, rng: Random) -> Formula:
    bids = {bid: set(rng.sample(range(n // 2), rng.randint(2, 4))) for bid in range(1, n + 1)}
    clashes = [[-a, -b] for a, b in combinations(bids, 2) if bids[a] & bids[b]]
    return Formula(n, clashes, [(rng.randint(500, 1500) * len(bids[b]), [b]) for b in bids])


FAMILIES = {make.__name__: make for make in (vertex_cover, set_cover, auction)}
_SIZES = {"vertex_cover": 200, "set_cover": 230, "auction": 70}


@contextmanager
def _files(args: Namespace) -> Iterator[list[Path]]:
    """Those of the folder, or generated ones."""
    if args.folder:
        files = sorted([*Path(args.folder).glob("*.wcnf"), *Path(args.folder).glob("*.wcnf.gz")])
        if not files:
            raise SystemExit(f"{args.folder} holds no .wcnf or .wcnf.gz file")
        yield files
        return
    with TemporaryDirectory() as folder:
        for family, size in _SIZES.items():
            for seed in (1, 2):
                with open(Path(folder, f"{family}_{seed}.wcnf"), "w") as file:
                    formula = FAMILIES[family](size if args.full else size // 2, Random(seed))
                    write_dimacs(formula, file)
        yield sorted(Path(folder).iterdir())


def _name(file: Path) -> str:
    return file.name.split(".wcnf")[0][:40]


def _best_known(folder: Path) -> dict[str, int]:
    if not (folder / "expected.tsv").exists():
        return {}
    with open(folder / "expected.tsv", newline="") as file:
        return {row["file"]: int(row["best_known"]) for row in csv.DictReader(file, delimiter="\t")}


class _Run(NamedTuple):
    seconds: float  # Of CPU.
    cost: int | None
    is_solved: bool

    def __str__(self) -> str:
        return f"{self.seconds:.2f}" if self.is_solved else "-"


def _process(*words: object, cap: float) -> _Run:
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    answer = command(*words, cap=cap).answer or {}
    seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    return _Run(seconds, answer.get("cost"), answer.get("status") in ("optimal", "unsat"))


def _ours(file: Path, limit: float, *options: str) -> _Run:
    words = "-m", "incsat", "solve", file, "--json", "--time-limit", limit, *options
    return _process(*words, cap=limit + 5)


def _summary(runs: dict[str, list[_Run]]) -> Iterator[list[object]]:
    yield ["incsat", sum(row[0].is_solved for row in runs.values()), "", ""]
    for index, peer in enumerate(_PEERS, 1):
        pairs = {name: (row[0], row[index]) for name, row in runs.items() if row[index].is_solved}
        ratios = {name: a.seconds / b.seconds for name, (a, b) in pairs.items() if a.is_solved}
        losses = [f"{name} (unsolved)" for name in pairs if name not in ratios]
        losses += [f"{name} ({ratio:.1f})" for name, ratio in ratios.items() if ratio > 1.2]
        mean = geometric_mean(ratios.values()) if ratios else ""
        yield [peer, len(pairs), mean, ", ".join(losses) or "none"]


def _unsolved(runs: dict[str, list[_Run]], known: dict[str, int]) -> Iterator[list[object]]:
    scores = []
    for name, row in runs.items():
        if not row[0].is_solved:
            cost, costs = row[0].cost, [known.get(name), *(run.cost for run in row)]
            best = min((cost for cost in costs if cost is not None), default=None)
            scores.append(0.0 if cost is None or best is None else (best + 1) / (cost + 1))
            yield [name, "no model" if cost is None else cost, known.get(name, "?"), scores[-1]]
    if scores:
        yield ["mean", "", "", fmean(scores)]


def maxsat(args: Namespace) -> None:
    limit, runs = 10 if args.full or args.folder else 3, dict[str, list[_Run]]()
    compileall.compile_dir(Path(incsat.__file__).parent, quiet=1)  # As an install does.

    def rows(files: list[Path]) -> Iterator[list[object]]:
        for file in files:
            peers = [_process(maxsat_peers.__file__, peer, file, cap=limit) for peer in _PEERS]
            row = runs[_name(file)] = [_ours(file, limit), *peers]
            cost = agreed(run.cost for run in row if run.is_solved)
            yield [_name(file), "?" if cost is None else cost, *row]

    with _files(args) as files:
        known = {_name(Path(name)): cost for name, cost in _best_known(files[0].parent).items()}
        title = f"MaxSAT: CPU seconds of a whole process that proves the optimum within {limit} s"
        table(title, ["file", "optimum", "incsat", *_PEERS], rows(files))
        header = ["solver", f"solved of {len(files)}", "our time over theirs, geometric mean"]
        table("MaxSAT in sum", [*header, "where ours is over 1.2"], _summary(runs))
        if unsolved := list(_unsolved(runs, known)):
            header = ["file", "our cost", "best known before", "(best + 1) / (ours + 1)"]
            table("MaxSAT files that we do not solve", header, unsolved)
        if not args.folder:
            names = ["auto", "core", "linear", "binary"]
            timed = ([_name(f), *(_ours(f, 3, "--strategy", s) for s in names)] for f in files[::2])
            table("Strategies: CPU seconds, within 3 s", ["file", *names], timed)


def our_what_ifs(
    path: str, questions: list[list[int]], is_kept: bool
) -> tuple[float, list[int | None]]:
    formula = read_dimacs(path)
    cost = formula.load(solver := Solver())
    minimize(solver, cost)
    started, costs = process_time(), []
    for assumed in questions:
        if not is_kept:
            cost = formula.load(solver := Solver())
        costs.append(minimize(solver, cost, assumptions=assumed).value)
    return process_time() - started, costs


def _questions(file: Path) -> list[list[int]]:
    """Each forces two variables of the soft clauses, at random."""
    rng, soft = Random(1), read_dimacs(file).soft or ()
    variables = sorted({abs(literal) for _, clause in soft for literal in clause})
    return [[v * rng.choice((1, -1)) for v in rng.sample(variables, 2)] for _ in range(_WHAT_IFS)]


def _what_ifs(files: list[Path], cap: float) -> Iterator[list[object]]:
    ratios = []
    for file in files:
        given = str(file), _questions(file)
        runs = [call(our_what_ifs, *given, is_kept, cap=cap) for is_kept in (True, False)]
        for peer in (maxsat_peers.fresh_rc2, maxsat_peers.kept_coretrail):
            runs.append(call(peer, *given, cap=cap))
        kept, *others = map(self_timed, runs)
        costs = agreed(run.answer for run in (kept, *others)) or []
        ratios.append([other.seconds / kept.seconds for other in others])
        yield [_name(file), len(set(costs)), kept, *(other.times(kept) for other in others)]
    means = (f"{geometric_mean(column):.1f}" for column in zip(*ratios))
    yield ["geometric mean; a capped run counts as the cap, set-up and all", "", "", *means]


def what_if(args: Namespace) -> None:
    with _files(args) as files:
        if args.folder:  # In an order that favours no kind, those that take a second at most.
            quick = (f for f in Random(1).sample(files, len(files)) if _ours(f, 1).is_solved)
            files = sorted(file for _, file in zip(range(_WHAT_IF_FILES), quick))
        else:
            files = files[1::2]
        header = ["file", "different answers", "CPU seconds, kept", "times that: ours afresh"]
        title = f"{_WHAT_IFS} what-if questions, after one optimisation"
        rows = _what_ifs(files, 20 if args.full else 5)
        table(title, [*header, "RC2 afresh", "CoreTrail, kept"], rows)


def _arithmetic(seeds: list[int]) -> Iterator[list[object]]:
    jobs = [(sums, family, seed) for family in ("knapsack", "depots") for seed in seeds]
    jobs += [(sums, "pigeons", 1), (rota, "cap", 1), *((rota, "spread", seed) for seed in seeds)]
    names = {
        "pigeons": "15 pigeons in 14 holes",
        "cap": "rota, cap of 16",
        "spread": "rota, spread",
    }
    for module, job, seed in jobs:
        mine = call(module.ours, seed, job, cap=20)
        theirs = fastest(module.cp_sat, seed, job, settings=SETTINGS, cap=20)
        answer = agreed([mine.answer, theirs.answer])
        yield [names.get(job, job), seed, answer, mine, theirs, theirs.times(mine)]


def arithmetic(args: Namespace) -> None:
    header = ["problem", "seed", "answer", "seconds, incsat", "seconds, CP-SAT", "times ours"]
    title = "Arithmetic, with the import of HiGHS or CP-SAT"
    table(title, header, _arithmetic([1, 2, 3] if args.full else [1]))
