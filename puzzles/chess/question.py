"""What is asked: checked for sense, and put in words."""

from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import Literal

from attrs import field, frozen

from incsat import UsageError
from puzzles.chess.surface import Surface
from puzzles.common.chess import as_texts, placed_words, placements, square, square_name
from puzzles.common.geometry import Cell, Grid
from puzzles.common.pieces import Piece, piece_named

MAX_SQUARES = 10_000
_MAX_LISTED = 8  # Squares or placed pieces that a question's words name one by one.

Numbers = tuple[tuple[str, int | None], ...]


def _sides(size: int | tuple[int, int]) -> tuple[int, int]:
    sides = tuple(size) if isinstance(size, Iterable) else (size, size)
    if len(sides) != 2 or not all(isinstance(side, int) for side in sides):
        raise UsageError(f"a size is a number, or a pair of rows and columns, not {size!r}")
    return sides[0], sides[1]


def _numbers(
    pieces: str | Mapping[str, int | None] | Iterable[str | tuple[str, int | None]],
) -> Numbers:
    if isinstance(pieces, Mapping):
        return tuple(pieces.items())
    listed = [pieces] if isinstance(pieces, str) else pieces
    return tuple((piece, None) if isinstance(piece, str) else piece for piece in listed)


def _is_count(number: object) -> bool:
    return isinstance(number, int) and number >= 0


@frozen
class Question:
    """Pieces on a board of `size`, a number or (rows, columns), and the rules that they obey.

    `pieces` maps names or Betza's notation to numbers; None, or a name alone, leaves one open.
    The other fields are the command's options of the same names.

    >>> print(Question(8, {"queen": 5}, cover=True))
    On 8x8: 5 queens; they may attack each other; every empty square is attacked.
    """

    size: tuple[int, int] = field(converter=_sides)
    pieces: Numbers = field(converter=_numbers)
    attacks: int | Literal["any"] | None = field(default=None, kw_only=True)
    cover: bool = field(default=False, kw_only=True)
    cover_all: bool = field(default=False, kw_only=True)
    free: int | None = field(default=None, kw_only=True)
    goal: Literal["pieces", "free"] = field(default="pieces", kw_only=True)
    torus: bool = field(default=False, kw_only=True)
    tour: bool = field(default=False, kw_only=True)
    placed: tuple[str, ...] = field(default=(), converter=as_texts, kw_only=True)
    removed: tuple[str, ...] = field(default=(), converter=as_texts, kw_only=True)

    def __attrs_post_init__(self) -> None:
        rows, cols = self.size
        if min(rows, cols) < 1 or rows * cols > MAX_SQUARES:
            raise UsageError(f"a board has from 1 to {MAX_SQUARES:,} squares, not {rows}x{cols}")
        if len(self.surface.removed) == rows * cols:
            raise UsageError("--remove takes every square; leave at least one")
        self._check_pieces()
        self._check_rules()
        if self.tour:
            self._check_tour()
        self._check_placed()

    @property
    def surface(self) -> Surface:
        grid = Grid(*self.size)
        names = (name for text in self.removed for name in text.split(","))
        return Surface(grid, frozenset(square(name, grid) for name in names), self.torus)

    @property
    def numbers(self) -> Mapping[Piece, int | None]:
        return MappingProxyType({piece_named(name): number for name, number in self.pieces})

    @property
    def standing(self) -> list[tuple[Piece, Cell]]:
        """The placed pieces."""
        only = self.pieces[0][0] if len(self.pieces) == 1 else ""
        found = placements(self.placed, Grid(*self.size), only, lambda x: self._kind(x).symbol)
        return [(self._kind(symbol), cell) for symbol, cell in dict.fromkeys(found)]

    @property
    def targets(self) -> int | None:
        """How many others each piece attacks, or None if there is no such rule."""
        if self.attacks is None:
            return None if self.is_about_squares else 0
        return None if self.attacks == "any" else self.attacks

    @property
    def is_about_squares(self) -> bool:
        """Whether it matters which squares are attacked."""
        return self.cover or self.cover_all or self.free is not None or self.goal == "free"

    def _kind(self, name: str) -> Piece:
        """The piece of this name, which must be one of the question's."""
        wanted = piece_named(name)
        for piece in self.numbers:
            if piece == wanted:
                return piece
        raise UsageError(f"there is no {wanted.name} here: name it among the pieces")

    def _check_pieces(self) -> None:
        if not self.pieces:
            raise UsageError("name at least one piece, as in queen=8")
        seen = set()
        for name, number in self.pieces:
            if (piece := piece_named(name)) in seen:
                raise UsageError(f"the {piece.name} is named twice; name it once, with its number")
            seen.add(piece)
            if number is not None and not _is_count(number):
                raise UsageError(f"the number of {piece.plural} is 0 or more, not {number!r}")

    def _check_rules(self) -> None:
        if self.attacks not in (None, "any") and not _is_count(self.attacks):
            raise UsageError(f"--attacks takes 0 or more, or any, not {self.attacks!r}")
        if self.free is not None and not _is_count(self.free):
            raise UsageError(f"--free takes 0 or more, not {self.free!r}")
        if self.goal not in ("pieces", "free"):
            raise UsageError(f"the goal is pieces or free, not {self.goal!r}")
        if (self.cover or self.cover_all) and (self.free or self.goal == "free"):
            cover = "--cover-all" if self.cover_all else "--cover"
            other = f"--free {self.free}" if self.free else "--goal free"
            raise UsageError(f"{cover} leaves no square free; drop it or {other}")
        if self.free is not None and self.goal == "free":
            raise UsageError("--free fixes the number that --goal free seeks; drop one of them")

    def _check_tour(self) -> None:
        [(piece, number), *others] = self.numbers.items()
        if others:
            raise UsageError("a tour is made by one piece; name only one")
        if number is not None:
            raise UsageError(f"a tour is made by one {piece.name}; drop ={number}")
        if piece.rides:
            raise UsageError(f"the {piece.name} rides; a tour needs a leaper, such as the knight")
        options = {
            "--attacks": self.attacks is not None,
            "--cover": self.cover,
            "--cover-all": self.cover_all,
            "--free": self.free is not None,
            "--goal": self.goal == "free",
            "--place": bool(self.placed),
        }
        for option, is_given in options.items():
            if is_given:
                raise UsageError(f"a tour places no pieces; drop {option} or --tour")

    def _check_placed(self) -> None:
        surface = self.surface
        for piece, cell in self.standing:
            if cell in surface.removed:
                words = placed_words(piece, cell, surface.grid)
                raise UsageError(f"{words} has no square; drop it from --place or --remove")

    def __str__(self) -> str:
        rules = [self._tour_words()] if self.tour else self._rule_words()
        return f"On {self._board_words()}: {'; '.join(rules)}."

    def _board_words(self) -> str:
        surface, size = self.surface, "{}x{}".format(*self.size)
        board = f"a torus of {size}" if self.torus else size
        holes = sorted(square_name(cell, surface.grid) for cell in surface.removed)
        return f"{board} without {_listed(holes, 'squares')}" if holes else board

    def _tour_words(self) -> str:
        [piece] = self.numbers
        return f"one {piece.name}'s closed tour of all squares, without start or direction"

    def _rule_words(self) -> list[str]:
        held = [
            f"any number of {piece.plural}" if number is None else piece.counted(number)
            for piece, number in self.numbers.items()
        ]
        words = [", ".join(held)]
        if placed := [placed_words(*pair, Grid(*self.size)) for pair in self.standing]:
            words[0] += f", with {_listed(placed, 'placed')}"
        if self.targets is None:
            words.append("they may attack each other")
        elif self.targets == 0:
            words.append("none attacks another")
        else:
            words.append(f"each attacks exactly {self.targets} of the others")
        if self.cover_all:
            words.append("every square is attacked, empty or not")
        elif self.cover or self.free == 0:
            words.append("every empty square is attacked")
        elif self.free is not None:
            squares = "square is" if self.free == 1 else "squares are"
            words.append(f"exactly {self.free} empty {squares} not attacked")
        return words


def _listed(words: list[str], what: str) -> str:
    return ", ".join(words) if len(words) <= _MAX_LISTED else f"{len(words)} {what}"
