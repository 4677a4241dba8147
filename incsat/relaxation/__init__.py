"""The linear relaxation: it adds inequalities up, which clause learning cannot.

Floating point only suggests what to add. Every conclusion is derived again in exact integers.
"""
