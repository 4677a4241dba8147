"""Problems that need inequalities added up, in incsat and in CP-SAT."""

from itertools import product
from random import Random
from typing import Any

from cp_sat import optimum

from incsat import Solver, minimize

Row = tuple[dict[int, int], int]
"""Weights by variable, and the most that those of the true variables may sum to."""
Problem = tuple[list[int], list[Row]]
"""The cost of each variable, and the rows."""


def knapsack(rng: Random) -> Problem:
    sizes = [rng.randint(1, 10_000) for _ in range(60)]
    return [-rng.randint(1, 10_000) for _ in sizes], [(dict(enumerate(sizes)), sum(sizes) // 2)]


def depots(rng: Random) -> Problem:
    """Open some of 40 depots, and serve each of 40 customers from an open one."""
    size = 40
    places, customers = ([complex(rng.random(), rng.random()) for _ in range(size)] for _ in "ab")
    costs = [rng.randint(5000, 15_000) for _ in places]
    costs += [round(10_000 * abs(a - b)) for a, b in product(customers, places)]
    serving = [range(size * (c + 1), size * (c + 2)) for c in range(size)]
    rows: list[Row] = [(dict.fromkeys(choices, -1), -1) for choices in serving]
    rows += [({v: 1, depot: -1}, 0) for choices in serving for depot, v in enumerate(choices)]
    return costs, rows


def pigeons(_: Random) -> Problem:
    holes = 14
    sits = [range(p * holes, (p + 1) * holes) for p in range(holes + 1)]
    rows: list[Row] = [(dict.fromkeys(pigeon, -1), -1) for pigeon in sits]
    return [0] * sits[-1].stop, rows + [(dict.fromkeys(hole, 1), 1) for hole in zip(*sits)]


FAMILIES = {make.__name__: make for make in (knapsack, depots, pigeons)}


def ours(seed: int, family: str) -> Any:
    costs, rows = FAMILIES[family](Random(seed))
    s = Solver()
    x = s.new_vars(len(costs))
    for weights, most in rows:
        s.at_most([x[v] for v in weights], most, weights=weights.values())
    return minimize(s, s.counter(x, costs)).value if any(costs) else s.solve().status


def cp_sat(seed: int, family: str, setting: str) -> Any:
    from ortools.sat.python.cp_model import CpModel

    costs, rows = FAMILIES[family](Random(seed))
    model = CpModel()
    x = [model.new_bool_var("") for _ in costs]
    for weights, most in rows:
        model.add(sum(weight * x[v] for v, weight in weights.items()) <= most)
    model.minimize(sum(cost * variable for cost, variable in zip(costs, x)))
    return "unsat" if (cost := optimum(model, setting)) is None else cost
