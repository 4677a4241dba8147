"""Cube and conquer, on local processes or a Dask cluster."""
