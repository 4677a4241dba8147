"""The arguments of `at_most`, `at_least` and `exactly`."""

from collections.abc import Iterable
from typing import Any

from incsat.core.literals import weighed
from incsat.encodings.tree import COUNTER_ENCODINGS
from incsat.errors import UsageError, check_choice
from incsat.modelling.writer import Writer


def between(
    writer: Writer,
    literals: Iterable[int],
    weights: Iterable[int] | None,
    low: int | None,
    high: int | None,
    encoding: Any,
) -> None:
    """Require that the true literals weigh from `low` to `high`. None is no limit."""
    if isinstance(encoding, list | tuple):
        raise UsageError("pass the weights by name: weights=[...]")
    check_choice("encoding", encoding, ("auto", *COUNTER_ENCODINGS))
    if weights is None:
        listed = writer.engine.check(literals)
        writer.between(listed, low or 0, len(listed) if high is None else high, encoding)
    else:
        listed, factors = weighed(literals, weights)
        writer.weighted(list(zip(writer.engine.check(listed), factors)), low, high, encoding)
