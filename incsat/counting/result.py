"""What the questions about all solutions return."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, get_args, overload

from attrs import field, frozen

from incsat.core.results import Model
from incsat.words import brief

CountMethod = Literal["auto", "list", "compile"]
METHODS = get_args(CountMethod)

_SHOWN_VALUES = 6


@frozen(repr=False)
class Count:
    """`total` models in `distinct` orbits: exact if `complete`, else those found so far.

    `verified` is false if both rest on a symmetry that was not proved to keep the problem.
    While a sweep leads, `on_progress` sees in `progress` how much of it is done, from 0 to 1.
    Truthy when there is a model.

    >>> from incsat import Solver, Symmetry, count
    >>> s = Solver()
    >>> a, b = s.new_vars(2)
    >>> count(s, symmetry=Symmetry([{a: b, b: a}]))
    Count(total=4, distinct=3, complete=True, verified=True)
    """

    total: int
    distinct: int
    complete: bool
    verified: bool = True
    progress: float | None = field(default=None, kw_only=True, eq=False)

    def __bool__(self) -> bool:
        return self.total > 0

    def __repr__(self) -> str:
        numbers = f"total={brief(self.total)}, distinct={brief(self.distinct)}"
        return f"Count({numbers}, complete={self.complete}, verified={self.verified})"


@frozen(repr=False, eq=False)
class Histogram(Mapping[int, Count]):
    """From each value that a counter takes, in ascending order, to its `Count`.

    Unless `complete`, it has only the models listed so far.

    >>> from incsat import Solver, histogram
    >>> s = Solver()
    >>> throws = histogram(s, s.new_int(1, 6) + s.new_int(1, 6))
    >>> min(throws), max(throws), throws[7].total
    (2, 12, 6)
    """

    _counts: Mapping[int, Count]
    complete: bool

    def __getitem__(self, value: int) -> Count:
        return self._counts[value]

    def __iter__(self) -> Iterator[int]:
        return iter(self._counts)

    def __len__(self) -> int:
        return len(self._counts)

    def __repr__(self) -> str:
        shown = [f"{brief(k)}: {brief(self[k].total)}" for k in list(self)[:_SHOWN_VALUES]]
        if len(self) > _SHOWN_VALUES:
            shown.append(f"... {len(self) - _SHOWN_VALUES:,} more")
        proof = "complete" if self.complete else "stopped early"
        return f"<Histogram: {proof}, {{{', '.join(shown)}}}>"


@frozen(repr=False)
class Samples(Sequence[Model]):
    """Models drawn at random. `complete` is false if a limit left fewer than were asked for.

    >>> from incsat import Solver, sample
    >>> s = Solver()
    >>> die = s.new_int(1, 6, "die")
    >>> sample(s, 100, assumptions=[die.at_least(6)])
    <Samples: 100, the first Model([die = 6])>
    """

    _models: Sequence[Model]
    complete: bool

    @overload
    def __getitem__(self, index: int) -> Model: ...

    @overload
    def __getitem__(self, index: slice) -> Sequence[Model]: ...

    def __getitem__(self, index: int | slice) -> Model | Sequence[Model]:
        if not self._models and not isinstance(index, slice):
            raise IndexError(f"no model was drawn: {self!r}")
        return self._models[index]

    def __len__(self) -> int:
        return len(self._models)

    def __repr__(self) -> str:
        if not self.complete:
            advice = "" if self else "; uniform=False draws without counting"
            return f"<Samples: {len(self):,}, stopped by a limit{advice}>"
        first = f", the first {self[0]}" if self else ""
        return f"<Samples: {len(self):,}{first}>"
