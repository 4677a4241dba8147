"""From a command line to an exit code."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from typing import Any

from attrs import evolve

from incsat import Job
from puzzles.common.command.hinting import HINT
from puzzles.common.command.kind import Kind, Run
from puzzles.common.command.verbs import VERBS, generating

_EXIT_CODES = """exit codes: 0 answered, 1 proved to have no solution, 2 bad input,
            3 stopped by a limit, 130 stopped by Ctrl-C"""

_GENERATE = generating(
    lambda run: run.puzzle().generate(run.args.seed, run.job.deadline),
    lambda clues: "\n".join(map(str, clues)),
)
# A puzzle of one's own has these beside the common verbs. Its arguments describe the blank puzzle.
_OWN_VERBS = {"hint": HINT, "generate": evolve(_GENERATE, standalone=False)}


def run_command(kind: Kind, argv: Sequence[str] | None = None) -> int:
    """Run one kind of puzzle as a command of its own, and return the exit code.

    >>> from puzzles.queens import Queens
    >>> def add_arguments(parser):
    ...     parser.add_argument("n", type=int)
    >>> kind = Kind("queens", "n queens", add_arguments, lambda args, job: Queens(args.n))
    >>> run_command(kind, ["count", "5"])
    10 solutions, 2 distinct up to symmetry
    0
    """
    parser = Job.Parser(kind.name, **help_texts(kind.summary, kind.examples))
    add_verbs(parser, evolve(kind, verbs={**_OWN_VERBS, **kind.verbs}))
    return answer(kind.name, parser.parse_args(argv))


def help_texts(summary: str, examples: Sequence[str]) -> dict[str, Any]:
    listed = "\n  ".join(["examples:", *examples]) + "\n\n" if examples else ""
    return {"description": summary, "epilog": listed + _EXIT_CODES}


def add_verbs(parser: ArgumentParser, kind: Kind) -> None:
    verb_parsers = parser.add_subparsers(metavar="VERB", dest="verb_name", required=True)
    for name, verb in {**VERBS, **kind.verbs}.items():
        if verb is None:
            continue
        leaf: Any = verb_parsers.add_parser(
            name, help=verb.summary, **help_texts(verb.summary, kind.examples)
        )
        leaf.set_defaults(kind=kind, verb=verb, svg=None)
        if not verb.standalone:
            kind.add_arguments(leaf)
        verb.add_arguments(leaf)
        if verb.draws:
            leaf.add_argument("--svg", metavar="FILE", help="also draw the board")
        leaf.add_job_options(verb.parallel)
        if verb.is_random:
            leaf.set_defaults(seed=None)


def answer(program: str, args: Namespace) -> int:
    run = Run(args, Job(program, args), args.kind)

    def work_and_show() -> int:
        run.job.attempt(lambda: args.verb.run(run))
        run.show(run.reply)
        return run.reply.code

    return run.job.run(work_and_show)
