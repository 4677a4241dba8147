"""Reads OPB and WBO, the formats of the pseudo-Boolean competitions, with products of literals.

One regular expression cuts the text into tokens, and each distinct token is looked up once. The
statements are then read by recursive descent. Lines are counted only for a message.

>>> from incsat.formats.reader import parse_dimacs
>>> formula = parse_dimacs("min: 3 x1 ; x1 + x2 >= 1 ; 2 x1 +3 x2 <= 2 ;", "example")
>>> formula.soft, formula.clauses, len(formula.linear)
([(3, [-1])], [[1, 2]], 1)
"""

import re
from itertools import islice

from attrs import evolve

from incsat.core.constraints import Clause
from incsat.errors import InputError
from incsat.formats.directives import Directives
from incsat.formats.formula import Formula
from incsat.formats.linear import RELATION, RELATIONS, Linear, Term
from incsat.formats.numbers import DIGITS
from incsat.formats.source import Source

# A name may touch its coefficient only as in 3x1, or else 1e3 would be read as 1 times e3.
_NUMBER = rf'(?:[+-]\s*)?{DIGITS}(?=[\s*<>=!≤≥≠;"]|~?x[0-9]|$)'
_NAME_PART = r"[\w\[\](){},.\u0300-\u036f]"
# VeriPB has names like p-2 and p^3. But in x1-2 x2, the hyphen starts the next term.
_JOINT = rf'(?:\^|-(?!{DIGITS}(?:[\s*]+(?:[~"]|[^\W\d])|"|~?x[0-9])))(?={_NAME_PART})'
_LITERAL = rf'~?(?:[^\W\d]{_NAME_PART}*+(?:{_JOINT}{_NAME_PART}++)*+|"[^"\n]+")'
_KEYWORD = r"(?i:min|max|soft)\s*:"
_COST = rf"\[\s*\+?{DIGITS}\s*\]"
_SIGN = r'(?:\+|(?<![^\s;:])-)(?=[\s~"]|[^\W\d])'  # Not the hyphen of Wi-Fi.
_TOKEN = re.compile(
    rf"{_NUMBER}|{_KEYWORD}|{_LITERAL}|;|{RELATION.pattern}|{_COST}|{_SIGN}|[^\s*;]+"
)
_COMMENT = re.compile(r"^[^\S\n]*(?:\*|#variable=).*", re.MULTILINE)
_XOR = re.compile(rf"(?i:\*\s*xor)((?:\s+{_LITERAL})+)\s+([01])\s*;?")
_ARITHMETIC = r"[-^]\D.*|(?<=\d)[-^].*"  # The end of a-b or x1-2, but not of p-2.
_NUMBERED_NAME = "x[1-9][0-9]{0,8}"
_SIGNS = {"+": 1, "-": -1}


class OpbReader:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._declared = {
            word: (int(match[1]), source.text.count("\n", 0, match.start()) + 1)
            for word in ("variable", "constraint")
            if (match := re.search(rf"#{word}=\s*([0-9]{{1,100}})", source.text))
        }
        self._code = _COMMENT.sub("", source.text)
        self._tokens = _TOKEN.findall(self._code)
        if ";" not in self._tokens and _statements_in(self._tokens) > 1:
            self._code = self._code.replace("\n", ";\n") + ";"
            self._tokens = _TOKEN.findall(self._code)
        self._at = 0  # The position of the next token.
        self._variables = 0
        self._numbering: dict[str, int] = {}  # By name.
        self._literals: dict[str, int] = {}  # By token, as are the numbers.
        self._numbers: dict[str, int] = {}
        self._clauses: list[Clause] = []
        self._linear: list[Linear] = []
        self._keyword = ""  # That of the objective.
        self._soft: list[tuple[int, Clause]] = []
        self._top: int | None = None  # The cost from which a model of WBO is none.

    def read(self) -> Formula:
        source, remarks = self._source, self._remarks()
        xors = {line: match for line, text in remarks if (match := _XOR.fullmatch(text))}
        tokens = set(self._tokens)
        if tokens <= {";"} and not self._declared and not xors:
            raise source.error("holds neither an OPB header nor constraints", 1)
        parities = [(_TOKEN.findall(match[1]), match[2] == "1") for match in xors.values()]
        names = self._look_up(tokens.union(*(literals for literals, _ in parities)))
        self._check_joined_names(names)
        variables = self._variables  # Those of the file. Indicators will follow.
        directives = Directives(source, self._literal_in_comment)
        for line, text in remarks:
            if line not in xors:
                source.line = line
                directives.read_comment(text)
        self._statements()
        self._compare("variable", variables)
        stated = len(self._clauses) + len(self._linear)
        if self._keyword == "soft":  # Those that have an indicator are among the linear ones.
            stated += len(self._soft) - (self._variables - variables)
        self._compare("constraint", stated, stated + len(xors))
        if self._top is not None:
            costs = [(weight, [-lit for lit in clause]) for weight, clause in self._soft]
            self._linear.append(Linear.of(costs, "<", self._top))
        return Formula(
            self._variables,
            self._clauses,
            self._soft if self._keyword else None,
            projection=directives.projection(variables),
            weights=directives.weights(variables),
            warnings=source.warnings,
            linear=tuple(self._linear),
            xors=tuple(self._xor(literals, is_odd) for literals, is_odd in parities),
            factor=directives.factor,
            track=directives.track,
            names=names,
            scale=-1 if self._keyword == "max" else 1,
            is_opb=True,
        )

    def _remarks(self) -> list[tuple[int, str]]:
        """The comments, with their lines."""
        lines = enumerate(self._source.text.split("\n"), 1)
        return [(number, text.strip()) for number, text in lines if _COMMENT.match(text)]

    def _look_up(self, tokens: set[str]) -> tuple[str, ...]:
        """Number the variables. Return their names, unless those are x1, x2 and so on."""
        name_of = {}
        for token in tokens:
            if re.fullmatch(_LITERAL, token):
                name_of[token] = token.removeprefix("~").strip('"')
            elif re.fullmatch(_NUMBER, token):
                self._numbers[token] = int("".join(token.split()))
        found = set(name_of.values())
        declared, line = self._declared.get("variable", (0, 1))
        size = self._variables = self._source.within_limit(max(declared, len(found)), line)
        names: tuple[str, ...] = ()
        if all(re.fullmatch(_NUMBERED_NAME, x) and int(x[1:]) <= size for x in found):
            numbers = {name: int(name[1:]) for name in found}
        else:
            names = tuple(sorted(found, key=lambda name: (len(name), name)))
            numbers = self._numbering = {name: number for number, name in enumerate(names, 1)}
        for token, name in name_of.items():
            self._literals[token] = -numbers[name] if token[0] == "~" else numbers[name]
        return names

    def _check_joined_names(self, names: tuple[str, ...]) -> None:
        """A program means one name by p-2 or a-b, but a person may mean arithmetic."""
        joined = {token for token in self._literals if re.fullmatch('[^"]*[-^][^"]*', token)}
        if not joined:
            return
        declared, _ = self._declared.get("variable", (None, 0))
        has_labels = any(token[0] == "@" for token in self._tokens)
        cure = "put a name like it in double quotes, and spaces around a minus"
        doubts = []
        for position, token in enumerate(self._tokens):
            if token not in joined:
                continue
            joined.remove(token)
            stem = re.split("[-^]", token.removeprefix("~"))[0]
            header_agrees = declared == len(names) and not re.fullmatch(_NUMBERED_NAME, stem)
            is_from_program = has_labels or header_agrees
            if not is_from_program and (rest := re.search(_ARITHMETIC, token)):
                self._at = position
                raise self._error(f"found {rest[0]!r} within {token!r}; {cure}")
            if not is_from_program or stem in self._numbering:
                doubts.append(position)
        if doubts:
            self._locate(doubts[0])
            self._source.warn(f"{self._tokens[doubts[0]]!r} is read as one name; {cure}")

    def _literal_in_comment(self, word: str) -> int | None:
        """There, 7 stands for x7, and -7 for ~x7."""
        if word == "0":
            return 0
        sign, name = (-1, word[1:]) if word[0] in "-~" else (1, word)
        name = f"x{name}" if name.isdigit() else name.strip('"')
        if not self._numbering and re.fullmatch(_NUMBERED_NAME, name):
            return sign * int(name[1:]) if int(name[1:]) <= self._variables else None
        return sign * self._numbering[name] if name in self._numbering else None

    def _xor(self, tokens: list[str], is_odd: bool) -> Clause:
        first, *others = (self._literals[token] for token in tokens)
        return [first if is_odd else -first, *others]

    def _statements(self) -> None:
        tokens, end = self._tokens, len(self._tokens)
        tokens.append(";")
        if lone := re.search(rf";\s*+({_LITERAL})[ \t]*\n", f";{self._code}"):
            line = self._code.count("\n", 0, lone.start(1)) + 1
            self._source.warn("this lone word is read as a term of the next constraint", line)
        while self._at < end:
            if tokens[self._at][0] == "@":  # A label, by which a proof names the constraint.
                self._at += 1
                self._constraint()
            elif tokens[self._at].endswith(":"):
                self._objective()
            elif tokens[self._at] != ";":
                self._constraint()
            self._at += 1
        if self._at > end:
            self._locate(end - 1)
            self._source.warn("the last statement has no closing ';'; is the file cut short?")

    def _objective(self) -> None:
        """A term costs its weight when true, as a soft clause of the negated literals does."""
        keyword = self._tokens[self._at].rstrip(": \t\n").lower()
        if keyword not in ("min", "max", "soft"):
            raise self._expected("'min:', 'max:' or 'soft:'")
        if self._keyword:
            raise self._error("a second objective")
        self._keyword = keyword
        self._at += 1
        if keyword == "soft":
            self._top = self._numbers.get(self._tokens[self._at])
            if self._top is not None:
                self._at += 1
            self._end("the top cost, or ';'")
            return
        sign = -1 if keyword == "max" else 1
        self._soft = [(sign * w, [-lit for lit in product]) for w, product in self._terms()]
        self._end("a coefficient, or ';' to end the objective")

    def _constraint(self) -> None:
        tokens, cost = self._tokens, None
        if tokens[self._at][0] == "[" and re.fullmatch(_COST, tokens[self._at]):
            if self._keyword != "soft":
                raise self._error("a soft constraint needs 'soft: TOP ;' or 'soft: ;' above it")
            cost = int(tokens[self._at][1:-1].strip())
            self._at += 1
        terms = self._terms()
        if (relation := tokens[self._at]) not in RELATIONS:
            raise self._expected("a coefficient or a relation, as in '+1 x1 +2 ~x2 >= 1 ;'")
        self._at += 1
        if (bound := self._numbers.get(tokens[self._at])) is None:
            raise self._expected(f"an integer after {relation}")
        self._at += 1
        self._end("';' to end the constraint")
        self._add(Linear.of(terms, relation, bound), cost)

    def _add(self, constraint: Linear, cost: int | None) -> None:
        clause = constraint.as_clause()
        if cost is not None:
            if clause is None:
                self._variables += 1
                self._linear.append(evolve(constraint, indicator=self._variables))
            self._soft.append((cost, clause or [self._variables]))
        elif clause is None:
            self._linear.append(constraint)
        else:
            self._clauses.append(clause)

    def _terms(self) -> list[Term]:
        """As many as follow. A lone variable needs no coefficient but its sign."""
        terms: list[Term] = []
        tokens, literals, at = self._tokens, self._literals, self._at
        while True:
            if (weight := self._numbers.get(tokens[at])) is not None:
                start = at = at + 1
                while tokens[at] in literals:
                    at += 1
            elif tokens[at] in _SIGNS:
                weight, start = _SIGNS[tokens[at]], at + 1
                at = start + 1 if tokens[start] in literals else start
            elif tokens[at] in literals and not terms:
                weight, start, at = 1, at, at + 1
            else:
                self._at = at
                return terms
            if at == start:
                self._at = at
                raise self._expected("a variable after the coefficient")
            if at == start + 1:  # By far the most common, and quicker so.
                terms.append((weight, (literals[tokens[start]],)))
            else:
                terms.append((weight, tuple(literals[token] for token in tokens[start:at])))

    def _end(self, what: str) -> None:
        if self._tokens[self._at] != ";":
            raise self._expected(what)

    def _compare(self, what: str, found: int, *as_good: int) -> None:
        declared, line = self._declared.get(what, (found, 0))
        if declared not in (found, *as_good):
            self._source.warn(f"{declared} {what}s declared, {found} found", line)

    def _expected(self, what: str) -> InputError:
        if (token := self._tokens[self._at]) == ";":  # It may be one that the file lacks.
            self._locate(self._at - 1)
            return self._source.expected(what, "")
        self._locate(self._at)
        return self._source.expected(what, token)

    def _error(self, cause: str) -> InputError:
        self._locate(self._at)
        return self._source.error(cause)

    def _locate(self, position: int) -> None:
        """Go to the line of a token."""
        start = next(islice(_TOKEN.finditer(self._code), position, None)).start()
        self._source.line = self._code.count("\n", 0, start) + 1


def _statements_in(tokens: list[str]) -> int:
    return sum(token in RELATIONS or token.endswith(":") for token in tokens)
