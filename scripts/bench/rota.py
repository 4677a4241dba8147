"""A rota of 20 nurses and 28 days, in incsat and in CP-SAT."""

from itertools import combinations, product
from random import Random
from typing import Any

from cp_sat import optimum

from incsat import Solver, minimize

NURSES, DAYS, NEEDS = range(20), range(28), (5, 4, 3)
SHIFTS, OFF = range(len(NEEDS)), -1
Absence = tuple[int, int]


def data(seed: int) -> tuple[dict[Absence, int], list[list[Absence]]]:
    """160 requests for a shift or a day off, many at weekends; and 30 edits of two sick days."""
    rng, requests = Random(seed), dict[Absence, int]()
    popular = [*DAYS, *(day for day in DAYS if day % 7 > 4)]
    while len(requests) < 160:
        key = rng.choice(NURSES), rng.choice(popular)
        if key not in requests:
            requests[key] = rng.choice([OFF, OFF, *SHIFTS])
    return requests, [[(rng.choice(NURSES), rng.choice(DAYS)) for _ in "ab"] for _ in range(30)]


class Rota:
    def __init__(self, seed: int, cap: int = 20) -> None:
        s = self.solver = Solver()
        works = s.new_map(product(NURSES, DAYS, SHIFTS))
        busy = self.busy = {
            (n, d): s.any_of(works[n, d, shift] for shift in SHIFTS) for n in NURSES for d in DAYS
        }
        for d, shift in product(DAYS, SHIFTS):
            with s.rule(f"shift {shift} of day {d}"):
                s.exactly([works[n, d, shift] for n in NURSES], NEEDS[shift])
        for n, d in busy:
            s.at_most_one(works[n, d, shift] for shift in SHIFTS)
            s.at_most([busy[n, e] for e in DAYS[d : d + 6]], 5)
            for earlier, later in combinations(SHIFTS, 2) if d else ():
                s.add([-works[n, d - 1, later], -works[n, d, earlier]])
        self.loads = [s.counter(busy[n, d] for d in DAYS) for n in NURSES]
        for load in self.loads:
            s.add(load.at_most(cap))
        requests = data(seed)[0].items()
        self.unmet = s.counter(busy[key] if x == OFF else -works[(*key, x)] for key, x in requests)


def ours(seed: int, job: str) -> Any:
    """The job is "edits" (the optimum after each), "spread" (both objectives) or "cap" (of 16)."""
    rota = Rota(seed, 16 if job == "cap" else 20)
    s = rota.solver
    if job == "cap":
        return s.solve().status
    if job == "spread":
        return minimize(s, [rota.unmet, s.max_of(rota.loads) - s.min_of(rota.loads)]).values
    edits = ([-rota.busy[absence] for absence in edit] for edit in data(seed)[1])
    return [minimize(s, rota.unmet, assumptions=sick).value for sick in edits]


def _cp_model(seed: int, cap: int, sick: list[Absence]) -> tuple[Any, Any, list[Any]]:
    from ortools.sat.python.cp_model import CpModel

    model = CpModel()
    works = {key: model.new_bool_var("") for key in product(NURSES, DAYS, SHIFTS)}
    busy = {(n, d): sum(works[n, d, shift] for shift in SHIFTS) for n in NURSES for d in DAYS}
    for d, shift in product(DAYS, SHIFTS):
        model.add(sum(works[n, d, shift] for n in NURSES) == NEEDS[shift])
    for n, d in busy:
        model.add(busy[n, d] <= ((n, d) not in sick))
        model.add(sum(busy[n, e] for e in DAYS[d : d + 6]) <= 5)
        for earlier, later in combinations(SHIFTS, 2) if d else ():
            model.add_bool_or([~works[n, d - 1, later], ~works[n, d, earlier]])
    loads = [sum(busy[n, d] for d in DAYS) for n in NURSES]
    for load in loads:
        model.add(load <= cap)
    requests = data(seed)[0].items()
    return model, sum(busy[k] if x == OFF else 1 - works[(*k, x)] for k, x in requests), loads


def _cp_minimum(model: Any, objective: Any, setting: str) -> int | None:
    model.minimize(objective)
    return optimum(model, setting)


def cp_sat(seed: int, job: str, setting: str) -> Any:
    if job == "edits":
        return [_cp_minimum(*_cp_model(seed, 20, sick)[:2], setting) for sick in data(seed)[1]]
    model, unmet, loads = _cp_model(seed, 16 if job == "cap" else 20, [])
    if job == "cap":
        return "unsat" if optimum(model, setting) is None else "sat"
    model.add(unmet == (fewest := _cp_minimum(model, unmet, setting)))
    most, least = model.new_int_var(0, 20, ""), model.new_int_var(0, 20, "")
    model.add_max_equality(most, loads)
    model.add_min_equality(least, loads)
    return [fewest, _cp_minimum(model, most - least, setting)]
