"""Questions built from many solver calls. Each leaves the problem as it found it."""
