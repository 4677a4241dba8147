"""How many kings fit on a crowded chessboard? The same as `puzzles crowded maximize`."""

import sys

from puzzles.cli import main

if __name__ == "__main__":
    sys.exit(main(["crowded", "maximize", *sys.argv[1:]]))
