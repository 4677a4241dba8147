"""A closed tour as constraints: a variable for each leap between two squares, and one circuit."""

from collections import Counter
from functools import partial

from incsat import Model, Solver, Symmetry
from puzzles.chess.question import Question
from puzzles.common.geometry import Cell, Transform

Link = tuple[Cell, Cell]


class Touring:
    """`uses[a, b]`, with `a < b`, is true if the tour goes between the two squares, either way."""

    def __init__(self, solver: Solver, question: Question) -> None:
        surface, [piece] = question.surface, question.numbers
        self._surface, moves = surface, piece.leap_moves
        self._near = {square: surface.leaps(square, moves) for square in surface}
        self.uses = solver.new_map(
            ((a, b) for a, others in self._near.items() for b in others if a < b), "leap"
        )
        self.variables = list(self.uses.values())
        if self._is_hopeless():
            solver.add([])
        else:
            solver.circuit(self.uses, through=surface)

    def content(self, model: Model) -> dict[Cell, str]:
        """Move numbers, from the first square."""
        used = set(model.true_keys(self.uses))
        numbers: dict[Cell, str] = {}
        square: Cell | None = min(self._near)
        while square is not None:
            numbers[square] = str(len(numbers) + 1)
            onward = [other for other in self._near[square] if _link(square, other) in used]
            square = min((other for other in onward if other not in numbers), default=None)
        return numbers

    def symmetry(self) -> Symmetry:
        moves = (partial(_moved, transform) for transform in self._surface.transforms())
        return Symmetry.of(self.uses, *moves)

    def _is_hopeless(self) -> bool:
        """Whether a square is out of reach, or leaps alternate between colours of unequal number.

        A solver is slow to see either, as in a knight's tour of an odd board.
        """
        colour = {min(self._near): 0}
        reached = list(colour)
        for square in reached:
            for other in self._near[square]:
                if other not in colour:
                    colour[other] = 1 - colour[square]
                    reached.append(other)
        if len(reached) < len(self._near):
            return True
        sizes = Counter(colour.values())
        return sizes[0] != sizes[1] and all(colour[a] != colour[b] for a, b in self.uses)


def _link(a: Cell, b: Cell) -> Link:
    return min(a, b), max(a, b)


def _moved(transform: Transform, link: Link) -> Link:
    return _link(*map(transform, link))
