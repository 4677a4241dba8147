"""Our side of the counting benchmarks: default settings but one thread, and no Ganak."""

import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from random import Random
from time import perf_counter
from typing import Any

from counting_models import FRESH, TUNED, Problem, matrices, pieces

from incsat import Solver, Symmetry, Workers, chances, count, histogram, read_dimacs, sample
from incsat.diagrams import resources
from puzzles.crowded import Crowded, Setup
from puzzles.queens import Queens

sys.modules["pyganak"] = None  # type: ignore[assignment]
import_module("incsat.diagrams.sweep.sweep")  # No contender's imports are timed.


def _stated(problem: Problem) -> tuple[Solver, Mapping[Any, int], Symmetry | None]:
    solver = Solver()
    x = solver.new_map(problem.keys)
    for a, b in problem.apart:
        solver.add([-x[a], -x[b]])
    for s in problem.sums:
        literals = [x[key] for key in s.keys]
        if s.high == 1:
            (solver.exactly_one if s.low else solver.at_most_one)(literals)
        else:
            (solver.exactly if s.low else solver.at_most)(literals, s.high, weights=s.weights)
    return solver, x, Symmetry.of(x, *problem.moves) if problem.moves else None


def _loaded(path: str) -> Solver:
    read_dimacs(path).load(solver := Solver())
    return solver


def _seconds(query: Callable[[], object]) -> float:
    started = perf_counter()
    query()
    return perf_counter() - started


def textbook(name: str, shuffle: int) -> list[int]:
    problem = {**TUNED, **FRESH}[name]()
    found = count(*_stated(problem.shuffled(shuffle) if shuffle else problem), threads=1)
    return [found.total, found.distinct]


def tight(name: str, size: int, method: Any) -> int:
    puzzle = Queens(size) if name == "queens" else Crowded(Setup.named(name, kings=size))
    return puzzle.count(method=method).total


def on_file(path: str) -> int:
    return count(_loaded(path)).total


def clicks(path: str) -> list[float]:
    """The seconds of the first count, and of twenty more, each with one further choice."""
    solver, chosen = _loaded(path), list[int]()
    first = _seconds(lambda: count(solver))
    choices = Random(1).sample(list(solver.solve().model), 20)
    later = 0.0
    for literal in choices:
        chosen.append(literal)
        later += _seconds(lambda: count(solver, assumptions=chosen))
    return [first, later]


def question(path: str, name: str) -> float:
    """The seconds of one question to a new solver."""
    solver = _loaded(path)
    queries: dict[str, Callable[[], object]] = {
        "count": lambda: count(solver),
        "chances": lambda: chances(solver),
        "sample": lambda: sample(solver, 1000, seed=1),
    }
    return _seconds(queries[name])


def sampler(path: str, name: str) -> list[float]:
    """The seconds for 1,000 samples, and their greatest distance from a true chance."""
    formula, solver = read_dimacs(path), _loaded(path)
    variables, started = range(1, formula.variables + 1), perf_counter()
    if name == "pycmsgen":
        peer = import_module("pycmsgen").Solver(seed=1)
        peer.add_clauses([*formula.clauses, [formula.variables, -formula.variables]])
        models = [peer.solve()[1] for _ in range(1000)]
    else:
        models = list(sample(solver, 1000, seed=1, uniform=name == "uniform"))
    seconds, true = perf_counter() - started, chances(solver)
    return [seconds, max(abs(sum(m[v] for m in models) / 1000 - true[v]) for v in variables)]


def knights(k: int | None) -> float:
    """The seconds to count so many on 8x8, or every number at once."""
    solver, x, symmetry = _stated(pieces(8, {"knight": k}))
    if k is None:
        return _seconds(lambda: histogram(solver, solver.counter(x), x, symmetry))
    return _seconds(lambda: count(solver, x, symmetry))


def in_parts(workers: int) -> int:
    """Under a cap that is a tenth of the usual one."""
    resources.MAX_BYTES //= 10
    solver, _, _ = _stated(matrices(10, 10, [4, 4], [4, 4]))
    with Workers(workers) as pool:
        return pool.count(solver).total
