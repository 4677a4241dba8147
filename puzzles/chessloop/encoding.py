"""A loop as clauses."""

from collections.abc import Iterator
from itertools import combinations, pairwise

from incsat import Model, Solver
from puzzles.chessloop.rules import Loop
from puzzles.common.chess import MOVES, NAMES, SLIDERS
from puzzles.common.geometry import Cell, Grid


def is_hopeless(loop: Loop) -> bool:
    """Whether the moves or the area alone rule out a loop."""
    if 2 * loop.pairs > loop.rows * loop.cols:
        return True
    if loop.pairs == 1:  # The two attack each other, so they share a move.
        return not set(MOVES[loop.first]) & set(MOVES[loop.second])
    # A queen attacks back any piece but a knight, which closes a cycle of two.
    types = loop.first + loop.second
    return "Q" in types and "N" not in types


class Encoding:
    """Each piece attacks one, and is attacked by one. That still allows several cycles."""

    def __init__(self, solver: Solver, loop: Loop) -> None:
        self._solver, self._loop, self.grid = solver, loop, Grid(loop.rows, loop.cols)
        self._other = {loop.first: loop.second, loop.second: loop.first}
        self.on = {piece: solver.new_map(self.grid, NAMES[piece]) for piece in self._other}
        self.variables = [variable for on in self.on.values() for variable in on.values()]
        self._taken = {c: solver.any_of(on[c] for on in self.on.values()) for c in self.grid}
        for cell in self.grid:
            solver.at_most_one(on[cell] for on in self.on.values())
        for mover, other in self._other.items():
            solver.exactly(self.on[mover], loop.pairs)
            own, foreign = self._in_sight(mover, mover), self._in_sight(mover, other)
            for cell in self.grid:
                for literal in own[cell]:
                    solver.add([-self.on[mover][cell], -literal])
                self._exactly_one_if(self.on[mover][cell], foreign[cell])
                # Moves are reversible: a piece is attacked by what it would see, moving that way.
                self._exactly_one_if(self.on[other][cell], own[cell])

    def standing(self, model: Model) -> dict[Cell, str]:
        return {cell: piece for piece, on in self.on.items() for cell in model.true_keys(on)}

    def _in_sight(self, mover: str, piece: str) -> dict[Cell, list[int]]:
        """By square, a literal for each of the mover's directions: it meets `piece` first."""
        solver, on = self._solver, self.on[piece]
        sight: dict[Cell, list[int]] = {cell: [] for cell in self.grid}
        for move in MOVES[mover]:
            for line in self.grid.lines(move):
                meets = None
                for cell, ahead in reversed(list(pairwise(line))):
                    if meets is None or mover not in SLIDERS:
                        meets = on[ahead]
                    else:
                        passes = solver.all_of([-self._taken[ahead], meets])
                        meets = solver.any_of([on[ahead], passes])
                    sight[cell].append(meets)
        return sight

    def _exactly_one_if(self, condition: int, literals: list[int]) -> None:
        self._solver.add([-condition, *literals])
        for a, b in combinations(literals, 2):
            self._solver.add([-condition, -a, -b])

    def _attacks(self, mover: str, cell: Cell) -> Iterator[tuple[Cell, list[int]]]:
        """Each square in reach, with a clause that is false if a piece there is attacked."""
        for move in MOVES[mover]:
            reach = self.grid.ray(cell, move) if mover in SLIDERS else self.grid.steps(cell, [move])
            blockers: list[int] = []
            for target in reach:
                yield target, [-self.on[self._other[mover]][target], *blockers]
                blockers.append(self._taken[target])

    def short_cycles(self, model: Model) -> Iterator[list[int]]:
        """The lazy constraint: a clause against each cycle that misses some pieces."""
        unvisited = self.standing(model)
        while unvisited:
            cell, length, broken = min(unvisited), 0, list[int]()
            while cell in unvisited:
                attacks = self._attacks(unvisited.pop(cell), cell)
                cell, unless = next(a for a in attacks if not any(model[lit] for lit in a[1]))
                length, broken = length + 1, broken + unless
            if length < 2 * self._loop.pairs:
                yield broken

    def forbid_short_cycles(self) -> None:
        """The same as clauses: the walk from some piece does not come back early."""
        solver, mover = self._solver, self._loop.first
        walk = start = solver.new_map(self.grid)
        solver.add(start)
        for cell in self.grid:
            solver.add([-start[cell], self.on[mover][cell]])
        for _ in range(2 * self._loop.pairs - 2):
            onward = solver.new_map(self.grid)
            for cell in self.grid:
                solver.add([-onward[cell], -start[cell]])
                for target, unless in self._attacks(mover, cell):
                    solver.add([-walk[cell], *unless, onward[target]])
            walk, mover = onward, self._other[mover]
