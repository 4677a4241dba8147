"""Reads many plain DIMACS lines at once, by rewriting them as JSON, which is parsed in C."""

import gc
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

# Larger blocks are no faster, and put off the next look at the clock.
_BLOCK_CHARACTERS = 2**17
# Below this, as between the comments of an annotated file, a block is not worth setting up.
_LEAST_CHARACTERS = 200

_NOT_PLAIN = re.compile(r"[^0-9 \t\nh-]")


@contextmanager
def collector_paused() -> Iterator[None]:
    """Millions of new lists hold no cycles, but the collector would walk them again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def blocks(text: str) -> Iterator[tuple[str, bool]]:
    """The text in runs of whole lines, each with whether it is worth giving to `rows_of`."""
    start = 0
    while start < len(text):
        end = _line_end(text, start + _BLOCK_CHARACTERS)
        is_plain = True
        if other := _NOT_PLAIN.search(text, start, end):
            end = text.rfind("\n", start, other.start()) + 1
            if end - start < _LEAST_CHARACTERS:
                end, is_plain = _line_end(text, other.start()), False
        yield text[start:end], is_plain and end - start >= _LEAST_CHARACTERS
        start = end


def _line_end(text: str, position: int) -> int:
    return text.find("\n", position) + 1 or len(text)


def rows_of(block: str) -> list[list[Any]] | None:
    """Each line's numbers before its final 0, with None for an "h" that starts it.

    The result is None unless every line has that form, and no 0 but at its start.

    >>> rows_of("1 -2 0\\nh 3 0\\n")
    [[1, -2], [None, 3]]
    """
    import json

    text = block.strip()
    for loose, tight in (("\t", " "), ("  ", " "), (" \n", "\n"), ("\n ", "\n"), ("\n\n", "\n")):
        while loose in text:
            text = text.replace(loose, tight)
    text = f"\n{text}\n".replace("\nh ", "\nnull ")
    listed = text[1:].replace(" 0\n", "],[").replace(" ", ",")
    has_open_line, has_inner_zero = "\n" in listed, ",0" in listed or "-0" in listed
    if has_open_line or has_inner_zero:
        return None
    try:
        rows: list[list[Any]] = json.loads(f"[[{listed[:-2]}]")
    except ValueError:
        return None
    return rows
