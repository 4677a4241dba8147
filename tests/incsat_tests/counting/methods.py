"""Lets a test choose which method counts."""

from incsat import turns
from incsat.diagrams import resources

METHODS = ["auto", "listing", "components", "sweep"]

# The counters race each other within "compiling", which races listing and Ganak.
_FAVOURED = {
    "auto": [],
    "listing": ["listing"],
    "components": ["compiling", "components"],
    "sweep": ["compiling", "sweep", "sweep by sets"],
    "ganak": ["Ganak"],
}


def favour(monkeypatch, *names):
    """`turns.favouring` for the rest of a test."""
    monkeypatch.setattr(turns, "switch", turns.Switch(*names))
    return turns.switch


def force(monkeypatch, name):
    """The others wait until this one gives up. The result tallies who has answered."""
    return favour(monkeypatch, *_FAVOURED[name]).answered


def cap_memory(monkeypatch, size):
    monkeypatch.setattr(resources, "MAX_BYTES", size)
