"""A problem in a normal form that permutations act on, and the symmetry found in it."""
