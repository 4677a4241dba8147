"""`incsat count` and `incsat sample`: the questions about all of a file's models."""

import argparse
from collections.abc import Sequence
from fractions import Fraction
from itertools import chain
from math import factorial

from attrs import evolve

from incsat.command.answers import Counted, Draws
from incsat.command.job import preparing
from incsat.command.verb import Verb
from incsat.counting.count import count
from incsat.counting.result import Count
from incsat.errors import UsageError, warn
from incsat.formats.formula import Formula
from incsat.modelling.solver import Solver, engine_of


class CountVerb(Verb):
    _answer: Counted

    def __init__(self, args: argparse.Namespace) -> None:
        super().__init__(args, Counted(Count(0, 0, complete=False), args.distinct, args.chances))

    def _work(self, formula: Formula) -> None:
        args, shown = self._args, _counted(formula)
        if args.distinct and formula.factor != 1:
            raise UsageError("--distinct needs the original formula, not one with MUST MULTIPLY BY")
        weights = _weights(formula, are_needed=args.chances or args.competition)
        self._answer = evolve(self._answer, formula=formula, is_weighted=weights is not None)
        solver, _ = self._load(formula)
        used = _constrained(solver)
        over = [variable for variable in shown if variable in used]
        self._count(solver, over, free=len(shown) - len(over))
        if self._answer.found.complete and (args.chances or weights is not None):
            self._weigh(solver, over, weights or {})

    def _count(self, solver: Solver, over: Sequence[int], free: int) -> None:
        """Each free variable doubles the total. Under swaps and negations they have one orbit."""
        args, job, symmetry, order = self._args, self._job, None, None
        if args.distinct:
            symmetry = self._find_symmetry(solver, over)
            with preparing(job, "finding the group's order"):
                order = symmetry.order * factorial(free) << free

        def note(found: Count) -> None:
            whole = evolve(found, total=found.total * self._answer.formula.factor << free)
            self._answer = evolve(self._answer, found=whole, group_order=order)
            job.progress = "counting" if found.complete else f"{found.total:,} listed"
            if found.progress is not None:
                job.progress = f"swept {found.progress:.0%}"

        shared = {"time_limit": job.deadline, "on_progress": note, "method": args.method}
        if workers := job.workers():
            note(workers.count(solver, over, symmetry, checkpoint=args.checkpoint, **shared))
        else:
            note(count(solver, over, symmetry, **shared))

    def _weigh(self, solver: Solver, over: Sequence[int], weights: dict[int, Fraction]) -> None:
        from incsat.counting.chances import chances

        formula, self._job.progress = self._answer.formula, "weighing"
        shown, weighed = _counted(formula), {*over, *map(abs, weights)}
        found = chances(solver, sorted(weighed), (), self._job.deadline, weights=weights)
        if not found.complete:
            return
        each = None
        if found and self._args.chances:
            each = {v: found[v] if v in weighed else Fraction(1, 2) for v in sorted(shown)}
        factor = formula.factor << len(shown) - len(weighed)
        self._answer = evolve(self._answer, weight=Fraction(found.total * factor), chances=each)


class SampleVerb(Verb):
    def __init__(self, args: argparse.Namespace) -> None:
        super().__init__(args, Draws(args.draws))

    def _work(self, formula: Formula) -> None:
        from incsat.counting.sample import sample

        args, job = self._args, self._job
        over, weights = sorted(_counted(formula)), _weights(formula, are_needed=True)
        solver, _ = self._load(formula)
        job.progress = "counting"
        found = sample(
            solver, args.draws, over, time_limit=job.deadline, seed=args.seed, weights=weights
        )
        self._answer = Draws(args.draws, found, found.complete, formula)


def _counted(formula: Formula) -> Sequence[int]:
    if formula.soft is not None or formula.queries is not None:
        raise UsageError("this verb takes constraints alone; use solve for an objective or iCNF")
    return range(1, formula.variables + 1) if formula.projection is None else formula.projection


def _weights(formula: Formula, are_needed: bool) -> dict[int, Fraction] | None:
    """Those of the counted variables; None if the file has no weights that can be used."""
    if not (weights := dict(formula.weights)):
        return None
    if outside := {*map(abs, weights)}.difference(_counted(formula)):
        warn(f"weights outside the projection are ignored, as that of variable {min(outside)}")
        weights = {x: weight for x, weight in weights.items() if abs(x) not in outside}
    if negative := [literal for literal, weight in weights.items() if weight < 0]:
        cause = f"literal {negative[0]} has a negative weight, and only 0 or more is supported"
        if are_needed:
            raise UsageError(cause)
        warn(f"there is no weighted count: {cause}")
        return None
    return weights


def _constrained(solver: Solver) -> set[int]:
    """The variables that some constraint depends on."""
    problem = engine_of(solver).stated()
    inputs = (meaning.inputs for meaning in problem.definitions().values())
    return set(map(abs, chain(problem.occurrences(), *inputs)))
