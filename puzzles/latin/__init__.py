"""The base of puzzles that are a Latin square with clues."""
