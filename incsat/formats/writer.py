"""Writes CNF, WCNF and iCNF."""

from collections.abc import Iterator
from fractions import Fraction
from typing import TextIO

from attrs import evolve

from incsat.formats.formula import Formula
from incsat.formats.numbers import as_text, unscaled
from incsat.formats.text import as_word
from incsat.modelling.solver import Solver


def write_dimacs(formula: Formula, file: TextIO) -> None:
    """Write a formula to an open text file, in the format that holds all of it.

    Linear constraints and XORs become clauses, with a projection that keeps the count.

    >>> import sys
    >>> write_dimacs(Formula(2, [[1, -2]], projection=[1]), sys.stdout)
    p cnf 2 1
    c p show 1 0
    1 -2 0
    """
    file.writelines(_lines(_in_clauses(formula) if formula.linear or formula.xors else formula))


def _in_clauses(formula: Formula) -> Formula:
    with Solver() as solver:
        evolve(formula, clauses=(), soft=None).load(solver)
        encoded = Formula.from_solver(solver)
    shift = len(encoded.clauses)
    return evolve(
        formula,
        variables=encoded.variables,
        clauses=[*encoded.clauses, *formula.clauses],
        queries=formula.queries and [(shift + after, lits) for after, lits in formula.queries],
        projection=encoded.projection if formula.projection is None else formula.projection,
    )


def _line(*words: object) -> str:
    return " ".join(map(str, words)) + "\n"


def _lines(formula: Formula) -> Iterator[str]:
    clauses, soft, queries = formula.clauses, formula.soft, formula.queries
    scale = abs(formula.scale)
    hard = []  # What starts a hard clause.
    if soft is not None:
        top = sum(abs(weight) for weight, _ in soft) // scale + 1
        hard = [top]
        yield _line("p wcnf", formula.variables, len(clauses) + len(soft), top)
    elif queries is not None:
        yield _line("p inccnf")
    else:
        yield _line("p cnf", formula.variables, len(clauses))
    yield from _comments(formula)
    written = 0
    for position, assumptions in queries or ():
        yield from (_line(*clause, 0) for clause in clauses[written:position])
        yield _line("a", *assumptions, 0)
        written = position
    yield from (_line(*hard, *clause, 0) for clause in clauses[written:])
    for weight, clause in soft or ():
        yield _line(weight if scale == 1 else as_text(unscaled(weight, scale)), *clause, 0)


def _comments(formula: Formula) -> Iterator[str]:
    if formula.track:
        yield _line("c t", formula.track)
    if formula.projection is not None:
        yield _line("c p show", *formula.projection, 0)
    if formula.factor != 1:
        yield _line("c MUST MULTIPLY BY", as_text(formula.factor), 0)
    if formula.names:
        yield _line("c variables", *map(as_word, formula.names))
    if formula.scale < 0:
        yield _line("c the cost is minus the objective, which was to be maximised")
    yield from _weight_lines(formula)


def _weight_lines(formula: Formula) -> Iterator[str]:
    """Both literals of a variable, since a reader would give a missing one another weight."""
    for variable in sorted({*map(abs, formula.weights)}):
        for literal in (variable, -variable):
            weight = Fraction(formula.weights.get(literal, 1))
            yield _line("c p weight", literal, as_text(weight), 0)
