"""The comments of a DIMACS file that change its count."""

import re
from collections.abc import Callable

from incsat.words import from_digits

_PROJECTION = re.compile(r"c\s*(?:ind|p\s+show)(\s.*|)", re.IGNORECASE)
_VARIABLES = re.compile(r"(?:\s+[0-9]{1,100})+")
_PROJECTED_TYPE = re.compile(r"c\s*t\s+(?:pmc|pwmc|wpmc)", re.IGNORECASE)
_WEIGHT = re.compile(r"c\s*(?:p\s+weight\s|(?:w|weights)\s+-?[0-9])", re.IGNORECASE)
_FACTOR = re.compile(r"c\s*MUST\s+MULTIPLY\s+BY\b\s*(.*)", re.IGNORECASE)
_NUMBER_OR_POWER = re.compile(r"(?:([0-9]{1,100000})|2\s*(?:\*\*|\^)\s*([0-9]{1,7}))(?:\s+0)?")


class Comments:
    """Gathers the projection, and the factor that a preprocessor took out of the count."""

    def __init__(self, warn: Callable[[str, int], None]) -> None:
        self.shown: dict[int, int] | None = None  # Variable -> the line that projects on it.
        self.factor = 1
        self._warn = warn
        self._has_factor = False
        self._promise = 0  # The line that says that the count is projected.

    def read(self, text: str, line: int) -> None:
        if match := _PROJECTION.fullmatch(text):
            if _VARIABLES.fullmatch(match[1]):
                self.shown = self.shown or {}
                self.shown.update((v, line) for v in map(int, match[1].split()) if v)
            else:
                self._warn("this looks like a projection but is read as a comment", line)
        elif match := _FACTOR.match(text):
            self._multiply(match[1], line)
        elif _WEIGHT.match(text):
            self._warn("literal weights are ignored", line)
        elif _PROJECTED_TYPE.fullmatch(text):
            self._promise = line

    def finish(self) -> None:
        if self._promise and self.shown is None:
            self._warn("no 'c p show' line follows, so all variables count", self._promise)

    def _multiply(self, text: str, line: int) -> None:
        if not (match := _NUMBER_OR_POWER.fullmatch(text)):
            self._warn("this factor is ignored: it is neither an integer nor 2**N", line)
            return
        if self._has_factor:
            self._warn("a second factor; a count is multiplied by both", line)
        self._has_factor = True
        self.factor *= from_digits(match[1]) if match[1] else 1 << int(match[2])
