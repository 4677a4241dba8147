"""The Crowded Chessboard: no piece attacks another of its own type."""

from puzzles.crowded.model import Best, Crowded
from puzzles.crowded.rules import Setup

__all__ = ["Best", "Crowded", "Setup"]
