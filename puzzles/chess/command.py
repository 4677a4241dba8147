"""`puzzles chess`."""

import re
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from functools import partial
from typing import Any

from attrs import asdict, evolve

from incsat import Job, UsageError
from puzzles.chess.model import Chess
from puzzles.chess.question import Question
from puzzles.common.answers import Best
from puzzles.common.command.kind import EXIT_CODES, Kind, Reply, Run, Verb
from puzzles.common.command.table import count_by, count_by_arguments
from puzzles.common.command.verbs import VERBS, WITHOUT_A_BOARD, count
from puzzles.common.pieces import NAMED, piece_named

_NUMBER = r"[0-9]{1,100}"


def _add_arguments(parser: ArgumentParser) -> None:
    add, names = parser.add_argument, ", ".join(piece.name for piece in NAMED)
    add("size", metavar="SIZE", help="8, or 6x8 for rows by columns")
    add(
        "pieces",
        nargs="+",
        metavar="PIECE[=N]",
        help=f"{names}, or Betza's notation such as WNN; without =N, any number",
    )
    add(
        "--attacks",
        metavar="K",
        help="each piece attacks exactly K others, or any "
        "(default: 0, but any with --cover, --cover-all, --free or --goal free)",
    )
    add("--cover", action="store_true", help="every empty square is attacked")
    add("--cover-all", action="store_true", help="every square is attacked, occupied ones too")
    add("--free", type=int, metavar="N", help="exactly N empty squares are not attacked")
    add("--goal", choices=["pieces", "free"], help="what maximize and minimize count")
    add("--torus", action="store_true", help="the edges wrap round")
    add("--tour", action="store_true", help="one leaper's closed tour of all squares")
    repeated: dict[str, Any] = {"action": "append", "default": []}
    add("--place", metavar="Q:a1", help="pieces to keep: Q:a1,camel:c2 or FEN", **repeated)
    add("--remove", metavar="SQUARES", help="not part of the board: a1,h8", **repeated)
    parser.set_defaults(by=None)


def _size(text: str) -> tuple[int, int]:
    if not (match := re.fullmatch(f"({_NUMBER})(?:[xX\u00d7]({_NUMBER}))?", text.strip())):
        raise UsageError(f"write the size as 8, or as 6x8 for rows by columns, not {text!r}")
    return int(match[1]), int(match[2] or match[1])


def _piece(text: str) -> tuple[str, int | None]:
    name, has_number, number = text.partition("=")
    if name.isdigit() or (has_number and not re.fullmatch(_NUMBER, number)):
        raise UsageError(f"write a piece and its number, 0 or more, as queen=8, not {text!r}")
    return name, int(number) if has_number else None


def _pieces(args: Namespace) -> list[tuple[str, int | None]]:
    """Those that are listed, and the one that --by names."""
    pieces = [_piece(text) for text in args.pieces]
    if args.by is None:
        return pieces
    varied = piece_named(args.by)
    numbers = [number for name, number in pieces if piece_named(name) == varied]
    if numbers and numbers[0] is not None:
        raise UsageError(f"--by leaves the {varied.plural} open, so drop ={numbers[0]}")
    return pieces if numbers else [*pieces, (args.by, None)]


def _question(args: Namespace) -> Question:
    if args.goal and args.verb_name not in ("maximize", "minimize"):
        raise UsageError(f"--goal is for maximize and minimize; {args.verb_name} takes --free N")
    is_number = args.attacks is not None and re.fullmatch(_NUMBER, args.attacks)
    return Question(
        _size(args.size),
        _pieces(args),
        attacks=int(args.attacks) if is_number else args.attacks,
        cover=args.cover,
        cover_all=args.cover_all,
        free=args.free,
        goal=args.goal or "pieces",
        torus=args.torus,
        tour=args.tour,
        placed=args.place,
        removed=args.remove,
    )


def _build(args: Namespace, job: Job) -> Chess:
    return Chess(_question(args), job.solver())


def _and_say_what_was_asked(answer: Callable[[Run], None], run: Run) -> None:
    """End a verb's reply with the question in words, so that a slip in the options shows."""
    question = _question(run.args)
    try:
        answer(run)
    finally:  # An answer that Ctrl-C cuts short is shown too.
        pieces = {piece.plural: number for piece, number in question.numbers.items()}
        data = run.reply.data and {**run.reply.data, "pieces": pieces, "question": str(question)}
        text = "\n".join(filter(None, [run.reply.text, str(question)]))
        run.reply = evolve(run.reply, data=data, text=text)


def _count(run: Run) -> None:
    if run.args.by is None:
        count(run)
        return
    count_by(
        run,
        piece_named(run.args.by),
        lambda: _build(run.args, run.job).histogram(run.args.by, run.job.deadline),
    )


def _verdict(best: Best, question: Question, is_maximum: bool) -> str:
    if best.value is None:
        return WITHOUT_A_BOARD[best.status]
    sought = [piece for piece, number in question.numbers.items() if number is None]
    if question.goal == "pieces" and len(sought) == 1:
        found = sought[0].counted(best.value)
    else:
        noun = "free square" if question.goal == "free" else "piece"
        found = f"{best.value} {noun}{'' if best.value == 1 else 's'}"
    if best.status == "optimal":
        return f"{found}, proved optimal: no board has {'more' if is_maximum else 'fewer'}."
    if best.bound is None:
        return f"{found} so far, not proved optimal."
    limit = f"{'more' if is_maximum else 'fewer'} than {best.bound}"
    return f"{found} so far, not proved optimal: no board has {limit}."


def _optimise(run: Run) -> None:
    job, question, is_maximum = run.job, _question(run.args), run.args.verb_name == "maximize"

    def note(best: Best) -> None:
        data = asdict(best) | {"size": question.size, "seconds": round(job.seconds, 3)}
        picture = chess.picture(best.board) if best.board else None
        verdict = _verdict(best, question, is_maximum)
        run.reply = Reply(EXIT_CODES[best.status], data, verdict, picture)
        job.progress = f"best {best.value}, bound {best.bound}" if best.board else "no board yet"

    note(Best("unknown", None, None, None, 0))
    spread, chess = run.spread(), _build(run.args, job)
    search = chess.maximize if is_maximum else chess.minimize
    note(search(run.args.strategy, (), job.deadline, on_progress=note, **spread))


def _add_strategy(parser: ArgumentParser) -> None:
    parser.add_argument("--strategy", choices=["auto", "linear", "binary", "core"], default="auto")


def _optimising(extreme: str) -> Verb:
    summary = f"find the {extreme} pieces or free squares, and prove it"
    return Verb(summary, _optimise, _add_strategy, draws=True, parallel=True)


_VERBS = {
    **{name: VERBS[name] for name in ("solve", "list", "sample", "explain")},
    "count": Verb("count the solutions", _count, count_by_arguments, parallel=True),
    "maximize": _optimising("most"),
    "minimize": _optimising("fewest"),
}

KIND = Kind(
    "chess",
    "any pieces on any board: apart, attacking, covering or touring",
    _add_arguments,
    _build,
    examples=[
        "puzzles chess count 8 queen=5 --cover",
        "puzzles chess maximize 8 nightrider",
        "puzzles chess minimize 8 knight --cover-all",
        "puzzles chess maximize 5 queen=5 --goal free",
        "puzzles chess count 13 queen=13 --torus",
        "puzzles chess solve 6x8 knight --tour --svg tour.svg",
    ],
    verbs={
        name: evolve(verb, run=partial(_and_say_what_was_asked, verb.run))
        for name, verb in _VERBS.items()
    },
)
