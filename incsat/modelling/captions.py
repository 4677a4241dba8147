"""Results in the caller's names, within a few lines however large they are.

A result is told in *subjects*: each Boolean, and each integer as a whole. Those that were made
together, as by `new_map`, are a family. When they do not all fit, the families take turns, so that
a map of thousands does not crowd out the one integer that was made after it.
"""

from collections import Counter as Tally
from collections.abc import Callable, Iterable, Mapping, Sequence

from incsat.core.constraints import weight_of
from incsat.core.legend import Legend
from incsat.modelling.names import Names, Subject
from incsat.words import brief

_WIDTH = 560  # Characters, for the whole of a list.
_ITEM_WIDTH = 100
_DECIMAL_BITS = 50  # A larger mean is shown without its fraction.


class Captions(Legend):
    """While nothing has a name, literals print as the numbers that they are."""

    def __init__(self, names: Names) -> None:
        self._names = names

    def literals(self, literals: Sequence[int]) -> str:
        if not self._names:
            return super().literals(literals)
        words = _fitting(map(self._names.of, literals))
        return ", ".join(words + _more(len(literals) - len(words)))

    def assignment(self, literals: Sequence[int]) -> str:
        """If there is no room for all, the false members of families are the first to go."""
        if not self._names:
            return super().assignment(literals)
        true, subjects = set(literals), self._names.subjects(map(abs, literals))

        def say(subject: Subject) -> str:
            if integer := subject.integer:
                value = integer.low + weight_of(integer.terms, true.__contains__)
                return f"{_cut(integer.name)} = {brief(value)}"
            return self._names.of(subject.first if subject.first in true else -subject.first)

        if len(words := _fitting(map(say, subjects))) == len(subjects):
            return ", ".join(words)
        sizes = Tally(subject.family for subject in subjects)
        kept = [x for x in subjects if x.integer or x.first in true or sizes[x.family] == 1]
        false = len(subjects) - len(kept)
        return ", ".join(_in_turns(kept, say) + [f"{false:,} false"] * (false > 0))

    def chances(self, masses: Mapping[int, int], total: int) -> str:
        def say(subject: Subject) -> str:
            if integer := subject.integer:
                mass = sum([weight * masses[x] for x, weight in integer.terms])
                return f"{_cut(integer.name)} averages {_ratio(integer.low * total + mass, total)}"
            name = _cut(self._names.of(subject.first))
            return f"{name} {_percent(masses[subject.first], total)}"

        return ", ".join(_in_turns(self._names.subjects(masses), say))


def _in_turns(subjects: Sequence[Subject], say: Callable[[Subject], str]) -> list[str]:
    """Words for as many as fit, in their own order, and for the number of the rest."""
    seen, turns = Tally[int](), []
    for subject in subjects:
        turns.append(seen[subject.family])
        seen[subject.family] += 1
    places = sorted(range(len(subjects)), key=turns.__getitem__)
    said = sorted(zip(places, _fitting(say(subjects[place]) for place in places)))
    return [words for _, words in said] + _more(len(subjects) - len(said))


def _fitting(items: Iterable[str]) -> list[str]:
    """The first few."""
    kept, room = [], _WIDTH
    for item in items:
        item = _cut(item, 2 * _ITEM_WIDTH)  # It may hold a name that was cut, and a value.
        if (room := room - len(item) - len(", ")) < 0:
            break
        kept.append(item)
    return kept


def _cut(words: str, width: int = _ITEM_WIDTH) -> str:
    return words if len(words) <= width else f"{words[: width - 3]}..."


def _more(number: int) -> list[str]:
    return [f"... {number:,} more"] if number else []


def _percent(part: int, whole: int) -> str:
    """Only what is certain is 0% or 100%."""
    if 0 < 1000 * part < whole:
        return "<0.1%"
    if 0 < 1000 * (whole - part) < whole:
        return ">99.9%"
    return f"{100 * part / whole:.3g}%"


def _ratio(numerator: int, denominator: int) -> str:
    if (whole := numerator // denominator).bit_length() > _DECIMAL_BITS:
        return brief(whole)
    return f"{numerator / denominator:.2f}".rstrip("0").rstrip(".")
