"""The lines of a DIMACS or OPB file that change its count. Most of them are comments.

`c p show 1 2 0` counts on two variables only, `c p weight 1 0.25 0` weighs a literal, and
`c MUST MULTIPLY BY 8` gives a factor. Each tool has its own spelling. To pass over one would give a
wrong count in silence, so a comment that only resembles them gets a warning.
"""

import re
from collections.abc import Callable
from typing import TYPE_CHECKING

from incsat.formats.numbers import MAX_DIGITS, exact, whole_if_possible
from incsat.formats.source import SHOWN_CHARACTERS, Purpose, Source
from incsat.words import from_digits

if TYPE_CHECKING:
    from fractions import Fraction

# Each starts at the mark of a comment. The last has the words that other tools use for these.
_DIRECTIVE = r"""(?ix)
      (?P<projection> .\s*(?:ind|p\s+show)(?!\S) | cr(?=\s+[0-9]) )
    | (?P<weight> .\s*(?:p\s+weight(?!\S) | w(?=\s+[-~]?x?[0-9])) )
    | (?P<list> .\s*weights(?=\s+-?\.?[0-9]) )
    | (?P<factor> .\s*must\s+mu\w+\s+by\b )
    | (?P<track> .\s*t\s+(?=(?:p|w|pw|wp)?mc$) )
    | (?P<other> .\s*(?:
        xor(?:\s+~?x[0-9]+){2}
        | (?:p\s+)?(?:show|ind\w*|proj\w*|sampling|vp|xor|weight):?(?:\s+[-~]?x?[0-9.]+)+\s+[01]$
      ))"""
_MAX_FACTOR_DIGITS = 100_000
_MAX_FACTOR_EXPONENT = 9_999_999
_CACHET_UNWEIGHTED = -1  # As the weight in a bare `w` line, it makes both signs weigh 1.


def _dimacs_literal(word: str) -> int | None:
    return int(word) if re.fullmatch("-?[0-9]{1,100}", word) else None


def _factor_of(text: str) -> "int | Fraction | None":
    """The value of a text like 8, 2**3, 0.3 or 3/10, unless it is negative or too large."""
    if re.fullmatch("[0-9]+", text):
        return from_digits(text) if len(text) <= _MAX_FACTOR_DIGITS else None
    if power := re.fullmatch(r"2 ?(?:\*\*|\^) ?([0-9]{1,100})", text):
        return 1 << int(power[1]) if int(power[1]) <= _MAX_FACTOR_EXPONENT else None
    number = exact(text)
    return None if number is None or number < 0 else number


class Directives:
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
        self._lists: dict[int, list[str]] = {}  # Line -> the words after `c weights`.
        self._bare_lines: set[int] = set()  # Those of weights outside comments.
        self._factor: int | Fraction | None = None
        self._track_line = 0
        self.track = ""  # The kind of count that `c t` asks for.
        self.weighs_each_sign = False  # As under `p wcnf`, where no weight implies another.

    def read_comment(self, comment: str) -> None:
        if not (directive := self._directive.match(comment)):
            return
        source, words = self._source, comment[directive.end() :].split()
        match directive.lastgroup:
            case "projection":
                if not self._project(words):
                    source.warn("this looks like a projection but is read as a comment")
            case "weight":
                if not self._weigh(words):
                    wanted = f"a literal and a number of up to {MAX_DIGITS:,} digits"
                    source.breach(f"this weight is ignored: it is not {wanted}")
            case "list":
                self._lists[source.line] = words
            case "factor":
                self._multiply(" ".join(words).removesuffix(" 0"))
            case "track":
                self.track, self._track_line = words[0].lower().replace("wp", "pw"), source.line
            case _:
                source.warn("this looks like a directive but is read as a comment")

    def read_bare_projection(self, words: list[str]) -> None:
        """What follows `vp`."""
        if words[-1:] != ["0"] or "0" in words[:-1] or not self._project(words):
            raise self._source.error("a projection takes one line and ends in 0, as in 'vp 1 2 0'")

    def read_bare_weight(self, words: list[str]) -> None:
        """What follows `w`."""
        if not self._weigh(words):
            raise self._source.error("expected a literal and its weight, as in 'w 1 0.25'")
        self._bare_lines.add(self._source.line)

    @property
    def factor(self) -> "int | Fraction":
        return 1 if self._factor is None else whole_if_possible(self._factor)

    def projection(self, variables: int) -> tuple[int, ...] | None:
        if self._shown is None:
            if self.track.startswith("p"):
                cause = "no 'c p show' line follows, so all variables count"
                self._source.warn(cause, self._track_line)
            return None
        for variable, line in self._shown.items():
            if variable > variables:
                cause = f"projects on variable {variable}, which does not exist"
                raise self._source.error(cause, line)
        return tuple(self._shown)

    def weights(self, variables: int) -> "dict[int, Fraction]":
        """Those of all literals that have one, once the whole file is read."""
        for line, words in self._lists.items():
            self._weigh_all(words, variables, line)
        weights = {}
        for literal, (weight, line) in self._weights.items():
            if abs(literal) > variables:
                self._source.breach("the weight of a variable that does not exist is ignored", line)
            elif -literal in self._weights:
                weights[literal] = weight
            else:
                weights |= self._from_lone_weight(literal, weight, line)
        if self._bare_lines and not self.weighs_each_sign:
            self._check_all_are_weighed(variables)
        return weights

    def _from_lone_weight(
        self, literal: int, weight: "Fraction", line: int
    ) -> "dict[int, Fraction]":
        """As in the model counting competition, a lone chance leaves the rest to its opposite."""
        if not self.weighs_each_sign:
            if 0 <= weight <= 1:
                return {literal: weight, -literal: 1 - weight}
            if weight == _CACHET_UNWEIGHTED and line in self._bare_lines:
                return dict.fromkeys((literal, -literal), abs(weight))
        self._source.warn("the opposite literal has no weight, so it weighs 1", line)
        return {literal: weight}

    def _check_all_are_weighed(self, variables: int) -> None:
        """The programs that write bare weights differ on what a variable weighs without one."""
        weighed = {*map(abs, self._weights)}
        counted = range(1, variables + 1) if self._shown is None else self._shown
        if missing := next((variable for variable in counted if variable not in weighed), None):
            cause = f"variable {missing} has no weight, so both signs weigh 1, not Cachet's 0.5"
            self._source.warn(cause, min(self._bare_lines))

    def _project(self, words: list[str]) -> bool:
        """Whether the words are variables."""
        variables = list(map(self._literal_of, words))
        if not words or any(variable is None or variable < 0 for variable in variables):
            return False
        self._shown = self._shown or {}
        self._shown.update((variable, self._source.line) for variable in variables if variable)
        return True

    def _weigh(self, words: list[str]) -> bool:
        """Whether the words are a literal and its weight."""
        if len(words) < 2 or words[2:] not in ([], ["0"]):
            return False
        literal, weight = self._literal_of(words[0]), exact(words[1])
        if not literal or weight is None:
            return False
        self._set_weight(literal, weight, self._source.line)
        return True

    def _weigh_all(self, words: list[str], variables: int, line: int) -> None:
        """The words are the weights of the literals 1, -1, 2, -2 and so on."""
        weights = [weight for weight in map(exact, words) if weight is not None]
        if not len(weights) == len(words) == 2 * variables:
            cause = f"these weights are ignored: they are not {2 * variables} numbers"
            self._source.warn(f"{cause}, two for each variable", line)
            return
        for variable, (if_true, if_false) in enumerate(zip(weights[::2], weights[1::2]), 1):
            self._set_weight(variable, if_true, line)
            self._set_weight(-variable, if_false, line)

    def _set_weight(self, literal: int, weight: "Fraction", line: int) -> None:
        old_weight, old_line = self._weights.get(literal, (weight, 0))
        if old_weight != weight:
            cause = "a second weight for a literal replaces the first"
            self._source.warn(cause, max(line, old_line))
        if line > old_line:
            self._weights[literal] = weight, line

    def _multiply(self, text: str) -> None:
        source = self._source
        if (factor := _factor_of(text)) is None:
            forms = f"8, 0.3, 3/10 or 2**N with N up to {_MAX_FACTOR_EXPONENT:,}"
            cause = (
                f"the factor {text[:SHOWN_CHARACTERS]!r} cannot be applied: it is not like {forms}"
            )
            if source.purpose is not Purpose.SOLVING:
                raise source.error(cause)
            source.warn(cause)
            return
        if self._factor is not None:
            source.warn("a second factor; a count is multiplied by both")
        self._factor = self.factor * factor
