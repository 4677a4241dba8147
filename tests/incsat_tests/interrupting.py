"""Ctrl-C at random moments: `python -m tests.incsat_tests.interrupting INTERRUPTS [SEED] [WAY]`.

The way is "plain", "workers", or "hurried": with the methods that only large problems need.
It sends real signals, and a crash would take the test runner with it, so it is a program.
"""

import faulthandler
import signal
import sys
import traceback
from collections import deque
from contextlib import nullcontext
from random import Random
from time import perf_counter

import pytest

from incsat import Workers
from tests.incsat_tests.counting.methods import force
from tests.incsat_tests.optimisation.methods import hurry
from tests.incsat_tests.queries import ON_WORKERS, QUERIES, Case

INTERRUPTS_FOR_A_SOLVER = 4  # Few, since it is a solver's first queries that build its circuits.
HANG_SECONDS = 60


def seconds_of(ask, make_case):
    """On a new solver. The least of a few runs leaves out the imports."""
    times = []
    for case in (make_case() for _ in range(3)):
        started = perf_counter()
        ask(case)
        times.append(perf_counter() - started)
    return min(times)


def interrupted(ask, case, delay):
    """The `KeyboardInterrupt`, or None if the query ended first."""
    try:
        try:
            signal.setitimer(signal.ITIMER_REAL, delay)
            ask(case)
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
    except KeyboardInterrupt as interrupt:
        return interrupt
    return None


def run(interrupts, rng, workers):
    queries = list((ON_WORKERS if workers else QUERIES).values())
    seconds = {ask: seconds_of(ask, lambda: Case(rng, workers)) for ask in queries}
    # A notebook keeps its last traceback, and so the generators of a query end long after it.
    kept = deque(maxlen=2)
    for number in range(interrupts):
        if number % INTERRUPTS_FOR_A_SOLVER == 0:
            faulthandler.dump_traceback_later(HANG_SECONDS, exit=True)
            case = Case(rng, workers)
        ask, longest = queries[number // 3 % len(queries)], 1.2
        try:
            while not (stop := interrupted(ask, case, rng.uniform(1e-6, longest * seconds[ask]))):
                longest /= 2
            if rng.random() < 0.5:
                kept.append(stop)
            ask(case)
            rng.choice(queries)(case)
        except Exception:
            print("After this interrupt:", *traceback.format_exception(stop), file=sys.stderr)
            raise
        finally:
            stop = None


def report_unraisable(event):
    """Python itself drops a Ctrl-C that lands in a finaliser. Anything else there is a fault."""
    if not isinstance(event.exc_value, KeyboardInterrupt):
        sys.__unraisablehook__(event)


def main(interrupts, seed="0", way="plain"):
    faulthandler.enable()
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGALRM, lambda *_: signal.raise_signal(signal.SIGINT))
    sys.unraisablehook = report_unraisable
    if way == "hurried":
        force(pytest.MonkeyPatch(), "sweep")
        hurry(pytest.MonkeyPatch())
    with Workers(2) if way == "workers" else nullcontext() as workers:
        run(int(interrupts), Random(seed), workers)
    print(interrupts, "interrupts")


if __name__ == "__main__":
    main(*sys.argv[1:])
