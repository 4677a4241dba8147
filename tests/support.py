"""Brute force, hard formulas and a way to run the commands."""

import io
import json
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from itertools import combinations, product
from pathlib import Path
from types import SimpleNamespace

from incsat import Deadline, Solver

ROOT = Path(__file__).parent.parent


class AfterLooks(Deadline):
    """It expires after so many looks."""

    def __init__(self, looks):
        super().__init__()
        self.looks = looks

    @property
    def expired(self):
        self.looks -= 1
        return self.looks < 0


def assignments(variables):
    """Every assignment, as a frozenset of its true literals."""
    return [frozenset(signs) for signs in product(*([v, -v] for v in variables))]


def models_of(clauses, variables):
    return [a for a in assignments(variables) if all(a.intersection(c) for c in clauses)]


def random_literals(rng, variables, length):
    return [rng.choice(variables) * rng.choice((1, -1)) for _ in range(length)]


def solver_with(variables, clauses=(), **options):
    solver = Solver(**options)
    solver.new_vars(variables)
    for clause in clauses:
        solver.add(clause)
    return solver


def pigeonhole(holes):
    """The number of variables and the clauses that put one pigeon too many in the holes."""
    pigeons = [[p * holes + h + 1 for h in range(holes)] for p in range(holes + 1)]
    apart = [[-a, -b] for hole in zip(*pigeons) for a, b in combinations(hole, 2)]
    return holes * (holes + 1), pigeons + apart


def escapable_pigeonhole(holes=13, **options):
    """A solver and a variable: with it the formula is easy, without it far too hard."""
    variables, clauses = pigeonhole(holes)
    escape = variables + 1
    return solver_with(escape, [[*c, escape] for c in clauses], **options), escape


def call(main, *words):
    """Run a command in this process."""
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        try:
            code = main([str(word) for word in words])
        except SystemExit as stop:
            code = stop.code
    text = out.getvalue()
    data = json.loads(text.splitlines()[0]) if "--json" in words and text else None
    return SimpleNamespace(code=code, out=text, err=err.getvalue(), data=data)


def start(*words, **options):
    """Start Python in a process of its own."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, "cwd": ROOT}
    return subprocess.Popen([sys.executable, *map(str, words)], **pipes | options)
