"""`puzzles crowded`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from attrs import asdict, evolve

from incsat import Histogram, IncsatError, Job, Status, UsageError, prove, write_dimacs
from puzzles.common.answers import Best
from puzzles.common.chess import NAMES, chess_picture, piece_letter
from puzzles.common.command.kind import EXIT_CODES, STOPPED, Kind, Reply, Run, Verb
from puzzles.common.command.table import count_by, count_by_arguments
from puzzles.common.command.verbs import WITHOUT_A_BOARD, count
from puzzles.common.drawing.terminal import as_text
from puzzles.common.pieces import ORTHODOX
from puzzles.crowded.model import Crowded
from puzzles.crowded.rules import INSTANCES, Setup, instance_name

_PLURALS = [f"{name}s" for name in NAMES.values()]


def _add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("instance", nargs="?", metavar="INSTANCE", help="inst0 (5x5) to inst11 (16x16)")
    add("--size", type=int, metavar="N", help="N queens, N rooks and 2N-2 bishops on N x N")
    for letter, plural in zip(NAMES, _PLURALS):
        add(f"--{plural}", type=int, metavar=letter, help=f"exactly this many {plural}")
    add("--only", action="store_true", help="no pieces but those that are named")
    add(
        "--place",
        action="append",
        default=[],
        metavar="Q:a1",
        help="pieces to keep: Q:a1,R:c2 or FEN",
    )
    add("--encoding", choices=["totalizer", "sorter"], default="totalizer", help="of the counters")


def _setup(args: Namespace, open_letter: str | None = None) -> Setup:
    if (args.instance is None) == (args.size is None):
        raise UsageError("name an instance, such as inst5, or give --size, but not both")
    given = {plural: n for plural in _PLURALS if (n := getattr(args, plural)) is not None}
    if open_letter:
        if (plural := f"{NAMES[open_letter]}s") in given:
            raise UsageError(f"the {plural} are left open, so drop --{plural}")
        given[plural] = None
    size = args.size if args.instance is None else INSTANCES[instance_name(args.instance)]
    if args.only:
        if not given:
            raise UsageError("--only keeps the pieces that are named, as with --knights 8")
        return Setup(size, placed=args.place, **given)
    return Setup.of_size(size, **{"kings": 0, "placed": args.place, **given})


def _build(args: Namespace, job: Job) -> Crowded:
    return Crowded(_setup(args), args.encoding, job.solver())


def _count(run: Run) -> None:
    letter = run.args.by and piece_letter(run.args.by)
    setup = _setup(run.args, letter)
    numbers = {x: n for x, n in setup.numbers.items() if n != 0}
    held = [f"any {NAMES[x]}s" if n is None else ORTHODOX[x].counted(n) for x, n in numbers.items()]

    def histogram() -> Histogram:
        crowded = Crowded(setup, run.args.encoding, run.job.solver())
        return crowded._histogram(letter, run.job.deadline)

    try:
        if letter:
            count_by(run, ORTHODOX[letter], histogram)
        else:
            count(run)
    finally:  # An answer that Ctrl-C cuts short is shown too.
        text = f"On {setup.size}x{setup.size}: {', '.join(held) or 'no pieces'}."
        data = {**(run.reply.data or {}), "pieces": {f"{NAMES[x]}s": n for x, n in numbers.items()}}
        run.reply = evolve(run.reply, data=data, text=f"{run.reply.text}\n{text}")


def _maximize_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--piece", default="kings", help="what to add (default: kings)")
    add("--strategy", choices=["linear", "binary", "core"], default="linear")
    add("--certificate", metavar="DIR", help="write the board and a DRAT proof that it is best")


def _verdict(best: Best, letter: str) -> str:
    if best.value is None:
        return WITHOUT_A_BOARD[best.status]
    found = ORTHODOX[letter].counted(best.value)
    if best.status == "optimal":
        return f"{found}, proved optimal: {best.value + 1} cannot be placed."
    return f"{found} so far, not proved optimal: at most {best.bound} fit."


def _maximize(run: Run) -> None:
    args, job, letter = run.args, run.job, piece_letter(run.args.piece)
    setup = _setup(args, letter)
    name = f"{setup.size}x{setup.size} board"
    if args.instance:
        name = f"{instance_name(args.instance)}, the {name}"

    def note(best: Best) -> None:
        data = asdict(best) | {"size": setup.size, "seconds": round(job.seconds, 3)}
        picture = chess_picture(best.board) if best.board else None
        run.reply = Reply(
            EXIT_CODES[best.status], data, f"{name}: {_verdict(best, letter)}", picture
        )
        found = "no board yet" if best.value is None else f"best {best.value}, bound {best.bound}"
        job.progress = f"{name}: {found}"

    note(Best("unknown", None, setup.size**2, None, 0))
    if args.certificate:
        Path(args.certificate).mkdir(parents=True, exist_ok=True)
    spread, crowded = run.spread(), Crowded(setup, args.encoding, job.solver())
    best = crowded.maximize(letter, args.strategy, (), job.deadline, on_progress=note, **spread)
    note(best)
    if args.certificate:
        _certify(run, crowded, best, letter)


def _certify(run: Run, crowded: Crowded, best: Best, letter: str) -> None:
    if best.status != "optimal" or best.board is None or best.value is None:
        run.job.note("no certificate: there is no proved optimum")
        return
    folder, answered = Path(run.args.certificate), run.reply
    run.reply, run.job.progress = evolve(answered, code=STOPPED), "writing the proof"
    formula, proof = crowded.formula_for(best.value + 1, letter), folder / "one-more.drat"
    with run.job.writing(folder / "board.txt") as board:
        print(as_text(chess_picture(best.board)), file=board, flush=True)
        with run.job.writing(folder / "one-more.cnf") as cnf:
            write_dimacs(formula, cnf)
            cnf.flush()  # A full disk shows here, while the old certificate is still whole.
            proof.unlink(missing_ok=True)  # An older proof must not pass for this formula's.
    status = prove(formula, proof, run.job.deadline).status
    if status is Status.SAT:
        raise IncsatError("a second solver found a better board; please report this")
    if status is Status.UNSAT:
        run.reply = answered
    else:
        run.job.note("stopped before the proof was written")


KIND = Kind(
    "crowded",
    "the Crowded Chessboard: no piece attacks another of its own type",
    _add_arguments,
    _build,
    examples=[
        "puzzles crowded maximize inst5",
        "puzzles crowded maximize inst11 --time-limit 5 --json",
        "puzzles crowded maximize --size 8 --piece knights --strategy binary",
        "puzzles crowded solve inst3 --kings 5 --place Q:a3",
        "puzzles crowded count inst1 --kings 3",
        "puzzles crowded count --size 8 --by knights --only",
    ],
    verbs={
        "count": Verb("count the solutions", _count, count_by_arguments, parallel=True),
        "maximize": Verb(
            "fit the most of one piece, and prove it",
            _maximize,
            _maximize_arguments,
            draws=True,
            parallel=True,
        ),
    },
)
