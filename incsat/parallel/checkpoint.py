"""The state of a run, and its file."""

import hashlib
import json
from itertools import chain
from pathlib import Path
from typing import Any

from attrs import astuple, define, field

from incsat.enumeration.enumerator import Cube
from incsat.errors import InputError, UsageError
from incsat.files import File, draft_of
from incsat.modelling.counter import linear_form
from incsat.parallel.format1 import Numbering
from incsat.parallel.tasks import Problem

FORMAT, VERSION = "incsat checkpoint", 2


@define
class State:
    """`open` cubes cover all that is still to do. `finished` pairs cubes with their seconds.

    `order` is that in which a count compares the models of an orbit, if not the projection's.
    """

    open: list[Cube] = field(factory=lambda: [Cube()])
    finished: list[tuple[tuple[int, ...], float]] = field(factory=list)
    best: list[int] | None = None
    total: int = 0
    distinct: int = 0
    order: tuple[int, ...] | None = None


def _digest(data: object) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()


def _fingerprint(problem: Problem) -> str:
    """A digest of the question as it was stated."""
    stated = problem.engine.stated()
    if stated.has_lazy:
        raise UsageError("a checkpoint cannot tell whether lazy constraints have changed")
    terms = problem.objective and linear_form(problem.objective, problem.engine)[0]
    asked = [problem.assumptions, problem.projection or (), [lit for lit, _ in terms or ()]]
    used = stated.definitions(chain(*asked, problem.split)).items()
    meanings = [(x, type(meaning).__name__, astuple(meaning, recurse=False)) for x, meaning in used]
    bounds = [
        (list(bound.literals), bound.low, bound.high, bound.weights) for bound in stated.bounds()
    ]
    generators = problem.symmetry and [sorted(g.items()) for g in problem.symmetry.generators]
    question = [problem.assumptions, problem.split, terms, problem.sign, problem.projection]
    return _digest(
        [stated.variables, list(stated.clauses()), bounds, meanings, question, generators]
    )


class Checkpoint:
    def __init__(self, path: File, problem: Problem) -> None:
        self._path, self._problem, self._fingerprint = Path(path), problem, _fingerprint(problem)

    def refusal(self, cause: str) -> InputError:
        return InputError(str(self._path), None, f"{cause}; it is left as it is, name another file")

    def load(self) -> State | None:
        if not self._path.exists():
            return None
        data = self._read()
        if data["version"] == 1:
            data = self._migrated(data)
        if data.get("problem") != self._fingerprint:
            raise self.refusal("is the checkpoint of another problem")
        return State(
            [Cube(tuple(c["cube"]), tuple(map(_unpack, c["seen"]))) for c in data["open"]],
            [(tuple(c["cube"]), c["seconds"]) for c in data["finished"]],
            data["best"],
            data["total"],
            data["distinct"],
            data["order"] and tuple(data["order"]),
        )

    def _migrated(self, data: dict[str, Any]) -> dict[str, Any]:
        numbering = Numbering(self._problem)
        is_same = data.get("problem") == _digest(numbering.question())
        if not is_same or any(bound.weights for bound in self._problem.engine.stated().bounds()):
            return data | {"problem": None}
        for entry in data["open"] + data["finished"]:
            entry["cube"] = [numbering.today[literal] for literal in entry["cube"]]
        best = data["best"] and [numbering.today[literal] for literal in data["best"]]
        return data | {"problem": self._fingerprint, "best": best, "order": None}

    def _read(self) -> dict[str, Any]:
        try:
            data = json.loads(self._path.read_bytes()) if self._path.is_file() else None
        except (ValueError, RecursionError):
            data = None
        if not isinstance(data, dict) or data.get("format") != FORMAT:
            raise self.refusal("is damaged, or not a checkpoint")
        if data.get("version") not in (1, VERSION):
            raise self.refusal(f"has format version {data.get('version')}, not 1 or {VERSION}")
        if data.pop("checksum", None) != _digest(data):
            raise self.refusal("is damaged: its checksum does not match")
        return data

    def save(self, state: State) -> None:
        data = {
            "format": FORMAT,
            "version": VERSION,
            "problem": self._fingerprint,
            "best": state.best,
            "total": state.total,
            "distinct": state.distinct,
            "order": state.order,
            "open": [{"cube": c.literals, "seen": list(map(_pack, c.seen))} for c in state.open],
            "finished": [{"cube": cube, "seconds": round(s, 3)} for cube, s in state.finished],
        }
        with draft_of(self._path) as draft:
            draft.write_text(json.dumps(data | {"checksum": _digest(data)}) + "\n")


def _pack(bits: bytes) -> str:
    return bits.hex()[1::2]


def _unpack(digits: str) -> bytes:
    return bytes(map(int, digits))
