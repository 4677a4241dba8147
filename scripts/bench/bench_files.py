"""Other people's files, from `--folder`. Each job times itself, in CPU seconds without reading."""

import subprocess
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from random import Random
from statistics import geometric_mean
from time import perf_counter, process_time
from typing import Any

import cp_sat
from attrs import evolve
from harness import Measured, agreed, call, fastest, self_timed, table

from incsat import Formula, Solver, backbone, explain, minimize, read_dimacs

_WAYS = ["plain", "in a scope", "a rule on each clause", "units assumed"]
_LIMIT = 10
_SHUFFLES = 2
_STARTS = 21

Timed = tuple[float, Any]


def _timed(job: Callable[[], Any]) -> Timed:
    started = process_time()
    answer = job()
    return process_time() - started, answer


def _files(args: Namespace, kind: str) -> list[str]:
    files = sorted(Path(args.folder).glob(f"*.{kind}*")) if args.folder else []
    if not files:
        print(f"Skipped: this section needs a --folder of .{kind} files.\n")
    return list(map(str, files))


def _run(job: Callable[..., Timed], *arguments: object, cap: float) -> Measured:
    return self_timed(call(job, *arguments, cap=cap))


def _best(job: Callable[..., Timed], path: str, settings: Iterable[str]) -> Measured:
    return fastest(job, path, settings=settings, cap=30, view=self_timed)


def _compare(title: str, peer: str, pairs: Iterable[tuple[str, Measured, Measured]]) -> None:
    def rows() -> Iterator[list[object]]:
        ratios = []
        for path, ours, theirs in pairs:
            agreed([ours.answer, theirs.answer])
            ratios.append(ours.seconds / theirs.seconds)
            yield [Path(path).name.split(".")[0], ours, theirs, ratios[-1]]
        if ratios:
            yield ["geometric mean, with a capped run as its cap", "", "", geometric_mean(ratios)]

    table(title, ["file", "incsat", peer, "ours over theirs"], rows())


def stated(path: str, way: str) -> Timed:
    formula, s, assumed = read_dimacs(path), Solver(), list[int]()
    s.new_vars(formula.variables)
    with ExitStack() as stack:
        if way == "in a scope":
            stack.enter_context(s.scope())
        for number, clause in enumerate(formula.clauses):
            if way == "units assumed" and len(clause) == 1:
                assumed += clause
            elif way == "a rule on each clause":
                with s.rule(f"clause {number}"):
                    s.add(clause)
            else:
                s.add(clause)
        soft = formula.soft or ()
        cost = s.counter([-s.any_of(clause) for _, clause in soft], [w for w, _ in soft])
        seconds, best = _timed(lambda: minimize(s, cost, assumptions=assumed, time_limit=_LIMIT))
    return seconds, best.value if best.optimal else None


def statements(args: Namespace) -> None:
    def rows() -> Iterator[list[object]]:
        ratios: list[Sequence[float]] = []
        for path in _files(args, "wcnf"):
            if (plain := _run(stated, path, _WAYS[0], cap=60)).answer is not None:
                others = [_run(stated, path, way, cap=60) for way in _WAYS[1:]]
                agreed(run.answer for run in (plain, *others))
                ratios.append([run.seconds / plain.seconds for run in others])
                yield [Path(path).name[:40], plain, *ratios[-1]]
        yield ["geometric mean", "", *map(geometric_mean, zip(*ratios))]
        yield ["worst", "", *map(max, zip(*ratios))]

    title = f"MaxSAT stated in other ways, in times the plain way, stopped after {_LIMIT} s"
    table(title, ["file", *_WAYS], rows())


def our_program(path: str) -> Timed:
    import highspy  # noqa: F401  # Here, as for CP-SAT, so that it can be timed apart.

    formula, s = read_dimacs(path), Solver()
    return _timed(lambda: minimize(s, formula.load(s)).value)


def cp_sat_program(path: str, setting: str) -> Timed:
    from ortools.sat.python.cp_model import CpModel, LinearExpr

    formula, model = read_dimacs(path), CpModel()

    def solve() -> int | None:
        made = [model.new_bool_var("") for _ in range(formula.variables)]

        def literal(x: int) -> Any:
            return made[x - 1] if x > 0 else ~made[-x - 1]

        def product(literals: Sequence[int]) -> Any:
            if len(literals) == 1:
                return literal(literals[0])
            both = model.new_bool_var("")
            model.add_bool_and(map(literal, literals)).only_enforce_if(both)
            model.add_bool_or([both, *(literal(-x) for x in literals)])
            return both

        def total(terms: Sequence[tuple[int, Sequence[int]]]) -> Any:
            return LinearExpr.weighted_sum([product(x) for _, x in terms], [w for w, _ in terms])

        for clause in formula.clauses:
            model.add_bool_or(map(literal, clause))
        for row in formula.linear:
            most = sum(abs(weight) for weight, _ in row.terms)
            low, high = (
                -most if row.low is None else row.low,
                most if row.high is None else row.high,
            )
            model.add_linear_constraint(total(row.terms), low, high)
        if formula.soft:
            model.minimize(total([(w, [-x for x in clause]) for w, clause in formula.soft]))
        return cp_sat.optimum(model, setting)

    return _timed(solve)


def programs(args: Namespace) -> None:
    settings = list(reversed(cp_sat.SETTINGS))
    whole = [
        (path, call(our_program, path, cap=30), _best(cp_sat_program, path, settings))
        for path in _files(args, "opb")
    ]
    alone = [(path, self_timed(a), self_timed(b)) for path, a, b in whole]
    _compare("0-1 programs: CPU seconds to build and prove", "CP-SAT", alone)
    timeless = [(path, evolve(a, answer=None), evolve(b, answer=None)) for path, a, b in whole]
    _compare("The same runs: seconds with imports and reading", "CP-SAT", timeless)


def shuffled(path: str, seed: int, is_raw: bool) -> Timed:
    from pysat.solvers import Solver as RawSolver

    formula, rng, s = read_dimacs(path), Random(seed), Solver()
    numbers = [0, *rng.sample(range(1, formula.variables + 1), formula.variables)]
    clauses = [[numbers[x] if x > 0 else -numbers[-x] for x in c] for c in formula.clauses]
    rng.shuffle(clauses)

    def ours() -> bool:
        Formula(formula.variables, clauses).load(s)
        return bool(s.solve())

    return _timed((lambda: RawSolver(s.backend, clauses).solve()) if is_raw else ours)


def plain(args: Namespace) -> None:
    def mean(runs: Sequence[Measured]) -> Measured:
        seconds = geometric_mean(run.seconds for run in runs)
        return Measured(seconds, 0, agreed(run.answer for run in runs), capped=False)

    def pair(path: str) -> tuple[str, Measured, Measured]:
        seeds = range(_SHUFFLES if args.full else 1)
        runs = [[_run(shuffled, path, i, raw, cap=30) for raw in (False, True)] for i in seeds]
        ours, theirs = map(mean, zip(*runs))
        return path, ours, theirs

    title = "Plain CNF: CPU seconds, the geometric mean of several shuffles, each capped at 30"
    _compare(title, "raw PySAT", map(pair, _files(args, "cnf")))


def start(args: Namespace) -> None:
    def seconds(*words: str) -> float:
        started = perf_counter()
        subprocess.run([sys.executable, *words], input=b"p cnf 1 1\n1 0\n", capture_output=True)
        return perf_counter() - started

    jobs = [("-m", "incsat", "solve", "-"), ("-c", "import pysat.examples.rc2")]
    runs = [[seconds(*words) for words in jobs] for _ in range(_STARTS)]
    ours, theirs = (sorted(column)[_STARTS // 2] for column in zip(*runs))
    header = ["`incsat solve` on one clause", "importing RC2", "ratio"]
    table("Start-up: median seconds", header, [[ours, theirs, ours / theirs]])


def our_backbone(path: str) -> Timed:
    formula, s = read_dimacs(path), Solver()

    def find() -> int:
        formula.load(s)
        return len(backbone(s))

    return _timed(find)


def bbscan(path: str, algorithm: str) -> Timed:
    from pysat.examples.bbscan import BBScan
    from pysat.formula import CNF

    cnf = CNF(from_clauses=read_dimacs(path).clauses)
    return _timed(lambda: len(BBScan(cnf).compute(algorithm)))


def backbones(args: Namespace) -> None:
    algorithms = ["iter", "compl", "chunk", "core", "corechunk"]
    pairs = (
        (path, _run(our_backbone, path, cap=30), self_timed(_best(bbscan, path, algorithms)))
        for path in _files(args, "cnf")
    )
    _compare("Backbones: CPU seconds, with loading", "bbscan", pairs)


def our_conflict(path: str) -> Timed:
    formula, s = read_dimacs(path), Solver()

    def find() -> bool:
        s.new_vars(formula.variables)
        for number, clause in enumerate(formula.clauses):
            with s.rule(f"clause {number}"):
                s.add(clause)
        return explain(s).complete

    return _timed(find)


def musx(path: str, backend: str) -> Timed:
    from pysat.examples.musx import MUSX
    from pysat.formula import CNF

    cnf = CNF(from_clauses=read_dimacs(path).clauses)
    return _timed(lambda: bool(MUSX(cnf.weighted(), backend, verbosity=0).compute()))


def conflicts(args: Namespace) -> None:
    backends = ["m22", "g3", "cd19"]
    pairs = (
        (path, _run(our_conflict, path, cap=30), self_timed(_best(musx, path, backends)))
        for path in _files(args, "cnf")
    )
    _compare("Minimal conflicts, with a rule on each clause: CPU seconds", "MUSX", pairs)
