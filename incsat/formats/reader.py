"""Reads CNF (with cardinality and XOR lines), WCNF (with and without a header) and iCNF."""

import os
import re
from contextlib import suppress
from itertools import chain, compress, repeat
from math import inf
from operator import not_

from incsat.core.store import MAX_VARIABLES
from incsat.errors import InputError
from incsat.files import File
from incsat.formats.bulk import blocks, collector_paused, rows_of
from incsat.formats.comments import Comments
from incsat.formats.formula import Clause, Formula
from incsat.formats.linear import Linear
from incsat.formats.opb import is_opb, parse_opb
from incsat.formats.text import read_text, source_name
from incsat.words import brief

# How many numbers may follow each kind of header.
_HEADERS = {"cnf": (2, 3), "cnf+": (2,), "wcnf": (2, 3), "inccnf": (0,)}


def read_dimacs(source: File) -> Formula:
    """Read a CNF, WCNF, iCNF or OPB file, plain or compressed, or standard input for "-"."""
    return parse_dimacs(read_text(source), source_name(source))


def parse_dimacs(text: str, name: str) -> Formula:
    with collector_paused():
        return parse_opb(text, name) if is_opb(text) else _Reader(name, text).read()


class _Reader:
    def __init__(self, name: str, text: str) -> None:
        self._name, self._text = name, text
        self._line, self._has_underscores = 0, "_" in text
        self._kind = ""
        self._header: list[int] = []
        self._header_line = self._last = 0  # The last line that held literals.
        self._top: float = inf  # The weight from which a clause is hard.
        self._declared = self._highest = 0
        self._clauses: list[Clause] = []
        self._soft: list[tuple[int, Clause]] = []
        self._queries: list[tuple[int, Clause]] = []
        self._linear: list[Linear] = []
        self._xors: list[Clause] = []
        self._comments = Comments(self._warn)
        self._warnings: dict[str, str] = {}
        # The unfinished clause: its literals, and its weight, "h" or "a" if it has one.
        self._literals: list[int] = []
        self._prefix: int | str | None = None

    def read(self) -> Formula:
        position = 0
        for block, is_plain in blocks(self._text):
            if is_plain and self._read_block(block):
                self._line += block.count("\n")
            elif not self._read_lines(block, position):
                break
            position += len(block)
        if self._is_in_clause:
            self._warn("the last clause has no closing 0; is the file cut short?", self._last)
            self._close()
        return self._finish()

    @property
    def _is_in_clause(self) -> bool:
        return bool(self._literals) or self._prefix is not None

    def _read_block(self, block: str) -> bool:
        """Take a clause a line, all at once. Whatever needs a message is left to `_read_lines`."""
        if not self._kind or self._is_in_clause or (self._kind != "wcnf" and "h" in block):
            return False
        if not (rows := rows_of(block)):
            return False
        weights = list(map(list.pop, rows, repeat(0))) if self._kind == "wcnf" else []
        literals = {*chain.from_iterable(rows)}
        highest = max(max(literals, default=0), -min(literals, default=0))
        allowed = self._declared if self._header and self._highest == self._declared else inf
        if highest > min(allowed, MAX_VARIABLES) or 0 in literals:
            return False
        self._highest = max(self._highest, highest)
        if weights:
            top = self._top
            is_soft = [weight is not None and weight < top for weight in weights]
            self._soft += compress(zip(weights, rows), is_soft)
            self._clauses += compress(rows, map(not_, is_soft))
        else:
            self._clauses += rows
        return True

    def _read_lines(self, block: str, position: int) -> bool:
        """Whether the formula goes on after these lines, which start at `position`."""
        for line in block.removesuffix("\n").split("\n"):
            self._line += 1
            position += len(line) + 1
            if not (words := line.split()):
                continue
            if words[0][0] in "cC":
                self._comments.read(line.strip(), self._line)
            elif words[0] in ("p", "P"):
                self._read_header(words)
            elif words[0] == "%":  # SATLIB's trailer.
                if self._text[position:].split() not in ([], ["0"]):
                    raise self._error(
                        "a % ends the formula, but more follows; comments start with c"
                    )
                return False
            else:
                self._kind = self._kind or self._guess_kind(words)
                self._read_words(words)
                self._last = self._line
        return True

    def _error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(self._name, line or self._line, cause)

    def _warn(self, cause: str, line: int) -> None:
        self._warnings.setdefault(cause, str(self._error(cause, line)))

    def _integers(self, words: list[str]) -> list[int]:
        with suppress(ValueError):
            if not self._has_underscores or "_" not in "".join(words):  # Python reads 1_0 as 10.
                return list(map(int, words))
        bad = next(word for word in words if not re.fullmatch(r"[+-]?[0-9]{1,4000}", word))
        raise self._error(f"expected an integer of a DIMACS file, found {bad[:30]!r}")

    def _read_header(self, words: list[str]) -> None:
        if self._kind:
            raise self._error("a header must come once, before all clauses")
        kind = "".join(words[1:2]).lower()
        if len(words) - 2 not in _HEADERS.get(kind, ()):
            expected = "'p cnf[+] VARS CLAUSES', 'p wcnf VARS CLAUSES [TOP]' or 'p inccnf'"
            raise self._error(f"expected {expected}")
        self._kind, self._header = kind.removesuffix("+"), self._integers(words[2:])
        self._header_line = self._line
        if self._header:
            if min(self._header) < 0:
                raise self._error("the header holds a negative number")
            self._declared = self._highest = self._within_limit(self._header[0])
        if kind == "wcnf" and len(self._header) == 3:
            self._top = self._header[2]
        elif len(self._header) == 3:
            self._warn("the header's third number is ignored; is this 'p wcnf'?", self._line)

    def _guess_kind(self, first_words: list[str]) -> str:
        """Only WCNF may lack a header, but a CNF that lost its own looks much the same."""
        if self._is_named("wcnf") or re.search(r"(?mi)^[ \t]*h\s", self._text):
            return "wcnf"
        if not self._is_named("cnf"):
            self._integers(first_words)
            raise self._error("no header; add 'p cnf VARS CLAUSES', or name a WCNF file *.wcnf")
        self._warn("no 'p cnf' header", self._line)
        return "cnf"

    def _is_named(self, suffix: str) -> bool:
        return bool(re.search(rf"\.{suffix}\b", os.path.basename(self._name).lower()))

    def _within_limit(self, variable: int) -> int:
        if variable > MAX_VARIABLES:
            number = f"{variable:,}" if variable < 10**30 else brief(variable)
            raise self._error(f"{number} variables are over the limit of {MAX_VARIABLES:,}")
        return variable

    def _read_words(self, words: list[str]) -> None:
        if "-0" in words:
            raise self._error("-0 is no literal; variables are numbered from 1")
        if self._kind == "cnf" and not self._literals:
            if words[0][0] in "xX":
                return self._read_xor(" ".join(words)[1:].split())
            if relation := re.search("[<>]=?|=", line := " ".join(words)):
                return self._read_cardinality(*line.partition(relation[0]))
            literals = self._integers(words)
            if literals.pop() == 0 and 0 not in literals:  # A clause a line, taken whole.
                return self._clauses.append(self._noted(literals))
        elif self._is_in_clause and self._kind == "wcnf" and not self._header:
            # With no count of clauses to betray it, a lost 0 would turn a weight into a literal.
            self._warn("this clause has no closing 0, so it runs into the next line", self._last)
        for word in words:
            self._read_word(word)
        return None

    def _read_xor(self, words: list[str]) -> None:
        literals = self._integers(words)
        if literals[-1:] != [0] or 0 in literals[:-1]:
            raise self._error("an XOR takes one line and ends in 0, as in 'x1 -2 3 0'")
        self._xors.append(self._noted(literals[:-1]))

    def _read_cardinality(self, left: str, relation: str, right: str) -> None:
        literals, bound = self._integers(left.split()), self._integers(right.split())
        if 0 in literals or not bound or bound[1:] not in ([], [0]):
            raise self._error("a cardinality constraint takes one line, as in '1 -2 3 <= 2'")
        terms = [(1, (literal,)) for literal in self._noted(literals)]
        self._linear.append(Linear.of(terms, relation, bound[0]))

    def _noted(self, literals: list[int]) -> list[int]:
        self._note(max(map(abs, literals), default=0))
        return literals

    def _read_word(self, word: str) -> None:
        starts = not self._is_in_clause
        if starts and (self._kind, word.lower()) in (("wcnf", "h"), ("inccnf", "a")):
            self._prefix = word.lower()
            return
        [number] = self._integers([word])
        if starts and self._kind == "wcnf":
            self._prefix = "h" if number >= self._top else number
        elif number:
            self._note(abs(number))
            self._literals.append(number)
        else:
            self._close()

    def _note(self, variable: int) -> None:
        if variable > self._highest:
            self._highest = self._within_limit(variable)
            if self._header:
                self._warn(f"a variable above the {self._declared} declared", self._line)

    def _close(self) -> None:
        if isinstance(self._prefix, int):
            self._soft.append((self._prefix, self._literals))
        elif self._prefix == "a":
            self._queries.append((len(self._clauses), self._literals))
        else:
            self._clauses.append(self._literals)
        self._literals, self._prefix = [], None

    def _finish(self) -> Formula:
        if not self._kind:
            if not self._is_named("wcnf"):
                raise self._error("holds neither a DIMACS header nor clauses", 1)
            self._warn("holds no clauses", 1)
        if self._header:
            self._check_clause_count(self._header[1])
        self._comments.finish()
        shown = self._comments.shown
        for variable, line in (shown or {}).items():
            if variable > self._highest:
                raise self._error(f"projects on variable {variable}, which does not exist", line)
        return Formula(
            self._highest,
            self._clauses,
            soft=self._soft if self._kind in ("wcnf", "") else None,
            queries=self._queries if self._kind == "inccnf" else None,
            projection=None if shown is None else tuple(shown),
            warnings=tuple(self._warnings.values()),
            linear=tuple(self._linear),
            xors=tuple(self._xors),
            factor=self._comments.factor,
        )

    def _check_clause_count(self, declared: int) -> None:
        others = len(self._soft) + len(self._linear) + len(self._xors)
        if self._kind == "cnf" and self._clauses[declared:] == [[]]:
            self._clauses.pop()
            self._warn("a 0 after the last declared clause is ignored", self._header_line)
        if (found := len(self._clauses) + others) != declared:
            self._warn(f"{declared} clauses declared, {found} found", self._header_line)
