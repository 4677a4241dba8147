"""One run of a command, from its options to its exit code."""

import _thread
import argparse
import io
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from time import monotonic
from typing import TYPE_CHECKING, TextIO, TypeVar

from incsat.backend import BackendName
from incsat.command.options import Parser
from incsat.command.screen import Screen, discard_output
from incsat.deadline import Deadline
from incsat.errors import IncsatError
from incsat.files import File, writing
from incsat.formats.text import printable
from incsat.modelling.solver import Solver

if TYPE_CHECKING:
    from incsat.parallel.workers import Workers

T = TypeVar("T")

_TICK_SECONDS = 0.1
_QUIET_SECONDS = 0.3  # Quick answers need no progress line.
_GRACE_SECONDS = 0.6  # After the deadline, for a query to return by itself.

_BAD_INPUT = 2  # The exit code.
_SIGNALLED = 128  # A shell adds the number of the signal to this.


class Job:
    """One run of a command: its `deadline`, its progress line, Ctrl-C, and errors in one line.

    `options` come from a `Job.Parser` after `add_job_options()`.
    Whatever is in `progress` shows on a terminal's standard error, beside the time.

    >>> parser = Job.Parser("greet")
    >>> parser.add_job_options()
    >>> job = Job("greet", parser.parse_args(["--time-limit", "5"]))
    >>> def main():
    ...     job.emit(job.attempt(lambda: "hello") or "stopped")
    ...     return 0
    >>> job.run(main)
    hello
    0
    """

    Parser = Parser

    def __init__(self, name: str, options: argparse.Namespace) -> None:
        for stream in ("stdin", "stdout", "stderr"):
            if getattr(sys, stream) is None:  # The shell closed it.
                setattr(sys, stream, open(os.devnull, "r+"))  # noqa: SIM115
        if isinstance(sys.stdout, io.TextIOWrapper):  # Its code page may lack a name's letters.
            sys.stdout.reconfigure(errors="backslashreplace")
        self.deadline = Deadline(options.time_limit)
        self.progress = "working"
        self._interrupted = False
        self._signal = signal.SIGINT  # What an interruption came from.
        self._name, self._options = name, options
        self._cleanup = ExitStack()
        self._started = monotonic()
        self._overran = False
        self._grace = _GRACE_SECONDS
        self._screen = Screen(shows_progress=not options.verbose)

    @property
    def seconds(self) -> float:
        """The time since the job began."""
        return monotonic() - self._started

    def run(self, main: Callable[[], int]) -> int:
        """The exit code of `main`, but 2 for bad input, 130 after Ctrl-C, 143 after SIGTERM."""
        sys.set_int_max_str_digits(0)  # Counts can have any number of digits.
        if self._options.verbose:
            import logging

            logging.basicConfig(format="%(relativeCreated)8.0f ms  %(message)s")
            logging.getLogger("incsat").setLevel(logging.DEBUG)
        try:
            with self._obeying_sigterm(), self._cleanup, warnings.catch_warnings():
                warnings.showwarning = lambda message, *_, **__: self.note(f"warning: {message}")
                code = main()
            self._screen.write("", sys.stdout)  # Flushes whatever `main` printed by itself.
            return _SIGNALLED + self._signal if self._interrupted else code
        except KeyboardInterrupt:
            return _SIGNALLED + self._signal
        except BrokenPipeError:  # The reader, `head` say, has all it wants.
            discard_output()
            return 0
        except IncsatError as error:
            cause = str(error)
        except OSError as error:
            cause = f"{error.filename}: {error.strerror}" if error.filename else str(error)
        except MemoryError:
            cause = "out of memory; try a smaller problem"
        self.note(f"error: {printable(cause)}")
        return _BAD_INPUT

    @contextmanager
    def _obeying_sigterm(self) -> Iterator[None]:
        """Take it for Ctrl-C, but only once: `timeout` sends two, which would lose the answer."""

        def interrupt(*_: object) -> None:
            if self._signal != signal.SIGTERM:
                self._signal = signal.SIGTERM
                raise KeyboardInterrupt

        is_main = threading.current_thread() is threading.main_thread()
        with ExitStack() as stack:
            if is_main and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL:
                stack.callback(signal.signal, signal.SIGTERM, signal.SIG_DFL)
                signal.signal(signal.SIGTERM, interrupt)
            yield

    def solver(self, default_backend: BackendName | None = None) -> Solver:
        """A solver with the backend and seed that the options ask for."""
        return Solver(self._options.backend or default_backend, self._options.seed)

    def workers(self) -> "Workers | None":
        """The workers that the options ask for, if any. They end with the run."""
        count, scheduler = self._options.workers, self._options.scheduler
        if count is None and scheduler is None:
            if self._options.checkpoint is None:
                return None
            count = 1
        from incsat.parallel.workers import Workers

        return self._cleanup.enter_context(Workers(count, scheduler))

    def emit(self, text: str) -> None:
        """Print on standard output at once, clear of the progress line."""
        self._screen.write(f"{text}\n", sys.stdout)

    def note(self, text: str) -> None:
        """Print one line on standard error."""
        self._screen.write(f"{self._name}: {text}\n", sys.stderr)

    def writing(self, path: File) -> AbstractContextManager[TextIO]:
        """As `open(path, "w")` in UTF-8, but an old file stays unless the block ends well."""
        self._screen.show_progress("")  # The file may be the terminal.
        return writing(path)

    def attempt(self, work: Callable[[], T]) -> T | None:
        """The result of `work`, or None if Ctrl-C ends it or it outlasts the deadline."""
        done = threading.Event()
        watcher = threading.Thread(target=self._watch, args=[done], daemon=True)
        result = None
        try:
            try:
                watcher.start()
                result = work()
            finally:
                done.set()
                watcher.join()
        except KeyboardInterrupt:
            self._interrupted = not self._overran
        finally:
            self._screen.show_progress("")
        return result

    def _watch(self, done: threading.Event) -> None:
        while not done.wait(_TICK_SECONDS):
            if self.progress and self.seconds > _QUIET_SECONDS:
                self._screen.show_progress(f"{self.progress}, {self.seconds:.1f} s")
            # Reading a file or building a model does not look at the deadline.
            if self.deadline.expired and not done.wait(self._grace):
                self._overran = True
                is_heeded = callable(signal.getsignal(signal.SIGINT))  # Not in a background job.
                _thread.interrupt_main(signal.SIGINT if is_heeded else signal.SIGTERM)
                return


@contextmanager
def preparing(job: Job, progress: str) -> Iterator[None]:
    """Work that has no answer to hand back, so that the deadline may end it without grace."""
    job.progress, job._grace = progress, 0
    try:
        yield
    finally:
        job.progress, job._grace = "searching", _GRACE_SECONDS
