"""Nonogram: shade cells so that each line has the runs of its clue, such as r1=2,1 or c3=0."""

import re
import sys
from itertools import groupby

from incsat import UsageError
from puzzles import Grid, Kind, Picture, Puzzle, require, run_command


def runs(cells):
    return [len(list(run)) for is_shaded, run in groupby(cells) if is_shaded]


class Nonogram(Puzzle):
    def __init__(self, size, clues=(), solver=None):
        super().__init__(solver)
        self.grid, self.given = Grid(size, size), []
        self.shaded = self.solver.new_map(self.grid, "shaded")
        self.lines = {f"r{i}": line for i, line in enumerate(self.grid.lines((0, 1)), 1)}
        self.lines |= {f"c{i}": line for i, line in enumerate(self.grid.lines((1, 0)), 1)}
        for clue in clues:
            name, _, text = clue.partition("=")
            if name not in self.lines or not re.fullmatch(r"\d\d?(,\d\d?)*", text):
                raise UsageError(f"write a clue as r1=2,1 or c{size}=0, not {clue!r}")
            self.given.append((name, lengths := [int(k) for k in text.split(",") if int(k)]))
            words = f"{'row' if name[0] == 'r' else 'column'} {name[1:]} has the runs {text}"
            self.clues[words] = self.has_runs(name, lengths)

    def has_runs(self, name, lengths):
        """A switch for one clue. The automaton's state is how much of the pattern it has read."""
        pattern = [cell for k in lengths for cell in [False] + [True] * k] + [False]
        moves = {(i, cell): i + 1 for i, cell in enumerate(pattern[1:])}
        moves |= {(i, False): i for i, cell in enumerate(pattern) if not cell}  # Gaps may be long.
        cells, ends = [self.shaded[cell] for cell in self.lines[name]], len(pattern) - 1
        with self.solver.only_if(switch := self.solver.new_var(f"the clue of {name}")):
            self.solver.regular(cells, moves, 0, [ends, max(0, ends - 1)])
        return switch

    def possible_clues(self, solution):
        found = {x: runs(solution[self.shaded[c]] for c in line) for x, line in self.lines.items()}
        return {f"{x}={','.join(map(str, k)) or 0}": self.has_runs(x, k) for x, k in found.items()}

    def variables(self):
        return list(self.shaded.values())

    def decode(self, model):
        return self.grid.board(dict.fromkeys(model.true_keys(self.shaded), "#"))

    def check(self, board):
        for name, lengths in self.given:
            found = runs(board[r][c] == "#" for r, c in self.lines[name])
            require(found == lengths, f"{name} has the runs {lengths}")

    def picture(self, board):
        edges = {}
        for name, lengths in self.given:
            r, c = self.lines[name][0]
            for out, k in enumerate(lengths[::-1] or [0], 1):
                edges[(r, -out) if name[0] == "r" else (-out, c)] = str(k)
        shaded = [(r, c) for r, c in self.grid if board[r][c] == "#"]
        return Picture(board, edges=edges, shaded=shaded)


def arguments(parser):
    parser.add_argument("size", type=int, help="the side of the square")
    parser.add_argument("clues", nargs="*", help="a line without one may hold anything")


KIND = Kind("nonogram", __doc__, arguments, lambda a, job: Nonogram(a.size, a.clues, job.solver()))

if __name__ == "__main__":
    sys.exit(run_command(KIND))
