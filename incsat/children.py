"""The one launcher of child processes, and the program that they run.

`multiprocessing` would import the caller's script again, and lose a whole pool with one worker.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from queue import SimpleQueue
from typing import IO, Any, TypeVar

from incsat.errors import IncsatError

T = TypeVar("T")

_PROGRAM = "from incsat.children import serve; serve()"
_GREETING = b"incsat child\n"
_GREETING_SECONDS = 30
_NEWS, _RESULT, _ERROR = range(3)


class NoChild(IncsatError):
    """No child process can be started. The argument says why."""

    def __str__(self) -> str:
        return f"no child process can be started: {self.args[0]}"


class ChildDied(Exception):
    """The call has no answer. The argument is the exit code."""


class Child:
    """A process that runs functions, one at a time. It exits when its pipe closes, as if we die.

    `role` shows in a list of processes. `news` holds whatever the functions have passed to `tell`.
    """

    def __init__(self, role: str, is_quiet: bool = False) -> None:
        if getattr(sys, "frozen", False) or not sys.executable:
            raise NoChild("this application has no Python interpreter in sys.executable")
        self.news: list[Any] = []
        self._has_greeted = False
        try:
            self._process: Any = subprocess.Popen(
                [sys.executable, "-P", "-c", _PROGRAM, role],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL if is_quiet else None,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
                # Ctrl-C is the parent's to act on. The first is for POSIX, the second for Windows.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        except OSError as error:
            raise NoChild(error) from None

    def call(self, function: Callable[..., T], *arguments: object) -> T:
        """Wait for a function's result, or raise what it raised."""
        process, request = self._process, pickle.dumps((function, arguments))
        try:
            self._await_greeting()
            process.stdin.write(request)
            process.stdin.flush()
            kind, value = pickle.load(process.stdout)
            while kind == _NEWS:
                self.news.append(value)
                kind, value = pickle.load(process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError) as error:
            with suppress(subprocess.TimeoutExpired):
                process.wait(1)
            raise ChildDied(process.returncode) from error
        if kind == _ERROR:
            raise value
        result: T = value
        return result

    def kill(self) -> None:
        self._has_greeted = True  # Its silence is no longer its fault.
        self._process.kill()
        self._process.wait()
        for pipe in (self._process.stdin, self._process.stdout):
            with suppress(OSError):
                pipe.close()

    def _await_greeting(self) -> None:
        """Where Python is embedded, `sys.executable` may be any program."""
        if self._has_greeted:
            return
        timer = threading.Timer(_GREETING_SECONDS, self._process.kill)
        timer.daemon = True
        timer.start()
        greeted = _GREETING in self._process.stdout  # A site's start-up may print lines first.
        timer.cancel()
        if not greeted and not self._has_greeted:
            raise NoChild(f"{sys.executable} does not answer as a Python with incsat would")
        self._has_greeted = True


@contextmanager
def in_child(
    role: str, function: Callable[..., T], *arguments: object
) -> Iterator[tuple[Future[T], list[Any]]]:
    """The result to come and the news of one silent call, which is killed when the block ends."""
    child, future = Child(role, is_quiet=True), Future[T]()

    def wait() -> None:
        try:
            future.set_result(child.call(function, *arguments))
        except Exception as error:
            future.set_exception(error)

    try:
        threading.Thread(target=wait, daemon=True).start()
        yield future, child.news
    finally:
        child.kill()


# The rest runs in the child.

_replies: IO[bytes]


def tell(news: object) -> None:
    """Pass on a partial result, which outlasts the child."""
    _send(_NEWS, news)


def serve() -> None:
    global _replies
    _replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Stray prints must not reach the pipe.
    _replies.write(b"\n" + _GREETING)
    _replies.flush()
    requests = SimpleQueue[Any]()
    threading.Thread(target=_listen, args=[requests], daemon=True).start()
    while True:
        function, arguments = requests.get()
        try:
            _send(_RESULT, function(*arguments))
        except Exception as error:
            _send(_ERROR, error)


def _listen(requests: SimpleQueue[Any]) -> None:
    try:
        while True:
            requests.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)  # The parent is gone: stop, even in the middle of a call.


def _send(kind: int, value: object) -> None:
    try:
        _replies.write(pickle.dumps((kind, value)))
        _replies.flush()
    except BrokenPipeError:
        os._exit(0)
