"""What the puzzles share: geometry, reading text, drawing, and the verbs of the command."""
