"""Permutation groups on literals: listing, checking and breaking them."""
