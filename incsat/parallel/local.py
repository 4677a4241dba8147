"""A pool of worker processes on this machine."""

import os
import pickle
import subprocess
import sys
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from queue import SimpleQueue
from typing import Any

from incsat.counting.burnside import Slot
from incsat.counting.race import local_slots
from incsat.parallel import tasks


class WorkerDied(Exception):
    """The task has no answer, and must be run again."""


class _Process:
    """A child that answers on a pipe, and exits when the pipe closes, as it does if we die.

    `multiprocessing` would import the caller's script again, and lose the whole pool with one
    worker.
    """

    def __init__(self) -> None:
        self._job = ""
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-m", "incsat.parallel.child"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            # Ctrl-C is for the parent to act on. The first is for POSIX, the second for Windows.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    def run(self, job: str, problem: bytes, task: tasks.Task) -> tasks.Report:
        child: Any = self._child
        try:
            pickle.dump((job, b"" if job == self._job else problem, task), child.stdin)
            child.stdin.flush()
            reply: tasks.Report | Exception = pickle.load(child.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError) as error:
            raise WorkerDied from error
        if isinstance(reply, Exception):
            raise reply
        self._job = job
        return reply

    def kill(self) -> None:
        self._child.kill()
        self._child.wait()
        for pipe in filter(None, (self._child.stdin, self._child.stdout)):
            with suppress(OSError):
                pipe.close()


class LocalPool:
    def __init__(self, size: int) -> None:
        self._threads = ThreadPoolExecutor(size)
        self._processes = [_Process() for _ in range(size)]
        self._idle = SimpleQueue[int]()
        self._closing = False
        for slot in range(size):
            self._idle.put(slot)

    def size(self) -> int:
        return len(self._processes)

    def counter_slots(self) -> list[Slot]:
        return local_slots(self.size())

    def submit(self, job: str, problem: bytes, task: tasks.Task) -> Future[tasks.Report]:
        return self._threads.submit(self._run, job, problem, task)

    def _run(self, job: str, problem: bytes, task: tasks.Task) -> tasks.Report:
        slot = self._idle.get()
        try:
            return self._processes[slot].run(job, problem, task)
        except WorkerDied:
            self._processes[slot].kill()
            if not self._closing:
                self._processes[slot] = _Process()
            raise
        finally:
            self._idle.put(slot)

    def close(self) -> None:
        self._closing = True
        self._threads.shutdown(wait=False, cancel_futures=True)
        for process in self._processes:
            process.kill()
