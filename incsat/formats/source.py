"""What the readers share: where they are in a file, and what they find wrong with it."""

import re
from contextlib import suppress
from enum import Enum, auto

from incsat.core.store import MAX_VARIABLES
from incsat.errors import InputError
from incsat.formats.numbers import DIGITS, MAX_DIGITS
from incsat.words import brief

SHOWN_CHARACTERS = 30  # Of a word or number in a message.


class Purpose(Enum):
    """What a file is read for. That decides which of its faults are errors."""

    SOLVING = auto()  # What only changes the count does not matter.
    COUNTING = auto()
    COMPETITION = auto()  # The model counting competition, which wants a faulty file refused.


class Source:
    """Errors and warnings are about the current `line`, unless they name another."""

    def __init__(self, name: str, text: str, purpose: Purpose) -> None:
        self.name, self.text, self.purpose = name, text, purpose
        self.line = 0
        self._has_underscores = "_" in text
        self._warnings: dict[str, str] = {}

    @property
    def warnings(self) -> tuple[str, ...]:
        """The first of each kind."""
        return tuple(self._warnings.values())

    def warn(self, cause: str, line: int | None = None) -> None:
        self._warnings.setdefault(cause, str(self.error(cause, line)))

    def breach(self, cause: str, line: int | None = None) -> None:
        """Warn of something that the competition does not forgive."""
        if self.purpose is Purpose.COMPETITION:
            raise self.error(f"{cause}; --competition makes this an error", line)
        self.warn(cause, line)

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(self.name, line or self.line, cause)

    def expected(self, what: str, word: str) -> InputError:
        is_long = any(len(digits) > MAX_DIGITS for digits in re.findall("[0-9]+", word))
        if is_long or re.fullmatch("[0-9.]+[eE][+-]?[1-9][0-9]{3,}", word):
            return self.error(f"a number is over the limit of {MAX_DIGITS:,} digits")
        found = repr(word[:SHOWN_CHARACTERS]) if word else "nothing more"
        return self.error(f"expected {what}, found {found}")

    def integers(self, words: list[str]) -> list[int]:
        with suppress(ValueError):
            if not self._has_underscores or "_" not in "".join(words):  # Python reads 1_0 as 10.
                return list(map(int, words))
        bad = next(word for word in words if not re.fullmatch(f"[+-]?{DIGITS}", word))
        raise self.expected("an integer of a DIMACS file", bad)

    def within_limit(self, variables: int, line: int | None = None) -> int:
        if variables > MAX_VARIABLES:
            number = f"{variables:,}" if variables < 10**SHOWN_CHARACTERS else brief(variables)
            raise self.error(f"{number} variables are over the limit of {MAX_VARIABLES:,}", line)
        return variables
