"""`count --by PIECE`: a table of counts, with a row for each number of one piece."""

from argparse import ArgumentParser
from collections.abc import Callable, Mapping

from incsat import Count, Histogram, UsageError
from puzzles.common.command.kind import ANSWERED, STOPPED, Reply, Run
from puzzles.common.command.verbs import count_arguments
from puzzles.common.pieces import Piece


def count_by_arguments(parser: ArgumentParser) -> None:
    count_arguments(parser)
    parser.add_argument("--by", metavar="PIECE", help="a table over every number of this piece")


def count_by(run: Run, piece: Piece, histogram: Callable[[], Histogram]) -> None:
    args = run.args
    if args.method or args.workers or args.scheduler or args.checkpoint:
        raise UsageError("--by takes no --method, no workers and no checkpoint")
    run.reply, run.job.progress = _reply(piece, {}, complete=False), "counting"
    table = histogram()
    run.reply = _reply(piece, table, table.complete)


def _reply(piece: Piece, table: Mapping[int, Count], complete: bool) -> Reply:
    by = {k: {"total": found.total, "distinct": found.distinct} for k, found in table.items()}
    sums = {key: sum(row[key] for row in by.values()) for key in ("total", "distinct")}
    rows = [(piece.plural, "solutions", "distinct")]
    for name, row in [*by.items(), ("all", sums)]:
        rows.append((str(name), f"{row['total']:,}", f"{row['distinct']:,}"))
    widths = [max(map(len, column)) for column in zip(*rows)]
    lines = ["  ".join(map(str.rjust, row, widths)) for row in rows]
    if not complete:
        lines.append("Stopped early: there are at least so many.")
    verified = all(found.verified for found in table.values())
    data = {**sums, "by": by, "complete": complete, "verified": verified}
    return Reply(ANSWERED if complete else STOPPED, data, "\n".join(lines))
