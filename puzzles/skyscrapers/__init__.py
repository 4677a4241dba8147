"""Skyscrapers: a Latin square of towers, with how many are seen from its edges."""

from puzzles.latin.rules import Clues, Given
from puzzles.skyscrapers.formats import read
from puzzles.skyscrapers.model import Skyscrapers, generate
from puzzles.skyscrapers.rules import Seen

__all__ = ["Clues", "Given", "Seen", "Skyscrapers", "generate", "read"]
