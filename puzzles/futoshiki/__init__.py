"""Futoshiki: a Latin square with givens and inequalities."""

from puzzles.futoshiki.formats import read
from puzzles.futoshiki.model import Futoshiki, generate
from puzzles.futoshiki.rules import Less
from puzzles.latin.rules import Clues, Given

__all__ = ["Clues", "Futoshiki", "Given", "Less", "generate", "read"]
