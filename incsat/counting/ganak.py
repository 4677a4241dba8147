"""The only module that touches the exact counter Ganak (Soos and Meel, CAV 2025).

It has no time limit and prints as it likes, so each count runs in a child that can be killed.
"""

import os
import sys
import threading
import time
from collections.abc import Mapping, Sequence
from concurrent.futures import wait
from importlib import import_module
from itertools import chain

from incsat.children import ChildDied, NoChild, in_child
from incsat.machine import memory
from incsat.turns import Steps

# Ganak keeps its own cache under 2.5 GB, so a count that needs this has got out of hand.
MAX_BYTES = 4 * 2**30

_OVER_MEMORY = 3
_WATCH_SECONDS = 0.1
_POLL_SECONDS, _POLL_WORK = 0.0005, 50_000  # Others get that work between two looks.


class GanakFailed(Exception):
    """The message says why, and what would help."""


def by_ganak(
    clauses: list[list[int]], variables: Sequence[int], element: Mapping[int, int]
) -> Steps[int]:
    """The models, on these variables, that an element fixes."""
    equal = [[sign * v, -sign * image] for v, image in element.items() for sign in (1, -1)]
    cap = min(MAX_BYTES, memory() // 2)
    try:
        with in_child("ganak", _count, clauses + equal, variables, cap) as (total, _):
            while not wait([total], _POLL_SECONDS).done:
                yield _POLL_WORK
            return total.result()
    except NoChild as error:
        raise GanakFailed(str(error)) from None
    except Exception as error:
        if isinstance(error, ChildDied) and error.args == (_OVER_MEMORY,):
            raise GanakFailed(f"it passed its cap of {cap / 2**30:.1f} GB") from None
        cure = "check that `import pyganak` works, and that memory is free"
        raise GanakFailed(f"it died ({error!r}); {cure}") from None


# The rest runs in the child.


def _count(clauses: list[list[int]], variables: Sequence[int], cap: int) -> int:
    threading.Thread(target=_watch, args=[cap], daemon=True).start()
    sys.set_int_max_str_digits(0)
    # A solver that has lived long has gaps in its numbering, and each costs Ganak memory.
    used = sorted({*map(abs, chain.from_iterable(clauses))})
    dense = {sign * v: sign * i for i, v in enumerate(used, 1) for sign in (1, -1)}
    if not all(clauses):
        return 0
    counter = import_module("pyganak").Counter()
    counter.add_clauses([dense[lit] for lit in clause] for clause in clauses)
    counter.set_sampling_set(shown := [dense[v] for v in variables if v in dense])
    return int(counter.count()) << (len(variables) - len(shown))


def _watch(cap: int) -> None:
    import resource

    def peak() -> int:
        unit = 1 if sys.platform == "darwin" else 1024
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit

    cap = max(cap, peak())  # Linux starts the peak at that of the parent.
    while peak() <= cap:
        time.sleep(_WATCH_SECONDS)
    os._exit(_OVER_MEMORY)
