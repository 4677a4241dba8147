"""The kinds of constraint and of gate: one class each, in a file of its own.

`base.py` lists what a kind must say and what it may say. `readers.py` has what it says that to.
"""
