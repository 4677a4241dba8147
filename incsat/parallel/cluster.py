"""A pool of workers on a Dask cluster."""

import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, TypeVar
from uuid import uuid4

from incsat.deadline import Deadline, OutOfTime
from incsat.errors import IncsatError, UsageError
from incsat.parallel import tasks
from incsat.turns import Steps, finish

T = TypeVar("T")

_CONNECT_SECONDS = 10
_REPLY_SECONDS = 1  # A silent scheduler must not hold up a time limit.


class DaskPool:
    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise UsageError("a scheduler needs Dask: pip install 'dask[distributed]'") from None
        try:
            self._client = distributed.Client(
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError) as error:
            raise UsageError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        self._address = address
        self._threads: dict[str, int] = {}  # By worker.
        self._jobs: list[str] = []
        self._problem: Any = None
        self._batch = uuid4().hex  # Of all that was started since the last `abandon`.

    def size(self) -> int:
        with self._connected(), suppress(TimeoutError):
            self._threads = self._client.nthreads(callback_timeout=_REPLY_SECONDS)
        return max(1, sum(self._threads.values()))

    def submit(self, job: str, problem: bytes, task: tasks.Task) -> Future[tasks.Report]:
        with self._connected():
            if job not in self._jobs[-1:]:
                self._jobs.append(job)
                self._send(problem)
            elif self._problem.status in ("cancelled", "error"):  # The cluster was restarted.
                self._send(problem)
            remote = self._client.submit(tasks.run, job, self._problem, task, pure=False)
        return _as_future(remote)

    def start(self, method: Callable[..., Steps[T]], *arguments: object) -> Future[T]:
        with self._connected():
            call = partial(_follow, self._batch, method, arguments)
            return _as_future(self._client.submit(call, pure=False))

    def abandon(self) -> None:
        batch, self._batch = self._batch, uuid4().hex
        with suppress(Exception):  # The cluster may be gone.
            self._client.run(_abandon, batch, callback_timeout=_REPLY_SECONDS)

    def close(self) -> None:
        with suppress(Exception):  # The cluster may be gone.
            self._client.run(tasks.forget, self._jobs, callback_timeout=_REPLY_SECONDS)
        self._client.close()

    def _send(self, problem: bytes) -> None:
        # As a task's result it is sent once, and unlike scattered data it survives a worker.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            self._problem = self._client.submit(bytes, problem, pure=False)

    @contextmanager
    def _connected(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # Dask has no common base for its errors.
            raise IncsatError(f"lost the Dask scheduler at {self._address}: {error}") from error


def _as_future(remote: Any) -> Future[Any]:
    """Dask's own executor leaves its future pending for ever if fetching the result fails."""
    future = Future[Any]()
    remote.add_done_callback(partial(_fetch, future))
    return future


def _fetch(future: Future[Any], remote: Any) -> None:
    try:
        future.set_result(remote.result())
    except Exception as error:
        future.set_exception(error)


# The rest runs on a worker. Dask cannot stop a task that has begun, so the task must look.
_batches = dict[str, Deadline]()


def _abandon(batch: str) -> None:
    _batches.setdefault(batch, Deadline()).expire()


def _follow(batch: str, method: Callable[..., Steps[T]], arguments: tuple[object, ...]) -> T | None:
    with suppress(OutOfTime):
        return finish(method(*arguments), _batches.setdefault(batch, Deadline()))
    return None
