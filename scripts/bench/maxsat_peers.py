"""Other MaxSAT solvers. As a command, `SOLVER FILE` prints the optimum as JSON.

It imports only what the chosen solver needs, since whole processes are timed.
"""

import gzip
import json
import os
import sys
from time import process_time
from typing import Any

Clauses = list[list[int]]
Problem = tuple[int, Clauses, Clauses, list[int]]
"""The number of variables, the hard clauses, the soft ones, and their weights."""


def read(path: str) -> Problem:
    """A plain reader, several times as fast as PySAT's."""
    hard, soft, weights, top = [], [], [], None
    with (gzip.open if path.endswith(".gz") else open)(path, "rt") as file:
        for words in map(str.split, file):
            if not words or words[0].startswith("c"):
                continue
            if words[0] == "p":
                top = int(words[4]) if len(words) > 4 else None
            elif words[0] == "h" or (top and int(words[0]) >= top):
                hard.append(list(map(int, words[1:-1])))
            else:
                soft.append(list(map(int, words[1:-1])))
                weights.append(int(words[0]))
    return max(abs(literal) for c in hard + soft for literal in c), hard, soft, weights


def _wcnf(problem: Problem, units: list[int]) -> Any:
    from pysat.formula import WCNF

    wcnf = WCNF()
    wcnf.nv, hard, soft, wcnf.wght = problem
    wcnf.hard, wcnf.soft = hard + [[unit] for unit in units], [list(clause) for clause in soft]
    wcnf.topw = sum(wcnf.wght) + 1
    return wcnf


def rc2(problem: Problem, units: list[int]) -> int | None:
    """RC2 with the options of its entry in the MaxSAT Evaluation."""
    from pysat.examples.rc2 import RC2, RC2Stratified

    wcnf = _wcnf(problem, units)
    options = {"solver": "g3", "adapt": True, "exhaust": True, "minz": True}
    is_weighted = len(set(wcnf.wght)) > 1
    solver = RC2Stratified(wcnf, blo="div", **options) if is_weighted else RC2(wcnf, **options)
    with solver:
        return None if solver.compute() is None else int(solver.cost)


def _hermax(name: str, problem: Problem) -> Any:
    from hermax import incremental

    return getattr(incremental, name)(_wcnf(problem, []))


def _cost(solver: Any, assumed: list[int]) -> int | None:
    return int(solver.get_cost()) if solver.solve(assumed) else None


def fresh_rc2(path: str, questions: Clauses) -> tuple[float, list[int | None]]:
    problem = read(path)
    import pysat.examples.rc2  # noqa: F401

    started = process_time()
    costs = [rc2(problem, assumed) for assumed in questions]
    return process_time() - started, costs


def kept_coretrail(path: str, questions: Clauses) -> tuple[float, list[int | None]]:
    solver = _hermax("CoreTrail", read(path))
    solver.solve()
    started = process_time()
    costs = [_cost(solver, assumed) for assumed in questions]
    return process_time() - started, costs


if __name__ == "__main__":
    answer = os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # Native solvers talk.
    peer, given = sys.argv[1], read(sys.argv[2])
    cost = rc2(given, []) if peer == "RC2" else _cost(_hermax(peer, given), [])
    print(json.dumps({"status": "optimal", "cost": cost}), file=answer, flush=True)
