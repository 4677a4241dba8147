"""Listing models, one of each orbit, with blocking clauses."""
