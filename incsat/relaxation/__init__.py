"""Other views of a problem: the order encoding, and the linear relaxation, which adds rows up.

Floating point only suggests what to add. Every conclusion is derived again in exact integers.
"""
