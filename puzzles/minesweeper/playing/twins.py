"""Fifty-fifties that nothing can resolve, both those that stand and those that may form.

Two layouts are *twins* if they differ by a swap of mines that no open cell could ever notice:

    * a b *      One of a and b is a mine. Every cell that touches just one of them is a mine too,
    * 5 5 *      or off the board. So the two layouts show the same numbers to the end.

A player wins at most one of two twins. So opening a costs nothing in the layouts that mine it and
have a twin that does not. If all that mine it have one, the guess is as good as free, and is best
made at once, for what it may show. David Hill's solver calls these pseudo 50/50s, and the share of
such layouts a cell's 50/50 influence.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from puzzles.minesweeper.playing.field import Bit, Cells, bits
from puzzles.minesweeper.playing.knowledge import Contradiction, Knowledge

Swap = tuple[Cells, Cells]
"""The mines of the first cells move to the second, or back."""

_MOST_WATCHERS = 3  # A swap that more unknown cells could notice is seldom hidden from them all.
_LIKELY = 0.025  # The share of layouts from which it pays to open a swap's only watcher.


class Twins:
    """The twins of a position without a certain cell. `risk[bit]` layouts have a mine there."""

    def __init__(self, known: Knowledge, risk: Mapping[Bit, int]) -> None:
        self._known, self._risk, self._field = known, risk, known.field
        self._clued = [cells for part in known.parts for cells, _ in part.clues]
        self._counts: dict[Swap, int] = {}
        self._watched_by: dict[Bit, int] = {}

    def free_guess(self) -> Bit | None:
        """A cell that has a twin for every layout that mines it."""
        free = []
        for swap in self._near_swaps():
            watchers = self._watchers(swap)
            if watchers is None or watchers.bit_count() > 1:
                continue
            twins = self._count(swap, watchers)
            free += [bit for bit in bits(sum(swap)) if self._risk[bit] == twins]
            if watchers and twins / self._known.layouts > _LIKELY:
                self._watched_by[watchers] = self._watched_by.get(watchers, 0) + twins
        return min(free, key=lambda bit: (self._risk[bit], bit), default=None)

    def forgiven(self, bit: Bit) -> int:
        """About how many layouts that mine this cell would be lost to a fifty-fifty anyway.

        Call `free_guess` first.
        """
        below = self._field.stride
        across = [(bit, bit << 1), (bit >> 1, bit)]
        down = [(bit, bit << below), (bit >> below, bit)]
        squares = [self._square(bit >> shift) for shift in (0, 1, below, below + 1)]
        twins = self._watched_by.get(bit, 0)
        for swaps in (across, down, squares):
            twins += max(map(self._twins, swaps))
        return min(twins, self._risk[bit], self._known.layouts - self._risk[bit])

    def _near_swaps(self) -> Iterator[Swap]:
        """Neighbours, squares and chains that may have few watchers."""
        unknown, below = self._known.unknown, self._field.stride
        sheltered = unknown & self._field.widened(self._field.everything ^ unknown)
        for bit in bits(sheltered & sheltered >> 1):
            yield bit, bit << 1
        for bit in bits(sheltered & sheltered >> below):
            yield bit, bit << below
        pairs = unknown & unknown >> 1
        near = sheltered | sheltered >> 1
        yield from map(self._square, bits(pairs & pairs >> below & (near | near >> below)))
        yield from self._chains()

    def _square(self, top_left: Bit) -> Swap:
        """The two diagonals of four cells."""
        bottom_left = top_left << self._field.stride
        return top_left | bottom_left << 1, top_left << 1 | bottom_left

    def _chains(self) -> Iterator[Swap]:
        """Cells that clues of one mine in two link up, so that they alternate."""
        links = [c for part in self._known.parts for c, _ in part.clues if c.bit_count() == 2]
        while links:
            odd, even = bits(links.pop())
            while link := next((link for link in links if link & (odd | even)), 0):
                links.remove(link)
                if link & odd:
                    even |= link & ~odd
                else:
                    odd |= link & ~even
            if odd.bit_count() == even.bit_count():
                yield odd, even

    def _twins(self, swap: Swap) -> int:
        watchers = self._watchers(swap)
        if watchers is None or watchers.bit_count() > _MOST_WATCHERS:
            return 0
        return self._count(swap, watchers)

    def _watchers(self, swap: Swap) -> Cells | None:
        """The unknown cells whose number the swap would change; None if it cannot be made."""
        one, other = swap
        both, unknown = one | other, self._known.unknown
        if not one or not other or both & ~unknown:
            return None
        for cells in self._clued:
            if cells & both and (cells & one).bit_count() != (cells & other).bit_count():
                return None
        watchers = 0
        for bit in bits(self._field.widened(both) & unknown ^ both):
            around = self._field.around(bit)
            if (around & one).bit_count() != (around & other).bit_count():
                watchers |= bit
        return watchers

    def _count(self, swap: Swap, watchers: Cells) -> int:
        """The pairs of twins that differ by this swap."""
        if swap not in self._counts:
            self._counts[swap] = 0
            with suppress(Contradiction):
                self._counts[swap] = self._known.given(swap[0] | watchers, swap[1]).layouts
        return self._counts[swap]
