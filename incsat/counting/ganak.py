"""Runs the exact counter Ganak (Soos and Meel, CAV 2025), one count to a process."""

import os
import subprocess
import sys
from contextlib import ExitStack
from importlib.util import find_spec
from tempfile import TemporaryFile

from incsat.counting import ganak_child
from incsat.counting.burnside import CounterFailed

# Ganak keeps its own cache under 2.5 GB, so a count that needs this has got out of hand.
MAX_BYTES = 4 * 2**30


class Ganak:
    """One count under way. `sharing` is the number of those that may run on this machine."""

    def __init__(self, request: bytes, sharing: int = 1) -> None:
        spec = find_spec("pyganak")
        if spec is None or spec.origin is None or os.name != "posix":
            raise CounterFailed(
                "the exact counter is missing: pip install pyganak "
                "(it has wheels for Python up to 3.13, on Linux and ARM Macs)"
            )
        folder = os.path.dirname(spec.origin)
        if spec.submodule_search_locations:
            folder = os.path.dirname(folder)
        memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
        self._cap = min(MAX_BYTES, memory // (2 * sharing))
        script = [ganak_child.__file__, str(os.getpid()), str(self._cap), folder]
        try:
            # Files, unlike pipes, never make either side wait for the other.
            with TemporaryFile() as question, ExitStack() as unless_started:
                question.write(request)
                question.seek(0)
                self._answer = unless_started.enter_context(TemporaryFile())
                self._process = subprocess.Popen(
                    [sys.executable, "-P", "-S", *script],
                    stdin=question,
                    stdout=self._answer,
                    stderr=subprocess.DEVNULL,
                    start_new_session=True,  # Ctrl-C is for the parent to act on.
                )
                unless_started.pop_all()
        except OSError as error:
            raise CounterFailed(f"the exact counter cannot be started: {error}") from None

    def poll(self) -> int | None:
        """The count, or None while there is none yet."""
        if (code := self._process.poll()) is None:
            return None
        if code == ganak_child.OVER_MEMORY:
            raise CounterFailed(
                f"the exact counter passed its cap of {self._cap / 2**30:.1f} GB; "
                "count in parts, under assumptions"
            )
        self._answer.seek(0)
        if code or not (digits := self._answer.read()):
            raise CounterFailed(
                f"the exact counter died (exit code {code}); "
                "check that `import pyganak` works, and that memory is free"
            )
        return int(digits, 16)

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        self._answer.close()
