"""Questions about all solutions: how many, how likely, how many of each value, and a fair one."""
