"""Incremental SAT on one persistent solver: counters, optimisation, enumeration, explanation."""

from incsat.backend import BACKENDS
from incsat.command.job import Job
from incsat.core.results import Model, Result, Stats, Status
from incsat.counting.count import count
from incsat.counting.result import Count
from incsat.deadline import Deadline
from incsat.enumeration.solutions import Solutions, solutions
from incsat.errors import IncsatError, InputError, SymmetryError, UsageError
from incsat.explanation.literals import Literals, backbone, minimal_core
from incsat.explanation.rules import Explanation, Repair, explain, repair
from incsat.formats.formula import Formula
from incsat.formats.proof import prove
from incsat.formats.reader import read_dimacs
from incsat.formats.text import read_text
from incsat.formats.writer import write_dimacs
from incsat.modelling.baseline import Baseline
from incsat.modelling.counter import Counter
from incsat.modelling.solver import Solver
from incsat.optimisation.optimise import maximize, minimize
from incsat.optimisation.search import Optimum, Step
from incsat.parallel.workers import Workers
from incsat.symmetry.breaking import break_symmetry
from incsat.symmetry.finding import find_symmetry
from incsat.symmetry.group import Symmetry

__all__ = [
    "BACKENDS",
    "Baseline",
    "Count",
    "Counter",
    "Deadline",
    "Explanation",
    "Formula",
    "IncsatError",
    "InputError",
    "Job",
    "Literals",
    "Model",
    "Optimum",
    "Repair",
    "Result",
    "Solutions",
    "Solver",
    "Stats",
    "Status",
    "Step",
    "Symmetry",
    "SymmetryError",
    "UsageError",
    "Workers",
    "backbone",
    "break_symmetry",
    "count",
    "explain",
    "find_symmetry",
    "maximize",
    "minimal_core",
    "minimize",
    "prove",
    "read_dimacs",
    "read_text",
    "repair",
    "solutions",
    "write_dimacs",
]
