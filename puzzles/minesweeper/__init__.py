"""Minesweeper: layouts, exact counts and exact chances."""

from puzzles.minesweeper.analysis import Analysis
from puzzles.minesweeper.clues import generate
from puzzles.minesweeper.formats import read
from puzzles.minesweeper.model import Minesweeper
from puzzles.minesweeper.playing.guessing import Guess
from puzzles.minesweeper.rules import Position

__all__ = ["Analysis", "Guess", "Minesweeper", "Position", "generate", "read"]
