"""The options that all commands share."""

import argparse
from contextlib import suppress
from typing import Any, NoReturn

from incsat.backend import BACKENDS


def _seconds(text: str) -> float:
    with suppress(ValueError):
        if float(text) >= 0:
            return float(text)
    raise argparse.ArgumentTypeError(f"expected a number of seconds, 0 or more, not {text!r}")


class Parser(argparse.ArgumentParser):
    """An argument parser that reports a mistake in one line."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        kwargs |= {"formatter_class": argparse.RawDescriptionHelpFormatter, "allow_abbrev": False}
        super().__init__(*args, **kwargs)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message}; see {self.prog} --help\n")

    def add_job_options(self, parallel: bool = False) -> None:
        """Add the options that a `Job` acts on, and --json."""
        add = self.add_argument_group("common options").add_argument
        add("--json", action="store_true", help="print JSON")
        add("--time-limit", type=_seconds, metavar="SECONDS", help="then print what was found")
        add("--backend", metavar="NAME", help=f"one of {', '.join(BACKENDS)}")
        add("--seed", type=int, default=0, help="the same seed gives the same output")
        add("-v", "--verbose", action="store_true", help="log to standard error")
        self.set_defaults(workers=None, scheduler=None, checkpoint=None)
        if parallel:
            add("--workers", type=int, metavar="N", help="spread the work over N processes")
            add("--scheduler", metavar="ADDRESS", help="spread it over a Dask cluster")
            add("--checkpoint", metavar="FILE", help="record progress here, and resume from it")
