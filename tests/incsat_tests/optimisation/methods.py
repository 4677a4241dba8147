"""Lets a test choose which methods optimise."""

from incsat import turns
from tests.incsat_tests.counting.methods import favour

_ALL = ["cores", "branch and cut", "hitting sets", "Polosat", "swaps", "clause weighting"]
_ALL += ["clause learning"]  # In `solve`.
_FAVOURED = {
    "cores": ["cores"],
    "branching": ["branch and cut"],
    "climbing": ["linear search"],
    "all": _ALL,
    "all with climbing": [*_ALL, "linear search"],  # It takes Polosat's place.
}
METHODS = list(_FAVOURED)


def hurry(monkeypatch, method="all"):
    """Start every method at once, which small problems never need; or leave the proof to one."""
    counters = turns.switch.names if turns.switch else ()
    return favour(monkeypatch, *counters, *_FAVOURED[method])
