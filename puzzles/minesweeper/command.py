"""`puzzles minesweeper`."""

from argparse import ArgumentParser, Namespace

from attrs import evolve

from incsat import Job, Status
from puzzles.common.command.kind import (
    EXIT_CODES,
    Kind,
    Reply,
    Run,
    Verb,
    add_file,
    noting_warnings,
)
from puzzles.common.command.verbs import VERBS, WITHOUT_A_BOARD, generating
from puzzles.common.generate import Generated
from puzzles.minesweeper.clues import generate
from puzzles.minesweeper.drawing import draw
from puzzles.minesweeper.formats import read, write
from puzzles.minesweeper.model import Analysis, Minesweeper
from puzzles.minesweeper.rules import Position


def _add_arguments(parser: ArgumentParser) -> None:
    add_file(parser)
    parser.add_argument("--mines", type=int, metavar="M", help="the total, flags included")
    parser.add_argument("--hidden", metavar="CHARS", help="the characters of hidden cells, or -1")
    parser.add_argument("--mine", metavar="CHARS", help="the characters of known mines")
    parser.add_argument("--zero", metavar="CHARS", help="the characters of open zeros, or ' '")


def _build(args: Namespace, job: Job) -> Minesweeper:
    position = read(args.file, args.mines, args.hidden, mine=args.mine, zero=args.zero)
    return Minesweeper(position, job.solver())


def _analysis_reply(found: Analysis, position: Position | None) -> Reply:
    safe, mines, chances = found.safe, found.mines, found.probabilities
    data = {"status": found.status, "total": found.total, "safe": safe, "mines": mines}
    if position is None or found.status is not Status.SAT:
        text = "Stopped: out of time, or too entangled to count exactly."
        text = WITHOUT_A_BOARD["unsat"] if found.status is Status.UNSAT else text
        return Reply(EXIT_CODES[found.status], data | {"probabilities": None}, text)
    picture = draw(position, chances)
    rows, cols = range(position.grid.rows), range(position.grid.cols)
    table = [[picture.heat.get((r, c)) for c in cols] for r in rows]
    text = f"Layouts: {found.total}. Certainly safe: {len(safe)}. Certainly mines: {len(mines)}."
    return Reply(EXIT_CODES[found.status], data | {"probabilities": table}, text, picture)


def _analyze(run: Run) -> None:
    run.reply = _analysis_reply(Analysis(Status.UNKNOWN, None, {}), None)
    with noting_warnings(run.job):
        game = _build(run.args, run.job)
    run.reply = _analysis_reply(game.analyze(run.job.deadline), game.position)


def _generate_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--rows", type=int, default=8, help="default: 8")
    parser.add_argument("--cols", type=int, default=8, help="default: 8")
    parser.add_argument("--mines", type=int, metavar="M", help="default: a quarter of the cells")


def _generate(run: Run) -> Generated[Position]:
    rows, cols, mines = run.args.rows, run.args.cols, run.args.mines
    mines = rows * cols // 4 if mines is None else mines
    return generate(rows, cols, mines, run.job.solver(), run.job.deadline)


KIND = Kind(
    "minesweeper",
    "layouts of mines, and each cell's chance of one",
    _add_arguments,
    _build,
    examples=[
        "puzzles minesweeper generate --seed 1 > mines.txt",
        "puzzles minesweeper solve mines.txt",
        "puzzles minesweeper analyze mines.txt --mines 16 --svg chances.svg",
    ],
    verbs={
        "count": evolve(VERBS["count"], parallel=False),
        "analyze": Verb("find the safe cells, the mines and all chances", _analyze, draws=True),
        "generate": generating(_generate, write, draw, _generate_arguments),
    },
)
