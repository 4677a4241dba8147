"""A progress line on the terminal, kept clear of other output."""

import os
import sys
import threading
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

    def print(self, text: str, stream: TextIO) -> None:
        with self._lock:
            self.show_progress("")
            print(text, file=stream, flush=True)
