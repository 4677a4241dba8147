"""Counting without listing, by methods that leave a diagram of all the solutions."""
