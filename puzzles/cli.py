"""The `puzzles` command."""

import sys
from collections.abc import Sequence
from importlib import import_module

from incsat import Job
from puzzles.common.command.parser import add_verbs, answer, help_texts

# Each of these modules has a `KIND`.
MODULES = {
    "crowded": "puzzles.crowded.command",
    "chess": "puzzles.chess.command",
    "queens": "puzzles.queens",
    "minesweeper": "puzzles.minesweeper.command",
    "futoshiki": "puzzles.futoshiki.command",
    "skyscrapers": "puzzles.skyscrapers.command",
    "chessloop": "puzzles.chessloop.command",
}


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    # Loading only the puzzle that is named starts the command sooner.
    names = [name for name in MODULES if [name] == words[:1]] or MODULES
    kinds = [import_module(MODULES[name]).KIND for name in names]
    examples = [example for kind in kinds for example in kind.examples[:1]]
    parser = Job.Parser("puzzles", **help_texts("Solve, count and make puzzles.", examples))
    kind_parsers = parser.add_subparsers(metavar="KIND", required=True)
    for kind in kinds:
        texts = help_texts(kind.summary, kind.examples)
        listed = kind.summary.replace("%", "%%")  # argparse formats help with %.
        add_verbs(kind_parsers.add_parser(kind.name, help=listed, **texts), kind)
    return answer("puzzles", parser.parse_args(words))
