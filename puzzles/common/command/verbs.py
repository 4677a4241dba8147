"""The verbs that every puzzle has."""

import sys
from argparse import ArgumentParser
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, TypeVar

from incsat import Count, Status, UsageError, write_dimacs
from puzzles.common.answers import Answer, Conflict
from puzzles.common.command.kind import ANSWERED, EXIT_CODES, NO_SOLUTION, STOPPED, Reply, Run, Verb
from puzzles.common.drawing.picture import Picture
from puzzles.common.generate import Generated
from puzzles.common.geometry import Board
from puzzles.common.puzzle import Puzzle

T = TypeVar("T")

WITHOUT_A_BOARD = {
    "unsat": "There is no solution (proved).",
    "unknown": "Stopped before a solution was found or ruled out.",
}
_NOT_VERIFIED = "Not verified: this rests on a symmetry that was not proved to keep the puzzle."


def answer_reply(answer: Answer, puzzle: Puzzle | None, text: str = "", **more: Any) -> Reply:
    picture = puzzle.picture(answer.board) if puzzle and answer.board else None
    data = {"status": answer.status, "board": answer.board, **more}
    return Reply(EXIT_CODES[answer.status], data, WITHOUT_A_BOARD.get(answer.status, text), picture)


def _solve(run: Run) -> None:
    run.reply = answer_reply(Answer(Status.UNKNOWN), None)
    spread, puzzle = run.spread(), run.puzzle()
    run.reply = answer_reply(puzzle.solve((), run.job.deadline, **spread), puzzle)


def count_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--method",
        choices=("auto", "list", "compile"),
        help="list the solutions, count without listing, or let both take turns (the default)",
    )


def count(run: Run) -> None:
    def note(found: Count, has_symmetry: bool) -> None:
        data = {"total": found.total, "distinct": found.distinct}
        data |= {"complete": found.complete, "verified": found.verified}
        text = "1 solution" if found.total == 1 else f"{found.total:,} solutions"
        if has_symmetry:
            text += f", {found.distinct:,} distinct up to symmetry"
        else:
            del data["distinct"]
        run.job.progress = text if found.progress is None else f"swept {found.progress:.0%}"
        if not found.verified:
            text += f"\n{_NOT_VERIFIED}"
        if found.complete:
            run.reply = Reply(ANSWERED, data, text)
        else:
            run.reply = Reply(STOPPED, data, f"Stopped early: at least {text}")

    note(Count(0, 0, complete=False), has_symmetry=True)
    spread, puzzle = run.spread(), run.puzzle()
    report = partial(note, has_symmetry=puzzle.symmetry is not None)
    if run.args.method:  # A puzzle with a `count` of its own need not know of methods.
        spread["method"] = run.args.method
    report(puzzle.count(run.job.deadline, on_progress=report, **spread))


def _list_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--all", action="store_true", help="symmetric copies too")
    parser.add_argument("--limit", type=int, metavar="N", help="stop after N boards")


def _show(run: Run, puzzle: Puzzle, boards: Iterable[Board]) -> int:
    """Return how many there were."""
    number = 0
    for number, board in enumerate(boards, 1):
        run.show(Reply(ANSWERED, {"board": board}, f"Board {number}\n", puzzle.picture(board)))
        run.job.progress = f"{number} listed"
    return number


def _list(run: Run) -> None:
    puzzle = run.puzzle()
    boards = puzzle.boards(every=run.args.all, limit=run.args.limit, time_limit=run.job.deadline)
    number = _show(run, puzzle, boards)
    if not boards.verified and boards.complete:
        run.job.note(_NOT_VERIFIED)
    if boards.complete:
        run.reply = (
            Reply(ANSWERED) if number else Reply(NO_SOLUTION, None, WITHOUT_A_BOARD["unsat"])
        )
    else:
        run.reply = Reply(STOPPED, None, "Stopped early: there may be more.")


def _sample_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("-n", dest="draws", type=int, default=1, metavar="N", help="N boards")
    parser.add_argument("--distinct", action="store_true", help="each symmetric set is as likely")


def _sample(run: Run) -> None:
    run.reply = Reply(STOPPED, None, "Stopped early: a fair draw must first count the solutions.")
    puzzle, args = run.puzzle(), run.args
    run.job.progress = "counting"
    boards = puzzle.sample(
        args.draws, distinct=args.distinct, seed=args.seed, time_limit=run.job.deadline
    )
    if _show(run, puzzle, boards) == args.draws:
        run.reply = Reply(ANSWERED)
    elif boards.complete:
        run.reply = Reply(NO_SOLUTION, None, WITHOUT_A_BOARD["unsat"])


def _export(run: Run) -> None:
    if run.args.json:
        raise UsageError("export writes DIMACS, not JSON")
    formula = run.puzzle().formula()
    run.job.progress = ""
    write_dimacs(formula, sys.stdout)
    run.reply = Reply(ANSWERED)


def _explain(run: Run) -> None:
    run.reply = conflict_reply(Conflict(Status.UNKNOWN, (), minimal=False))
    run.reply = conflict_reply(run.puzzle().explain(run.job.deadline))


def conflict_reply(conflict: Conflict) -> Reply:
    data = {"status": conflict.status, "conflict": conflict.clues, "minimal": conflict.minimal}
    if conflict.status is Status.SAT:
        return Reply(ANSWERED, data, "Nothing conflicts: the puzzle has a solution.")
    if conflict.status is Status.UNKNOWN:
        return Reply(STOPPED, data, WITHOUT_A_BOARD["unknown"])
    caveat = "" if conflict.minimal else " (stopped early: fewer may do)"
    text = "\n  ".join([f"These cannot all hold{caveat}:", *conflict.clues])
    if not conflict.clues:
        text = "There is no solution, whatever the clues or placed pieces."
    return Reply(NO_SOLUTION if conflict.minimal else STOPPED, data, text)


def generating(
    make: Callable[[Run], Generated[T]],
    write: Callable[[T], str],
    draw: Callable[[T], Picture] | None = None,
    add_arguments: Callable[[ArgumentParser], None] = lambda parser: None,
) -> Verb:
    """The verb that prints a new puzzle in a form that `solve` reads."""

    def generate(run: Run) -> None:
        run.job.progress = "generating"
        run.reply = Reply(STOPPED, {"puzzle": None, "minimal": False})
        made = make(run)
        if not made.minimal:
            run.job.note(
                "stopped early" + ("" if made.puzzle is None else ": a clue may be needless")
            )
        if made.puzzle is not None:
            text = write(made.puzzle)
            data = {"puzzle": text, "minimal": made.minimal}
            run.reply = Reply(ANSWERED if made.minimal else STOPPED, data, text)
            run.save(draw(made.puzzle) if draw else None)

    return Verb(
        "make a new puzzle from --seed", generate, add_arguments, draws=bool(draw), standalone=True
    )


VERBS = {
    "solve": Verb("find one solution", _solve, draws=True, parallel=True),
    "count": Verb("count the solutions", count, count_arguments, parallel=True),
    "list": Verb("print the solutions, one of each symmetric set", _list, _list_arguments),
    "sample": Verb("draw solutions fairly at random", _sample, _sample_arguments, is_random=True),
    "explain": Verb("name a minimal set of clues that conflict", _explain),
    "export": Verb("write the SAT model as DIMACS CNF", _export),
}
