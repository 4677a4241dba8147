"""Reading text as people save it, and the DIMACS family of formats."""
