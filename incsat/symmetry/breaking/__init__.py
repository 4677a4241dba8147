"""Lex-leader constraints, which keep only the greatest model of an orbit."""
