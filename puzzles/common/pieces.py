"""How chess pieces move: the one description that every puzzle on a chessboard uses.

Pieces are defined in Betza's notation. A letter is a leap, in all its directions: `N` goes one
square one way and two the other. A doubled letter is a rider, which repeats that leap in a line,
so `WW` is the rook. Letters side by side add up: `WNN` steps like a wazir or rides like a knight.
"""

import re
from collections.abc import Iterable

from attrs import field, frozen

from incsat import UsageError
from puzzles.common.geometry import Cell

Leap = tuple[int, int]  # Its shorter and its longer side.

_LEAPS = {
    "W": (0, 1), "F": (1, 1), "D": (0, 2), "N": (1, 2), "A": (2, 2),
    "H": (0, 3), "C": (1, 3), "Z": (2, 3), "G": (3, 3),
}  # fmt: skip
_SHORTHANDS = {"K": ["W", "F"], "R": ["WW"], "B": ["FF"], "Q": ["WW", "FF"]}


@frozen
class Piece:
    """A piece makes any of its `leaps` once, or repeats one of its `rides`.

    `symbol` stands for it on a board. Pieces that move alike are equal.
    """

    name: str = field(eq=False)
    symbol: str = field(eq=False)
    leaps: frozenset[Leap]
    rides: frozenset[Leap] = frozenset()

    @property
    def plural(self) -> str:
        return self.name + ("es" if self.name.endswith(("s", "z")) else "s")

    @property
    def leap_moves(self) -> list[Cell]:
        return _moves(self.leaps)

    @property
    def ride_moves(self) -> list[Cell]:
        return _moves(self.rides)

    def rides_by(self, move: Cell) -> bool:
        return tuple(sorted(map(abs, move))) in self.rides

    def reaches(self, source: Cell, target: Cell) -> bool:
        """Whether it attacks another square of an empty board that does not wrap round."""
        short, long = sorted((abs(source[0] - target[0]), abs(source[1] - target[1])))
        return (short, long) in self.leaps or any(
            long % b == 0 and short * b == long * a for a, b in self.rides
        )

    def counted(self, number: int) -> str:
        return f"1 {self.name}" if number == 1 else f"{number} {self.plural}"


def _moves(leaps: Iterable[Leap]) -> list[Cell]:
    """Each leap in all its directions, as steps in rows and columns."""
    turned = [sides for a, b in leaps for sides in ((a, b), (b, a))]
    return sorted({(i * a, j * b) for a, b in turned for i in (1, -1) for j in (1, -1)})


def _from_betza(name: str, notation: str) -> Piece:
    atoms = []
    for run in (match[0] for match in re.finditer(r"(.)\1*", notation)):
        if len(run) > (1 if run[0] in _SHORTHANDS else 2):
            raise UsageError(
                f"{run!r} in {notation!r} is no move: write a leap such as N once, or twice for "
                "a rider, and K, R, B or Q once"
            )
        atoms += _SHORTHANDS.get(run, [run])
    rides = frozenset(_LEAPS[atom[0]] for atom in atoms if len(atom) == 2)
    leaps = frozenset(_LEAPS[atom[0]] for atom in atoms) - rides
    return Piece(name, notation, leaps, rides)


# To give a piece a name, add a row. A leap that has no letter is spelt out, as the giraffe's is.
NAMED = [
    _from_betza("queen", "Q"),
    _from_betza("rook", "R"),
    _from_betza("bishop", "B"),
    _from_betza("knight", "N"),
    _from_betza("king", "K"),
    _from_betza("wazir", "W"),
    _from_betza("ferz", "F"),
    _from_betza("camel", "C"),
    _from_betza("zebra", "Z"),
    _from_betza("nightrider", "NN"),
    _from_betza("amazon", "QN"),
    _from_betza("empress", "RN"),
    _from_betza("princess", "BN"),
    Piece("giraffe", "Gi", leaps=frozenset({(1, 4)})),
]
ORTHODOX = {letter: piece for letter in "QRBNK" for piece in NAMED if piece.symbol == letter}


def piece_named(text: str) -> Piece:
    """The piece of a name, a plural, a symbol or Betza's notation."""
    text = str(text).strip()
    if re.fullmatch(f"[{''.join([*_LEAPS, *_SHORTHANDS])}]+", text):
        described = _from_betza(text, text)
        return next((piece for piece in NAMED if piece == described), described)
    for piece in NAMED:
        if text.lower() in (piece.name, piece.plural, f"{piece.name}s", piece.symbol.lower()):
            return piece
    raise UsageError(
        f"unknown piece {text!r}; choose from {', '.join(piece.name for piece in NAMED)}, or use "
        f"Betza's notation: the leaps {' '.join(_LEAPS)}, doubled for a rider, and K R B Q"
    )
