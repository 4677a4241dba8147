"""Counters: integer quantities whose bounds are literals."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, NoReturn, TypeAlias

from incsat.core.constraints import weight_of
from incsat.core.engine import Engine
from incsat.core.literals import ArgumentError, Projectable, as_integer, as_list, weighed
from incsat.core.results import Model
from incsat.errors import UsageError
from incsat.modelling import arithmetic
from incsat.modelling.number import Number, fixed
from incsat.modelling.selection import maximum
from incsat.modelling.summation import Part, Summation, shared_sum
from incsat.words import brief

Item: TypeAlias = "int | Counter | Iterable[Item]"

MAX_NESTING = 200
_DIVISION = (
    "a counter is divided only by a positive int, as a // 3 or a % 3; for any other divisor d, "
    "make integers q and r, and require (q * d + r - a).exactly(0)"
)


class Counter(Projectable):
    """An integer that each model gives a value, from `lowest` to `highest`.

    It comes from `Solver.counter`, `new_int`, `max_of`, `min_of`, `element` or `if_then_else`, or
    from other counters by `+`, `-`, `*` and `abs`, and by `//` and `%` with a positive int.

    >>> from incsat import Solver
    >>> s = Solver()
    >>> a, b = s.new_int(2, 20), s.new_int(2, 20)
    >>> model = s.solve([(a * b).exactly(91), (a % 2 + a // 10).exactly(2)]).model
    >>> model[a], model[b]
    (13, 7)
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
        self._number: Number | None = None

    def at_least(self, k: int) -> int:
        """A literal that is true exactly when the value is `k` or more.

        >>> from incsat import Solver
        >>> s = Solver()
        >>> die = s.new_int(1, 6)
        >>> s.solve([die.at_least(6)]).model[die]
        6
        """
        return number_of(self).at_least(as_integer(k, "a bound"))

    def at_most(self, k: int) -> int:
        """A literal that is true exactly when the value is `k` or less.

        >>> from incsat import Solver
        >>> s = Solver()
        >>> a, b = s.new_int(5, 9), s.new_int(0, 5)
        >>> s.solve([(a - b).at_most(0)]).model[b]  # That is a <= b.
        5
        """
        return -self.at_least(as_integer(k, "a bound") + 1)

    def exactly(self, k: int) -> int:
        """A literal that is true exactly when the value is `k`.

        >>> from incsat import Solver
        >>> s = Solver()
        >>> bit = s.new_int(0, 1)
        >>> s.solve([-bit.exactly(0)]).model[bit]
        1
        """
        k = as_integer(k, "a bound")
        if k not in self._exact:
            self._exact[k] = number_of(self).exactly(k)
        return self._exact[k]

    def value(self, model: Model) -> int:
        """The value in a model.

        >>> from incsat import Solver
        >>> s = Solver()
        >>> x = s.new_vars(3)
        >>> s.counter(x).value(s.solve(x).model)
        3
        """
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

    def __mul__(self, factor: "Counter | int") -> "Counter":
        if isinstance(factor, Counter):
            numbers = number_of(self), number_of(checked(factor, self._engine))
            return counter_for(arithmetic.product(self._engine, *numbers))
        factor = as_integer(factor, "a factor")
        low, high = sorted((factor * self.lowest, factor * self.highest))
        return Counter(self._engine, [(self, factor)], 0, (low, high))

    def __rmul__(self, factor: int) -> "Counter":
        return self * factor

    def __neg__(self) -> "Counter":
        return self * -1

    def __floordiv__(self, k: int) -> "Counter":
        return counter_for(arithmetic.quotient(self._engine, number_of(self), _divisor(k)))

    def __mod__(self, k: int) -> "Counter":
        return counter_for(arithmetic.remainder(self._engine, number_of(self), _divisor(k)))

    def __truediv__(self, other: NoReturn) -> NoReturn:
        raise ArgumentError(_DIVISION)

    __rtruediv__ = __rfloordiv__ = __rmod__ = __truediv__

    def __pow__(self, other: NoReturn) -> NoReturn:
        raise ArgumentError("counters have no powers; write a * a, or s.element(powers, a)")

    __rpow__ = __pow__

    def __abs__(self) -> "Counter":
        if self.lowest >= 0 or self.highest <= 0:
            return self if self.lowest >= 0 else -self
        number, engine = number_of(self), self._engine
        return counter_for(maximum(engine, [number, number.scaled(-1), fixed(engine, 0)]))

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

    if not TYPE_CHECKING:  # Type checkers should go on refusing a counter where an int is due.

        def __index__(self):
            raise ArgumentError(
                "a counter is no int; for values[a] write s.element(values, a), "
                "and for its value in a model, model[a]"
            )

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


def checked_all(counters: Iterable[Counter], engine: Engine) -> list[Counter]:
    return [checked(counter, engine) for counter in as_list(counters, "counters")]


def _divisor(k: int) -> int:
    if isinstance(k, Counter):
        raise ArgumentError(_DIVISION)
    if (k := as_integer(k, "a divisor")) <= 0:
        raise UsageError(_DIVISION)
    return k


def counter_for(number: Number) -> Counter:
    summation, factor, constant, lowest, highest = number
    return Counter(number.engine, [(summation, factor)], constant, (lowest, highest))


def number_of(counter: Counter) -> Number:
    if counter._number is None:
        counter._number = Number(*normal_form(counter), counter.lowest, counter.highest)
    return counter._number


def normal_form(counter: Counter) -> tuple[Summation, int, int]:
    """The counter as one summation, a nonzero factor for it, and a constant to add."""
    summation, factor = counter._operands[0]
    if not isinstance(summation, Summation):
        engine, (parts, constant) = counter._engine, _collect(counter)
        if len(parts) == 1:
            [(summation, factor)] = parts
        else:
            summation, factor = shared_sum(engine, tuple(parts)), 1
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
    return number_of(checked(counter, engine)).linear_form()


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
