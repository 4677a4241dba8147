"""Normal forms of defined literals, to recognise what one says once its inputs are permuted.

A form is a signed number, and equal forms are equivalent in every model. That of a free variable
is the variable. Sums are polynomials in forms. Given which variables exclude each other, gates are
multiplied out too: then a count of occupied rows and a count of occupied columns are one sum.

Take a board of a, b over c, d, with at most one piece in each line. The first row is occupied if
`a or b`, which is a + b - ab, and so a + b. Both rows add up to a + b + c + d, and so do both
columns. Equal polynomials get one number (hash-consing), so bounds on the two have equal forms.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import count
from typing import TypeVar

from incsat.core.constraints import Terms
from incsat.core.kinds.base import Kind
from incsat.core.kinds.digit import Digit
from incsat.core.kinds.threshold import Threshold
from incsat.core.stated import StatedProblem
from incsat.deadline import Deadline, timed
from incsat.encodings.circuit import FALSE, TRUE
from incsat.symmetry.groups.group import Permutation

H = TypeVar("H", bound=Hashable)
Polynomial = dict[frozenset[int], int]
"""The nonzero coefficient of each product of forms."""
Exclusions = Mapping[int, set[int]]
"""For a variable, the numbers of the groups that it is in. At most one of a group is true."""

_ONE = frozenset[int]()
_SMALL_GATE = 16  # Products that any gate may have. Beyond, it may not outgrow its inputs.


def invariant_part(images: Mapping[H, Sequence[H]]) -> set[H]:
    """The keys whose whole orbits are among the keys, given their images under each generator."""
    sources = defaultdict(list)
    for key, targets in images.items():
        for target in targets:
            sources[target].append(key)
    kept, lost = set(images), [target for target in sources if target not in images]
    for target in lost:
        leading_there = kept.intersection(sources[target])
        lost += leading_there
        kept -= leading_there
    return kept


def exclusions(
    problem: StatedProblem, generators: Sequence[Permutation], deadline: Deadline
) -> Exclusions:
    """The stated at-most-one groups of variables, as far as the generators keep them."""
    stated = timed(deadline, problem.exclusive_groups())
    groups = {frozenset(group) for group in stated if min(group, default=0) > 0}
    images = {
        group: [frozenset([generator.get(v, v) for v in group]) for generator in generators]
        for group in timed(deadline, groups)
    }
    membership = defaultdict(set)
    for number, group in enumerate(invariant_part(images)):
        for variable in group:
            membership[variable].add(number)
    return dict(membership)


class Substitution(dict[int, int]):
    """The form of each literal. One that is not listed is its own."""

    def __missing__(self, literal: int) -> int:
        return literal


class Forms:
    """`recipes` has a meaning, in terms of older forms, for each form that is not a variable."""

    def __init__(self, exclusive: Exclusions | None = None) -> None:
        self.recipes: dict[int, Kind] = {}
        self._exclusive = exclusive
        self._numbers: dict[Hashable, int] = {}
        self._unused = count(TRUE + 1)
        self._products: dict[int, Polynomial] = {}  # Of the gates that were multiplied out.
        self._sums: dict[int, Polynomial] = {}  # That thresholds and digits speak of.

    def under(
        self, images: Mapping[int, int], definitions: Iterable[tuple[int, Kind]]
    ) -> Substitution:
        """The forms, if each variable of `images` is replaced, and so counts as undefined."""
        forms = Substitution(images)
        forms.update((-variable, -image) for variable, image in images.items())
        for literal, meaning in definitions:
            if literal not in forms:
                forms[literal] = form = self._form(meaning, forms)
                forms[-literal] = -form
        return forms

    def roles(self, forms: Iterable[int]) -> dict[int, int]:
        """A hash for each variable that these forms use, which a symmetry of theirs must keep."""
        roles = defaultdict(int, dict.fromkeys(map(abs, forms), 1))
        for form in sorted(map(abs, self.recipes), reverse=True):
            if form in roles:
                for part, role in self._parts(form):
                    roles[part] += hash((roles[form], role))
        return roles

    def _parts(self, form: int) -> Iterator[tuple[int, Hashable]]:
        polynomial = self._products.get(form, self._sums.get(form))
        if polynomial is None:
            recipe = self.recipes.get(form) or self.recipes[-form]
            yield from ((abs(part), 0) for part in recipe.inputs)
            return
        # Negating a variable changes the lesser products, but only the signs of the longest.
        degree = max(map(len, polynomial), default=0)
        for product, coefficient in polynomial.items():
            if len(product) == degree:
                yield from ((part, (degree, abs(coefficient))) for part in product)

    def reaches(self, terms: Terms, k: int) -> int:
        gate = Threshold(terms, k)
        return (self._exclusive is not None and self._gate(gate)) or self._reaches(gate)

    def digit(self, terms: Terms, place: int) -> int:
        return self._digit(Digit(terms, place))

    def _form(self, meaning: Kind, forms: Substitution) -> int:
        normal = meaning.renamed(forms.__getitem__).normal_form(self)
        if isinstance(normal, int):
            return normal
        sign, recipe = normal
        return sign * self._number(recipe.outline(), recipe)

    def _number(self, key: Hashable, recipe: Kind, sign: int = 1) -> int:
        """The form for a key, times `sign`; that is what the recipe defines."""
        if key not in self._numbers:
            self._numbers[key] = next(self._unused)
            self.recipes[sign * self._numbers[key]] = recipe
        return sign * self._numbers[key]

    def _digit(self, digit: Digit) -> int:
        modulus, total = 2 << digit.place, self._sum(digit.terms)
        total = {product: k % modulus for product, k in total.items() if k % modulus}
        is_flipped, rest = divmod(total.pop(_ONE, 0), modulus // 2)
        if not total:
            return TRUE if is_flipped else FALSE
        key = frozenset(total.items()), rest, modulus
        form = self._number(key, digit, -1 if is_flipped else 1)
        self._sums[abs(form)] = {p: min(k, modulus - k) for p, k in total.items()}
        return form

    def _reaches(self, threshold: Threshold) -> int:
        total, sign = self._sum(threshold.terms), 1
        k = threshold.k - total.pop(_ONE, 0)
        if k < 1:  # So that "at most" and "at least" meet in one form.
            total, k, sign = {product: -c for product, c in total.items()}, 1 - k, -1
        if k > sum([coefficient for coefficient in total.values() if coefficient > 0]):
            return sign * FALSE
        form = self._number((frozenset(total.items()), k), threshold, sign)
        self._sums[abs(form)] = total
        return form

    def _gate(self, gate: Threshold) -> int | None:
        """The form of a conjunction or disjunction, if its polynomial is small."""
        weights = [weight for _, weight in gate.terms]
        if not 0 < gate.k <= sum(weights):
            return None
        is_disjunction = gate.k <= min(weights)
        is_conjunction = gate.k > sum(weights) - min(weights)
        if not is_disjunction and not is_conjunction:
            return None
        sign = -1 if is_disjunction else 1  # That is a negated conjunction of negations.
        factors = [self._sum([(sign * form, 1)]) for form, _ in gate.terms]
        most, whole = max(_SMALL_GATE, sum(map(len, factors))), {_ONE: 1}
        for factor in factors:
            if len(whole := self._times(whole, factor)) > most:
                return None
        flip = -1 if whole.pop(_ONE, 0) else 1  # So that p and 1 - p meet in one form.
        whole = {product: flip * coefficient for product, coefficient in whole.items()}
        if not whole:
            return sign * flip * FALSE
        if len(whole) == 1 and len(product := next(iter(whole))) == 1:
            return sign * flip * min(product)
        form = self._number(frozenset(whole.items()), gate, sign * flip)
        self._products[abs(form)] = whole
        return form

    def _sum(self, terms: Terms) -> Polynomial:
        total = defaultdict[frozenset[int], int](int)
        for form, weight in terms:
            if form < 0:
                total[_ONE] += weight
                form, weight = -form, -weight
            if form in self._products:
                for product, coefficient in self._products[form].items():
                    total[product] += weight * coefficient
            else:
                total[_ONE if form == TRUE else frozenset([form])] += weight
        return {product: coefficient for product, coefficient in total.items() if coefficient}

    def _times(self, left: Polynomial, right: Polynomial) -> Polynomial:
        groups, total = self._exclusive or {}, defaultdict[frozenset[int], int](int)
        for a, i in left.items():
            for b, j in right.items():
                pairs = ((x, y) for x in a if x in groups for y in b if y in groups and x != y)
                if all(groups[x].isdisjoint(groups[y]) for x, y in pairs):
                    total[a | b] += i * j
        return {product: coefficient for product, coefficient in total.items() if coefficient}
