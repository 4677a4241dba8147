"""Pieces on squares as constraints.

Any piece blocks a rider, but most rules can be stated without following a line square by square:

- If no piece may attack another, a rider has its lines to itself. Each line is an at-most-one.
- A rider attacks some piece along a ray exactly when the ray holds one, whichever comes first.
- If every kind of piece rides along a line, whatever blocks a rider attacks in its place.

Only where none of these applies is a square attacked through a chain of gates.

A line with m riders has m - 1 pairs that attack each other. So if n queens each attack K others,
they occupy n (4 - K/2) lines. The board has few lines, which bounds n: see `lines_per_piece`.
"""

from collections import Counter as Tally
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from itertools import chain

from incsat import Counter, Model, Solver, Symmetry, UsageError
from puzzles.chess.question import Question
from puzzles.common.geometry import Cell, board_symmetry
from puzzles.common.pieces import Piece

MAX_SIGHTS = 500_000  # Pairs of a square and another on one of its rays: queens on 53x53.


class Placing:
    """`on[piece][square]` is true where a piece stands."""

    def __init__(self, solver: Solver, question: Question) -> None:
        self._solver, self._question, self._surface = solver, question, question.surface
        self._pieces = list(question.numbers)
        self._rides = sorted({move for piece in self._pieces for move in piece.ride_moves})
        self._lines = {move: self._surface.lines(move) for move in self._rides if move > (0, 0)}
        self._check_size()

        self.on = {piece: solver.new_map(self._surface, piece.name) for piece in self._pieces}
        self.variables = [variable for on in self.on.values() for variable in on.values()]
        self._taken = self._any_of(self._pieces)
        self._riders = {
            move: self._any_of([piece for piece in self._pieces if piece.rides_by(move)])
            for move in self._rides
        }
        self._state_numbers()
        if question.targets == 0:
            self._keep_apart()
        elif question.targets is not None:
            self._attack_exactly(question.targets)
        self._state_cover()

    def content(self, model: Model) -> dict[Cell, str]:
        return {cell: x.symbol for x, on in self.on.items() for cell in model.true_keys(on)}

    def symmetry(self) -> Symmetry:
        return board_symmetry(self._surface.transforms(), *self.on.values())

    @cached_property
    def free(self) -> Counter:
        """The squares that are empty and not attacked. Summed by rows, bounds are proved sooner."""
        return self._solver.counter(map(self._are_free, self._surface.lines((0, 1))))

    @cached_property
    def lines_per_piece(self) -> Fraction | None:
        """The occupied lines for each piece, if the rule on attacks fixes that ratio above 0.

        It does for one kind of rider without leaps, unless two of its lines can meet twice.
        """
        [piece, *others], targets = self._pieces, self._question.targets
        has_parallels = len({Fraction(*leap) for leap in piece.rides}) < len(piece.rides)
        if others or piece.leaps or has_parallels or self._surface.torus:
            return None
        if not targets or targets >= len(self._rides):
            return None
        return Fraction(len(self._rides) - targets, 2)

    def occupied_lines(self) -> list[list[int]]:
        """For each direction, a literal for each of its lines."""
        return [
            [self._solver.any_of(self._taken[square] for square in line) for line in lines]
            for lines in self._lines.values()
        ]

    def _check_size(self) -> None:
        if not self._question.targets and not self._question.is_about_squares:
            return
        lengths = [len(line) for lines in self._lines.values() for line in lines]
        sights = sum(n * (n - 1) for n in lengths) * (2 if self._surface.torus else 1)
        if sights > MAX_SIGHTS:
            raise UsageError(
                f"riders would have {sights:,} lines of sight here, and this question allows "
                f"{MAX_SIGHTS:,}; take a smaller board"
            )

    def _any_of(self, pieces: list[Piece]) -> Mapping[Cell, int]:
        """For each square, the literal for "one of these pieces stands here"."""
        if len(pieces) == 1:
            return self.on[pieces[0]]
        return {c: self._solver.any_of(self.on[x][c] for x in pieces) for c in self._surface}

    def _state_numbers(self) -> None:
        if len(self._pieces) > 1:
            for square in self._surface:
                self._solver.at_most_one(on[square] for on in self.on.values())
        for piece, number in self._question.numbers.items():
            if number is not None and not self._is_implied(number):
                self._solver.exactly(self.on[piece], number)

    def _is_implied(self, number: int) -> bool:
        """Whether full lines already say that there are so many of the only piece."""
        is_alone = self._question.targets == 0 and len(self._pieces) == 1
        return is_alone and any(len(lines) == number for lines in self._lines.values())

    # No piece attacks another.

    def _keep_apart(self) -> None:
        for move, lines in self._lines.items():
            self._keep_lines_clear(move, lines)
        clashes = set[tuple[int, ...]]()
        for piece, on in self.on.items():
            moves = piece.leap_moves
            for square in self._surface:
                for target in self._surface.leaps(square, moves):
                    clashes.add(tuple(sorted((on[square], self._taken[target]))))
        for one, other in sorted(clashes):
            self._solver.add([-one, -other])

    def _keep_lines_clear(self, move: Cell, lines: list[list[Cell]]) -> None:
        solver, riders, numbers = self._solver, self._riders[move], self._question.numbers
        bystanders = [on for piece, on in self.on.items() if not piece.rides_by(move)]
        fewest = sum(number or 0 for piece, number in numbers.items() if piece.rides_by(move))
        if fewest > len(lines):
            solver.add([])  # A solver is slow to see that pigeons outnumber holes.
        for line in lines:
            held = [riders[square] for square in line]
            if fewest == len(lines):
                solver.exactly_one(held)
            elif len(line) > 1:
                solver.at_most_one(held)
            for on in bystanders:
                is_ridden = solver.any_of(held)
                for square in line:
                    solver.add([-is_ridden, -on[square]])

    # Each piece attacks so many others.

    def _attack_exactly(self, number: int) -> None:
        for piece, on in self.on.items():
            for square in self._surface:
                victims = self._solver.counter(self._victims(piece, square))
                self._solver.add([-on[square], victims.at_least(number)])
                self._solver.add([-on[square], victims.at_most(number)])
        [pieces, *_] = self._question.numbers.values()
        if self.lines_per_piece and pieces is not None:
            lines = pieces * self.lines_per_piece
            occupied = self._solver.counter(self.occupied_lines())
            self._solver.add([occupied.exactly(int(lines))] if lines.denominator == 1 else [])

    def _victims(self, piece: Piece, square: Cell) -> list[int]:
        """Literals of which as many are true as the piece would attack others from here."""
        solver, taken = self._solver, self._taken
        routes = [[target] for target in self._surface.leaps(square, piece.leap_moves)]
        routes += filter(None, (list(self._surface.ray(square, m)) for m in piece.ride_moves))
        visits = Tally(chain.from_iterable(routes))
        victims: list[int] = []
        ways: dict[Cell, list[int]] = {}
        for route in routes:
            if all(visits[target] == 1 for target in route):
                victims.append(solver.any_of(taken[target] for target in route))
                continue
            # Routes meet, as on a torus. A piece that is attacked twice counts once.
            for place, target in enumerate(route):
                is_first = solver.all_of([taken[target], *(-taken[c] for c in route[:place])])
                ways.setdefault(target, []).append(is_first)
        return victims + [solver.any_of(literals) for literals in ways.values()]

    # Squares are attacked.

    def _state_cover(self) -> None:
        question, solver = self._question, self._solver
        if question.cover_all:
            for square in self._surface:
                solver.add(self._attackers(square))
        elif question.cover or question.free == 0:
            for square in self._surface:
                solver.add([self._taken[square], *self._attackers(square)])
        elif question.free is not None:
            solver.exactly(self._are_free(self._surface), question.free)

    def _are_free(self, squares: Iterable[Cell]) -> list[int]:
        return [-self._solver.any_of(self._reaching(square)) for square in squares]

    def _attackers(self, square: Cell) -> list[int]:
        """Literals of which one is true exactly when a piece attacks the square."""
        riding = (self._along(square, move) for move in self._rides)
        return list(dict.fromkeys(chain(self._leapers(square), *riding)))

    def _reaching(self, square: Cell) -> list[int]:
        """The same for "occupied or attacked", where one gate can serve a whole line."""
        literals = list(self._leapers(square))
        if not any(self._all_ride(move) for move in self._lines):  # Else a line's gate says it.
            literals.append(self._taken[square])
        for move, ridden in self._ridden_lines.items():
            if ridden:
                literals.append(ridden[square])
            else:
                literals += self._along(square, move) + self._along(square, (-move[0], -move[1]))
        return literals

    @cached_property
    def _ridden_lines(self) -> dict[Cell, dict[Cell, int]]:
        """By direction and square, "a rider is on this line". Empty where one may be blocked."""
        found: dict[Cell, dict[Cell, int]] = {move: {} for move in self._lines}
        for move in filter(self._is_never_blocked, self._lines):
            for line in self._lines[move]:
                is_ridden = self._solver.any_of(self._riders[move][square] for square in line)
                found[move] |= dict.fromkeys(line, is_ridden)
        return found

    def _is_never_blocked(self, move: Cell) -> bool:
        return self._question.targets == 0 or self._all_ride(move)

    def _all_ride(self, move: Cell) -> bool:
        return all(piece.rides_by(move) for piece in self._pieces)

    def _leapers(self, square: Cell) -> Iterator[int]:
        for piece, on in self.on.items():  # Every move can be made backwards.
            yield from (on[source] for source in self._surface.leaps(square, piece.leap_moves))

    def _along(self, square: Cell, move: Cell) -> list[int]:
        """Literals of which one is true when a rider attacks the square from this direction."""
        solver, riders, ray = self._solver, self._riders[move], [*self._surface.ray(square, move)]
        if not ray or self._is_never_blocked(move):
            return [riders[source] for source in ray]
        rider_is_first = riders[ray.pop()]
        for source in reversed(ray):
            passes = solver.all_of([-self._taken[source], rider_is_first])
            rider_is_first = solver.any_of([riders[source], passes])
        return [rider_is_first]
