"""What is known in advance about a sum, so that a state which cannot meet it dies early.

Say that a + b + c + d must be 3, and that c and d exclude each other. After b there is *room* for
only 1 more, so every state but the one with both a and b true is dropped there.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from math import gcd

from attrs import define

from incsat.diagrams.sweep.cells import Cell, Role


@define
class _Clique:
    """Literals of which at most one is true, and the greatest of their weights."""

    members: list[int]
    weight: int = 0


class _Cliques:
    """Parts literals into cliques as they come. Each joins the oldest one that it can."""

    def __init__(
        self, rivals_of: Mapping[int, Sequence[int]], groups_of: Mapping[int, set[Cell]]
    ) -> None:
        self._rivals_of, self._groups_of = rivals_of, groups_of
        self._cliques: list[_Clique] = []
        self._founded = defaultdict[int | Cell, list[int]](list)  # By a first member or its group.
        self.room = 0
        """The most that the true literals can weigh."""

    def add(self, literal: int, weight: int) -> None:
        clique = self._open_to(literal) or self._found(literal)
        clique.members.append(literal)
        self.room += max(0, weight - clique.weight)
        clique.weight = max(clique.weight, weight)

    def _open_to(self, literal: int) -> _Clique | None:
        rivals, groups = set(self._rivals_of.get(literal, ())), self._groups_of[literal]
        near = {index for key in rivals | groups for index in self._founded.get(key, ())}
        for index in sorted(near):
            clique = self._cliques[index]
            if all(x in rivals or groups & self._groups_of[x] for x in clique.members):
                return clique
        return None

    def _found(self, literal: int) -> _Clique:
        for key in {literal} | self._groups_of[literal]:
            self._founded[key].append(len(self._cliques))
        self._cliques.append(_Clique([]))
        return self._cliques[-1]


class SumWatch:
    """`outlooks` has the room and the stride of a `RunningSum`, after each step that adds to it.

    A literal's rivals share a binary clause with it, and its groups are at-most-ones.
    """

    def __init__(
        self,
        cell: Cell,
        steps: Mapping[int, int],
        rivals_of: Mapping[int, Sequence[int]],
        groups_of: Mapping[int, set[Cell]],
    ) -> None:
        self._literals = set(cell.readers)
        self._settled: dict[Cell, bool] = {}
        self.outlooks: dict[int, tuple[int, int]] = {}
        later, stride = _Cliques(rivals_of, groups_of), 0
        is_capped = cell.high < sum([weight for _, weight in cell.terms])
        for literal, weight in sorted(cell.terms, key=lambda term: -steps[abs(term[0])]):
            can_miss = is_capped and cell.high - cell.low + 1 < stride <= cell.high
            self.outlooks.setdefault(steps[abs(literal)], (later.room, stride if can_miss else 0))
            stride = gcd(stride, weight)
            later.add(literal, weight)

    def settles(self, cell: Cell) -> bool:
        """Whether a cell no longer matters once the rest of the sum's literals must be false."""
        if cell not in self._settled:
            only_forbids = cell.role in (Role.RULED_OUT, Role.AT_MOST_ONE) and not cell.low
            self._settled[cell] = only_forbids and self._literals.issuperset(cell.readers)
        return self._settled[cell]
