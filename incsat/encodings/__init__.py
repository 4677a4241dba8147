"""Pure encodings: they know no solver and write to a `Sink`.

Read `circuit.py` and `sums.py` first. `totalizer.py`, `sorter.py` and `adder.py` are three ways to
add, `tree.py` joins them, and `cardinality.py` bounds the result. The others stand alone.
"""
