"""Counting by a sweep, also known as the transfer-matrix method or frontier-based search.

The variables are decided in order. A state holds only what the rest can still see, so equal states
merge and their counts add. This is the only folder that imports NumPy.
"""
