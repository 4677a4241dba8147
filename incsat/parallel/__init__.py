"""Cube and conquer (Heule, Kullmann, Wieringa and Biere), on local processes or a Dask cluster.

`workers.py` is the interface. `counting.py` and `optimum.py` run its queries on a `dispatcher.py`,
which sends `tasks.py` to a pool, `local.py` or `cluster.py`, and saves a `checkpoint.py`.
"""
