"""A stabiliser chain, by the Schreier-Sims algorithm (Seress, "Permutation group algorithms").

It holds a huge group in little room. Take all orders of three points. Point 0 can go to 3 places;
among the elements that fix it, point 1 can go to 2; and those that fix both fix all. The chain
keeps one element for each of these 3 + 2 moves. Each of the 3 * 2 elements of the group is one
product of a move from each level, which gives the order, and a test of membership.

Random elements build it quickly and with few generators. Schreier's lemma then makes it certain.
"""

from collections.abc import Iterable, Iterator, Sequence
from math import inf, prod
from random import Random

from incsat.deadline import Deadline, OutOfTime
from incsat.errors import SymmetryError
from incsat.symmetry.groups.permutations import Element, compose, inverse, support

_MAX_ENTRIES = 50_000_000  # Stored elements times points. Each entry takes eight bytes.
_ALWAYS_STORED = 100  # Elements, so that no small group is refused.
_MIXING_STEPS = 10  # For one random element. Poorer ones cost more generators, never a wrong order.
_MIXING_STEPS_FOR_A_GENERATOR = 4  # Once, when it is new.
_GENERATORS_FOR_A_DRAW = 4  # A level with many generators is tried with more random elements.
_RANDOM_PASSES = 5  # To reach a known order. Each is far cheaper than a pass with a proof.


class Budget:
    """The work allowed in a group: until a deadline, and no more than so many steps."""

    def __init__(self, deadline: Deadline, steps: float = inf) -> None:
        self._deadline, self._steps = deadline, steps

    def spend(self) -> None:
        self._steps -= 1
        if self._steps < 0 or self._deadline.expired:
            raise OutOfTime


def check_room(elements: int, degree: int) -> None:
    if elements > _ALWAYS_STORED and elements * degree > _MAX_ENTRIES:
        raise SymmetryError(
            f"the group needs too many permutations of {degree:,} literals to hold in memory; "
            "use a subgroup, or break_symmetry()"
        )


class _Mixer:
    """Random elements of a group, by product replacement (Celler and others, 1995)."""

    def __init__(self, identity: Element, generators: Sequence[Element], rng: Random) -> None:
        self._pool, self._last, self._random = [identity], identity, rng.random
        self._unmixed = 0
        self.add(generators)

    def add(self, generators: Sequence[Element]) -> None:
        self._pool += generators
        self._unmixed += _MIXING_STEPS_FOR_A_GENERATOR * len(generators)

    def draw(self) -> Element:
        pool, steps, self._unmixed = self._pool, _MIXING_STEPS + self._unmixed, 0
        for _ in range(steps):
            i = int(self._random() * len(pool))
            other = i - 1 - int(self._random() * (len(pool) - 1))  # Any but `i`, counting back.
            pool[i] = compose(pool[i], pool[other])
            self._last = compose(self._last, pool[i])
        return self._last


class Level:
    """The subgroup that fixes every point before `point`, which it moves.

    `transversal` has, for each point of that one's orbit, an element that takes it there.
    """

    def __init__(self, point: int, identity: Element, rng: Random) -> None:
        self.point = point
        self.generators: list[Element] = []
        self.transversal = {point: identity}
        self._mixer = _Mixer(identity, (), rng)
        self._untested: list[tuple[int, Element]] = []

    def extend(self, generators: Sequence[Element]) -> Iterator[None]:
        """Add generators, and yield once for each new point of the orbit."""
        self.generators += generators
        self._mixer.add(generators)
        queue = [(point, g) for point in self.transversal for g in generators]
        for point, generator in queue:
            if (image := generator[point]) in self.transversal:
                self._untested.append((point, generator))
            else:
                self.transversal[image] = compose(generator, self.transversal[point])
                queue += ((image, g) for g in self.generators)
                yield

    def random_fixing(self) -> Element:
        """A random element that fixes `point` too."""
        element = self._mixer.draw()
        return compose(element, self.transversal[element.index(self.point)])

    def schreier_generators(self) -> Iterator[Element]:
        """Elements that, with those yielded before, generate all that fix `point` too."""
        while self._untested:
            point, generator = self._untested.pop()
            there = compose(generator, self.transversal[point])
            if there != (known := self.transversal[generator[point]]):
                yield compose(inverse(known), there)


class Chain:
    """A group as `levels`: each element is one product of a transversal element from each.

    The base is the points in their order. A known `order` ends the work as soon as it is reached.
    Unless `certain`, the chain may be that of a part of the group.
    """

    def __init__(
        self,
        generators: Sequence[Element],
        degree: int,
        budget: Budget,
        order: int | None = None,
        certain: bool = True,
    ) -> None:
        self.identity = tuple(range(degree))
        self.levels: list[Level] = []
        self.budget, self._rng = budget, Random(0)
        self._stored = 0
        self._mixer, self._given = _Mixer(self.identity, generators, self._rng), iter(generators)
        if generators:
            for _ in range(_RANDOM_PASSES if order else 1):
                self._complete(order, by_schreier=False)
            if certain:
                self._complete(order, by_schreier=True)

    @classmethod
    def product(cls, factors: Sequence["Chain"], degree: int, budget: Budget) -> "Chain":
        """The chain of a direct product, from those of groups that move different points."""
        whole = cls([], degree, budget)
        owned = [(level, factor) for factor in factors for level in factor.levels]
        owned.sort(key=lambda entry: entry[0].point)
        below: dict[Chain, list[Element]] = {}
        for level, factor in reversed(owned):
            below[factor] = level.generators
            level.generators = [generator for some in below.values() for generator in some]
        whole.levels = [level for level, _ in owned]
        return whole

    @property
    def order(self) -> int:
        return prod(len(level.transversal) for level in self.levels)

    def generators(self, depth: int = 0) -> list[Element]:
        """A few elements that generate the subgroup at this level."""
        return self.levels[depth].generators if depth < len(self.levels) else []

    def holds(self, element: Element, depth: int = 0) -> bool:
        """Whether the element is in the subgroup at this level."""
        self.budget.spend()
        for level in self.levels[depth:]:
            if element[level.point] != level.point:
                step = level.transversal.get(element.index(level.point))
                if step is None:
                    return False
                element = compose(element, step)
        return element == self.identity

    def least(self, element: Element, depth: int) -> Element:
        """The lexicographically least product of the element with one of a level's subgroup."""
        self.budget.spend()
        for level in self.levels[depth:]:
            if (point := min(level.transversal, key=element.__getitem__)) != level.point:
                element = compose(element, level.transversal[point])
        return element

    def _complete(self, order: int | None, by_schreier: bool) -> None:
        """Go up the levels, and down again whenever one lacks an element of the one above."""
        depth = len(self.levels)
        while depth >= 0 and self.order != order:
            draws = range(max(2, len(self.generators(depth)) // _GENERATORS_FOR_A_DRAW))
            if depth:
                above = self.levels[depth - 1]
                rest = above.schreier_generators() if by_schreier else ()
                missing = self._missing([above.random_fixing() for _ in draws], rest, depth)
            else:
                missing = self._missing([self._mixer.draw() for _ in draws], self._given, depth)
            if missing:
                self._extend(depth, missing)
            depth += 1 if missing else -1

    def _missing(self, drawn: list[Element], rest: Iterable[Element], depth: int) -> list[Element]:
        if missing := [e for e in dict.fromkeys(drawn) if not self.holds(e, depth)]:
            return missing
        return next(([e] for e in rest if not self.holds(e, depth)), [])

    def _extend(self, depth: int, generators: list[Element]) -> None:
        point = min(next(support(generator)) for generator in generators)
        if depth == len(self.levels) or point < self.levels[depth].point:
            generators = generators + self.generators(depth)
            self.levels.insert(depth, Level(point, self.identity, self._rng))
        for _ in self.levels[depth].extend(generators):
            self.budget.spend()
            self._stored += 1
            check_room(self._stored, len(self.identity))
