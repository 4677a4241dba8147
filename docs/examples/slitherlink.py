"""Slitherlink: draw one loop along the lines, so that each number counts its sides on the loop."""

import sys
from random import Random

from incsat import minimal_core, sample
from puzzles import Grid, Kind, Puzzle, require, run_command

STEPS = [(-1, 0), (0, -1), (0, 1), (1, 0)]


class Slitherlink(Puzzle):
    def __init__(self, rows, solver=None):
        """The board has twice the scale: points lie at even coordinates, numbers at odd ones."""
        super().__init__(solver)
        s, self.grid = self.solver, Grid(2 * len(rows) + 1, 2 * len(rows[0]) + 1)
        cells = {(2 * r + 1, 2 * c + 1): k for r, row in enumerate(rows) for c, k in enumerate(row)}
        self.given = {cell: k for cell, k in cells.items() if k != "."}
        self.inside = inside = s.new_map(cells)  # A line parts the inside from the outside.
        beside = {e: self.grid.steps(e, STEPS) for e in self.grid if sum(e) % 2}
        self.line = line = {e: s.xor(inside[c] for c in beside[e] if c in cells) for e in beside}
        s.circuit({((r - r % 2, c - c % 2), (r + r % 2, c + c % 2)): line[r, c] for r, c in line})
        self.sides = {c: s.counter(line[e] for e in self.grid.steps(c, STEPS)) for c in cells}
        for (r, c), k in self.given.items():
            self.clues[f"{k} at ({r // 2}, {c // 2})"] = self.sides[r, c].exactly(int(k))

    def variables(self):
        return list(self.inside.values())

    def decode(self, model):
        points = {(r, c): "+" for r, c in self.grid if r % 2 == c % 2 == 0}
        lines = {(r, c): "-|"[r % 2] for r, c in model.true_keys(self.line)}
        return self.grid.board(points | lines | self.given, empty=" ")

    def check(self, board):
        def near(cell, kinds="-|"):
            return [(r, c) for r, c in self.grid.steps(cell, STEPS) if board[r][c] in kinds]

        require(all(len(near(c)) == int(k) for c, k in self.given.items()), "the numbers hold")
        lines = [(r, c) for r, c in self.grid if board[r][c] in "-|"]
        walk = lines[:1]
        for point in (point for line in walk for point in near(line, "+")):
            require(len(near(point)) == 2, "the loop neither ends nor branches")
            walk += [line for line in near(point) if line not in walk]
        require(len(walk) == len(lines) > 0, "there is one loop")


def generate(rows, cols, rng):
    """Draw a loop, and keep only the numbers that are needed to rule out every other."""
    blank = Slitherlink(["." * cols] * rows)
    [loop] = sample(blank.solver, 1, seed=rng.getrandbits(32), uniform=False)
    clues = {sides.exactly(loop[sides]): cell for cell, sides in blank.sides.items()}
    blank.solver.add(-literal for literal in loop)
    needed = minimal_core(blank.solver, rng.sample(list(clues), len(clues)))
    if needed.status != "unsat":  # Another loop has all the same numbers.
        return generate(rows, cols, rng)
    kept = {(r // 2, c // 2): str(loop[blank.sides[r, c]]) for r, c in map(clues.get, needed)}
    return ["".join(row) for row in Grid(rows, cols).board(kept)]


def add_arguments(parser):
    parser.add_argument("rows", nargs="*", help="numbers and dots; by default, a new puzzle of 6x6")


def build(args, job):
    return Slitherlink(args.rows or generate(6, 6, Random(args.seed)), job.solver())


if __name__ == "__main__":
    sys.exit(run_command(Kind("slitherlink", __doc__, add_arguments, build)))
