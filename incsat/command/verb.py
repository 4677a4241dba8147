"""What the verbs of the `incsat` command share.

What only some flags need is imported where it is used, for a quick start.
"""

import argparse
import gc
from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from incsat.command.answers import Answer, json_text
from incsat.command.job import Job, preparing
from incsat.deadline import OutOfTime
from incsat.errors import UsageError
from incsat.formats.bulk import collector_paused
from incsat.formats.formula import Formula
from incsat.formats.reader import parse_dimacs
from incsat.formats.source import Purpose
from incsat.formats.text import read_text, source_name
from incsat.modelling.counter import Counter
from incsat.modelling.solver import Solver

if TYPE_CHECKING:
    from incsat.symmetry.groups.group import Symmetry


class Verb(ABC):
    """Keeps `_answer` fit to print at every moment, since Ctrl-C may come at any."""

    def __init__(self, args: argparse.Namespace, unknown: Answer, purpose: Purpose) -> None:
        self._purpose = purpose
        self._args, self._job, self._answer = args, Job("incsat", args), unknown
        self._code: int | None = None  # That of the answer, once it is printed.

    def run(self) -> int:
        code = self._job.run(self._reply)
        # A competition stops a solver with a signal, and still expects the code of its answer.
        return self._code if self._args.competition and self._code is not None else code

    @abstractmethod
    def _work(self, formula: Formula) -> None: ...

    def _reply(self) -> int:
        if self._args.json and self._args.competition:
            raise UsageError("choose one of --json and --competition")
        with suppress(OutOfTime):
            self._job.attempt(lambda: self._work(self._read()))
        if self._args.json:
            data, code = self._answer.as_json()
            lines = [json_text(data)]
        else:
            lines, code = self._lines()
        if lines:
            self._job.emit("\n".join(lines))
        self._code = code
        return code

    def _lines(self) -> tuple[list[str], int]:
        return self._answer.as_lines(self._args.competition)

    def _read(self) -> Formula:
        with preparing(self._job, "reading"), collector_paused():
            file = self._args.file
            formula = parse_dimacs(read_text(file), source_name(file), self._purpose)
            gc.freeze()  # It lasts as long as the command, so the collector need never walk it.
        for warning in formula.warnings:
            self._job.note(f"warning: {warning}")
        return formula

    def _load(self, formula: Formula) -> tuple[Solver, Counter]:
        with preparing(self._job, "loading"), collector_paused():
            solver = self._job.solver()
            return solver, formula.load(solver)

    def _find_symmetry(
        self, solver: Solver, over: Sequence[int] | None = None, keep: Sequence[Counter] = ()
    ) -> "Symmetry":
        from incsat.symmetry.structure.finding import find_symmetry

        with preparing(self._job, "finding symmetry"):
            symmetry = find_symmetry(solver, over, self._job.deadline, keep=keep)
        if self._job.deadline.expired:  # Part of the group would make it another question.
            raise OutOfTime
        return symmetry
