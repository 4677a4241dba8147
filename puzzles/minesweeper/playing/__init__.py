"""Playing the game: the best guess, whole games, and games that need no guess."""
