"""Reads the DIMACS family: CNF and WCNF with their one-line constraints, KNF, GCNF and iCNF.

There are three paths, and the fastest that fits is taken. A block of plain lines is read at once.
A line that is one whole statement is read as that. Anything else goes word by word, as does a
clause that spans lines:

>>> from incsat.formats.reader import parse_dimacs
>>> formula = parse_dimacs("p wcnf 2 2 9\\n9 1\\n2 0\\n4 -1 0\\n", "example")
>>> formula.clauses, formula.soft
([[1, 2]], [(4, [-1])])
"""

import os
import re
from itertools import chain, compress, repeat
from math import inf, lcm
from operator import not_
from typing import TYPE_CHECKING, TypeAlias, cast

from incsat.core.constraints import Clause
from incsat.core.store import MAX_VARIABLES
from incsat.formats.bulk import blocks, rows_of
from incsat.formats.directives import Directives
from incsat.formats.formula import Formula
from incsat.formats.linear import RELATION, Linear
from incsat.formats.numbers import exact, whole_if_possible
from incsat.formats.source import Source

if TYPE_CHECKING:
    from fractions import Fraction

Weight: TypeAlias = "int | Fraction"

# A header's word -> the kind of clauses under it, and how many numbers may follow the word.
_HEADERS = {
    "cnf": ("cnf", (0, 2, 3)),
    "cnf+": ("cnf", (0, 2)),
    "pcnf": ("cnf", (2, 3)),
    "knf": ("cnf", (0, 2)),
    "gcnf": ("gcnf", (0, 3)),
    "wcnf": ("wcnf", (0, 2, 3)),
    "wcnf+": ("wcnf", (0, 2, 3)),
    "inccnf": ("inccnf", (0,)),
}
_HEADER_FORMS = (
    "'p cnf[+] VARS CLAUSES', 'p wcnf[+] VARS CLAUSES [TOP]', 'p knf VARS LINES', "
    "'p gcnf VARS CLAUSES GROUPS', 'p pcnf VARS CLAUSES PROJECTED' or 'p inccnf'"
)
# Under 'p wcnf', it shows that literals have weights, not clauses.
_WEIGHT_LINE = r"\n[ \t]*[wW][ \t]+-?[0-9]+[ \t]"


class DimacsReader:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._kind = ""
        self._header: list[int] = []
        self._header_word, self._header_line = "", 0
        self._last = 0  # The last line that held literals.
        self._top: float | Fraction = inf  # The weight from which a clause is hard.
        self._declared = self._highest = 0
        self._clauses: list[Clause] = []
        self._soft: list[tuple[Weight, Clause]] = []
        self._scale = 1  # Makes every weight whole.
        self._queries: list[tuple[int, Clause]] = []
        self._linear: list[Linear] = []
        self._xors: list[Clause] = []
        self._directives = Directives(source)
        # The unfinished clause: its literals, and its weight, "h" or "a" if it has one.
        self._literals: list[int] = []
        self._prefix: Weight | str | None = None

    def read(self) -> Formula:
        source, position = self._source, 0
        for block, is_plain in blocks(source.text):
            if is_plain and self._read_block(block):
                source.line += block.count("\n")
            elif not self._read_lines(block, position):
                break
            position += len(block)
        if self._is_in_clause:
            source.warn("the last clause has no closing 0; is the file cut short?", self._last)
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
        # Each row loses its first number. All of this method avoids a loop in Python.
        weights = list(map(list.pop, rows, repeat(0))) if self._kind == "wcnf" else []
        literals = {*chain.from_iterable(rows)}
        highest = max(max(literals, default=0), -min(literals, default=0))
        header_holds = bool(self._header) and self._highest == self._declared
        if highest > (self._declared if header_holds else MAX_VARIABLES) or 0 in literals:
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
        source = self._source
        for line in block.removesuffix("\n").split("\n"):
            source.line += 1
            position += len(line) + 1
            if not (words := line.split()):
                continue
            if words[0][0] in "cC":
                self._directives.read_comment(line.strip())
            elif words[0] in ("p", "P"):
                self._read_header(words)
            elif words[0] == "%":  # SATLIB's trailer.
                if source.text[position:].split() not in ([], ["0"]):
                    cause = "a % ends the formula, but more follows; comments start with c"
                    raise source.error(cause)
                return False
            else:
                self._kind = self._kind or self._guess_kind(words)
                self._read_words(words)
                self._last = source.line
        return True

    def _read_header(self, words: list[str]) -> None:
        source, numbers = self._source, words[2:]
        if self._kind:
            raise source.error("a header must come once, before all clauses")
        self._header_word = words[1].lower() if len(words) > 1 else ""
        self._kind, lengths = _HEADERS.get(self._header_word, ("", ()))
        if len(numbers) not in lengths:
            raise source.error(f"expected {_HEADER_FORMS}")
        if self._kind == "wcnf" and len(numbers) == 3:
            self._top = self._weight(numbers.pop())
        elif self._header_word == "wcnf" and re.search(_WEIGHT_LINE, source.text):
            self._kind = "cnf"
            self._directives.weighs_each_sign = True
        self._header, self._header_line = source.integers(numbers), source.line
        if self._header:
            if min(self._header) < 0 or self._top < 0:
                raise source.error("the header holds a negative number")
            self._declared = self._highest = source.within_limit(self._header[0])

    def _guess_kind(self, first_words: list[str]) -> str:
        """Only WCNF may lack a header, but a CNF that lost its own looks much the same."""
        source = self._source
        if self._is_named("wcnf") or re.search(r"(?mi)^[ \t]*h\s", source.text):
            return "wcnf"
        if not self._is_named("cnf"):
            self._weight(first_words[0])
            source.integers(first_words[1:])
            raise source.error("no header; add 'p cnf VARS CLAUSES', or name a WCNF file *.wcnf")
        source.warn("no 'p cnf' header")
        return "cnf"

    def _is_named(self, suffix: str) -> bool:
        return bool(re.search(rf"\.{suffix}\b", os.path.basename(self._source.name).lower()))

    def _weight(self, word: str) -> Weight:
        if not word.isdigit() and (weight := exact(word)) is not None:
            return whole_if_possible(weight)
        return self._source.integers([word])[0]

    def _read_words(self, words: list[str]) -> None:
        source = self._source
        if "-0" in words:
            raise source.error("-0 is no literal; variables are numbered from 1")
        if self._is_in_clause:
            # With no count of clauses to betray it, a lost 0 would turn a weight into a literal.
            if self._kind == "wcnf" and not self._header:
                cause = "this clause has no closing 0, so it runs into the next line"
                source.warn(cause, self._last)
        elif self._read_whole_line(words):
            return
        for word in words:
            self._read_word(word)

    def _read_whole_line(self, words: list[str]) -> bool:
        """Whether the line is one statement, which is then taken."""
        line, first = " ".join(words), words[0].lower()
        if self._kind in ("cnf", "wcnf") and (sign := RELATION.search(line)):
            left, relation, right = line.partition(sign[0])
            self._read_linear(left.split(), relation, right.split())
        elif self._kind != "cnf":
            return False
        elif first[0] == "x":
            odd = self._closed(line[1:].split(), "an XOR", "x1 -2 3 0")
            self._xors.append(self._noted(odd))
        elif first == "k":
            least = self._closed(words[2:], "a k line", "k 2 1 -2 3 0")
            self._read_linear(list(map(str, least)), ">=", words[1:2])
        elif first == "w":
            self._directives.read_bare_weight(words[1:])
        elif first == "vp":
            self._directives.read_bare_projection(words[1:])
        else:
            literals = self._source.integers(words)
            if literals.pop() != 0 or 0 in literals:
                return False
            self._clauses.append(self._noted(literals))
        return True

    def _closed(self, words: list[str], what: str, example: str) -> list[int]:
        literals = self._source.integers(words)
        if literals[-1:] != [0] or 0 in literals[:-1]:
            raise self._source.error(f"{what} takes one line and ends in 0, as in '{example}'")
        return literals[:-1]

    def _read_linear(self, left: list[str], relation: str, right: list[str]) -> None:
        source = self._source
        if self._kind == "wcnf":
            if not left or self._prefix_of(left[0]) != "h":
                raise source.error("a cardinality constraint must be hard: start it with h or TOP")
            left = left[1:]
        weights = [1] * len(left)
        if left[:1] in (["w"], ["W"]):
            if bad := next((term for term in left[1:] if term.count("*") != 1), None):
                raise source.expected("WEIGHT*LITERAL, as in 'w 3*1 2*-2 <= 4'", bad)
            weights = source.integers([term.partition("*")[0] for term in left[1:]])
            left = [term.partition("*")[2] for term in left[1:]]
        literals, bound = source.integers(left), source.integers(right)
        if 0 in literals or not bound or bound[1:] not in ([], [0]):
            raise source.error("a cardinality constraint takes one line, as in '1 -2 3 <= 2'")
        terms = [(weight, (literal,)) for weight, literal in zip(weights, self._noted(literals))]
        self._linear.append(Linear.of(terms, relation, bound[0]))

    def _noted(self, literals: list[int]) -> list[int]:
        self._note(max(map(abs, literals), default=0))
        return literals

    def _prefix_of(self, word: str) -> "Weight | str | None":
        """What the first word of a clause says of it, unless it is a literal."""
        if self._kind == "wcnf":
            if word in ("h", "H"):
                return "h"
            weight = self._weight(word)
            return "h" if weight >= self._top else weight
        if self._kind == "gcnf" and re.fullmatch(r"\{[0-9]+\}", word):
            return "h"  # The formula is all of its groups.
        return "a" if self._kind == "inccnf" and word in ("a", "A") else None

    def _read_word(self, word: str) -> None:
        if not self._is_in_clause and (prefix := self._prefix_of(word)) is not None:
            self._prefix = prefix
        elif literal := self._source.integers([word])[0]:
            self._note(abs(literal))
            self._literals.append(literal)
        else:
            self._close()

    def _note(self, variable: int) -> None:
        if variable > self._highest:
            self._highest = self._source.within_limit(variable)
            if self._header:
                self._source.breach(f"a variable above the {self._declared} declared")

    def _close(self) -> None:
        if self._prefix == "a":
            self._queries.append((len(self._clauses), self._literals))
        elif self._prefix is None or isinstance(self._prefix, str):
            self._clauses.append(self._literals)
        else:
            self._soft.append((self._prefix, self._literals))
            self._scale = lcm(self._scale, self._prefix.denominator)
        self._literals, self._prefix = [], None

    def _finish(self) -> Formula:
        source, directives, scale = self._source, self._directives, self._scale
        if not self._kind:
            if not self._is_named("wcnf"):
                raise source.error("holds neither a DIMACS header nor clauses", 1)
            source.warn("holds no clauses", 1)
        if self._header:
            self._check_clause_count(self._header[1])
        elif self._header_line and self._kind != "inccnf" and not self._highest:
            source.warn("holds no variables; is the file cut short?", self._header_line)
        projection = directives.projection(self._highest)
        if self._kind == "cnf":
            self._check_projection_size(projection)
        soft = cast("list[tuple[int, Clause]]", self._soft)
        if scale != 1:
            soft = [(int(weight * scale), clause) for weight, clause in self._soft]
        return Formula(
            self._highest,
            self._clauses,
            soft=soft if self._kind in ("wcnf", "") else None,
            queries=self._queries if self._kind == "inccnf" else None,
            projection=projection,
            weights=directives.weights(self._highest),
            warnings=source.warnings,
            linear=tuple(self._linear),
            xors=tuple(self._xors),
            factor=directives.factor,
            track=directives.track,
            scale=scale,
        )

    def _check_clause_count(self, declared: int) -> None:
        others = len(self._soft) + len(self._linear) + len(self._xors)
        if self._kind == "cnf" and self._clauses[declared:] == [[]]:
            self._clauses.pop()
            self._source.warn("a 0 after the last declared clause is ignored", self._header_line)
        if (found := len(self._clauses) + others) != declared:
            report = self._source.breach if found > declared else self._source.warn
            report(f"{declared} clauses declared, {found} found", self._header_line)

    def _check_projection_size(self, projection: tuple[int, ...] | None) -> None:
        """It may be the third number of the header."""
        source, line, declared = self._source, self._header_line, self._header[2:]
        if projection is not None:
            if declared not in ([], [len(projection)]):
                cause = f"{declared[0]} projected variables declared, {len(projection)} found"
                source.warn(cause, line)
        elif self._header_word == "pcnf":
            raise source.error("no 'vp' line follows; is the file cut short?", line)
        elif declared and not self._directives.track.startswith("p"):
            source.warn("the header's third number is ignored; is this 'p wcnf'?", line)
