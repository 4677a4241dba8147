"""The state of a run, and its file."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from itertools import chain
from pathlib import Path
from typing import Any

from attrs import define, evolve, field

from incsat.enumeration.enumerator import Cube
from incsat.errors import InputError
from incsat.files import File, draft_of
from incsat.parallel import legacy
from incsat.parallel.fingerprint import digest, fingerprint
from incsat.parallel.tasks import Problem
from incsat.symmetry.groups.group import Symmetry, sending
from incsat.words import storable

FORMAT, VERSION = "incsat checkpoint", 3


@define
class State:
    """`open` cubes cover all that is still to do. `finished` pairs cubes with their seconds.

    `order` is that in which a count compares the models of an orbit, if not the projection's.
    `symmetry` is the group of those orbits, if not the problem's. `parts` are the finished parts of
    an exact count, under keys that hold no number of a variable.
    """

    open: list[Cube] = field(factory=lambda: [Cube()])
    finished: list[tuple[tuple[int, ...], float]] = field(factory=list)
    best: list[int] | None = None
    total: int = 0
    distinct: int = 0
    order: tuple[int, ...] | None = None
    symmetry: Symmetry | None = None
    parts: dict[str, int] = field(factory=dict)


class Checkpoint:
    """A stored literal is a place: among the caller's variables, and then the question's others."""

    def __init__(self, path: File, problem: Problem) -> None:
        self._path, self._problem, self._fingerprint = Path(path), problem, fingerprint(problem)
        own = dict.fromkeys(problem.engine.stated().variables)
        others = (x for x in chain(problem.split, problem.projection or ()) if abs(x) not in own)
        places = list(enumerate(chain(own, others), 1))
        self._literals = {sign * place: sign * x for place, x in places for sign in (1, -1)}
        self._places = {literal: place for place, literal in self._literals.items()}

    def refusal(self, cause: str) -> InputError:
        return InputError(str(self._path), None, f"{cause}; it is left as it is, name another file")

    def load(self) -> State | None:
        if not self._path.exists():
            return None
        data = self._read()
        if data["version"] != VERSION:
            return self._load_legacy(data)
        if data["problem"] != self._fingerprint:
            raise self.refusal("is the checkpoint of another problem")
        return _state(data, self._literals)

    def _load_legacy(self, data: dict[str, Any]) -> State | None:
        found = legacy.recognise(self._problem, data["version"], data["problem"])
        if found is None:
            raise self.refusal(
                "is the checkpoint of another problem, or of this one as an older incsat numbered "
                f"it: commit {legacy.RELEASES[data['version']]} of incsat would then finish the run"
            )
        literals, asked = found
        state = _state(data, literals)
        if self._problem.symmetry is None or state.order is not None:
            return state
        group = legacy.counted_group(self._problem, asked)
        return None if group is None else evolve(state, symmetry=group)

    def _read(self) -> dict[str, Any]:
        try:
            data = json.loads(self._path.read_bytes()) if self._path.is_file() else None
        except (ValueError, RecursionError):
            data = None
        if not isinstance(data, dict) or data.get("format") != FORMAT:
            raise self.refusal("is damaged, or not a checkpoint")
        if data.get("version") not in (*legacy.RELEASES, VERSION):
            raise self.refusal(f"has format version {data.get('version')}, not 1 to {VERSION}")
        if data.pop("checksum", None) != digest(data):
            raise self.refusal("is damaged: its checksum does not match")
        return data

    def save(self, state: State) -> None:
        def places(literals: Iterable[int]) -> list[int]:
            return [self._places[literal] for literal in literals]

        generators = state.symmetry and state.symmetry.generators
        data = {
            "format": FORMAT,
            "version": VERSION,
            "problem": self._fingerprint,
            "best": state.best and places(state.best),
            "total": storable(state.total),
            "distinct": storable(state.distinct),
            "parts": {key: storable(number) for key, number in state.parts.items()},
            "order": state.order and places(state.order),
            "symmetry": generators and [list(map(places, g.items())) for g in generators],
            "open": [
                {"cube": places(cube.literals), "seen": list(map(_pack, cube.seen))}
                for cube in state.open
            ],
            "finished": [{"cube": places(c), "seconds": round(s, 3)} for c, s in state.finished],
        }
        with draft_of(self._path) as draft:
            draft.write_text(json.dumps(data | {"checksum": digest(data)}) + "\n")


def _state(data: dict[str, Any], meant: Mapping[int, int]) -> State:
    def literals(stored: list[int]) -> tuple[int, ...]:
        return tuple([meant[number] for number in stored])

    order, group = data.get("order"), data.get("symmetry")
    generators = [sending((meant[v], meant[image]) for v, image in pairs) for pairs in group or ()]
    return State(
        [Cube(literals(c["cube"]), tuple(map(_unpack, c["seen"]))) for c in data["open"]],
        [(literals(c["cube"]), c["seconds"]) for c in data["finished"]],
        data["best"] and list(literals(data["best"])),
        _number(data["total"]),
        _number(data["distinct"]),
        None if order is None else literals(order),
        None if group is None else Symmetry(generators),
        {key: _number(stored) for key, stored in data.get("parts", {}).items()},
    )


def _number(stored: int | str) -> int:
    return int(stored, 16) if isinstance(stored, str) else stored


def _pack(bits: bytes) -> str:
    """A byte for each value becomes a digit for each."""
    return bits.hex()[1::2]


def _unpack(digits: str) -> bytes:
    return bytes(map(int, digits))
