"""The rules as clauses, with what follows from full numbers of pieces."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Literal

from incsat import Counter, Solver, break_symmetry
from puzzles.common.chess import MOVES, NAMES, SLIDERS
from puzzles.common.geometry import Cell, Grid, board_symmetry
from puzzles.crowded.groups import colour, compact_tree, groups
from puzzles.crowded.rules import Setup

CounterEncoding = Literal["totalizer", "sorter"]


class Encoding:
    """`on[letter][cell]` is true where a piece stands; `counters[letter]` counts them."""

    def __init__(self, solver: Solver, setup: Setup, counter_encoding: CounterEncoding) -> None:
        n = setup.size
        self.solver, self.setup, self.grid = solver, setup, Grid(n, n)
        self.has_all_bishops = n > 1 and setup.bishops == 2 * n - 2
        self._counter_encoding = counter_encoding
        self.on = {letter: solver.new_map(self.grid, NAMES[letter]) for letter in NAMES}
        for cell in self.grid:
            solver.at_most_one(layer[cell] for layer in self.on.values())
        self.groups = {letter: groups(letter, self.grid) for letter in NAMES}
        self._occupied: dict[str, list[int]] = {}
        self.counters: dict[str, Counter] = {}
        for letter, number in setup.numbers.items():
            self._keep_apart(letter, number)
            occupied = self._occupied[letter] = [
                self.any_on(letter, g) for g in self.groups[letter]
            ]
            counter = self.counters[letter] = self.count_by_region(letter, occupied)
            if number is not None:
                solver.add(counter.at_least(number))
                solver.add(counter.at_most(number))
        if self.has_all_bishops:
            for cell in filter(self._is_inner, self.grid):
                solver.add(-self.on["B"][cell])

    def _is_inner(self, cell: Cell) -> bool:
        return min(cell) > 0 and max(cell) < self.setup.size - 1

    def any_on(self, letter: str, cells: Iterable[Cell]) -> int:
        return self.solver.any_of(self.on[letter][cell] for cell in cells)

    def count_by_region(self, letter: str, items: Iterable[int | list[int]]) -> Counter:
        """A counter of one item for each of a piece's groups, whose subtrees are regions."""
        corners = [(min(r for r, _ in g), min(c for _, c in g)) for g in self.groups[letter]]
        tree = compact_tree(list(zip(corners, items)))
        return self.solver.counter(tree, encoding=self._counter_encoding)

    def _central(self) -> list[Cell]:
        """All squares, from the centre outwards."""
        middle = (self.setup.size - 1) / 2
        return sorted(
            self.grid, key=lambda c: (abs(complex(c[0] - middle, c[1] - middle)), colour(c))
        )

    def objective(self, letter: str, is_symmetry_broken: bool) -> Counter:
        """The counter on which a piece's maximum is proved soonest."""
        if letter != "K" or not is_symmetry_broken or self.setup.size % 2:
            return self.counters[letter]
        # The break leaves kings the odd squares, where their patterns run along rising diagonals.
        diagonals = defaultdict(list)
        for group, occupied in zip(self.groups[letter], self._occupied[letter]):
            diagonals[sum(group[0])].append(occupied)
        return self.solver.counter(diagonals.values(), encoding=self._counter_encoding)

    def queen_halves(self) -> list[int]:
        """For each row, outermost first, "its left half has a queen": these split work evenly."""
        n = self.setup.size
        rows = sorted(range(n), key=lambda r: min(r, n - 1 - r))
        return [self.any_on("Q", ((r, c) for c in range(n // 2))) for r in rows]

    def symmetry_break(self) -> list[int]:
        """Assumptions that some turn or mirror image of every board satisfies."""
        n, transforms = self.setup.size, self.grid.transforms()
        corners = []
        if self.has_all_bishops:
            # Each long diagonal has a bishop at one end: turn both to the left, then only mirror.
            corners = [self.on["B"][0, 0], self.on["B"][n - 1, 0]]
            transforms = [lambda cell: (n - 1 - cell[0], cell[1])]
        # Crowded knights keep to one colour, which a mirror swaps on even boards only.
        letter, squares = ("Q", n * n) if n % 2 else ("N", 16)
        central = self._central()[:squares]
        layer = {cell: self.on[letter][cell] for cell in central}
        return [
            *corners,
            break_symmetry(self.solver, board_symmetry(transforms, layer), layer.values()),
        ]

    def _keep_apart(self, letter: str, number: int | None) -> None:
        solver, on = self.solver, self.on[letter]
        for move in MOVES[letter]:
            if move < (0, 0):
                continue
            if letter not in SLIDERS:
                for cell in self.grid:
                    for other in self.grid.steps(cell, [move]):
                        solver.add([-on[cell], -on[other]])
                continue
            if 0 in move:
                is_full = number == self.setup.size
            else:
                is_full = letter == "B" and self.has_all_bishops
            for line in self.grid.lines(move):
                constrain = solver.exactly_one if is_full and len(line) > 1 else solver.at_most_one
                constrain(on[cell] for cell in line)
