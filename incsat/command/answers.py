"""What the `incsat` command answers, as JSON and in the competitions' lines."""

import json
from collections.abc import Sequence
from typing import Protocol

from attrs import frozen

from incsat.core.results import Model
from incsat.counting.result import Count
from incsat.formats.formula import Formula
from incsat.words import as_digits

STOPPED = 3

# Status -> the competitions' line, their exit code, and the exit code with --json.
_VERDICTS = {
    "sat": ("s SATISFIABLE", 10, 0),
    "unsat": ("s UNSATISFIABLE", 20, 1),
    "optimal": ("s OPTIMUM FOUND", 30, 0),
    "feasible": ("s SATISFIABLE", 10, STOPPED),
    "unknown": ("s UNKNOWN", 0, STOPPED),
}


def json_text(data: dict[str, object]) -> str:
    """As `json.dumps`, which would take minutes for a count of a million digits."""
    values = (as_digits(v) if type(v) is int else json.dumps(v) for v in data.values())
    return "{" + ", ".join(f'"{key}": {value}' for key, value in zip(data, values)) + "}"


class Answer(Protocol):
    """Each form comes with its exit code."""

    def as_json(self) -> tuple[dict[str, object], int]: ...

    def as_lines(self) -> tuple[list[str], int]: ...


@frozen
class Decision:
    """To a formula without an objective. `names` are those of variables 1, 2 and so on."""

    status: str = "unknown"
    model: Model | None = None
    names: Sequence[str] = ()

    def as_json(self) -> tuple[dict[str, object], int]:
        data: dict[str, object] = {"status": self.status, "model": self.model and list(self.model)}
        return data | ({"names": self.names} if self.names else {}), _VERDICTS[self.status][2]

    def as_lines(self) -> tuple[list[str], int]:
        verdict, code, _ = _VERDICTS[self.status]
        if self.model is None:
            return [verdict], code
        legend = [" ".join(["c variables", *self.names])] if self.names else []
        return [verdict, *legend, f"v {self._values(self.model)}"], code

    def _values(self, model: Model) -> str:
        return " ".join(map(str, [*model, 0]))


@frozen
class Cheapest(Decision):
    """To a `formula` with an objective. The keys are a superset of a decision's."""

    cost: int | None = None
    bound: int | None = None
    formula: Formula | None = None

    def as_json(self) -> tuple[dict[str, object], int]:
        data, code = super().as_json()
        falsified = None
        if self.model and self.formula:
            falsified = [{"weight": w, "clause": c} for w, c in self.formula.falsified(self.model)]
        return data | {"cost": self.cost, "bound": self.bound, "falsified": falsified}, code

    def _values(self, model: Model) -> str:
        return "".join(["1" if literal > 0 else "0" for literal in model])


@frozen
class Decisions:
    """To the queries of an iCNF file."""

    statuses: list[str]

    def as_json(self) -> tuple[dict[str, object], int]:
        return {"answers": self.statuses}, STOPPED * ("unknown" in self.statuses)

    def as_lines(self) -> tuple[list[str], int]:
        code = _VERDICTS[self.statuses[-1]][1] if self.statuses else 0
        return [_VERDICTS[status][0] for status in self.statuses], code


@frozen
class Tally:
    """To `count`. `group_order` is None until a symmetry is found."""

    found: Count
    up_to_symmetry: bool
    group_order: int | None = None

    def as_json(self) -> tuple[dict[str, object], int]:
        found = self.found
        data: dict[str, object] = {"total": found.total}
        if self.up_to_symmetry:
            data |= {"distinct": found.distinct, "group_order": self.group_order}
        return data | {"complete": found.complete, "verified": found.verified}, self._code

    def as_lines(self) -> tuple[list[str], int]:
        form = "{}" if self.found.complete else "at least {} (stopped early)"
        lines = [form.format(as_digits(self.found.total))]
        if self.group_order is not None:
            distinct = form.format(as_digits(self.found.distinct))
            order = as_digits(self.group_order)
            lines.append(f"{distinct} distinct under a group of order {order}")
            if not self.found.verified:
                lines.append("Not verified: the symmetry was not proved to keep the formula.")
        return lines, self._code

    @property
    def _code(self) -> int:
        return 0 if self.found.complete else STOPPED
