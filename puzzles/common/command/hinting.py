"""The verb `hint`."""

from argparse import ArgumentParser
from collections.abc import Sequence
from typing import Any

from incsat import Status
from puzzles.common.command.kind import ANSWERED, NO_SOLUTION, STOPPED, Reply, Run, Verb
from puzzles.common.command.verbs import conflict_reply
from puzzles.common.hints import Hint, Hints, entry_words

_STOPPED = "Stopped early: logic may settle more."
_SOLVED = "Every cell is settled."
_AMBIGUOUS = "Logic settles no further cell: there are several solutions."


def _add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--all", action="store_true", help="every cell that logic settles")


def _hint(run: Run) -> None:
    run.reply = _reply(Status.UNKNOWN, [], STOPPED, _STOPPED)
    hints = run.puzzle().hints((), run.job.deadline)
    if hints.status is Status.UNSAT:
        run.reply = _no_solution(hints)
        return
    steps: list[Hint] = []
    try:
        for step in hints:
            steps.append(step)
            run.job.progress = f"{len(steps)} steps"
            if step.holds and not run.args.all:
                break
    finally:  # The steps before Ctrl-C are shown too.
        if steps and steps[-1].holds and not run.args.all:
            run.reply = _reply(hints.status, steps, ANSWERED)
        elif hints.complete:
            run.reply = _reply(
                hints.status, steps, ANSWERED, _SOLVED if hints.solved else _AMBIGUOUS
            )
        else:
            run.reply = _reply(hints.status, steps, STOPPED, _STOPPED)


def _reply(status: Status, steps: Sequence[Hint], code: int, ending: str = "") -> Reply:
    listed = [
        {"cell": step.cell, "value": step.value, "holds": step.holds, "reasons": step.reasons}
        for step in steps
    ]
    lines = [str(step) if step.holds else f"  {step}" for step in steps]
    data = {"status": status, "steps": listed, "complete": code == ANSWERED}
    picture = steps[-1]._drawing() if steps else None
    return Reply(code, data, "\n".join(filter(None, [*lines, ending])), picture)


def _no_solution(hints: Hints) -> Reply:
    assert hints.conflict
    reply = conflict_reply(hints.conflict)
    mistakes = [{"cell": cell, "value": value} for cell, value in hints.mistakes]
    data: dict[str, Any] = {**(reply.data or {}), "steps": [], "complete": True}
    text = reply.text
    if hints.mistakes:
        wrong = [entry_words(cell, [value], True) for cell, value in hints.mistakes]
        text += "\n  ".join(["\nThere is a solution if you erase:", *wrong])
    return Reply(NO_SOLUTION, data | {"mistakes": mistakes}, text, hints._drawing())


HINT = Verb("settle the next cell by logic, with the reasons", _hint, _add_arguments, draws=True)
