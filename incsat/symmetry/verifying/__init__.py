"""The subgroup that applies to a question, and the proof that it keeps the problem."""
