"""The Crowded Chessboard: no piece attacks another of its own type."""

from puzzles.common.answers import Best
from puzzles.crowded.model import Crowded
from puzzles.crowded.rules import Setup

__all__ = ["Best", "Crowded", "Setup"]
