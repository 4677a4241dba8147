"""An exact count on a Dask worker.

Dask cannot stop a task that has begun. So the count runs beside the worker's tasks, in a process
that the client polls, and that ends when the polls do.
"""

import threading
from contextlib import suppress
from typing import Any
from uuid import uuid4

from incsat.counting.burnside import CounterFailed
from incsat.counting.ganak import Ganak

_POLL_SECONDS = 0.05
_LEASE_SECONDS = 30.0  # How long a count outlives a client that was killed.
_STOP_SECONDS = 0.3  # A silent worker must not hold up a time limit.


class RemoteCount:
    def __init__(self, client: Any, worker: str, sharing: int, request: bytes) -> None:
        self._client, self._worker, self._key = client, worker, uuid4().hex
        self._outcome: int | CounterFailed | None = None
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._follow, args=[request, sharing], daemon=True)
        self._thread.start()

    def poll(self) -> int | None:
        if isinstance(self._outcome, CounterFailed):
            raise self._outcome
        return self._outcome

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join(_STOP_SECONDS)

    def _follow(self, request: bytes, sharing: int) -> None:
        try:
            self._outcome = self._call(_start, request, sharing)
            while self._outcome is None and not self._stopping.wait(_POLL_SECONDS):
                self._outcome = self._call(_poll)
        except Exception as error:  # Dask has no common base for its errors.
            self._outcome = CounterFailed(f"the exact counter's worker was lost: {error!r}")
        with suppress(Exception):
            self._call(_stop)

    def _call(self, function: Any, *arguments: object) -> Any:
        replies = self._client.run(function, self._key, *arguments, workers=[self._worker])
        return replies[self._worker]


# The rest runs on the worker. It returns a failure, since Dask would log one that is raised.
_leased: dict[str, tuple[Ganak, threading.Timer]] = {}


def _start(key: str, request: bytes, sharing: int) -> CounterFailed | None:
    try:
        _lease(key, Ganak(request, sharing))
    except CounterFailed as failure:
        return failure
    return None


def _lease(key: str, ganak: Ganak) -> None:
    timer = threading.Timer(_LEASE_SECONDS, _stop, [key])
    timer.daemon = True
    _leased[key] = ganak, timer
    timer.start()


def _poll(key: str) -> int | CounterFailed | None:
    ganak, timer = _leased[key]
    timer.cancel()
    _lease(key, ganak)
    try:
        return ganak.poll()
    except CounterFailed as failure:
        return failure


def _stop(key: str) -> None:
    if held := _leased.pop(key, None):
        held[1].cancel()
        held[0].stop()
