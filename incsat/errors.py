"""Everything incsat raises on purpose."""

import sys
import warnings
from collections.abc import Collection


class IncsatError(Exception):
    """The base of all incsat errors.

    >>> all(issubclass(kind, IncsatError) for kind in (UsageError, SymmetryError, InputError))
    True
    """


class UsageError(IncsatError, ValueError):
    """A call had a bad argument, or came at a time when it cannot be served.

    >>> from incsat import Solver
    >>> Solver().add([0])
    Traceback (most recent call last):
    incsat.errors.UsageError: 0 is not a literal
    """


class SymmetryError(UsageError):
    """A symmetry is malformed, too large, or not a symmetry of the problem.

    >>> from incsat import Symmetry
    >>> Symmetry([{1: 2}])
    Traceback (most recent call last):
    incsat.errors.SymmetryError: generator 1 is not a permutation: nothing maps to variable 1
    """


class InputError(IncsatError, ValueError):
    """A file cannot be used. `source`, `line` (None for the whole file) and `cause` say why.

    >>> print(InputError("queens.cnf", 3, "a second header"))
    queens.cnf, line 3: a second header
    """

    def __init__(self, source: str, line: int | None, cause: str) -> None:
        super().__init__(source, line, cause)
        self.source, self.line, self.cause = source, line, cause

    def __str__(self) -> str:
        place = self.source if self.line is None else f"{self.source}, line {self.line}"
        return f"{place}: {self.cause}"


def check_choice(what: str, name: object, choices: Collection[str]) -> None:
    if not isinstance(name, str) or name not in choices:
        raise UsageError(f"unknown {what} {name!r}; choose from {', '.join(choices)}")


def warn(message: str) -> None:
    """Point out a likely slip, at the line that called into incsat."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("incsat."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
