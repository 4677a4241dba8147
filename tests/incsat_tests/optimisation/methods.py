"""Lets a test choose which methods optimise."""

from incsat import turns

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
_MOST_BRANCHING_WORK = 300_000


class _Impatient(turns.Switch):
    """Branch and cut gives up in the end. Alone, it is lost where weights outrun floating point."""

    def watched(self, method):
        stepper = turns.Stepper(super().watched(method))
        for work in stepper:
            yield work
            if method.name == "branch and cut" and method.spent > _MOST_BRANCHING_WORK:
                return None
        return stepper.answer


def hurry(monkeypatch, method="all"):
    """Start every method at once, which small problems never need; or leave the proof to one."""
    counters = turns.switch.names if turns.switch else ()
    monkeypatch.setattr(turns, "switch", _Impatient(*counters, *_FAVOURED[method]))
    return turns.switch
