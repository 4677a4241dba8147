"""Writes CNF, WCNF and iCNF."""

from collections.abc import Iterator
from typing import TextIO

from attrs import evolve

from incsat.formats.formula import Formula
from incsat.modelling.solver import Solver
from incsat.words import as_digits


def write_dimacs(formula: Formula, file: TextIO) -> None:
    """Write a formula to an open text file, in the format that holds all of it.

    Linear constraints and XORs become clauses, with a projection that keeps the count.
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
    hard = []
    if soft is not None:
        hard = [sum(abs(weight) for weight, _ in soft) + 1]
        yield _line("p wcnf", formula.variables, len(clauses) + len(soft), *hard)
    elif queries is not None:
        yield _line("p inccnf")
    else:
        yield _line("p cnf", formula.variables, len(clauses))
    if formula.projection is not None:
        yield _line("c p show", *formula.projection, 0)
    if formula.factor != 1:
        yield _line("c MUST MULTIPLY BY", as_digits(formula.factor), 0)
    if formula.names:
        yield _line("c variables", *formula.names)
    written = 0
    for position, assumptions in queries or ():
        yield from (_line(*clause, 0) for clause in clauses[written:position])
        yield _line("a", *assumptions, 0)
        written = position
    yield from (_line(*hard, *clause, 0) for clause in clauses[written:])
    yield from (_line(weight, *clause, 0) for weight, clause in soft or ())
