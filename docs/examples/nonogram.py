"""Nonogram: shade cells so that each line has the runs of its clue, such as r1=2,1 or c3=0."""

import re

from incsat import UsageError
from puzzles import Grid, Kind, Picture, Puzzle, require, run_command


class Nonogram(Puzzle):
    def __init__(self, size, clues=(), solver=None):
        super().__init__(solver)
        self.grid, self.given = Grid(size, size), [clue.partition("=") for clue in clues]
        self.shaded = self.solver.new_map(self.grid, "shaded")
        self.lines = {f"r{i}": line for i, line in enumerate(self.grid.lines((0, 1)), 1)}
        self.lines |= {f"c{i}": line for i, line in enumerate(self.grid.lines((1, 0)), 1)}
        for name, sign, runs in self.given:
            if name not in self.lines or not re.fullmatch(r"0|[1-9]\d?(,[1-9]\d?)*", runs):
                raise UsageError(f"write a clue as r1=2,1 or c{size}=0, not {name + sign + runs!r}")
            line = name.replace("r", "row ").replace("c", "column ")
            self.clues[f"{line} has the runs {runs}"] = self.has_runs(name, runs)

    def has_runs(self, name, runs):
        """A switch for one clue. The automaton's state is how much of the pattern it has read."""
        pattern = [cell for k in runs.split(",") for cell in [False] + [True] * int(k)] + [False]
        moves = {(i, cell): i + 1 for i, cell in enumerate(pattern[1:])}
        moves |= {(i, False): i for i, cell in enumerate(pattern) if not cell}  # Gaps may be long.
        cells, end = [self.shaded[cell] for cell in self.lines[name]], len(pattern) - 1
        with self.solver.only_if(switch := self.solver.new_var(f"the clue of {name}")):
            self.solver.regular(cells, moves, 0, [end - 1, end])
        return switch

    def runs_on(self, board, name):
        text = "".join(board[r][c] for r, c in self.lines[name])
        return ",".join(str(len(run)) for run in re.findall("#+", text)) or "0"

    def possible_clues(self, solution):
        found = {name: self.runs_on(self.decode(solution), name) for name in self.lines}
        return {f"{name}={runs}": self.has_runs(name, runs) for name, runs in found.items()}

    def variables(self):
        return list(self.shaded.values())

    def decode(self, model):
        return self.grid.board(dict.fromkeys(model.true_keys(self.shaded), "#"))

    def check(self, board):
        for name, _, runs in self.given:
            require(self.runs_on(board, name) == runs, f"{name} has the runs {runs}")

    def picture(self, board):
        edges = {}
        for name, _, runs in self.given:
            r, c = self.lines[name][0]
            for out, k in enumerate(reversed(runs.split(",")), 1):
                edges[(r, -out) if name[0] == "r" else (-out, c)] = k
        shaded = [(r, c) for r, c in self.grid if board[r][c] == "#"]
        return Picture(board, edges=edges, shaded=shaded)


def arguments(parser):
    parser.add_argument("size", type=int, help="the side of the square")
    parser.add_argument("clues", nargs="*", help="a line without one may hold anything")


KIND = Kind("nonogram", __doc__, arguments, lambda a, job: Nonogram(a.size, a.clues, job.solver()))

if __name__ == "__main__":
    raise SystemExit(run_command(KIND))
