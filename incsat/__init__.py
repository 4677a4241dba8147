"""Incremental SAT on one persistent solver: counters, optimisation, enumeration, explanation."""

from importlib import import_module
from typing import TYPE_CHECKING

# A module is loaded when one of its names is first used, so that a program starts quickly.
_NAMES = {
    "backend": ["BACKENDS"],
    "command.job": ["Job"],
    "core.results": ["Model", "Result", "Stats", "Status"],
    "counting.chances": ["Chances", "chances"],
    "counting.count": ["count"],
    "counting.histogram": ["histogram"],
    "counting.result": ["Count", "Histogram", "Samples"],
    "counting.sample": ["sample"],
    "deadline": ["Deadline"],
    "enumeration.answers": ["Answers"],
    "enumeration.solutions": ["Solutions", "solutions"],
    "errors": ["IncsatError", "InputError", "SymmetryError", "UsageError"],
    "explanation.conflicts": ["conflicts"],
    "explanation.deductions": ["Deduction", "deductions"],
    "explanation.literals": ["Literals", "backbone", "minimal_core"],
    "explanation.repairs": ["Repair", "repair", "repairs"],
    "explanation.rules": ["Explanation", "explain"],
    "formats.formula": ["Formula"],
    "formats.proof": ["prove"],
    "formats.reader": ["read_dimacs"],
    "formats.text": ["read_text"],
    "formats.writer": ["write_dimacs"],
    "modelling.baseline": ["Baseline"],
    "modelling.counter": ["Counter"],
    "modelling.solver": ["Solver"],
    "optimisation.optimise": ["maximize", "minimize"],
    "enumeration.pareto": ["pareto"],
    "enumeration.ranking": ["ranked"],
    "optimisation.search": ["Optimum", "Step"],
    "parallel.workers": ["Workers"],
    "symmetry.breaking.breaking": ["break_symmetry"],
    "symmetry.structure.finding": ["find_symmetry"],
    "symmetry.groups.group": ["Symmetry"],
}
_HOMES = {name: module for module, names in _NAMES.items() for name in names}

if TYPE_CHECKING:
    from incsat.backend import BACKENDS as BACKENDS
    from incsat.command.job import Job as Job
    from incsat.core.results import (
        Model as Model,
        Result as Result,
        Stats as Stats,
        Status as Status,
    )
    from incsat.counting.chances import Chances as Chances, chances as chances
    from incsat.counting.count import count as count
    from incsat.counting.histogram import histogram as histogram
    from incsat.counting.result import Count as Count, Histogram as Histogram, Samples as Samples
    from incsat.counting.sample import sample as sample
    from incsat.deadline import Deadline as Deadline
    from incsat.enumeration.answers import Answers as Answers
    from incsat.enumeration.pareto import pareto as pareto
    from incsat.enumeration.ranking import ranked as ranked
    from incsat.enumeration.solutions import Solutions as Solutions, solutions as solutions
    from incsat.errors import (
        IncsatError as IncsatError,
        InputError as InputError,
        SymmetryError as SymmetryError,
        UsageError as UsageError,
    )
    from incsat.explanation.conflicts import conflicts as conflicts
    from incsat.explanation.deductions import Deduction as Deduction, deductions as deductions
    from incsat.explanation.literals import (
        Literals as Literals,
        backbone as backbone,
        minimal_core as minimal_core,
    )
    from incsat.explanation.repairs import Repair as Repair, repair as repair, repairs as repairs
    from incsat.explanation.rules import Explanation as Explanation, explain as explain
    from incsat.formats.formula import Formula as Formula
    from incsat.formats.proof import prove as prove
    from incsat.formats.reader import read_dimacs as read_dimacs
    from incsat.formats.text import read_text as read_text
    from incsat.formats.writer import write_dimacs as write_dimacs
    from incsat.modelling.baseline import Baseline as Baseline
    from incsat.modelling.counter import Counter as Counter
    from incsat.modelling.solver import Solver as Solver
    from incsat.optimisation.optimise import maximize as maximize, minimize as minimize
    from incsat.optimisation.search import Optimum as Optimum, Step as Step
    from incsat.parallel.workers import Workers as Workers
    from incsat.symmetry.breaking.breaking import break_symmetry as break_symmetry
    from incsat.symmetry.groups.group import Symmetry as Symmetry
    from incsat.symmetry.structure.finding import find_symmetry as find_symmetry
else:
    __all__ = sorted(_HOMES)

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module 'incsat' has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"incsat.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__():
        return sorted({*globals(), *_HOMES})
