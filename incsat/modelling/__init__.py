"""`Solver`, and the gates, counters and integers that problems are stated with."""
