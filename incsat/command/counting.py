"""`incsat count` and `incsat sample`: the questions about all of a file's models."""

import argparse
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import chain
from math import factorial
from random import Random

from attrs import evolve

from incsat.command.answers import Counted, Draws, drawn_line, legend
from incsat.command.job import preparing
from incsat.command.verb import Verb
from incsat.counting.count import count
from incsat.counting.result import Count
from incsat.errors import UsageError, warn
from incsat.formats.formula import Formula
from incsat.formats.source import Purpose
from incsat.modelling.solver import Solver, engine_of

# Draws come in batches that double, so that the first come soon and recounts are few.
_FIRST_BATCH = 1000
_BATCH_LITERALS = 2**24  # The most that one batch holds, which bounds its memory.
_MODEL_OVERHEAD = 100  # What a model takes beside its literals, in literals.
_LINES_AT_ONCE = 100


class CountVerb(Verb):
    _answer: Counted

    def __init__(self, args: argparse.Namespace) -> None:
        unknown = Counted(Count(0, 0, complete=False), args.distinct, args.chances)
        purpose = Purpose.COMPETITION if args.competition else Purpose.COUNTING
        super().__init__(args, unknown, purpose)

    def _work(self, formula: Formula) -> None:
        args, shown = self._args, _counted(formula)
        if args.distinct and formula.factor != 1:
            raise UsageError("--distinct needs the original formula, not one with MUST MULTIPLY BY")
        weights = _weights(formula, are_needed=args.chances or args.competition)
        if weights is None and args.competition and "w" in formula.track:
            weights = {}  # Its judges expect a weighted count, though every literal weighs 1.
        self._answer = evolve(self._answer, formula=formula, is_weighted=weights is not None)
        solver, _ = self._load(formula)
        used = _constrained(solver)
        over = [variable for variable in shown if variable in used]
        self._count(solver, over, free=len(shown) - len(over))
        if self._answer.found.complete and (args.chances or weights is not None):
            self._weigh(solver, over, weights or {})

    def _count(self, solver: Solver, over: Sequence[int], free: int) -> None:
        """Each free variable doubles the total. Under swaps and negations they have one orbit."""
        args, job = self._args, self._job
        factor = self._answer.formula.factor
        # A fraction is the weight of what a preprocessor took out, and no number of models.
        multiplier = (factor.numerator if factor.denominator == 1 else 1) << free
        symmetry = order = None
        if args.distinct:
            symmetry = self._find_symmetry(solver, over)
            with preparing(job, "finding the group's order"):
                order = (symmetry.order * factorial(free)) << free

        def note(found: Count) -> None:
            whole = evolve(found, total=found.total * multiplier)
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

        self._job.progress = "weighing"
        formula = self._answer.formula
        shown, weighed = _counted(formula), {*over, *map(abs, weights)}
        found = chances(solver, sorted(weighed), (), self._job.deadline, weights=weights)
        if not found.complete:
            return
        each = None
        if found and self._args.chances:
            each = {v: found[v] if v in weighed else Fraction(1, 2) for v in sorted(shown)}
        free = len(shown) - len(weighed)
        factor = formula.factor * (1 << free)
        self._answer = evolve(self._answer, weight=Fraction(found.total * factor), chances=each)


class SampleVerb(Verb):
    _answer: Draws

    def __init__(self, args: argparse.Namespace) -> None:
        super().__init__(args, Draws(args.draws), Purpose.COUNTING)

    def _work(self, formula: Formula) -> None:
        from incsat.counting.sample import sample

        args, job, answer = self._args, self._job, self._answer
        over, weights = sorted(_counted(formula)), _weights(formula, are_needed=True)
        solver, _ = self._load(formula)
        answer.formula, job.progress = formula, "counting"
        if not args.json:
            for line in legend(formula):
                job.emit(line)
        for size, seed in zip(_batch_sizes(args.draws, len(over)), _seeds(args.seed)):
            found = sample(solver, size, over, time_limit=job.deadline, seed=seed, weights=weights)
            for start in range(0, len(found), _LINES_AT_ONCE):
                self._hand_over([list(model) for model in found[start : start + _LINES_AT_ONCE]])
            if not found.complete:
                return
            if len(found) < size:  # There is nothing to draw.
                break
        answer.complete = True

    def _hand_over(self, models: list[list[int]]) -> None:
        """Print them now or, since JSON is one value, keep them for the end."""
        if self._args.json:
            self._answer.kept += models
        else:
            self._job.emit("\n".join(map(drawn_line, models)))
        self._answer.drawn += len(models)
        self._job.progress = f"{self._answer.drawn:,} drawn"


def _batch_sizes(draws: int, variables: int) -> Iterator[int]:
    """At least one, so that `sample` sees a number that it refuses."""
    largest = max(1, _BATCH_LITERALS // (variables + _MODEL_OVERHEAD))
    size = min(_FIRST_BATCH, largest)
    while draws > size:
        yield size
        draws -= size
        size = min(2 * size, largest)
    yield draws


def _seeds(seed: int | None) -> Iterator[int | None]:
    """The user's own, and then others that follow from it, so that batches are independent."""
    yield seed
    rng = Random(None if seed is None else f"batches of {seed}")
    while True:
        yield rng.getrandbits(256)


def _counted(formula: Formula) -> Sequence[int]:
    if formula.soft is not None or formula.queries is not None:
        raise UsageError("this verb takes constraints alone; use solve for an objective or iCNF")
    return range(1, formula.variables + 1) if formula.projection is None else formula.projection


def _weights(formula: Formula, are_needed: bool) -> dict[int, Fraction] | None:
    """Those of the counted variables; None if the file has no weights that can be used."""
    weights = dict(formula.weights)
    if not weights and formula.factor.denominator == 1:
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
