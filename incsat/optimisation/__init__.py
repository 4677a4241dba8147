"""The best model under an objective, and the proof that it is."""
