"""Frozen: reads checkpoints of formats 1 and 2. Nothing else knows their history.

Their fingerprints hold the variable numbers of the run that wrote them. Those numbers are guessed
here, and a wrong guess cannot pass, as the fingerprint then differs.
"""

import hashlib
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import islice

from attrs import evolve

from incsat.core.kinds.base import all_functions
from incsat.core.kinds.threshold import Threshold
from incsat.core.stated import StatedProblem
from incsat.deadline import Deadline
from incsat.parallel.legacy import format1, format2
from incsat.parallel.legacy.format2 import Question
from incsat.parallel.tasks import Problem
from incsat.symmetry.groups.group import Symmetry
from incsat.symmetry.structure.forms import Forms
from incsat.symmetry.verifying.keeping import Backtracking, keeping, unsettled

RELEASES = {1: "5ecf551", 2: "d13f6ee"}
"""The commit that wrote each format."""

# Guessing stops after about so many characters: a second or two for each kind of guess.
_BUILT_TEXT, _HASHED_TEXT = 10_000_000, 400_000_000
_CUTS = 8
_MARK = 7 * 10**15  # Added to the numbers that are to be shifted, to find them in the text.


def recognise(problem: Problem, version: int, digest: str) -> tuple[dict[int, int], Problem] | None:
    """If the file is of this problem: today's literal for each stored one, and what was asked."""
    stated = problem.engine.stated()
    bounds = list(stated.bounds())
    has_later_kinds = len(bounds) < len(list(stated.constraints()))
    if has_later_kinds or (version == 1 and any(bound.weights for bound in bounds)):
        return None
    for asked in _without_additions(problem) if version == 1 else [problem]:
        guesses = format1.questions(asked) if version == 1 else [partial(format2.question, asked)]
        for text in _matches(guesses, digest):
            variables, _, _, _, (_, split, *_), _ = json.loads(text)
            pairs = zip(variables + split, [*stated.variables, *problem.split])
            return {sign * old: sign * new for old, new in pairs for sign in (1, -1)}, asked
    return None


def counted_group(problem: Problem, asked: Problem) -> Symmetry | None:
    """The group of a count that format 1 began; None if some addition is not known to have it."""
    stated, group = problem.engine.stated(), problem.symmetry or Symmetry([])
    if not all_functions(stated.cone(asked.assumptions)):
        group = Symmetry([])
    elif rest := unsettled(forms := Forms(), stated, group, asked.assumptions, Deadline()):
        group = Backtracking(stated, group, rest, forms, Deadline()).run()
    today = keeping(stated, group, problem.assumptions, Deadline())
    return group if today is group or today.order == group.order else None


def _without_additions(problem: Problem) -> Iterator[Problem]:
    """A puzzle now assumes what a caller added to it. Those literals only repeat constraints."""
    yield problem
    assumed = problem.assumptions
    repeated, first = _restatements(problem.engine.stated(), assumed), len(assumed)
    while first and assumed[first - 1] in repeated:
        first -= 1
    for end in islice(range(first, len(assumed)), _CUTS):
        yield evolve(problem, assumptions=assumed[:end])


def _restatements(stated: StatedProblem, literals: Sequence[int]) -> set[int]:
    """Those of the literals that say just what a clause or a bound says, or nothing."""
    clauses = set(map(frozenset, stated.clauses()))
    lows = {(tuple(bound.terms), bound.low) for bound in stated.bounds()}
    highs = {(tuple(bound.terms), bound.high + 1) for bound in stated.bounds()}
    found = {literal for literal in literals if frozenset([literal]) in clauses}
    for literal, meaning in stated.cone(literals).items():
        if isinstance(meaning, Threshold):
            key, is_clause = (tuple(meaning.terms), meaning.k), frozenset(meaning.inputs) in clauses
            if meaning.k <= 0 or key in lows or (meaning.k == 1 and is_clause):
                found.add(literal)
            if key in highs:
                found.add(-literal)
    return found


def _matches(guesses: Iterable[Question], digest: str) -> Iterator[bytes]:
    """The texts that have this digest: of any guess, or of the likeliest with numbers shifted."""
    likeliest, room = None, _BUILT_TEXT
    for guess in guesses:
        likeliest = likeliest or guess
        text = json.dumps(guess(lambda number: number)).encode()
        if hashlib.sha256(text).hexdigest() == digest:
            yield text
        if (room := room - len(text) - 1000) < 0:
            break
    if likeliest:
        yield from _shifted(likeliest, digest)


def _marked(cut: int, number: int) -> int:
    return number + _MARK if number >= cut else number


def _shifted(question: Question, digest: str) -> Iterator[bytes]:
    """An earlier query of the run made more or fewer variables than now, which moves later ones."""
    used: dict[int, int] = {}
    own = set(question(lambda number: used.setdefault(number, number))[0])
    starts = [n for n in sorted(used) if n - 1 not in used or (n in own) != (n - 1 in own)]
    cuts = sorted({*starts[1:], max(used, default=0)}, reverse=True)[:_CUTS]
    for cut in cuts:
        marked = question(partial(_marked, cut))
        head, *rest = re.split(rb"(7000000\d{9})", json.dumps(marked).encode())
        numbers = [int(number) - _MARK for number in rest[::2]]
        template, begun = b"%d".join([b"", *rest[1::2]]), hashlib.sha256(head)
        cost = len(template) + 100 * len(numbers) + 2000
        for size in range(1, _HASHED_TEXT // (2 * len(cuts) * cost)):
            for shift in (size, -size):
                tail, whole = template % tuple([n + shift for n in numbers]), begun.copy()
                whole.update(tail)
                if whole.hexdigest() == digest:
                    yield head + tail
