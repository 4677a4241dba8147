"""Reading text as people save it, and the DIMACS family of formats.

`text.py` makes text of a file, and `reader.py` hands that to `dimacs.py` or `opb.py`. Both give a
`Formula`, which is plain data: it can be loaded into a solver, written again, or refuted.
"""
