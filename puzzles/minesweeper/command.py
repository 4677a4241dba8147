"""`puzzles minesweeper`."""

from argparse import ArgumentParser, Namespace
from fractions import Fraction

from attrs import evolve

from incsat import Job, Status
from puzzles.common.command.hinting import HINT
from puzzles.common.command.kind import (
    ANSWERED,
    EXIT_CODES,
    STOPPED,
    Kind,
    Reply,
    Run,
    Verb,
    add_file,
    noting_warnings,
)
from puzzles.common.command.verbs import VERBS, WITHOUT_A_BOARD, generating
from puzzles.common.generate import Generated
from puzzles.common.hints import cell_words
from puzzles.minesweeper.analysis import Analysis
from puzzles.minesweeper.clues import generate
from puzzles.minesweeper.drawing import draw, draw_guess
from puzzles.minesweeper.formats import read, write
from puzzles.minesweeper.model import Minesweeper
from puzzles.minesweeper.playing.command import (
    add_sizes,
    generate_game,
    play,
    play_arguments,
    sizes,
)
from puzzles.minesweeper.playing.guessing import Guess
from puzzles.minesweeper.rules import Position

_PUZZLE_SIDE = 8
_WITHOUT_AN_ANSWER = {
    Status.UNSAT: WITHOUT_A_BOARD["unsat"],
    Status.UNKNOWN: "Stopped: out of time, or too entangled to count exactly.",
}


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
        text = _WITHOUT_AN_ANSWER[found.status]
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


def _guess_reply(found: Guess, position: Position | None, is_cut_short: bool) -> Reply:
    safety, win = (None if chance is None else str(chance) for chance in (found.safety, found.win))
    data = {"status": found.status, "cell": found.cell, "safety": safety, "win": win}
    data["reason"] = found.reason
    if position is None or found.status is not Status.SAT:
        return Reply(EXIT_CODES[found.status], data, _WITHOUT_AN_ANSWER[found.status])
    if found.cell is None or found.safety is None:
        return Reply(ANSWERED, data, f"{found.reason.capitalize()}.")
    lines = [f"Open {cell_words(found.cell)}: {found.reason}."]
    if found.safety < 1:
        lines.append(f"Chance that it is safe: {_in_words(found.safety)}.")
    if found.win is not None:
        lines.append(f"Chance of winning by best play: {_in_words(found.win)}.")
    elif is_cut_short:
        lines.append("Stopped early: another cell may be better.")
    code = STOPPED if is_cut_short and found.win is None else ANSWERED
    return Reply(code, data, "\n".join(lines), draw_guess(position, found.cell))


def _in_words(chance: Fraction) -> str:
    """Rounded, but never to a certainty that it is not."""
    return "100%" if chance == 1 else f"{min(max(float(chance), 0.001), 0.999):.1%}"


def _guess(run: Run) -> None:
    run.reply = _guess_reply(Guess(Status.UNKNOWN), None, is_cut_short=True)
    with noting_warnings(run.job):
        game = _build(run.args, run.job)
    found = game.guess(run.job.deadline)
    run.reply = _guess_reply(found, game.position, run.job.deadline.expired)


def _generate_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--no-guess", action="store_true", help="a game that logic alone wins; by default, expert"
    )
    add_sizes(parser, f"{_PUZZLE_SIDE}x{_PUZZLE_SIDE} with a quarter of the cells mines")


def _generate_puzzle(run: Run) -> Generated[Position]:
    args = run.args
    if args.level:
        grid, mines = sizes(args)
        return generate(grid.rows, grid.cols, mines, run.job.solver(), run.job.deadline)
    rows, cols = (_PUZZLE_SIDE if side is None else side for side in (args.rows, args.cols))
    mines = rows * cols // 4 if args.mines is None else args.mines
    return generate(rows, cols, mines, run.job.solver(), run.job.deadline)


_NEW_PUZZLE = generating(_generate_puzzle, write, draw, _generate_arguments)


def _generate(run: Run) -> None:
    (generate_game if run.args.no_guess else _NEW_PUZZLE.run)(run)


KIND = Kind(
    "minesweeper",
    "layouts of mines, and each cell's chance of one",
    _add_arguments,
    _build,
    examples=[
        "puzzles minesweeper generate --seed 1 > mines.txt",
        "puzzles minesweeper solve mines.txt",
        "puzzles minesweeper analyze mines.txt --mines 16 --svg chances.svg",
        "puzzles minesweeper hint mines.txt",
        "puzzles minesweeper guess mines.txt",
        "puzzles minesweeper play --level expert --games 100",
        "puzzles minesweeper generate --no-guess --level beginner",
    ],
    verbs={
        "count": evolve(VERBS["count"], parallel=False),
        "analyze": Verb("find the safe cells, the mines and all chances", _analyze, draws=True),
        "hint": HINT,
        "guess": Verb("name the best cell to open, and say why", _guess, draws=True),
        "play": Verb(
            "play seeded games, and count the wins", play, play_arguments, standalone=True
        ),
        "generate": evolve(_NEW_PUZZLE, run=_generate),
    },
)
