"""`incsat solve`."""

import argparse
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from attrs import evolve

from incsat.command.answers import Cheapest, Decision, Decisions
from incsat.command.job import preparing
from incsat.command.verb import Verb
from incsat.errors import UsageError
from incsat.formats.formula import Formula
from incsat.formats.source import Purpose
from incsat.modelling.counter import Counter
from incsat.modelling.solver import Solver, writer_of

if TYPE_CHECKING:
    from incsat.optimisation.search import Optimum


class SolveVerb(Verb):
    def __init__(self, args: argparse.Namespace) -> None:
        # Until the file is read its format is unknown, so this has the keys of CNF and of WCNF.
        super().__init__(args, Cheapest(), Purpose.SOLVING)
        self._announced: int | None = None  # The cost in the last "o" line.

    def _work(self, formula: Formula) -> None:
        args = self._args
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

        self._answer = Decision()
        args = self._args
        if self._job.workers() or args.backend:
            raise UsageError("--proof runs alone on cadical195: drop --backend and --workers")
        result = prove(formula, args.proof, self._job.deadline)
        self._answer = Decision(result.status, result.model, formula)

    def _decide(self, formula: Formula) -> None:
        self._answer = Decision()
        workers, deadline = self._job.workers(), self._job.deadline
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

    def _break(self, solver: Solver, keep: Sequence[Counter] = ()) -> None:
        if self._args.break_symmetry:
            from incsat.symmetry.breaking.breaking import break_symmetry

            symmetry = self._find_symmetry(solver, keep=keep)
            with preparing(self._job, "breaking symmetry"):
                solver.add(break_symmetry(solver, symmetry))

    def _announce(self) -> None:
        best = self._answer
        if isinstance(best, Cheapest) and best.model and best.cost != self._announced:
            self._job.emit(f"o {best.shown(best.cost)}")
            self._announced = best.cost

    def _lines(self) -> tuple[list[str], int]:
        self._announce()
        return super()._lines()
