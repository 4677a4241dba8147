"""What a sweep must remember of a constraint that is neither a clause nor a sum.

A field is a few small numbers in each state, and the events that change them. `base.py` says how
one is written. The sweep in `diagrams/sweep/` runs them, and knows nothing of what they mean.
"""
