"""`puzzles chessloop`."""

from argparse import ArgumentParser, Namespace

from incsat import Job
from puzzles.chessloop.model import ChessLoop, generate
from puzzles.chessloop.rules import Loop
from puzzles.common.command.kind import Kind
from puzzles.common.command.verbs import generating


def _add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("rows", type=int, metavar="ROWS")
    parser.add_argument("cols", type=int, metavar="COLS")
    parser.add_argument("pairs", type=int, metavar="PAIRS", help="pieces of each type")
    parser.add_argument("first", metavar="FIRST", help="a piece's name or letter")
    parser.add_argument("second", metavar="SECOND", help="another piece")


def _build(args: Namespace, job: Job) -> ChessLoop:
    return ChessLoop(Loop(args.rows, args.cols, args.pairs, args.first, args.second), job.solver())


KIND = Kind(
    "chessloop",
    "two types of piece that attack each other in one cycle",
    _add_arguments,
    _build,
    examples=[
        "puzzles chessloop solve 4 5 3 rook king",
        "puzzles chessloop count 5 5 4 N K",
        "puzzles chessloop solve $(puzzles chessloop generate --seed 1)",
    ],
    verbs={
        "explain": None,
        "generate": generating(lambda run: generate(run.args.seed, run.job.deadline), str),
    },
)
