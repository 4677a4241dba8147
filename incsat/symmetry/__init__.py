"""Symmetry, in four layers: `groups`, `structure`, `verifying` and `breaking`."""
