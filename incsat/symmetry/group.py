"""A group from its generators, and its action on assignments."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from operator import itemgetter

from attrs import field, frozen

from incsat.core.literals import as_integer, as_list
from incsat.errors import SymmetryError

MAX_ORDER = 50_000
MAX_ENTRIES = 20_000_000  # Elements times moved variables.

Element = tuple[int, ...]
"""The image of each moved variable, all numbered from 1 in the order of `Action.moved`."""
Permutation = dict[int, int]
"""The image of each moved literal, of both signs."""

_NEGATE = bytes([1, 0]).ljust(256, b"\0")


def _checked(generators: Iterable[Mapping[int, int]]) -> tuple[dict[int, int], ...]:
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


@frozen(eq=False)
class Symmetry:
    """A group of symmetries of a problem.

    Each generator maps variables to literals. Variables that it does not mention stay put.
    """

    generators: tuple[dict[int, int], ...] = field(converter=_checked)


def _picker(indices: Sequence[int]) -> Callable[[Sequence[int]], tuple[int, ...]]:
    """Like `itemgetter`, but a tuple for any number of indices."""
    if len(indices) > 1:
        return itemgetter(*indices)
    return lambda table: tuple(table[i] for i in indices)


def _generated(generators: Sequence[Element], degree: int) -> Iterator[Element]:
    """Every element but the identity, generators first."""
    products = [_picker(generator) for generator in generators]
    queue = [tuple(range(1, degree + 1))]
    seen = set(queue)
    negates = any(min(generator, default=0) < 0 for generator in generators)
    for element in queue:
        table = (0, *element, *([-image for image in reversed(element)] if negates else ()))
        for product in products:
            if (found := product(table)) not in seen:
                seen.add(found)
                queue.append(found)
                yield found


class Action:
    """A symmetry's generators on the variables of a projection."""

    def __init__(self, symmetry: Symmetry, variables: Sequence[int]) -> None:
        if not isinstance(symmetry, Symmetry):
            raise SymmetryError(f"expected a Symmetry, not {type(symmetry).__name__}")
        moved = set[int]().union(*symmetry.generators)
        if outside := moved.difference(variables):
            raise SymmetryError(
                f"the symmetry moves variable {min(outside)}, which is not among those of `over`"
            )
        self.positions = [i for i, variable in enumerate(variables) if variable in moved]
        self.moved = [variables[i] for i in self.positions]
        local = {sign * v: sign * i for i, v in enumerate(self.moved, 1) for sign in (1, -1)}
        self.generators = [
            tuple(local[generator.get(v, v)] for v in self.moved)
            for generator in symmetry.generators
        ]

    def elements(self) -> Iterator[Element]:
        return _generated(self.generators, len(self.moved))

    def listed(self) -> list[Element]:
        most = min(MAX_ORDER, max(48, MAX_ENTRIES // max(1, len(self.moved))))
        elements = list(islice(self.elements(), most))
        if len(elements) == most:
            raise SymmetryError(
                f"the group has more than {most:,} elements, too many to list; "
                "use a subgroup, or break_symmetry(), which needs no list"
            )
        return elements

    def images(self, element: Element) -> list[int]:
        """The literal that each moved variable goes to."""
        return [self.moved[i - 1] if i > 0 else -self.moved[-i - 1] for i in element]

    def permutation(self, element: Element) -> Permutation:
        pairs = zip(self.moved, self.images(element))
        return {sign * v: sign * image for v, image in pairs for sign in (1, -1)}


class Orbits:
    """Sorts assignments into the orbits of a listed group. An orbit's leader is its greatest."""

    def __init__(self, action: Action, elements: Sequence[Element]) -> None:
        self.action, self.elements = action, elements
        self._moved = _picker(action.positions)
        self._images = [_picker(element) for element in elements]

    def generators(self) -> list[Element]:
        chosen: list[Element] = []
        reached: set[Element] = set()
        for element in self.elements:
            if element not in reached:
                chosen.append(element)
                reached = set(_generated(chosen, len(element)))
        return chosen

    def examine(self, bits: bytes) -> tuple[int, Element | None]:
        """The size of the orbit and, unless `bits` leads it, an element that shows so."""
        own = self._moved(bits)
        table = b"\0" + bytes(own) + bytes(own).translate(_NEGATE)[::-1]
        images = [image(table) for image in self._images]
        size = (len(images) + 1) // (images.count(own) + 1)
        greatest = max(images)
        return size, self.elements[images.index(greatest)] if greatest > own else None
