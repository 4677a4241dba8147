"""Permutation groups: stabiliser chains, conjugacy classes and orbits. They know no problem."""
