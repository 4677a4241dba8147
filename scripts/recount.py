"""Second computations for `records.py`. They share no code with the library or the puzzles.

Most are transfer matrices: they go over the board, and keep the number of ways to reach each state
of the border between what is done and what is not. To count the boards that a turn or mirror image
keeps, they decide a whole orbit of squares at once. Burnside's lemma then gives the distinct ones.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from itertools import combinations, product
from math import comb
from operator import or_

import numpy as np

Square = tuple[int, int]
Orbit = frozenset[Square]
Move = Callable[[int, int], Square]
Labels = tuple[int, ...]

_WAZIR, _FERZ, _ZEBRA = [(0, 1)], [(1, 1)], [(2, 3)]
_KING = _WAZIR + _FERZ


def burnside(n: int, kept_by: Callable[[int, list[Orbit]], int], width: int | None = None) -> int:
    """The distinct boards of n x n, given the number that are constant on each of some orbits.

    A `width` below n makes the board a rectangle, which has only four symmetries.
    """
    width = width or n
    bottom, right = n - 1, width - 1
    classes: list[
        tuple[int, Move]
    ] = [  # Symmetries that keep equally many boards, and one of each.
        (1, lambda r, c: (r, c)),
        (1, lambda r, c: (bottom - r, right - c)),
        (2 if width == n else 1, lambda r, c: (r, right - c)),
    ]
    if width == n:
        classes += [(2, lambda r, c: (c, right - r)), (2, lambda r, c: (c, r))]
    else:
        classes += [(1, lambda r, c: (bottom - r, c))]
    total = sum(size * kept_by(n, _orbits(n, width, move)) for size, move in classes)
    distinct, rest = divmod(total, sum(size for size, _ in classes))
    assert rest == 0
    return distinct


def _squares(n: int) -> list[Square]:
    return list(product(range(n), range(n)))


def _orbits(height: int, width: int, move: Move) -> list[Orbit]:
    orbits = {}
    for square in product(range(height), range(width)):
        images = [square]
        while move(*images[-1]) != square:
            images.append(move(*images[-1]))
        orbits[min(images)] = frozenset(images)
    return list(orbits.values())


def _attacked(n: int, squares: Iterable[Square], leaps: list[Square]) -> set[Square]:
    sides = [side for leap in leaps for side in (leap, leap[::-1])]
    moves = [(i * a, j * b) for a, b in sides for i in (1, -1) for j in (1, -1)]
    reached = {(r + i, c + j) for r, c in squares for i, j in moves}
    return {(r, c) for r, c in reached if 0 <= r < n and 0 <= c < n}


def _mask(n: int, squares: Iterable[Square]) -> int:
    return sum(1 << (r * n + c) for r, c in squares)


# Pieces that keep apart.


def _place(n: int, choices: list[list[Orbit]], leaps: list[Square], shift: int, keep: int) -> int:
    """The ways to fill one orbit from each choice. A state is the attacked squares that lie ahead.

    Each piece multiplies a way by 2^shift, so that the result holds a polynomial in the number of
    pieces. Only its bits in `keep` are computed.
    """
    ahead = _mask(n, {square for choice in choices for orbit in choice for square in orbit})
    ways = {0: 1}
    for choice in choices:
        ahead &= ~_mask(n, {square for orbit in choice for square in orbit})
        following: dict[int, int] = defaultdict(int)
        for orbit in choice:
            own, attacks = _mask(n, orbit), _mask(n, _attacked(n, orbit, leaps))
            if own & attacks:
                continue
            for state, number in ways.items():
                if not state & own and (number := (number << shift * len(orbit)) & keep):
                    following[(state | attacks) & ahead] += number
        ways = following
    return sum(ways.values())


def _by_number(n: int, orbits: list[Orbit], leaps: list[Square]) -> list[int]:
    """The ways to place 0 to n pieces."""
    bits = (2**n * comb(n * n, n)).bit_length()
    choices = [[frozenset(), orbit] for orbit in orbits]
    packed = _place(n, choices, leaps, bits, keep=2 ** (bits * (n + 1)) - 1)
    return [(packed >> bits * k) % 2**bits for k in range(n + 1)]


def kings_apart(n: int, orbits: list[Orbit]) -> int:
    return _by_number(n, orbits, _KING)[n]


def most_kings(n: int, orbits: list[Orbit]) -> int:
    """Each block of 2x2 holds one king."""
    by_blocks = defaultdict(list)
    for orbit in orbits:
        by_blocks[min((r // 2, c // 2) for r, c in orbit)].append(orbit)
    return _place(n, list(by_blocks.values()), _KING, shift=0, keep=-1)


def _colours(n: int) -> list[list[Square]]:
    return [[s for s in _squares(n) if sum(s) % 2 == colour] for colour in (0, 1)]


def ferzes_apart(n: int) -> int:
    """A ferz keeps to its colour, so the two colours are counted apart."""
    dark, light = (_by_number(n, [frozenset([s]) for s in own], _FERZ) for own in _colours(n))
    return sum(dark[k] * light[n - k] for k in range(n + 1))


def zebras_apart(n: int) -> int:
    """A zebra's leap changes colour, so try every set on the colour that has fewer zebras.

    The others may stand on any squares of their colour that it does not attack. It needs NumPy 2.
    """
    dark, light = _colours(n)
    total = 0
    for on_dark in range(n + 1):
        fewer = min(on_dark, n - on_dark)
        own, other = (dark, light) if fewer == on_dark else (light, dark)
        bits = {square: 1 << place for place, square in enumerate(other)}
        reach = [sum(bits[s] for s in _attacked(n, [square], _ZEBRA)) for square in own]
        sizes = _sizes_of_unions(reach, fewer, len(other))
        total += sum(ways * comb(len(other) - size, n - fewer) for size, ways in sizes.items())
    return total


def _sizes_of_unions(masks: list[int], k: int, bits: int) -> Counter[int]:
    """How many choices of k masks have a union of each size. The last few are chosen in bulk."""
    bulk = min(k, 3)
    tails = list(combinations(range(len(masks)), bulk))
    unions = [reduce(or_, (masks[i] for i in tail), 0) for tail in tails]
    words = {
        at: np.array([u >> at & 2**64 - 1 for u in unions], np.uint64)
        for at in range(0, bits + 1, 64)
    }
    tally = np.zeros(bits + 1, np.int64)
    for head in combinations(range(len(masks)), k - bulk):
        union = reduce(or_, (masks[i] for i in head), 0)
        start = len(tails) - comb(len(masks) - 1 - head[-1], bulk) if head else 0
        sizes = sum(
            np.bitwise_count(word[start:] | np.uint64(union >> at & 2**64 - 1))
            for at, word in words.items()
        )
        tally += np.bincount(sizes, minlength=bits + 1)
    return Counter(dict(enumerate(map(int, tally))))


# Polyominoes.


def spanning_polyominoes(n: int, orbits: list[Orbit]) -> int:
    """A state numbers the pieces to which the border's squares belong, with 0 for an empty one.

    With it go the edges of the board that have been touched.
    """
    ways: dict[Labels, Counter[int]] = {(): Counter({0: 1})}
    border: list[Square] = []
    ahead, finished = set().union(*orbits), 0
    corner = max(ahead)
    for orbit in orbits:
        ahead -= orbit
        squares = [*border, *orbit]
        place = {square: i for i, square in enumerate(squares)}
        links = [
            (place[a], place[b]) for a in orbit for b in _attacked(n, [a], _WAZIR) if b in place
        ]
        border = sorted(s for s in squares if _attacked(n, [s], _WAZIR) & ahead)
        kept = [place[square] for square in border]
        touches = _edges_touched(corner, orbit)
        following: dict[Labels, Counter[int]] = defaultdict(Counter)
        for labels, by_edges in ways.items():
            empty = [*labels, *[0] * len(orbit)]
            for after, edges in ((empty, 0), (_filled(labels, len(orbit), links), touches)):
                staying, pieces = [after[i] for i in kept], set(after) - {0}
                if pieces.issubset(staying):
                    target = following[_renumbered(staying)]
                    for touched, number in by_edges.items():
                        target[touched | edges] += number
                elif len(pieces) == 1:  # The only piece is whole, and the rest stays empty.
                    finished += sum(
                        k for touched, k in by_edges.items() if touched | edges == 0b1111
                    )
        ways = following
    return finished


def _edges_touched(corner: Square, orbit: Orbit) -> int:
    edges = enumerate((axis, end) for axis in (0, 1) for end in (0, corner[axis]))
    return sum(1 << bit for bit, (axis, end) in edges if any(s[axis] == end for s in orbit))


def _filled(labels: Labels, new: int, links: list[tuple[int, int]]) -> list[int]:
    """With some new squares, each a piece of its own until the links join it to others."""
    joined = [*labels, *range(-new, 0)]
    for a, b in links:
        if joined[b] and joined[a] != joined[b]:
            old, into = joined[a], joined[b]
            joined = [into if label == old else label for label in joined]
    return joined


def _renumbered(labels: Sequence[int]) -> Labels:
    numbers = {0: 0}
    return tuple([numbers.setdefault(label, len(numbers)) for label in labels])
