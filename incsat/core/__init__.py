"""The record of a problem, and the engine that solves it."""
