"""A pool of worker processes on this machine."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from queue import SimpleQueue
from typing import TypeVar

from incsat.children import Child, ChildDied
from incsat.parallel import tasks

T = TypeVar("T")


class _Worker:
    def __init__(self) -> None:
        self.child, self._job = Child("worker"), ""

    def run(self, job: str, problem: bytes, task: tasks.Task) -> tasks.Report:
        report = self.child.call(tasks.run, job, b"" if job == self._job else problem, task)
        self._job = job
        return report


class LocalPool:
    def __init__(self, size: int) -> None:
        self._workers = [_Worker() for _ in range(size)]
        self._threads = ThreadPoolExecutor(size)
        self._idle = SimpleQueue[int]()
        self._closing = False
        for slot in range(size):
            self._idle.put(slot)

    def size(self) -> int:
        return len(self._workers)

    def counter_slots(self):  # type: ignore[no-untyped-def]
        from incsat.counting.race import local_slots

        return local_slots(self.size())

    def submit(self, job: str, problem: bytes, task: tasks.Task) -> Future[tasks.Report]:
        return self._threads.submit(self._use, lambda worker: worker.run(job, problem, task))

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
