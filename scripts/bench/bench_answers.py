"""Questions with several answers, against a loop of CP-SAT calls on one model."""

from argparse import Namespace
from collections.abc import Iterator
from itertools import product
from random import Random
from typing import Any

import highspy  # noqa: F401  Neither side is timed on its imports.
from cp_sat import SETTINGS, configured
from harness import agreed, call, fastest, table
from ortools.sat.python.cp_model import OPTIMAL, CpModel, LinearExpr

from incsat import Counter, Solver, pareto, ranked

_BEST = 50
_TUNED, _UNTUNED, _LARGER = (3, 15), (11, 15), (12, 20)  # A seed, and the number of workers.


def _costs(seed: int, n: int) -> list[list[int]]:
    """What each worker's taking each job costs, row by row: in money, and in time."""
    rng = Random(seed)
    return [[rng.randint(1, 50) for _ in range(n * n)] for _ in range(2)]


def _ours(seed: int, n: int) -> tuple[Solver, list[Counter]]:
    s = Solver()
    takes = s.new_map(product(range(n), repeat=2))
    for i in range(n):
        s.exactly_one(takes[i, j] for j in range(n))
        s.exactly_one(takes[j, i] for j in range(n))
    return s, [s.counter(takes, costs) for costs in _costs(seed, n)]


def _theirs(seed: int, n: int) -> tuple[Any, list[Any], list[Any]]:
    model = CpModel()
    takes = [model.new_bool_var("") for _ in range(n * n)]
    for i in range(n):
        model.add_exactly_one(takes[i * n : (i + 1) * n])
        model.add_exactly_one(takes[i::n])
    return model, takes, [LinearExpr.weighted_sum(takes, costs) for costs in _costs(seed, n)]


def best_ours(seed: int, n: int) -> list[int]:
    s, (money, _) = _ours(seed, n)
    return [model[money] for model in ranked(s, money, limit=_BEST)]


def best_cp_sat(seed: int, n: int, setting: str) -> list[int]:
    (model, takes, (money, _)), solver = _theirs(seed, n), configured(setting)
    model.minimize(money)
    values = []
    for _ in range(_BEST):
        solver.solve(model)
        values.append(solver.value(money))
        model.add_bool_or([~x for x in takes if solver.value(x)])
    return values


def front_ours(seed: int, n: int) -> list[list[int]]:
    s, objectives = _ours(seed, n)
    return [[model[objective] for objective in objectives] for model in pareto(s, objectives)]


def front_cp_sat(seed: int, n: int, setting: str) -> list[list[int]]:
    """One call a point, and one more where the money ties."""
    (model, _, (money, time)), solver = _theirs(seed, n), configured(setting)
    model.minimize(money)
    least_time = {}
    while solver.solve(model) == OPTIMAL:
        least_time[solver.value(money)] = solver.value(time)
        model.add(time < solver.value(time))
    return [list(point) for point in least_time.items()]


def _rows(instances: list[tuple[int, int]]) -> Iterator[list[object]]:
    questions = {
        f"the {_BEST} cheapest": (best_ours, best_cp_sat),
        "the Pareto front": (front_ours, front_cp_sat),
    }
    for (question, (ours, peer)), (seed, n) in product(questions.items(), instances):
        mine, theirs = call(ours, seed, n), fastest(peer, seed, n, settings=SETTINGS, cap=60)
        answers = len(agreed([mine.answer, theirs.answer]))
        instance = f"{n} workers, seed {seed}" + " (tuned on)" * ((seed, n) == _TUNED)
        yield [question, instance, answers, mine, theirs, theirs.times(mine)]


def answers(args: Namespace) -> None:
    header = ["question", "instance", "answers", "seconds, incsat", "seconds, CP-SAT", "times ours"]
    instances = [_TUNED, _UNTUNED, *[_LARGER] * args.full]
    table("Several answers about an assignment", header, _rows(instances))
