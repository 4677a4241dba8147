"""Any question about pieces on a board: keeping apart, attacking, covering and touring."""

from puzzles.chess.model import Chess
from puzzles.chess.question import Question
from puzzles.common.answers import Best

__all__ = ["Best", "Chess", "Question"]
