"""The `incsat` command: solve and count DIMACS files."""

import argparse
import json
from collections.abc import Sequence
from itertools import chain
from typing import Any

from attrs import evolve

from incsat.command.job import Job
from incsat.core.results import Result
from incsat.counting.count import Count, count
from incsat.errors import UsageError
from incsat.formats.formula import Formula
from incsat.formats.proof import prove
from incsat.formats.reader import read_dimacs
from incsat.optimisation.optimise import STRATEGIES, minimize
from incsat.optimisation.search import Optimum
from incsat.parallel.workers import Workers

_EXAMPLES = """examples:
  incsat solve formula.cnf --proof formula.drat
  incsat solve weighted.wcnf.xz --time-limit 60 --json
  incsat count formula.cnf --workers 2"""

_WCNF_BACKEND = "minisat22"  # Core-guided search makes many small calls, where it is quickest.

# Status -> the competitions' line, their exit code, and the exit code with --json.
_VERDICTS = {
    "sat": ("SATISFIABLE", 10, 0),
    "unsat": ("UNSATISFIABLE", 20, 1),
    "optimal": ("OPTIMUM FOUND", 30, 0),
    "feasible": ("SATISFIABLE", 10, 3),
    "unknown": ("UNKNOWN", 0, 3),
}


class _Command:
    """Keeps `_answer` fit to print at every moment, since Ctrl-C may come at any."""

    def __init__(self, args: argparse.Namespace, job: Job) -> None:
        self._args, self._job = args, job
        self._answer: dict[str, Any] = {"status": "unknown", "model": None}

    def count(self) -> int:
        self._answer = {"total": 0, "complete": False}
        self._job.attempt(self._count)
        total, complete = self._answer["total"], self._answer["complete"]
        text = str(total) if complete else f"at least {total} (stopped early)"
        print(json.dumps(self._answer) if self._args.json else text)
        return 0 if complete else 3

    def solve(self) -> int:
        self._job.attempt(self._solve)
        answer = self._answer
        statuses = answer["answers"] if "answers" in answer else [answer["status"]]
        if self._args.json:
            print(json.dumps(answer))
            return 3 * ("unknown" in statuses) if "answers" in answer else _VERDICTS[statuses[0]][2]
        for status in statuses:
            print("s", _VERDICTS[status][0])
        if (model := answer.get("model")) is not None:
            bits = "".join("1" if literal > 0 else "0" for literal in model)
            print("v", *([bits] if "cost" in answer else [*model, 0]))
        return _VERDICTS[statuses[-1]][1] if statuses else 0

    def _read(self) -> Formula:
        self._job.progress = "reading"
        formula = read_dimacs(self._args.file)
        for warning in formula.warnings:
            self._job.note(f"warning: {warning}")
        self._job.progress = "searching"
        return formula

    def _count(self) -> None:
        formula, solver = self._read(), self._job.solver()
        if formula.soft is not None or formula.queries is not None:
            raise UsageError("count takes plain CNF; use solve for WCNF and iCNF")
        formula.load(solver)
        shown = formula.projection
        shown = range(1, formula.variables + 1) if shown is None else shown
        used = set(map(abs, chain.from_iterable(formula.clauses)))
        over = [variable for variable in shown if variable in used]

        def note(found: Count) -> None:
            # Each variable that is in no clause doubles the count.
            total = found.total << (len(shown) - len(over))
            self._answer = {"total": total, "complete": found.complete}
            self._job.progress = f"{found.total:,} found"

        shared: dict[str, Any] = {"time_limit": self._job.deadline, "on_progress": note}
        if workers := self._job.workers():
            note(workers.count(solver, over, checkpoint=self._args.checkpoint, **shared))
        else:
            note(count(solver, over, **shared))

    def _solve(self) -> None:
        formula, args, workers = self._read(), self._args, self._job.workers()
        if args.proof is not None:
            if workers or args.backend:
                raise UsageError("--proof runs alone on cadical195: drop --backend and --workers")
            self._note_result(prove(formula, args.proof, self._job.deadline))
        elif formula.queries is not None:
            if workers:
                raise UsageError("the queries of an iCNF file share one solver: drop --workers")
            self._answer_queries(formula)
        elif formula.soft is not None:
            self._optimise(formula, workers)
        else:
            solver, deadline = self._job.solver(), self._job.deadline
            formula.load(solver)
            if workers:
                self._note_result(workers.solve(solver, (), deadline, checkpoint=args.checkpoint))
            else:
                self._note_result(solver.solve((), deadline))

    def _note_result(self, result: Result) -> None:
        self._answer = {"status": result.status, "model": result.model and list(result.model)}

    def _answer_queries(self, formula: Formula) -> None:
        queries, solver, added = formula.queries or (), self._job.solver(), 0
        self._answer = {"answers": ["unknown"] * len(queries)}
        evolve(formula, clauses=()).load(solver)
        for index, (position, assumptions) in enumerate(queries):
            for clause in formula.clauses[added:position]:
                solver.add(clause)
            added = position
            self._answer["answers"][index] = solver.solve(assumptions, self._job.deadline).status

    def _optimise(self, formula: Formula, workers: Workers | None) -> None:
        args, solver = self._args, self._job.solver(_WCNF_BACKEND)
        self._answer |= {"cost": None, "bound": None, "falsified": None}

        def note(best: Optimum) -> None:
            answer = self._answer | {"status": best.verdict, "bound": best.bound}
            if best.model and best.value != answer["cost"]:
                given_up = [{"weight": w, "clause": c} for w, c in formula.falsified(best.model)]
                answer |= {"cost": best.value, "model": list(best.model), "falsified": given_up}
                if not args.json:
                    self._job.emit(f"o {best.value}")
            self._answer = answer
            self._job.progress = f"cost {best.value}, bound {best.bound}"

        cost = formula.load(solver)
        shared: dict[str, Any] = {"time_limit": self._job.deadline, "on_progress": note}
        if workers:
            note(workers.minimize(solver, cost, checkpoint=args.checkpoint, **shared))
        else:
            note(minimize(solver, cost, args.strategy, **shared))


def _parser() -> argparse.ArgumentParser:
    parser = Job.Parser("incsat", description="Solve and count DIMACS files.", epilog=_EXAMPLES)
    verbs = parser.add_subparsers(dest="verb", metavar="VERB", required=True)
    solve = verbs.add_parser("solve", help="solve a CNF, WCNF or iCNF file", epilog=_EXAMPLES)
    tally = verbs.add_parser("count", help="count a CNF file's models, projected if it says so")
    solve.add_argument("--proof", metavar="OUT", help="write DRAT if a CNF is unsatisfiable")
    solve.add_argument("--strategy", choices=STRATEGIES, default="core", help="for WCNF")
    for verb in (solve, tally):
        verb.add_argument("file", metavar="FILE", help="plain or compressed; - for standard input")
        verb.add_job_options(parallel=True)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    args = _parser().parse_args(argv)
    job = Job("incsat", args)
    command = _Command(args, job)
    return job.run(command.solve if args.verb == "solve" else command.count)
