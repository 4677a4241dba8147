"""The `puzzles` command."""

import sys
from argparse import ArgumentParser
from collections.abc import Sequence
from importlib import import_module

from incsat import Job
from puzzles.common.command import Kind, Run
from puzzles.common.verbs import VERBS

# Each of these modules has a `KIND`.
MODULES = {
    "crowded": "puzzles.crowded.command",
    "queens": "puzzles.queens",
    "minesweeper": "puzzles.minesweeper.command",
    "futoshiki": "puzzles.futoshiki.command",
    "skyscrapers": "puzzles.skyscrapers.command",
    "chessloop": "puzzles.chessloop.command",
}

_EXIT_CODES = """exit codes: 0 answered, 1 proved to have no solution, 2 bad input,
            3 stopped by a limit, 130 stopped by Ctrl-C"""


def _parser(kinds: Sequence[Kind]) -> ArgumentParser:
    examples = "".join(f"  {kind.examples.splitlines()[0]}\n" for kind in kinds)
    epilog = f"examples:\n{examples}\n{_EXIT_CODES}"
    parser = Job.Parser("puzzles", description="Solve, count and make puzzles.", epilog=epilog)
    kind_parsers = parser.add_subparsers(metavar="KIND", required=True)
    for kind in kinds:
        epilog = "examples:\n" + "".join(f"  {line}\n" for line in kind.examples.splitlines())
        verb_parsers = kind_parsers.add_parser(
            kind.name, help=kind.summary, description=kind.summary, epilog=epilog
        ).add_subparsers(metavar="VERB", dest="verb_name", required=True)
        for name, verb in {**VERBS, **kind.verbs}.items():
            if verb is None:
                continue
            leaf = verb_parsers.add_parser(
                name, help=verb.summary, description=verb.summary, epilog=epilog
            )
            leaf.set_defaults(kind=kind, verb=verb, svg=None)
            if not verb.standalone:
                kind.add_arguments(leaf)
            verb.add_arguments(leaf)
            if verb.draws:
                leaf.add_argument("--svg", metavar="FILE", help="also draw the board")
            leaf.add_job_options(verb.parallel)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    # Loading only the puzzle that is named starts the command sooner.
    names = [name for name in MODULES if [name] == words[:1]] or MODULES
    args = _parser([import_module(MODULES[name]).KIND for name in names]).parse_args(words)
    run = Run(args, Job("puzzles", args), args.kind)

    def answer() -> int:
        run.job.attempt(lambda: args.verb.run(run))
        run.show(run.reply)
        return run.reply.code

    return run.job.run(answer)
