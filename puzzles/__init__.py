"""Puzzles modelled with incsat. Each has a module of its own; these names are common to all."""

from puzzles.common.answers import Answer, Boards, Conflict
from puzzles.common.command.kind import Kind
from puzzles.common.command.parser import run_command
from puzzles.common.drawing.picture import Picture
from puzzles.common.generate import Generated
from puzzles.common.geometry import Grid
from puzzles.common.hints import Hint, Hints
from puzzles.common.puzzle import Puzzle, RuleError, require

__all__ = [
    "Answer",
    "Boards",
    "Conflict",
    "Generated",
    "Grid",
    "Hint",
    "Hints",
    "Kind",
    "Picture",
    "Puzzle",
    "RuleError",
    "require",
    "run_command",
]
