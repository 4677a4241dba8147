"""Counting models and orbits."""
