"""Lets a test choose which method answers."""

from collections import Counter

from incsat.counting import question
from incsat.counting.count import Counting
from incsat.counting.listing import Listing
from incsat.diagrams import resources
from incsat.diagrams.compiler import Compiler

METHODS = ["auto", "listing", "components", "sweep"]

_OWN = {
    "listing": (Listing, "steps"),
    "components": (Compiler, "_by_components"),
    "sweep": (Compiler, "_by_sweep"),
    "ganak": (Counting, "_by_ganak"),
}


def force(monkeypatch, name):
    """The others wait until this one gives up. The result tallies who has answered."""
    answered = Counter()

    def watched(method, steps):
        def wrapper(*arguments):
            if name not in ("auto", method):
                yield 10**15 if method in ("listing", "ganak") else 10**9
            answer = yield from steps(*arguments)
            answered[method] += answer is not None
            return answer

        return wrapper

    for method, (owner, attribute) in _OWN.items():
        monkeypatch.setattr(owner, attribute, watched(method, getattr(owner, attribute)))
    if name in ("listing", "ganak"):
        monkeypatch.setattr(Compiler, "_compile", _giving_up)
    monkeypatch.setattr("incsat.counting.count._ADVICE_WORK", 10**30)
    monkeypatch.setattr(question, "_LOG_WORK", 10**30)
    return answered


def _giving_up(*arguments, **options):
    yield 1


def cap_memory(monkeypatch, size):
    monkeypatch.setattr(resources, "MAX_BYTES", size)
