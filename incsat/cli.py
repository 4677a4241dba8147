"""The `incsat` command: solve and count DIMACS and OPB files.

What only some verbs or flags need is imported where it is used, for a quick start.
"""

import argparse
import gc
from collections.abc import Sequence
from contextlib import suppress
from itertools import chain
from math import factorial
from typing import TYPE_CHECKING, Any

from attrs import evolve

from incsat.command.answers import Answer, Cheapest, Decision, Decisions, Tally, json_text
from incsat.command.job import Job, preparing
from incsat.counting.result import METHODS, Count
from incsat.deadline import OutOfTime
from incsat.errors import UsageError
from incsat.formats.bulk import collector_paused
from incsat.formats.formula import Formula
from incsat.formats.reader import read_dimacs
from incsat.formats.text import source_name
from incsat.modelling.counter import Counter
from incsat.modelling.solver import Solver, engine_of, writer_of

if TYPE_CHECKING:
    from incsat.optimisation.search import Optimum
    from incsat.symmetry.group import Symmetry

_STRATEGIES = ("auto", "linear", "binary", "core")
_EXAMPLES = """examples:
  incsat solve formula.cnf --proof formula.drat
  incsat solve weighted.wcnf.xz --time-limit 60 --json
  incsat count formula.cnf --workers 2"""


class _Command:
    """Keeps `_answer` fit to print at every moment, since Ctrl-C may come at any."""

    def __init__(self, args: argparse.Namespace, job: Job) -> None:
        self._args, self._job = args, job
        # Until the file is read its format is unknown, so this has the keys of CNF and of WCNF.
        self._answer: Answer = Cheapest()
        if args.verb == "count":
            self._answer = Tally(Count(0, 0, complete=False), args.distinct)
        self._announced: int | None = None  # The cost in the last "o" line.
        self._code: int | None = None  # That of the answer, once it is printed.

    def run(self) -> int:
        code = self._job.run(self._reply)
        # A competition stops a solver with a signal, and still expects the code of its answer.
        return self._code if self._args.competition and self._code is not None else code

    def _reply(self) -> int:
        if self._args.json and self._args.competition:
            raise UsageError("choose one of --json and --competition")
        with suppress(OutOfTime):
            self._job.attempt(self._count if self._args.verb == "count" else self._solve)
        if self._args.json:
            data, code = self._answer.as_json()
            print(json_text(data))
        else:
            self._announce()
            lines, code = self._answer.as_lines(self._args.competition)
            print("".join(f"{line}\n" for line in lines), end="", flush=True)
        self._code = code
        return code

    def _announce(self) -> None:
        best = self._answer
        if isinstance(best, Cheapest) and best.model and best.cost != self._announced:
            self._job.emit(f"o {best.shown(best.cost)}")
            self._announced = best.cost

    def _read(self) -> Formula:
        with preparing(self._job, "reading"), collector_paused():
            formula = read_dimacs(self._args.file)
            gc.freeze()  # It lasts as long as the command, so the collector need never walk it.
        for warning in formula.warnings:
            self._job.note(f"warning: {warning}")
        if formula.weights:
            self._job.note(f"warning: {source_name(self._args.file)}: literal weights are ignored")
        return formula

    def _load(self, formula: Formula) -> tuple[Solver, Counter]:
        with preparing(self._job, "loading"), collector_paused():
            solver = self._job.solver()
            return solver, formula.load(solver)

    def _count(self) -> None:
        from incsat.counting.count import count

        formula, args, job = self._read(), self._args, self._job
        if formula.soft is not None or formula.queries is not None:
            raise UsageError("count takes constraints alone; use solve for an objective or iCNF")
        if args.distinct and formula.factor != 1:
            raise UsageError("--distinct needs the original formula, not one with MUST MULTIPLY BY")
        solver, _ = self._load(formula)
        shown = formula.projection
        shown = range(1, formula.variables + 1) if shown is None else shown
        used = _constrained(solver)
        over = [variable for variable in shown if variable in used]
        # Free variables double the total. Swapping and negating them leaves one orbit of theirs.
        free = len(shown) - len(over)
        factor, symmetry, order = formula.factor << free, None, None
        if args.distinct:
            symmetry = self._find_symmetry(solver, over)
            with preparing(job, "finding the group's order"):
                order = symmetry.order * factorial(free) << free

        def note(found: Count) -> None:
            whole = evolve(found, total=found.total * factor)
            self._answer = Tally(whole, args.distinct, order, formula.projection is not None)
            job.progress = "counting" if found.complete else f"{found.total:,} listed"
            if found.progress is not None:
                job.progress = f"swept {found.progress:.0%}"

        shared = {"time_limit": job.deadline, "on_progress": note, "method": args.method}
        if workers := job.workers():
            note(workers.count(solver, over, symmetry, checkpoint=args.checkpoint, **shared))
        else:
            note(count(solver, over, symmetry, **shared))

    def _find_symmetry(
        self, solver: Solver, over: Sequence[int] | None = None, keep: Sequence[Counter] = ()
    ) -> "Symmetry":
        from incsat.symmetry.finding import find_symmetry

        with preparing(self._job, "finding symmetry"):
            symmetry = find_symmetry(solver, over, self._job.deadline, keep=keep)
        if self._job.deadline.expired:  # Part of the group would make it another question.
            raise OutOfTime
        return symmetry

    def _break(self, solver: Solver, keep: Sequence[Counter] = ()) -> None:
        if self._args.break_symmetry:
            from incsat.symmetry.breaking import break_symmetry

            symmetry = self._find_symmetry(solver, keep=keep)
            with preparing(self._job, "breaking symmetry"):
                solver.add(break_symmetry(solver, symmetry))

    def _solve(self) -> None:
        formula, args = self._read(), self._args
        if args.break_symmetry and (args.proof is not None or formula.queries is not None):
            raise UsageError("--break-symmetry does not go with --proof or with iCNF queries")
        if args.proof is not None:
            self._prove(formula)
        elif formula.queries is not None:
            self._answer_queries(formula)
        elif formula.soft is not None:
            self._optimise(formula)
        else:
            self._decide(formula)

    def _prove(self, formula: Formula) -> None:
        from incsat.formats.proof import prove

        self._answer, args = Decision(), self._args
        if self._job.workers() or args.backend:
            raise UsageError("--proof runs alone on cadical195: drop --backend and --workers")
        result = prove(formula, args.proof, self._job.deadline)
        self._answer = Decision(result.status, result.model, formula)

    def _decide(self, formula: Formula) -> None:
        self._answer, workers, deadline = Decision(), self._job.workers(), self._job.deadline
        solver, _ = self._load(formula)
        self._break(solver)
        if workers:
            result = workers.solve(solver, (), deadline, checkpoint=self._args.checkpoint)
        else:
            result = solver.solve((), deadline)
        self._answer = Decision(result.status, result.model, formula)

    def _answer_queries(self, formula: Formula) -> None:
        queries, added = formula.queries or (), 0
        self._answer = answer = Decisions(["unknown"] * len(queries))
        if self._job.workers():
            raise UsageError("the queries of an iCNF file share one solver: drop --workers")
        solver, _ = self._load(evolve(formula, clauses=()))
        for index, (position, assumptions) in enumerate(queries):
            writer_of(solver).clauses(formula.clauses[added:position])
            added = position
            answer.statuses[index] = solver.solve(assumptions, self._job.deadline).status

    def _optimise(self, formula: Formula) -> None:
        from incsat.optimisation.optimise import minimize

        args, job, workers = self._args, self._job, self._job.workers()
        solver, cost = self._load(formula)
        self._break(solver, [cost])

        def note(best: "Optimum") -> None:
            self._answer = now = Cheapest(best.verdict, best.model, formula, best.value, best.bound)
            job.progress = f"cost {now.shown(now.cost)}, bound {now.shown(now.bound)}"
            if not args.json:
                self._announce()

        shared: dict[str, Any] = {"time_limit": job.deadline, "on_progress": note}
        if workers:
            note(workers.minimize(solver, cost, checkpoint=args.checkpoint, **shared))
        else:
            note(minimize(solver, cost, args.strategy, **shared))


def _constrained(solver: Solver) -> set[int]:
    """The variables that some constraint depends on."""
    problem = engine_of(solver).stated()
    inputs = (meaning.inputs for meaning in problem.definitions().values())
    return set(map(abs, chain(problem.occurrences(), *inputs)))


def _parser() -> argparse.ArgumentParser:
    description = "Solve and count DIMACS and OPB files."
    parser = Job.Parser("incsat", description=description, epilog=_EXAMPLES)
    verbs = parser.add_subparsers(dest="verb", metavar="VERB", required=True)
    solve = verbs.add_parser("solve", help="solve a CNF, WCNF, iCNF or OPB file", epilog=_EXAMPLES)
    tally = verbs.add_parser("count", help="count a file's models, projected if it says so")
    solve.add_argument("--proof", metavar="OUT", help="write DRAT if a CNF is unsatisfiable")
    solve.add_argument("--strategy", choices=_STRATEGIES, default="auto", help="for an objective")
    solve.add_argument("--break-symmetry", action="store_true", help="find and break it first")
    tally.add_argument("--distinct", action="store_true", help="also count up to its symmetry")
    tally.add_argument(
        "--method", choices=METHODS, default="auto", help="list, compile, or race both (default)"
    )
    for verb in (solve, tally):
        verb.add_argument("file", metavar="FILE", help="plain or compressed; - for standard input")
        verb.add_argument("--competition", action="store_true", help="print what its judges read")
        verb.add_job_options(parallel=True)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    args = _parser().parse_args(argv)
    return _Command(args, Job("incsat", args)).run()
