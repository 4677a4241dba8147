"""Other ways to find all solutions of a Futoshiki or Skyscrapers puzzle."""

from collections.abc import Callable, Mapping, Sequence
from itertools import accumulate
from time import perf_counter

from cp_sat import count_solutions
from ortools.sat.python import cp_model

from puzzles.common.geometry import Cell, Grid
from puzzles.futoshiki import Clues, Given, Less
from puzzles.skyscrapers.rules import Seen, sight_line

Domains = dict[Cell, list[int]]
Test = Callable[[Mapping[Cell, int]], bool]


def count_cp_sat(clues: Clues, setting: str) -> int:
    n, grid, model = clues.size, Grid(clues.size, clues.size), cp_model.CpModel()
    x = {cell: model.new_int_var(1, n, "") for cell in grid}
    for line in grid.lines((0, 1)) + grid.lines((1, 0)):
        model.add_all_different(x[cell] for cell in line)
    for clue in clues.items:
        if isinstance(clue, Given):
            model.add(x[clue.cell] == clue.value)
        elif isinstance(clue, Less):
            model.add(x[clue.small] < x[clue.large])
        elif isinstance(clue, Seen):
            tallest, *towers = (x[cell] for cell in sight_line(clue.side, clue.index, n))
            visible = [model.new_bool_var("") for _ in towers]
            for tower, is_seen in zip(towers, visible):
                model.add(tower > tallest).only_enforce_if(is_seen)
                model.add(tower < tallest).only_enforce_if(~is_seen)
                before, tallest = tallest, model.new_int_var(1, n, "")
                model.add_max_equality(tallest, [before, tower])
            model.add(sum(visible) == clue.towers - 1)
    return count_solutions(model, setting)


class Backtracking:
    """Forward checking; fewest remaining values first, least constraining value first."""

    def __init__(self, clues: Clues, cap: float) -> None:
        n, grid = clues.size, Grid(clues.size, clues.size)
        self.nodes, self._end = 0, perf_counter() + cap
        self._start = {cell: list(range(1, n + 1)) for cell in grid}
        self._peers = {a: [b for b in grid if (a[0] == b[0]) != (a[1] == b[1])] for a in grid}
        self._tests: dict[Cell, list[tuple[Sequence[Cell], Test]]] = {cell: [] for cell in grid}
        for clue in clues.items:
            if isinstance(clue, Given):
                self._start[clue.cell] = [clue.value]
            elif isinstance(clue, Less | Seen):
                cells, test = _constraint(clue, n)
                for cell in cells:
                    self._tests[cell].append((cells, test))

    def count(self, domains: Domains | None = None, fixed: Mapping[Cell, int] = {}) -> int:
        """Raises TimeoutError at the cap."""
        domains = self._start if domains is None else domains
        if not domains:
            return 1
        if perf_counter() > self._end:
            raise TimeoutError
        cell = min(domains, key=lambda c: (len(domains[c]), -len(self._tests[c])))
        choices = [{**fixed, cell: value} for value in domains[cell]]
        self.nodes += len(choices)
        options = [(self._narrowed(domains, cell, choice), choice) for choice in choices]
        options.sort(key=lambda option: -sum(map(len, option[0].values())))
        return sum(self.count(left, choice) for left, choice in options if all(left.values()))

    def _narrowed(self, domains: Domains, cell: Cell, fixed: dict[Cell, int]) -> Domains:
        left = {other: values for other, values in domains.items() if other != cell}
        for peer in filter(left.__contains__, self._peers[cell]):
            left[peer] = [value for value in left[peer] if value != fixed[cell]]
        for cells, test in self._tests[cell]:
            if not test(fixed):
                return {cell: []}
            for other in filter(left.__contains__, cells):
                own = {c: fixed[c] for c in cells if c in fixed}
                left[other] = [value for value in left[other] if test(own | {other: value})]
        return left


def _constraint(clue: Less | Seen, n: int) -> tuple[Sequence[Cell], Test]:
    """A clue's cells, and whether some of their values leave it possible."""
    if isinstance(clue, Less):
        return [clue.small, clue.large], lambda x: x.get(clue.small, 1) < x.get(clue.large, n)
    line = sight_line(clue.side, clue.index, n)

    def is_possible(x: Mapping[Cell, int]) -> bool:
        front = next((depth for depth, cell in enumerate(line) if cell not in x), n)
        skyline = set(accumulate((x[cell] for cell in line[:front]), max))
        taller = n - max(skyline, default=0)
        return len(skyline) + (taller > 0) <= clue.towers <= len(skyline) + min(taller, n - front)

    return line, is_possible
