"""Chess Loop: two types of piece attack each other in one single cycle."""

from puzzles.chessloop.model import ChessLoop, generate
from puzzles.chessloop.rules import Loop

__all__ = ["ChessLoop", "Loop", "generate"]
