"""What the `incsat` command answers: as JSON, in lines, and to the letter of a competition."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from math import inf, log10
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from attrs import define, field, frozen

from incsat.core.results import Model
from incsat.counting.result import Count
from incsat.formats.formula import Formula
from incsat.formats.numbers import as_text, unscaled
from incsat.formats.text import as_word
from incsat.words import as_digits

if TYPE_CHECKING:
    from fractions import Fraction

NO_MODEL, STOPPED = 1, 3

_NOTHING = "there is no model, or none weighs anything"
_UNREAD = Formula(0, ())
_VALUES_IN_A_LINE = 10


class _Verdict(NamedTuple):
    line: str  # That of the competitions,
    code: int  # and their exit code.
    json_code: int


_VERDICTS = {
    "sat": _Verdict("s SATISFIABLE", 10, 0),
    "unsat": _Verdict("s UNSATISFIABLE", 20, NO_MODEL),
    "optimal": _Verdict("s OPTIMUM FOUND", 30, 0),
    "feasible": _Verdict("s SATISFIABLE", 10, STOPPED),
    "unknown": _Verdict("s UNKNOWN", 0, STOPPED),
}


def json_text(value: Any) -> str:
    """As `json.dumps`, but exact for a fraction, and quick for a count of a million digits."""
    import json

    if isinstance(value, dict):
        return "{" + ", ".join(f'"{key}": {json_text(v)}' for key, v in value.items()) + "}"
    if type(value) is int:
        return as_digits(value)
    with suppress(TypeError):
        return json.dumps(value)
    if isinstance(value, list):
        return "[" + ", ".join(map(json_text, value)) + "]"
    text = as_text(value)
    return json.dumps(text) if "/" in text else text  # JSON has decimals, but no fractions.


class Answer(Protocol):
    """Each form comes with its exit code."""

    def as_json(self) -> tuple[dict[str, object], int]: ...

    def as_lines(self, competition: bool) -> tuple[list[str], int]: ...


@frozen
class Decision:
    """To a `formula` without an objective."""

    status: str = "unknown"
    model: Model | None = None
    formula: Formula = _UNREAD

    def as_json(self) -> tuple[dict[str, object], int]:
        data: dict[str, object] = {"status": self.status, "model": self.model and self._literals()}
        return data | _names(self.formula), _VERDICTS[self.status].json_code

    def as_lines(self, competition: bool) -> tuple[list[str], int]:
        verdict, code, _ = _VERDICTS[self.status]
        if self.model is None:
            return [verdict], code
        literals = self._literals()
        if competition and self.formula.is_opb:
            names = list(map(as_word, self.formula.names)) or [f"x{abs(x)}" for x in literals]
            values = [name if literal > 0 else f"-{name}" for name, literal in zip(names, literals)]
            return [verdict, *_value_lines(values)], code
        if self.formula.soft is not None:
            values = ["".join(["1" if literal > 0 else "0" for literal in literals])]
        else:
            values = list(map(str, [*literals, 0]))
        lines = _value_lines(values) if competition else ["v " + " ".join(values)]
        return [verdict, *legend(self.formula), *lines], code

    def _literals(self) -> list[int]:
        """Those of the file, without the indicators that follow them."""
        indicators = sum(constraint.indicator is not None for constraint in self.formula.linear)
        return list(islice(self.model or (), self.formula.variables - indicators))


def _value_lines(values: Sequence[str]) -> Iterator[str]:
    for start in range(0, len(values) or 1, _VALUES_IN_A_LINE):
        yield " ".join(["v", *values[start : start + _VALUES_IN_A_LINE]])


@frozen
class Cheapest(Decision):
    """To a formula with an objective. The keys are a superset of a decision's."""

    cost: int | None = None
    bound: int | None = None

    def as_json(self) -> tuple[dict[str, object], int]:
        data, code = super().as_json()
        scale, falsified = self.formula.scale, None
        if self.model:
            given_up = self.formula.falsified(self.model)
            falsified = [{"weight": unscaled(w, scale), "clause": c} for w, c in given_up]
        cost, bound = (value and unscaled(value, scale) for value in (self.cost, self.bound))
        return data | {"cost": cost, "bound": bound, "falsified": falsified}, code

    def shown(self, cost: int | None) -> str:
        """A cost in the file's units."""
        return "unknown" if cost is None else as_text(unscaled(cost, self.formula.scale))


@frozen
class Decisions:
    """To the queries of an iCNF file."""

    statuses: list[str]

    def as_json(self) -> tuple[dict[str, object], int]:
        return {"answers": self.statuses}, STOPPED if "unknown" in self.statuses else 0

    def as_lines(self, competition: bool) -> tuple[list[str], int]:
        code = _VERDICTS[self.statuses[-1]].code if self.statuses else 0
        return [_VERDICTS[status].line for status in self.statuses], code


@frozen
class Counted:
    """To `count`. `group_order` and `weight`, that of all models, are None until they are found."""

    found: Count
    up_to_symmetry: bool
    with_chances: bool
    formula: Formula = _UNREAD
    is_weighted: bool = False
    group_order: int | None = None
    weight: "Fraction | None" = None
    chances: "Mapping[int, Fraction] | None" = None

    def as_json(self) -> tuple[dict[str, object], int]:
        found = self.found
        data: dict[str, object] = {"total": found.total}
        if self.up_to_symmetry:
            data |= {"distinct": found.distinct, "group_order": self.group_order}
        if self.is_weighted:
            data["weighted"] = None if self.weight is None else str(self.weight)
        if self.with_chances:
            data["chances"] = None if self.chances is None else [*map(str, self.chances.values())]
            data |= _names(self.formula)
        return data | {"complete": found.complete, "verified": found.verified}, self._code

    def as_lines(self, competition: bool) -> tuple[list[str], int]:
        total, remarks = self._bounded(self.found.total), list(self._remarks())
        if competition:
            return [*(f"c o {line}" for line in remarks), *self._solution(total)], self._code
        return [total, *remarks], self._code

    def _bounded(self, number: int) -> str:
        digits = as_digits(number)
        return digits if self.found.complete else f"at least {digits} (stopped early)"

    def _remarks(self) -> Iterator[str]:
        if self.group_order is not None:
            order = as_digits(self.group_order)
            yield f"{self._bounded(self.found.distinct)} distinct under a group of order {order}"
            if not self.found.verified:
                yield "Not verified: the symmetry was not proved to keep the formula."
        if self._lacks_weight:
            yield "Stopped before the models were weighed."
            return
        if self.is_weighted:
            yield f"weighted {self.weight}"
        if self.with_chances and self.chances is None:
            yield f"No chances: {_NOTHING}."
        names = self.formula.names
        for variable, chance in (self.chances or {}).items():
            name = as_word(names[variable - 1]) if variable <= len(names) else variable
            yield f"{name} {chance}"

    def _solution(self, total: str) -> list[str]:
        """The lines of the model counting competition."""
        if self._code == STOPPED:
            return [f"c o {total}", "s UNKNOWN"]
        kind, exact = "mc", f"int {total}"
        numerator, denominator = self.found.total, 1
        if self.is_weighted and self.weight is not None:
            numerator, denominator = self.weight.as_integer_ratio()
            kind, exact = "wmc", f"frac {numerator}/{denominator}"
        if self.formula.projection is not None or self.formula.track.startswith("p"):
            kind = f"p{kind}"
        logarithm = log10(numerator) - log10(denominator) if numerator else -inf
        return [
            _VERDICTS["sat" if self.found else "unsat"].line,
            f"c s type {kind}",
            f"c s log10-estimate {logarithm}",
            f"c s exact arb {exact}",
        ]

    @property
    def _lacks_weight(self) -> bool:
        return self.weight is None and (self.is_weighted or self.with_chances)

    @property
    def _code(self) -> int:
        return 0 if self.found.complete and not self._lacks_weight else STOPPED


@define
class Draws:
    """To `sample`. Its lines only close the output, since draws are printed as they come."""

    wanted: int
    drawn: int = 0
    kept: list[list[int]] = field(factory=list)  # The draws, if they wait for JSON.
    complete: bool = False
    formula: Formula = _UNREAD

    def as_json(self) -> tuple[dict[str, object], int]:
        return {"models": self.kept, "complete": self.complete} | _names(self.formula), self._code

    def as_lines(self, competition: bool) -> tuple[list[str], int]:
        if self.complete:
            lines = [] if self.drawn == self.wanted else [f"c {_NOTHING}"]
        elif self.drawn:
            lines = [f"c stopped early, short of the {self.wanted:,} draws"]
        else:
            lines = ["c stopped early: a fair draw must first count the models"]
        return lines, self._code

    @property
    def _code(self) -> int:
        if not self.complete:
            return STOPPED
        return 0 if self.drawn == self.wanted else NO_MODEL


def drawn_line(literals: Sequence[int]) -> str:
    return " ".join(map(str, ["v", *literals, 0]))


def _names(formula: Formula) -> dict[str, object]:
    return {"names": formula.names} if formula.names else {}


def legend(formula: Formula) -> list[str]:
    return [" ".join(["c variables", *map(as_word, formula.names)])] if formula.names else []
