"""A progress line on the terminal, kept clear of other output."""

import os
import sys
import threading
from contextlib import suppress
from typing import TextIO


class Screen:
    """Safe to use from several threads. Only a terminal gets the progress line."""

    def __init__(self, shows_progress: bool) -> None:
        self._is_live = shows_progress and sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
        self._is_showing = False
        self._lock = threading.RLock()

    def show_progress(self, line: str) -> None:
        """Replace the progress line; an empty one removes it."""
        with self._lock:
            if self._is_live and (line or self._is_showing):
                import shutil

                self._is_showing = bool(line)
                width = shutil.get_terminal_size().columns - 1
                print(f"\r{line[:width]}\x1b[K", end="", file=sys.stderr, flush=True)

    def write(self, text: str, stream: TextIO) -> None:
        with self._lock:
            self.show_progress("")
            try:
                print(text, end="", file=stream, flush=True)
            except OSError as error:
                if stream is not sys.stdout:
                    raise
                discard_output()
                raise OSError(error.errno, error.strerror, "standard output") from error


def discard_output() -> None:
    """Python flushes standard output as it exits, and would report the same failure again."""
    with suppress(OSError), open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), sys.stdout.fileno())
