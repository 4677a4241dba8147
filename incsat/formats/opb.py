"""Reads OPB, the format of the pseudo-Boolean competitions, with products of literals."""

import re
from itertools import chain

from incsat.core.store import MAX_VARIABLES
from incsat.errors import InputError
from incsat.formats.formula import Clause, Formula
from incsat.formats.linear import RELATIONS, Linear, Term

_NAME = r"[A-Za-z_][A-Za-z0-9_\[\](),.]*"
# A name may touch its coefficient only as in 3x1, or else 1e3 would be read as 1 times e3.
_NUMBER = r"(?:[+-]\s*)?[0-9]{1,4000}(?=[\s*<>=]|~?x[0-9]|$)"
_TOKEN = re.compile(rf"{_NUMBER}|(?i:min|max|soft)\s*:|~?{_NAME}|[<>]=?|=|[^\s*]+")
_COMMENT = re.compile(r"^[^\S\n]*\*.*", re.MULTILINE)
_OPENING = re.compile(
    r"\s*+(?:\*|(?:min|max|soft)\s*:|[+-]?\s*[0-9.]+[ \t*]*~?[a-z_]\w|[^cp\s][^<>=\n]*[<>=].*;)",
    re.IGNORECASE,
)


def is_opb(text: str) -> bool:
    """Whether it opens with a comment, an objective or a term, as no DIMACS file does."""
    return bool(_OPENING.match(text))


def parse_opb(text: str, name: str) -> Formula:
    return _Reader(name, text).read()


class _Reader:
    def __init__(self, name: str, text: str) -> None:
        self._name = name
        self._declared = {
            word: (int(match[1]), text.count("\n", 0, match.start()) + 1)
            for word in ("variable", "constraint")
            if (match := re.search(rf"#{word}=\s*([0-9]{{1,100}})", text))
        }
        self._statements = _COMMENT.sub("", text).split(";")
        self._tokens = list(map(_TOKEN.findall, self._statements))
        self._index = 0  # Of the statement being read.
        self._literals: dict[str, int] = {}
        self._numbers: dict[str, int] = {}
        self._clauses: list[Clause] = []
        self._linear: list[Linear] = []
        self._soft: list[tuple[int, Clause]] | None = None
        self._warnings: list[str] = []

    def read(self) -> Formula:
        if not any(self._tokens) and not self._declared:
            raise InputError(self._name, 1, "holds neither an OPB header nor constraints")
        variables, names = self._look_up_tokens()
        for index, tokens in enumerate(self._tokens):
            self._index = index
            if tokens and tokens[0].endswith(":"):
                self._objective(tokens)
            elif tokens:
                self._constraint(tokens)
        if self._tokens[-1]:
            cause = "the last statement has no closing ';'; is the file cut short?"
            self._warnings.append(str(self._error(cause, len(self._tokens[-1]) - 1)))
        self._compare("variable", variables)
        self._compare("constraint", len(self._clauses) + len(self._linear))
        return Formula(
            variables,
            self._clauses,
            self._soft,
            warnings=tuple(self._warnings),
            linear=tuple(self._linear),
            names=names,
        )

    def _look_up_tokens(self) -> tuple[int, tuple[str, ...]]:
        """The number of variables, and their names unless those are x1, x2 and so on."""
        found = set()
        for token in set(chain.from_iterable(self._tokens)):
            if re.fullmatch(f"~?{_NAME}", token):
                found.add(token.removeprefix("~"))
            elif re.fullmatch(_NUMBER, token):
                self._numbers[token] = int("".join(token.split()))
        declared, line = self._declared.get("variable", (0, 1))
        if (variables := max(declared, len(found))) > MAX_VARIABLES:
            cause = f"{variables:,} variables are over the limit of {MAX_VARIABLES:,}"
            raise InputError(self._name, line, cause)
        names: tuple[str, ...] = ()
        if all(re.fullmatch("x[1-9][0-9]{0,8}", x) and int(x[1:]) <= variables for x in found):
            self._literals = {name: int(name[1:]) for name in found}
        else:
            names = tuple(sorted(found, key=lambda name: (len(name), name)))
            self._literals = {name: number for number, name in enumerate(names, 1)}
        self._literals |= {f"~{name}": -number for name, number in self._literals.items()}
        return variables, names

    def _objective(self, tokens: list[str]) -> None:
        """A term costs its weight when true, as a soft clause of the negated literals does."""
        keyword = tokens[0].rstrip(": \t\n").lower()
        if keyword != "min":
            cures = {
                "max": "only 'min:' is read; negate the coefficients, and the cost that comes out",
                "soft": "soft constraints (WBO) are not read; state an objective with 'min:'",
            }
            raise self._error(cures.get(keyword, f"expected 'min:', found {tokens[0][:30]!r}"), 0)
        if self._soft is not None:
            raise self._error("a second objective", 0)
        terms, end = self._terms(tokens, 1)
        if end < len(tokens):
            raise self._expected("a coefficient, or ';' to end the objective", end)
        self._soft = [(weight, [-lit for lit in product]) for weight, product in terms]

    def _constraint(self, tokens: list[str]) -> None:
        terms, end = self._terms(tokens, 0)
        relation, bound = [*tokens[end : end + 2], "", ""][:2]
        if relation not in RELATIONS:
            raise self._expected("a coefficient or a relation, as in '+1 x1 +2 ~x2 >= 1 ;'", end)
        if bound not in self._numbers:
            raise self._expected(f"an integer after {relation}", end + 1)
        if len(tokens) > end + 2:
            raise self._expected("';' to end the constraint", end + 2)
        constraint = Linear.of(terms, relation, self._numbers[bound])
        if (clause := constraint.as_clause()) is None:
            self._linear.append(constraint)
        else:
            self._clauses.append(clause)

    def _terms(self, tokens: list[str], position: int) -> tuple[list[Term], int]:
        """The terms from this position on, and the position after them."""
        terms, literals, end = list[Term](), self._literals, len(tokens)
        while position < end and (weight := self._numbers.get(tokens[position])) is not None:
            product = []
            while (position := position + 1) < end and tokens[position] in literals:
                product.append(literals[tokens[position]])
            if not product:
                raise self._expected("a variable after the coefficient", position)
            terms.append((weight, tuple(product)))
        return terms, position

    def _compare(self, what: str, found: int) -> None:
        declared, line = self._declared.get(what, (found, 0))
        if declared != found:
            cause = f"{declared} {what}s declared, {found} found"
            self._warnings.append(str(InputError(self._name, line, cause)))

    def _expected(self, what: str, position: int) -> InputError:
        tokens = self._tokens[self._index]
        found = repr(tokens[position][:30]) if position < len(tokens) else "nothing more"
        return self._error(f"expected {what}, found {found}", min(position, len(tokens) - 1))

    def _error(self, cause: str, position: int) -> InputError:
        """An error on the line of a token of the current statement."""
        *earlier, statement = self._statements[: self._index + 1]
        start = list(_TOKEN.finditer(statement))[position].start()
        line = sum(text.count("\n") for text in [*earlier, statement[:start]]) + 1
        return InputError(self._name, line, cause)
