"""Counters: integer quantities whose bounds are literals."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NoReturn, TypeAlias

from incsat.core.constraints import weight_of
from incsat.core.engine import Engine
from incsat.core.literals import ArgumentError, Projectable, as_integer, weighed
from incsat.core.results import Model
from incsat.errors import UsageError
from incsat.modelling.gates import any_of
from incsat.modelling.summation import Part, Summation, shared_sum
from incsat.words import brief

Item: TypeAlias = "int | Counter | Iterable[Item]"

MAX_NESTING = 200


class Counter(Projectable):
    """An integer that each model gives a value, from `lowest` to `highest`.

    It comes from `Solver.counter`, `new_int`, `max_of` or `min_of`, or from adding, subtracting
    and scaling other counters, or from `abs` of one.
    """

    def __init__(
        self,
        engine: Engine,
        operands: Sequence[tuple["Counter | Summation", int]],
        constant: int,
        limits: tuple[int, int],
    ) -> None:
        # Arithmetic only links its operands, so that a long `sum()` takes linear time.
        self._engine, self._operands, self._constant = engine, operands, constant
        self.lowest, self.highest = limits
        self._exact: dict[int, int] = {}

    def at_least(self, k: int) -> int:
        """A literal that is true exactly when the value is `k` or more."""
        k = as_integer(k, "a bound")
        if not self.lowest < k <= self.highest:
            return self._engine.true if k <= self.lowest else -self._engine.true
        summation, factor, constant = normal_form(self)
        if factor > 0:
            return summation.at_least(-((constant - k) // factor))
        return -summation.at_least((constant - k) // -factor + 1)

    def at_most(self, k: int) -> int:
        """A literal that is true exactly when the value is `k` or less."""
        return -self.at_least(as_integer(k, "a bound") + 1)

    def exactly(self, k: int) -> int:
        """A literal that is true exactly when the value is `k`."""
        k = as_integer(k, "a bound")
        if k not in self._exact:
            self._exact[k] = -any_of(self._engine, [self.at_most(k - 1), self.at_least(k + 1)])
        return self._exact[k]

    def value(self, model: Model) -> int:
        """The value in a model."""
        if not isinstance(model, Model):
            found = "there is none" if model is None else "pass the result's .model"
            raise UsageError(f"a counter has a value in a model; {found}")
        summation, factor, constant = normal_form(self)
        try:
            return constant + factor * weight_of(summation.terms, model.__getitem__)
        except UsageError:  # The model is older than some gate.
            is_true = self._engine.stated().truth(model, [lit for lit, _ in summation.terms])
            return constant + factor * weight_of(summation.terms, is_true)

    def __add__(self, other: "Counter | int") -> "Counter":
        if not isinstance(other, Counter):
            k = as_integer(other, "what is added to a counter")
            return Counter(self._engine, [(self, 1)], k, (self.lowest + k, self.highest + k))
        limits = self.lowest + other.lowest, self.highest + other.highest
        return Counter(self._engine, [(self, 1), (checked(other, self._engine), 1)], 0, limits)

    def __radd__(self, other: int) -> "Counter":
        return self + other

    def __mul__(self, factor: int) -> "Counter":
        if isinstance(factor, Counter):
            raise ArgumentError("counters have no product; list its values with s.table instead")
        factor = as_integer(factor, "a factor")
        low, high = sorted((factor * self.lowest, factor * self.highest))
        return Counter(self._engine, [(self, factor)], 0, (low, high))

    def __rmul__(self, factor: int) -> "Counter":
        return self * factor

    def __neg__(self) -> "Counter":
        return self * -1

    def __abs__(self) -> "Counter":
        from incsat.modelling.integers import maximum  # It is built on this module.

        if self.lowest >= 0 or self.highest <= 0:
            return self if self.lowest >= 0 else -self
        return maximum(self._engine, [self, -self, counter_of(self._engine, ())])

    def __sub__(self, other: "Counter | int") -> "Counter":
        return -(-self + other)

    def __rsub__(self, other: int) -> "Counter":
        return -self + other

    def __le__(self, other: NoReturn) -> NoReturn:
        raise ArgumentError(
            "counters have no comparison operators; ask for a literal instead: a <= b is "
            "(a - b).at_most(0), a < b is (a - b).at_most(-1), and a >= 3 is a.at_least(3); "
            "the greater of the two is s.max_of([a, b])"
        )

    __lt__ = __ge__ = __gt__ = __le__

    def __repr__(self) -> str:
        return f"<Counter from {brief(self.lowest)} to {brief(self.highest)}>"

    def __getstate__(self) -> dict[str, Any]:
        normal_form(self)  # A long chain of operands is too deep to copy.
        return vars(self)

    def _variables(self, engine: Any) -> list[int]:
        summation, _, _ = normal_form(checked(self, engine))
        literals = [lit for lit, _ in summation.terms] if summation.is_code else summation.digits()
        return [abs(literal) for literal in literals]


def checked(counter: object, engine: Engine) -> Counter:
    if not isinstance(counter, Counter):
        cure = ""
        if isinstance(counter, int):
            cure = "; s.counter(lits) sums literals, and s.new_int(k, k) is a constant"
        elif isinstance(counter, Iterable):
            cure = "; s.counter(items) sums them"
        raise UsageError(f"expected a counter, not {type(counter).__name__}{cure}")
    if counter._engine is not engine:
        raise UsageError("the counter belongs to another solver")
    return counter


def normal_form(counter: Counter) -> tuple[Summation, int, int]:
    """The counter as one summation, a nonzero factor for it, and a constant to add."""
    summation, factor = counter._operands[0]
    if not isinstance(summation, Summation):
        engine, (parts, constant) = counter._engine, _collect(counter)
        if len(parts) == 1:
            [(summation, factor)] = parts
        else:
            summation, factor = shared_sum(engine, parts), 1
            constant += summation.offset
        counter._operands, counter._constant = [(summation, factor)], constant
    assert isinstance(summation, Summation)
    return summation, factor, counter._constant


def _collect(root: Counter) -> tuple[list[tuple[Summation, int]], int]:
    """Each summation under a counter, left to right, with its factor; and the constant."""
    operands_first: dict[Counter | Summation, None] = {}
    stack: list[tuple[Counter | Summation, bool]] = [(root, False)]
    while stack:
        node, is_ready = stack.pop()
        if is_ready or isinstance(node, Summation):
            operands_first[node] = None
        elif node not in operands_first:
            stack += [(node, True), *((operand, False) for operand, _ in node._operands[::-1])]
    factors, constant = defaultdict["Counter | Summation", int](int, {root: 1}), 0
    for node in reversed(operands_first):
        if isinstance(node, Counter):
            constant += factors[node] * node._constant
            for operand, factor in node._operands:
                factors[operand] += factors[node] * factor
    summations = (node for node in operands_first if isinstance(node, Summation))
    return [(node, factors[node]) for node in summations if factors[node] and node.total], constant


def linear_form(counter: Counter, engine: Engine) -> tuple[list[tuple[int, int]], int]:
    """(literal, positive weight) terms and an offset, which add up to a counter of this engine.

    Where constraints tie the terms together, their range is wider than the counter's.
    """
    summation, factor, constant = normal_form(checked(counter, engine))
    if factor == 1:
        return summation.terms, constant
    scaled = Summation(engine, [(summation, factor)], "auto")
    return scaled.terms, constant + scaled.offset


def code_of(counter: Counter) -> tuple[Hashable, list[int]] | None:
    """The kind and the literals of an integer. Two of a kind are equal just when those are."""
    summation, factor, constant = normal_form(counter)
    if factor != 1 or not summation.is_code:
        return None
    weights = tuple([weight for _, weight in summation.terms])
    return (counter.lowest, counter.highest, constant, weights), [x for x, _ in summation.terms]


def counter_of(
    engine: Engine,
    items: Iterable[Item],
    weights: Iterable[int] | None = None,
    encoding: str = "totalizer",
    nesting: int = 0,
) -> Counter:
    """The weighted sum of literals, counters and lists of such items, all still to be checked."""
    if nesting >= MAX_NESTING:
        raise UsageError(f"the items of a counter are nested at most {MAX_NESTING} lists deep")
    listed, factors = weighed(items, weights)
    parts: list[Part] = []
    constant = lowest = highest = 0
    for item, factor in zip(listed, factors):
        if (
            type(item) is not int
            and isinstance(item, Iterable)
            and not isinstance(item, str | bytes)
        ):
            item = counter_of(engine, item, None, encoding, nesting + 1)
        if type(item) is not int and isinstance(item, Counter):
            summation, scale, shift = normal_form(checked(item, engine))
            constant += factor * shift
            low, high = sorted((factor * item.lowest, factor * item.highest))
            if factor and summation.total:
                parts.append((summation, factor * scale))
                if encoding == "totalizer" and summation.encoding in ("auto", "binary"):
                    encoding = "auto"  # A wide integer would make a totalizer huge.
        else:
            [literal] = engine.check([item])  # type: ignore[list-item]
            low, high = (0, factor) if factor > 0 else (factor, 0)
            if factor:
                parts.append((literal, factor))
        lowest, highest = lowest + low, highest + high
    whole = Summation(engine, parts, encoding)
    return Counter(engine, [(whole, 1)], constant + whole.offset, (lowest, highest))
