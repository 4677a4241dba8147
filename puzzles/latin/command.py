"""The verbs that Latin-square puzzles share."""

from __future__ import annotations

from argparse import ArgumentParser
from collections.abc import Callable

from attrs import evolve

from incsat import Deadline, Solver, Status
from puzzles.common.answers import Answer
from puzzles.common.command.hinting import HINT
from puzzles.common.command.kind import STOPPED, Run, Verb
from puzzles.common.command.verbs import answer_reply, generating
from puzzles.common.drawing.picture import Picture
from puzzles.common.drawing.terminal import as_text
from puzzles.common.generate import Generated
from puzzles.latin.model import BACKEND
from puzzles.latin.rules import Clues

_UNIQUENESS = {
    True: "This is the only solution (proved).",
    False: "There are other solutions.",
    None: "Stopped before other solutions were found or ruled out.",
}


def _solve(run: Run) -> None:
    def note(answer: Answer, unique: bool | None) -> None:
        run.reply = answer_reply(answer, puzzle, _UNIQUENESS[unique], unique=unique)
        if answer and unique is None:
            run.reply = evolve(run.reply, code=STOPPED)

    run.reply = answer_reply(Answer(Status.UNKNOWN), None, unique=None)
    puzzle = run.puzzle()
    boards = puzzle.boards(time_limit=run.job.deadline)
    if first := next(boards, None):
        note(Answer(Status.SAT, first), None)
        if (second := next(boards, None)) or boards.complete:
            note(Answer(Status.SAT, first), second is None)
    elif boards.complete:
        note(Answer(Status.UNSAT), None)


def _add_size(parser: ArgumentParser) -> None:
    parser.add_argument("--size", type=int, default=5, metavar="N", help="default: 5")


def latin_verbs(
    generate: Callable[[int, Solver, Deadline], Generated[Clues]],
    draw: Callable[[Clues], Picture],
) -> dict[str, Verb | None]:
    return {
        "solve": Verb("find a solution, and say whether it is the only one", _solve, draws=True),
        "hint": HINT,
        "generate": generating(
            lambda run: generate(run.args.size, run.job.solver(BACKEND), run.job.deadline),
            lambda clues: as_text(draw(clues)),
            draw,
            _add_size,
        ),
    }
