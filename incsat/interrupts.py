"""Putting off Ctrl-C for a moment."""

import signal
import threading
from collections.abc import Callable
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


def uninterrupted(function: Callable[P, T], /, *arguments: P.args, **options: P.kwargs) -> T:
    """Make a short call, and act on any Ctrl-C only after it.

    Futures take locks in Python code. A `KeyboardInterrupt` there leaves one held, and the thread
    that serves a worker then waits for ever.
    """
    handler = signal.getsignal(signal.SIGINT)
    if not callable(handler) or threading.current_thread() is not threading.main_thread():
        return function(*arguments, **options)
    arrived = []
    try:
        signal.signal(signal.SIGINT, lambda number, frame: arrived.append(frame))
        return function(*arguments, **options)
    finally:
        signal.signal(signal.SIGINT, handler)
        for frame in arrived:
            handler(signal.SIGINT, frame)
