"""`puzzles minesweeper play` and `puzzles minesweeper generate --no-guess`."""

from argparse import ArgumentParser, Namespace
from math import sqrt

from incsat import Deadline, Status, UsageError
from puzzles.common.command.kind import ANSWERED, EXIT_CODES, STOPPED, Reply, Run
from puzzles.common.drawing.picture import Picture
from puzzles.common.geometry import Grid
from puzzles.common.hints import cell_words
from puzzles.minesweeper.playing.field import MAX_PLAYED_CELLS, Field, bits
from puzzles.minesweeper.playing.no_guess import fair_game
from puzzles.minesweeper.rules import MINE
from puzzles.minesweeper.tally import GaveUp

LEVELS = {"beginner": (9, 9, 10), "intermediate": (16, 16, 40), "expert": (16, 30, 99)}

_MOST_WORKERS = 256
_SEARCH_SECONDS = 20  # Without --time-limit, since a dense board may never yield a fair game.
_Z_95 = 1.96


def add_sizes(parser: ArgumentParser, default: str) -> None:
    group = parser.add_argument_group("sizes", f"default: {default}")
    group.add_argument("--level", choices=LEVELS, help="9x9 with 10, 16x16 with 40, 16x30 with 99")
    group.add_argument("--rows", type=int, help="in place of the level's")
    group.add_argument("--cols", type=int, help="in place of the level's")
    group.add_argument("--mines", type=int, metavar="M", help="in place of the level's share")


def sizes(args: Namespace) -> tuple[Grid, int]:
    """The board and the mines of a game. What is not given comes from the level."""
    rows, cols, mines = LEVELS[args.level or "expert"]
    grid = Grid(rows if args.rows is None else args.rows, cols if args.cols is None else args.cols)
    cells = grid.rows * grid.cols
    mines = mines * cells // (rows * cols) if args.mines is None else args.mines
    if cells > MAX_PLAYED_CELLS:
        raise UsageError(f"a game has at most {MAX_PLAYED_CELLS:,} cells, not {cells:,}")
    if not 0 <= mines < cells:
        size = f"{grid.rows}x{grid.cols}"
        raise UsageError(f"{size} cells take from 0 to {cells - 1} mines, not {mines}")
    return grid, mines


def play_arguments(parser: ArgumentParser) -> None:
    add_sizes(parser, "expert")
    parser.add_argument("--games", type=int, default=100, metavar="N", help="default: 100")
    parser.add_argument("--workers", type=int, metavar="N", help="play on N processes")


def play(run: Run) -> None:
    from puzzles.minesweeper.playing.series import Series  # `multiprocessing` is slow to import.

    args, (grid, mines) = run.args, sizes(run.args)
    if args.games < 1:
        raise UsageError(f"the number of games is 1 or more, not {args.games}")
    if args.workers is not None and not 1 <= args.workers <= _MOST_WORKERS:
        raise UsageError(f"the number of workers is from 1 to {_MOST_WORKERS}, not {args.workers}")
    wins, run.reply = 0, _score_reply(0, 0, args.games)
    results = Series(grid, mines, args.seed, run.job.deadline).results(args.games, args.workers)
    try:
        for games, is_won in enumerate(results, 1):
            wins += is_won
            run.reply = _score_reply(wins, games, args.games)
            run.job.progress = f"won {wins:,} of {games:,}"
    except GaveUp:
        if not run.job.deadline.expired:
            run.job.note("the next game is too entangled to count")
    finally:
        results.close()


def _score_reply(wins: int, games: int, wanted: int) -> Reply:
    text = f"Won {wins:,} of {games:,} game{'s' * (games != 1)}"
    if games:
        low, high = interval(wins, games)
        text += f": {wins / games:.1%} (95% interval: {low:.1%} to {high:.1%})"
    if games < wanted:
        text = f"Stopped early. {text}"
    data = {"games": games, "wins": wins, "complete": games == wanted}
    return Reply(ANSWERED if games == wanted else STOPPED, data, f"{text}.")


def interval(wins: int, games: int) -> tuple[float, float]:
    """Wilson's score interval for the chance of a win, at 95%."""
    centre = wins + _Z_95**2 / 2
    spread = _Z_95 * sqrt(wins * (games - wins) / games + _Z_95**2 / 4)
    return max(centre - spread, 0) / (games + _Z_95**2), (centre + spread) / (games + _Z_95**2)


def generate_game(run: Run) -> None:
    grid, mines = sizes(run.args)
    field, size = Field(grid), f"{grid.rows}x{grid.cols} with {mines} mine{'s' * (mines != 1)}"
    failures = {
        Status.UNSAT: f"No game of {size} starts on a 0 and is won without a guess (proved).",
        Status.UNKNOWN: f"Stopped: found no game of {size} that needs no guess. "
        "Ask for fewer mines, or give a longer --time-limit.",
    }
    no_game = {"start": None, "layout": None}
    run.reply = Reply(STOPPED, {"status": Status.UNKNOWN} | no_game, failures[Status.UNKNOWN])
    run.job.progress = "generating"
    deadline = Deadline(_SEARCH_SECONDS) if run.args.time_limit is None else run.job.deadline
    game = fair_game(field, mines, run.args.seed, deadline)
    if game.status is not Status.SAT:
        data = {"status": game.status} | no_game
        run.reply = Reply(EXIT_CODES[game.status], data, failures[game.status])
        return
    start, laid = field.cell(game.start), {field.cell(bit): MINE for bit in bits(game.layout)}
    rows = ["".join(row) for row in grid.board(laid)]
    text = "\n".join([f"Start at {cell_words(start)}.", *rows])
    run.reply = Reply(ANSWERED, {"status": game.status, "start": start, "layout": rows}, text)
    run.save(Picture(grid.board(laid | {start: "0"}), given=[start], marked=[start]))
