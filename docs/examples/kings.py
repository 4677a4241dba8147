"""k kings on an n x n board, none touching another."""

import sys
from itertools import combinations

from puzzles import Grid, Kind, Picture, Puzzle, require, run_command


class Kings(Puzzle):
    def __init__(self, n, k, solver=None):
        super().__init__(solver)
        self.grid, self.k = Grid(n, n), k
        self.king = self.solver.new_map(self.grid, "king")
        for cell in self.grid:
            for other in self.grid.steps(cell, [(0, 1), (1, -1), (1, 0), (1, 1)]):
                self.solver.add([-self.king[cell], -self.king[other]])
        self.clues[f"there are {k} kings"] = self.solver.counter(self.variables()).exactly(k)
        self.symmetry = self.grid.symmetry(self.king)

    def variables(self):
        return list(self.king.values())

    def decode(self, model):
        return self.grid.board({cell: "K" for cell in self.grid if model[self.king[cell]]})

    def check(self, board):
        kings = [(r, c) for r, c in self.grid if board[r][c] == "K"]
        require(len(kings) == self.k, f"it holds {self.k} kings")
        for (r, c), (s, d) in combinations(kings, 2):
            require(max(abs(r - s), abs(c - d)) > 1, "no two kings touch")

    def picture(self, board):
        return Picture(board, chess=True)


def add_arguments(parser):
    parser.add_argument("n", type=int, help="the side of the board")
    parser.add_argument("k", type=int, help="the number of kings")


def build(args, job):
    return Kings(args.n, args.k, job.solver())


KIND = Kind("kings", __doc__, add_arguments, build)

if __name__ == "__main__":
    sys.exit(run_command(KIND))
