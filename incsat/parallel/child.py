"""A local worker process: tasks come pickled on standard input, and reports go back."""

import os
import pickle
import sys
import threading
from queue import SimpleQueue
from typing import Any

from incsat.parallel import tasks


def _listen(requests: SimpleQueue[Any]) -> None:
    try:
        while True:
            requests.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)  # The parent is gone: stop, even in the middle of a task.


def main() -> None:
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # Stray prints must not reach the pipe.
    requests = SimpleQueue[Any]()
    threading.Thread(target=_listen, args=[requests], daemon=True).start()
    while True:
        request = requests.get()
        reply: tasks.Report | Exception
        try:
            reply = tasks.run(*request)
        except Exception as error:
            reply = error
        try:
            pickle.dump(reply, replies)
            replies.flush()
        except BrokenPipeError:
            os._exit(0)


if __name__ == "__main__":
    main()
