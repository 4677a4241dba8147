"""The process in which Ganak makes one count, and the only module that imports it.

Ganak has no time limit and prints as it likes, so it runs where it can be killed. This script
imports nothing of incsat, which would take longer than most counts. Its arguments are the parent's
process id, the memory cap in bytes and the package's folder. The formula comes on standard input,
and the count goes to standard output in hexadecimal.
"""

import _thread
import marshal
import os
import sys
import time
from importlib import import_module
from itertools import chain

OVER_MEMORY = 3
_WATCH_SECONDS = 0.1


def _peak_bytes() -> int:
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )


def _watch(parent: int, cap: int) -> None:
    cap = max(cap, _peak_bytes())  # Linux starts the peak at that of the parent.
    while os.getppid() == parent:
        if _peak_bytes() > cap:
            os._exit(OVER_MEMORY)
        time.sleep(_WATCH_SECONDS)
    os._exit(1)


def _count(clauses: list[list[int]], projection: list[int]) -> int:
    # A solver that has lived long has gaps in its numbering, and each costs Ganak memory.
    used = sorted({*map(abs, chain.from_iterable(clauses))})
    dense = {sign * v: sign * i for i, v in enumerate(used, 1) for sign in (1, -1)}
    if not all(clauses):
        return 0
    counter = import_module("pyganak").Counter()
    counter.add_clauses([dense[lit] for lit in clause] for clause in clauses)
    counter.set_sampling_set(shown := [dense[v] for v in projection if v in dense])
    return int(counter.count()) << (len(projection) - len(shown))


def main(parent: str, cap: str, folder: str) -> None:
    _thread.start_new_thread(_watch, (int(parent), int(cap)))
    sys.path.append(folder)
    sys.set_int_max_str_digits(0)
    answer = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    packed, projection, more = marshal.loads(sys.stdin.buffer.read())
    with answer:
        answer.write(hex(_count(marshal.loads(packed) + more, projection)))
    os._exit(0)


if __name__ == "__main__":
    main(*sys.argv[1:])
