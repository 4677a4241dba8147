"""Puzzles modelled with incsat. Each has a module of its own; these names are common to all."""

from puzzles.common.generate import Generated
from puzzles.common.puzzle import Answer, Boards, Conflict, Puzzle, RuleError

__all__ = ["Answer", "Boards", "Conflict", "Generated", "Puzzle", "RuleError"]
