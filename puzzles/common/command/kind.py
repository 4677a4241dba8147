"""What a command is made of: a kind of puzzle, its verbs, and one run with its reply."""

import json
import sys
import warnings
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from attrs import define, field, frozen

from incsat import Job
from puzzles.common.drawing.picture import Picture
from puzzles.common.drawing.svg import as_svg
from puzzles.common.drawing.terminal import as_text, can_be_fancy
from puzzles.common.puzzle import Puzzle

ANSWERED, NO_SOLUTION, STOPPED = 0, 1, 3
EXIT_CODES = {
    "sat": ANSWERED,
    "optimal": ANSWERED,
    "unsat": NO_SOLUTION,
    "feasible": STOPPED,
    "unknown": STOPPED,
}


@frozen
class Reply:
    """What to print: `data` with --json, else the `picture` and the `text`."""

    code: int
    data: Mapping[str, Any] | None = None
    text: str = ""
    picture: Picture | None = None


@define
class Run:
    """One run of a verb, which keeps `reply` up to date, since Ctrl-C may come at any moment."""

    args: Namespace
    job: Job
    kind: "Kind"
    reply: Reply = Reply(STOPPED)

    def puzzle(self) -> Puzzle:
        self.job.progress = "building the model"
        with noting_warnings(self.job):
            puzzle = self.kind.build(self.args, self.job)
        self.job.progress = "searching"
        return puzzle

    def spread(self) -> dict[str, Any]:
        """The arguments that put a query on workers."""
        return {"workers": self.job.workers(), "checkpoint": self.args.checkpoint}

    def show(self, reply: Reply) -> None:
        if self.args.json and reply.data is not None:
            self.job.emit(json.dumps(reply.data))
        elif not self.args.json:
            drawn = as_text(reply.picture, can_be_fancy(sys.stdout)) if reply.picture else ""
            if drawn or reply.text:
                self.job.emit("\n\n".join(filter(None, [drawn, reply.text])))
        self.save(reply.picture)

    def save(self, picture: Picture | None) -> None:
        """Write the picture if --svg asks for it."""
        if picture and self.args.svg:
            title = str(getattr(self.args, "file", self.kind.name))
            with self.job.writing(self.args.svg) as file:
                file.write(as_svg(picture, title))


@frozen
class Verb:
    """`draws` adds --svg, `parallel` adds --workers. `standalone` omits the puzzle's arguments.

    Without --seed, one that `is_random` has none.
    """

    summary: str
    run: Callable[[Run], None]
    add_arguments: Callable[[ArgumentParser], None] = lambda parser: None
    draws: bool = False
    parallel: bool = False
    standalone: bool = False
    is_random: bool = False


@frozen
class Kind:
    """A puzzle as a command: `build` makes it from what `add_arguments` told the parser to read.

    `examples` are command lines for --help. `verbs` is internal to the puzzles of this package:
    they add to the common verbs, replace them or (None) drop them. `run_command` has an example.
    """

    name: str
    summary: str
    add_arguments: Callable[[ArgumentParser], object]
    build: Callable[[Namespace, Job], Puzzle]
    examples: Sequence[str] = field(default=(), kw_only=True)
    verbs: Mapping[str, Verb | None] = field(factory=dict, kw_only=True)


def add_file(parser: ArgumentParser, one_line: str = "") -> None:
    """`one_line` names the forms that may stand in place of a file."""
    itself = f"; or the puzzle itself, as {one_line}" if one_line else ""
    parser.add_argument("file", metavar="FILE", help=f"the puzzle; - for standard input{itself}")


@contextmanager
def noting_warnings(job: Job) -> Iterator[None]:
    """Show each warning of a reader as one line on standard error."""
    with warnings.catch_warnings(action="always", category=UserWarning):
        warnings.showwarning = lambda message, *_, **__: job.note(f"warning: {message}")
        yield
