"""A pool of worker processes on this machine."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from queue import SimpleQueue
from typing import Any, TypeVar

from incsat.children import Child, ChildDied
from incsat.parallel import tasks
from incsat.turns import Steps, finish

T = TypeVar("T")


_POLL_SECONDS = 0.01


def _finish(method: Callable[..., Steps[T]], arguments: tuple[object, ...]) -> T:
    return finish(method(*arguments))


class _Worker:
    def __init__(self) -> None:
        self.child, self._job = Child("worker"), ""
        self._is_following = False

    def follow(self, method: Callable[..., Steps[T]], arguments: tuple[object, ...]) -> T:
        try:
            self._is_following = True
            answer: T = self.child.call(_finish, method, arguments)
            return answer
        finally:
            self._is_following = False

    def interrupt(self) -> None:
        if self._is_following:
            self.child.kill()

    def run(self, job: str, problem: bytes, task: tasks.Task) -> tasks.Report:
        report = self.child.call(tasks.run, job, b"" if job == self._job else problem, task)
        self._job = job
        return report


class LocalPool:
    def __init__(self, size: int) -> None:
        self._workers = [_Worker() for _ in range(size)]
        self._threads = ThreadPoolExecutor(size)
        self._idle = SimpleQueue[int]()
        self._started: list[Future[Any]] = []
        self._closing = False
        for slot in range(size):
            self._idle.put(slot)

    def size(self) -> int:
        return len(self._workers)

    def submit(self, job: str, problem: bytes, task: tasks.Task) -> Future[tasks.Report]:
        return self._threads.submit(self._use, lambda worker: worker.run(job, problem, task))

    def start(self, method: Callable[..., Steps[T]], *arguments: object) -> Future[T]:
        future = self._threads.submit(self._use, lambda worker: worker.follow(method, arguments))
        self._started.append(future)
        return future

    def abandon(self) -> None:
        while self._started:
            future = self._started.pop()
            while not future.cancel() and not future.done():
                for worker in self._workers:
                    worker.interrupt()
                wait([future], _POLL_SECONDS)

    def close(self) -> None:
        self._closing = True
        self._threads.shutdown(wait=False, cancel_futures=True)
        for worker in self._workers:
            worker.child.kill()

    def _use(self, work: Callable[[_Worker], T]) -> T:
        slot = self._idle.get()
        try:
            return work(self._workers[slot])
        except ChildDied:
            self._workers[slot].child.kill()
            if not self._closing:
                self._workers[slot] = _Worker()
            raise
        finally:
            self._idle.put(slot)
