"""Counting by a sweep, also known as the transfer-matrix method or frontier-based search.

The variables are decided in order. A *state* holds only what the later ones can still see, so equal
states merge and their counts add. Take a, b, c, d in a row, with no two neighbours true. The state
is one bit: whether the next variable is ruled out. Each column is a *layer*, with the number of
ways to reach each state:

                    start   after a   after b   after c   after d
    next is free      1        1         2         3         8
    next ruled out             1         1         2

The modules, in the order in which a count goes through them:

    sweep.py        tries orders, and keeps the best run going
    cells.py        what a state must remember of clauses and sums
    order.py        what an order may cost; `layout.py` and `greedy.py` look for a good one
    plan.py         gives each cell and each field its bits, and each step its transition
    sums.py         foresees what a sum can still gain, so that hopeless states die early
    run.py          takes the layers through the steps, in one of three ways:
    few.py            a few states, in plain Python
    states.py         many, as arrays; `counts.py` has their counts, `slots.py` their fields
    buckets.py        very many, in buckets that fit the cache and share the cores
    parts.py        goes on in parts, if a layer outgrows the memory
    layers.py       the diagram that is left; `projection.py` takes hidden variables out of it

This is the only folder that imports NumPy.
"""
