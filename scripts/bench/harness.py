"""Runs each contender in a process of its own, one at a time, and prints Markdown tables."""

import json
import sys
import tempfile
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from importlib import import_module
from time import perf_counter, sleep
from typing import Any

import psutil
from attrs import evolve, frozen

_SAMPLE_SECONDS = 0.02
_TRIAL_SECONDS = 4
_START_SECONDS = 2  # More than any contender needs for its imports.


@frozen
class Measured:
    """A capped run has no `answer`, and its `seconds` are a lower bound."""

    seconds: float
    megabytes: float
    answer: Any
    capped: bool
    setting: str = ""

    def __str__(self) -> str:
        if self.capped:
            return f"> {self.seconds:.0f} (capped)"
        return f"{self.seconds:.3g}" + f" ({self.setting})" * bool(self.setting)

    def times(self, ours: "Measured") -> str:
        """How many times longer this took than ours."""
        if self.capped and ours.capped:
            return "?"
        return "> " * self.capped + "< " * ours.capped + f"{self.seconds / ours.seconds:,.1f}"


def command(*words: object, cap: float = 600) -> Measured:
    """Time a whole Python process that prints JSON."""
    with tempfile.TemporaryFile() as output:
        started, peak = perf_counter(), 0
        process = psutil.Popen([sys.executable, *map(str, words)], stdout=output)
        while process.poll() is None:
            if perf_counter() - started > cap:
                process.kill()
                process.wait()
                return Measured(cap, peak / 2**20, None, capped=True)
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, process.memory_info().rss)
            sleep(_SAMPLE_SECONDS)
        seconds = perf_counter() - started
        if process.returncode < 0:  # It ran out of memory, say.
            return Measured(seconds, peak / 2**20, None, capped=True)
        output.seek(0)
        return Measured(seconds, peak / 2**20, json.load(output), capped=False)


def call(function: Callable[..., Any] | str, *arguments: Any, cap: float = 600) -> Measured:
    """Time one call, without start-up and imports. Its arguments and answer travel as JSON."""
    name = function if isinstance(function, str) else f"{function.__module__}.{function.__name__}"
    run = command(__file__, *name.rsplit(".", 1), json.dumps(arguments), cap=cap)
    return run if run.capped else Measured(run.answer[0], run.megabytes, run.answer[1], False)


def self_timed(run: Measured) -> Measured:
    """Of a call that returns its own seconds with its answer."""
    if run.capped:
        return run
    return evolve(run, seconds=run.answer[0], answer=run.answer[1])


def fastest(
    function: Callable[..., Any],
    *arguments: Any,
    settings: Iterable[str],
    cap: float = 600,
    view: Callable[[Measured], Measured] = lambda run: run,
) -> Measured:
    """Time a call with each setting as its last argument, and keep the best.

    All first get a short time, since a poor setting may take far longer than the best.
    """
    runs, listed = [], list(settings)
    for limit in sorted({min(cap, _TRIAL_SECONDS), cap}):
        for setting in listed:
            runs.append(evolve(call(function, *arguments, setting, cap=limit), setting=setting))
            limit = min(limit, runs[-1].seconds + _START_SECONDS)
        if not all(run.capped for run in runs):
            break
    agreed(view(run).answer for run in runs)
    return min(runs[-len(listed) :], key=lambda run: (run.capped, view(run).seconds))


def median(runs: Iterable[Measured]) -> Measured:
    ordered = sorted(runs, key=lambda run: run.seconds)
    return ordered[len(ordered) // 2]


def agreed(answers: Iterable[Any]) -> Any:
    """The one answer that all finished runs gave."""
    given = [answer for answer in answers if answer is not None]
    if any(answer != given[0] for answer in given):
        raise SystemExit(f"the contenders disagree: {given}")
    return given[0] if given else None


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"### {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        cells = (f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in row)
        print(f"| {' | '.join(cells)} |", flush=True)
    print()


if __name__ == "__main__":
    contender = getattr(import_module(sys.argv[1]), sys.argv[2])
    begun = perf_counter()
    answer = contender(*json.loads(sys.argv[3]))
    print(json.dumps([perf_counter() - begun, answer]))
