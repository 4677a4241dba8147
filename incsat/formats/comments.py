"""The comments of a DIMACS or OPB file that change its count."""

import re
from collections.abc import Callable
from typing import TYPE_CHECKING

from incsat.formats.numbers import MAX_DIGITS, exact
from incsat.formats.source import Source
from incsat.words import from_digits

if TYPE_CHECKING:
    from fractions import Fraction

# Each starts at the mark of a comment. The last has the words that other tools use for these.
_DIRECTIVE = r"""(?ix)
      (?P<projection> .\s*(?:ind|p\s+show)(?!\S) | cr(?=\s+[0-9]) )
    | (?P<weight> .\s*(?:p\s+weight(?!\S) | w(?=\s+[-~]?x?[0-9])) )
    | (?P<factor> .\s*must\s+mul?tiply\s+by\b )
    | (?P<promise> .\s*t\s+(?:pmc|pwmc|wpmc)$ )
    | (?P<other> .\s*(?:
        weights\s+-?[0-9] | xor(?:\s+~?x[0-9]+){2} | must\s+mu\w+\s+by\b
        | (?:p\s+)?(?:show|ind\w*|proj\w*|sampling|vp|xor|weight):?(?:\s+[-~]?x?[0-9.]+)+\s+[01]$
      ))"""
_NUMBER_OR_POWER = r"(?:([0-9]{1,100000})|2\s*(?:\*\*|\^)\s*([0-9]{1,7}))(?:\s+0)?"


def _dimacs_literal(word: str) -> int | None:
    return int(word) if re.fullmatch("-?[0-9]{1,100}", word) else None


class Comments:
    """Gathers the projection, literal weights, and the factor that a preprocessor took out.

    `literal_of` gives the literal that a word names, 0 for the closing 0, or else None.
    """

    def __init__(
        self, source: Source, literal_of: Callable[[str], int | None] = _dimacs_literal
    ) -> None:
        self._source, self._literal_of = source, literal_of
        self._directive = re.compile(_DIRECTIVE)
        self._shown: dict[int, int] | None = None  # Variable -> the line that projects on it.
        self._weights: dict[int, tuple[Fraction, int]] = {}  # Literal -> its weight and line.
        self._factor: int | None = None
        self._promise = 0  # The line that says that the count is projected.

    def read(self, comment: str) -> None:
        if not (directive := self._directive.match(comment)):
            return
        rest = comment[directive.end() :].strip()
        match directive.lastgroup:
            case "projection":
                self._project(rest.split())
            case "weight":
                self._weigh(rest.split())
            case "factor":
                self._multiply(rest)
            case "promise":
                self._promise = self._source.line
            case _:
                self._source.warn("this looks like a directive but is read as a comment")

    @property
    def factor(self) -> int:
        return 1 if self._factor is None else self._factor

    def projection(self, variables: int) -> tuple[int, ...] | None:
        if self._shown is None:
            if self._promise:
                cause = "no 'c p show' line follows, so all variables count"
                self._source.warn(cause, self._promise)
            return None
        for variable, line in self._shown.items():
            if variable > variables:
                cause = f"projects on variable {variable}, which does not exist"
                raise self._source.error(cause, line)
        return tuple(self._shown)

    def weights(self, variables: int) -> "dict[int, Fraction]":
        """As in the model counting competition, a lone chance leaves the rest to its opposite."""
        weights = {}
        for literal, (weight, line) in self._weights.items():
            if abs(literal) > variables:
                self._source.warn("the weight of a variable that does not exist is ignored", line)
                continue
            weights[literal] = weight
            if -literal in self._weights:
                continue
            if 0 <= weight <= 1:
                weights[-literal] = 1 - weight
            else:
                self._source.warn("the opposite literal has no weight, so it weighs 1", line)
        return weights

    def _project(self, words: list[str]) -> None:
        variables = list(map(self._literal_of, words))
        if not words or any(variable is None or variable < 0 for variable in variables):
            self._source.warn("this looks like a projection but is read as a comment")
            return
        self._shown = self._shown or {}
        self._shown.update((variable, self._source.line) for variable in variables if variable)

    def _weigh(self, words: list[str]) -> None:
        is_pair = len(words) > 1 and words[2:] in ([], ["0"])
        literal, weight = (self._literal_of(words[0]), exact(words[1])) if is_pair else (0, None)
        if not literal or weight is None:
            wanted = f"a literal and a number of up to {MAX_DIGITS:,} digits"
            self._source.warn(f"this weight is ignored: it is not {wanted}")
            return
        if literal in self._weights and self._weights[literal][0] != weight:
            self._source.warn("a second weight for a literal replaces the first")
        self._weights[literal] = weight, self._source.line

    def _multiply(self, text: str) -> None:
        if not (match := re.fullmatch(_NUMBER_OR_POWER, text)):
            self._source.warn("this factor is ignored: it is neither an integer nor 2**N")
            return
        if self._factor is not None:
            self._source.warn("a second factor; a count is multiplied by both")
        self._factor = self.factor * (from_digits(match[1]) if match[1] else 1 << int(match[2]))
