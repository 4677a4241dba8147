"""The `incsat` command: solve, count and sample DIMACS and OPB files."""

import argparse
from collections.abc import Sequence

from incsat.command.options import Parser
from incsat.counting.result import METHODS

_STRATEGIES = ("auto", "linear", "binary", "core")
_EXAMPLES = """examples:
  incsat solve formula.cnf --proof formula.drat
  incsat solve weighted.wcnf.xz --time-limit 60 --json
  incsat count formula.cnf --workers 2
  incsat sample formula.cnf -n 10 --seed 1"""


def _parser() -> argparse.ArgumentParser:
    description = "Solve, count and sample DIMACS and OPB files."
    parser = Parser("incsat", description=description, epilog=_EXAMPLES)
    verbs = parser.add_subparsers(dest="verb", metavar="VERB", required=True)
    solve = verbs.add_parser("solve", help="solve a CNF, WCNF, iCNF or OPB file", epilog=_EXAMPLES)
    tally = verbs.add_parser("count", help="count a file's models, projected if it says so")
    draw = verbs.add_parser("sample", help="draw its models at random, fairly or by its weights")
    solve.add_argument("--proof", metavar="OUT", help="write DRAT if a CNF is unsatisfiable")
    solve.add_argument("--strategy", choices=_STRATEGIES, default="auto", help="for an objective")
    solve.add_argument("--break-symmetry", action="store_true", help="find and break it first")
    tally.add_argument("--distinct", action="store_true", help="also count up to its symmetry")
    tally.add_argument(
        "--method", choices=METHODS, default="auto", help="list, compile, or race both (default)"
    )
    tally.add_argument("--chances", action="store_true", help="also how likely each variable is")
    draw.add_argument("-n", dest="draws", type=int, default=1, metavar="N", help="N models")
    for verb in (solve, tally):
        verb.add_argument("--competition", action="store_true", help="print what its judges read")
    for verb in (solve, tally, draw):
        verb.add_argument("file", metavar="FILE", help="plain or compressed; - for standard input")
        verb.add_job_options(parallel=verb is not draw)
    draw.set_defaults(seed=None, competition=False)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    args = _parser().parse_args(argv)
    if args.verb == "solve":  # Each verb is imported only when it is used, for a quick start.
        from incsat.command.solving import SolveVerb

        return SolveVerb(args).run()
    from incsat.command.counting import CountVerb, SampleVerb

    return CountVerb(args).run() if args.verb == "count" else SampleVerb(args).run()
