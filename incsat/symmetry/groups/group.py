"""A group from its generators, and its action on the literals of a projection.

A caller writes a `Permutation` of variables: {3: 7, 7: 3} swaps two. The algorithms want an
`Element`, which permutes the points 0 to n - 1. An `Action` translates: on the variables 3 and 7
that swap is (1, 0). Once any generator negates, each literal gets a point, in the order 3, -3, 7,
-7, and the swap is (2, 3, 0, 1).
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain, islice
from math import factorial, inf, prod
from typing import Self, TypeVar

from attrs import field, frozen

from incsat.core.literals import as_integer, as_list
from incsat.deadline import Deadline
from incsat.errors import SymmetryError
from incsat.modelling.counter import Counter, code_of
from incsat.symmetry.groups.chain import Budget, Chain, check_room
from incsat.symmetry.groups.permutations import Element, closure, generated
from incsat.words import counted

K = TypeVar("K")
Permutation = dict[int, int]
"""The literal that each moved variable goes to."""
_Code = tuple[Hashable, list[int]]

SMALL_ORDER = 48
"""Up to this order, every element gets a lex-leader constraint."""
_FEW_PARTS = 4  # More independent parts get a chain each, though their order must be proved anew.


def _checked(generators: Iterable[Mapping[int, int]]) -> tuple[Permutation, ...]:
    checked = []
    for number, generator in enumerate(as_list(generators, "generators"), 1):
        if not isinstance(generator, Mapping):
            raise SymmetryError("Symmetry takes a list of dicts, each from variables to literals")
        images = {
            as_integer(variable, "a variable"): as_integer(image, "a literal")
            for variable, image in generator.items()
        }
        if min(images, default=1) < 1:
            raise SymmetryError(f"generator {number} maps {min(images)}, which is not a variable")
        if missed := images.keys() - map(abs, images.values()):
            raise SymmetryError(
                f"generator {number} is not a permutation: nothing maps to variable {min(missed)}"
            )
        checked.append({variable: image for variable, image in images.items() if image != variable})
    return tuple(checked)


def image_of(generator: Permutation, literal: int) -> int:
    return generator.get(literal, literal) if literal > 0 else -generator.get(-literal, -literal)


def sending(pairs: Iterable[tuple[int, int]]) -> Permutation:
    """The generator that takes the first literal of each pair to the second."""
    generator: Permutation = {}
    for source, target in pairs:
        image = target if source > 0 else -target
        if generator.setdefault(abs(source), image) != image:
            raise SymmetryError(f"variable {abs(source)} would go to two different literals")
    return generator


def _code(item: int | Counter) -> _Code:
    code = code_of(item) if isinstance(item, Counter) else (None, [as_integer(item, "a variable")])
    if code is None:
        raise SymmetryError("a symmetry moves variables and integers, not sums: move their terms")
    return code


def _paired(source: _Code, target: _Code) -> Iterator[tuple[int, int]]:
    if source[0] != target[0]:
        raise SymmetryError("a symmetry takes an integer only to another of the same range")
    return zip(source[1], target[1])


@frozen(eq=False, repr=False, slots=False)
class Symmetry:
    """A group of symmetries of a problem. `a & b` is the group that both generate.

    Each generator maps variables to literals. Variables that it does not mention stay put.

    >>> from incsat import Symmetry
    >>> swap, negation = Symmetry([{1: 2, 2: 1}]), Symmetry([{1: -1}])
    >>> (swap & negation).order
    8
    """

    generators: tuple[dict[int, int], ...] = field(converter=_checked)

    @classmethod
    def of(cls, mapping: Mapping[K, int | Counter], *moves: Callable[[K], K]) -> Self:
        """The group of some moves, each a function from a key of the mapping to a key.

        The mapping holds variables, or integers of the same range.

        >>> from incsat import Solver, Symmetry
        >>> beads = Solver().new_map(range(5))
        >>> Symmetry.of(beads, lambda i: (i + 1) % 5, lambda i: -i % 5).order
        10
        """
        if not isinstance(mapping, Mapping):
            raise SymmetryError(f"expected a mapping to variables, not {type(mapping).__name__}")
        codes = {key: _code(item) for key, item in mapping.items()}

        def pairs(number: int, move: Callable[[K], K]) -> Iterator[tuple[int, int]]:
            if not callable(move):
                raise SymmetryError(f"move {number} is not a function from key to key: {move!r}")
            sources: dict[K, K] = {}
            for key, code in codes.items():
                target = move(key)
                try:
                    image = codes[target]
                except (KeyError, TypeError):
                    raise SymmetryError(
                        f"move {number} takes {key!r} to {target!r}, which is not a key"
                    ) from None
                if sources.setdefault(target, key) != key:
                    raise SymmetryError(
                        f"move {number} takes both {sources[target]!r} and {key!r} to {target!r}"
                    )
                yield from _paired(code, image)

        return cls(sending(pairs(number, move)) for number, move in enumerate(moves, 1))

    @classmethod
    def interchangeable(cls, rows: Iterable[Iterable[int | Counter]]) -> Self:
        """The group that puts these equally long lists of variables or integers in any order.

        >>> from incsat import Symmetry
        >>> Symmetry.interchangeable([[1, 2], [3, 4], [5, 6]]).order
        6
        """
        wanted = "variables for each row, as in [[a], [b]]"
        table = [list(map(_code, as_list(row, wanted))) for row in as_list(rows, "rows")]
        if len(lengths := set(map(len, table))) > 1:
            raise SymmetryError(
                f"interchangeable rows are equally long, not {min(lengths)} and {max(lengths)}"
            )
        flat, width = [code for row in table for code in row], max(lengths, default=0)
        literals = [literal for _, spelling in flat for literal in spelling]
        if len(set(map(abs, literals))) < len(literals):
            raise SymmetryError("interchangeable rows hold each variable once; try Symmetry.of")
        swap = flat[width : 2 * width] + flat[:width] + flat[2 * width :]
        cycle = flat[width:] + flat[:width]
        moves = [swap, cycle][: len(table) - 1]
        group = cls(sending(chain.from_iterable(map(_paired, flat, images))) for images in moves)
        of_order(group, factorial(len(table)) if literals else 1)
        return group

    def __and__(self, other: Symmetry) -> Symmetry:
        if not isinstance(other, Symmetry):
            return NotImplemented
        return Symmetry(self.generators + other.generators)

    @cached_property
    def order(self) -> int:
        """The exact number of elements."""
        actions = (Action(part, sorted(moved_by(part))) for part in independent_parts(self))
        return prod(action.chain(Deadline()).order for action in actions)

    def __repr__(self) -> str:
        moved = counted(len(moved_by(self)), "variable")
        return f"<Symmetry of {moved}, from {counted(len(self.generators), 'generator')}>"


def of_order(symmetry: Symmetry, order: int) -> Symmetry:
    """Note a group's order, which spares its next chain the proof."""
    vars(symmetry)["order"] = order
    return symmetry


def negates(symmetry: Symmetry) -> bool:
    return any(min(generator.values(), default=0) < 0 for generator in symmetry.generators)


def check_symmetry(symmetry: object) -> None:
    """For an argument that may also be None."""
    if symmetry is not None:
        _check_type(symmetry)


def _check_type(symmetry: object) -> None:
    if not isinstance(symmetry, Symmetry):
        cure = "; pass literals as assumptions=..." if isinstance(symmetry, list | tuple) else ""
        raise SymmetryError(f"expected a Symmetry, not {type(symmetry).__name__}{cure}")


def moved_by(symmetry: Symmetry) -> set[int]:
    _check_type(symmetry)
    return set[int]().union(*symmetry.generators)


def independent_parts(symmetry: Symmetry) -> Iterator[Symmetry]:
    """Groups that share no variable, and whose direct product this one is."""
    generators, movers = symmetry.generators, dict[int, list[int]]()
    for index, generator in enumerate(generators):
        for variable in generator:
            movers.setdefault(variable, []).append(index)

    def sharing_a_variable(index: int) -> Iterator[int]:
        """Each variable is followed only once, and then leaves `movers`."""
        for variable in generators[index]:
            yield from movers.pop(variable, ())

    for index, generator in enumerate(generators):
        if not movers.keys().isdisjoint(generator):
            part = closure([index], sharing_a_variable)
            yield Symmetry(generators[i] for i in sorted(part))


class Action:
    """A symmetry as permutations of points, which follow the order of `variables`.

    `literals` has the literal of each point: the moved variables, each followed by its negation
    if the group negates any.
    """

    def __init__(self, symmetry: Symmetry, variables: Sequence[int]) -> None:
        moved = moved_by(symmetry)
        if outside := moved.difference(variables):
            raise SymmetryError(
                f"the symmetry moves variable {min(outside)}, which is not among those of `over`"
            )
        self.moved = [variable for variable in variables if variable in moved]
        self._signs = (1, -1) if negates(symmetry) else (1,)
        self.literals = [sign * variable for variable in self.moved for sign in self._signs]
        self._points = {literal: point for point, literal in enumerate(self.literals)}
        self._symmetry = symmetry

    @cached_property
    def generators(self) -> list[Element]:
        check_room(len(self._symmetry.generators), len(self.literals))
        return list(map(self.element, self._symmetry.generators))

    def all_if_few(self) -> list[Element] | None:
        """Every element but the identity, generators first, unless that is over `SMALL_ORDER`."""
        if len({frozenset(g.items()) for g in self._symmetry.generators if g}) > SMALL_ORDER:
            return None
        elements = list(islice(generated(self.generators, len(self.literals)), 1, SMALL_ORDER + 2))
        return elements if len(elements) <= SMALL_ORDER else None

    def chain(self, deadline: Deadline, certain: bool = True, steps: float = inf) -> Chain:
        budget = Budget(deadline, steps)
        degree, parts = len(self.literals), list(independent_parts(self._symmetry))
        if len(parts) > _FEW_PARTS:
            check_room(len(self._symmetry.generators), degree)
            rows = (list(map(self.element, part.generators)) for part in parts)
            factors = [Chain(generators, degree, budget, None, certain) for generators in rows]
            chain = Chain.product(factors, degree, budget)
        else:
            known = vars(self._symmetry).get("order")
            chain = Chain(self.generators, degree, budget, known, certain)
        if certain:
            of_order(self._symmetry, chain.order)
        return chain

    def element(self, generator: Permutation) -> Element:
        points = self._points
        images = list(points.values())
        for variable, image in generator.items():
            for sign in self._signs if variable in points else ():
                images[points[sign * variable]] = points[sign * image]
        return tuple(images)

    def generator(self, element: Element) -> Permutation:
        """The inverse of `element`. Its variables are in order."""
        images = map(self.literals.__getitem__, element[:: len(self._signs)])
        return {variable: image for variable, image in zip(self.moved, images) if variable != image}
