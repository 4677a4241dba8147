"""Turns chat messages, printed lists and grids with spaces for zeros into plain rows."""

import re
import unicodedata
from contextlib import suppress

from attrs import evolve

from puzzles.common.text import Line, has_words
from puzzles.minesweeper.rules import DIGITS, MAX_CELLS

_SPOILER = r"\|\|[^|]+\|\|"
_LIST_OPENING = r"(?m)^[ \t]*(?:\w+\s*=\s*)?(?:[\w.]+\()?(?=\[\s*\[)|^[ \t]*(?=\[)"


def from_chat(lines: list[Line], hidden: str) -> list[Line]:
    """With characters for codes like :one: and :bomb:, and `hidden` for each ||spoiler||."""
    if spoilt := next((line for line in lines if re.search(_SPOILER, line.text)), None):
        spoilt.warn("each ||spoiler|| is read as a hidden cell")
    texts = (re.sub(_SPOILER, lambda _: hidden, line.text) for line in lines)
    return [
        evolve(line, text=re.sub("(?i):([a-z_]+):", _emoji, t)) for line, t in zip(lines, texts)
    ]


def _emoji(code: re.Match[str]) -> str:
    for name in (f"digit {code[1]}", code[1].replace("_", " ")):
        with suppress(KeyError):
            return unicodedata.lookup(name)
    return code[0]


def from_lists(lines: list[Line]) -> list[Line] | None:
    """A line for each innermost list, if the lines are lists, perhaps under a title."""
    text = "\n".join(line.text for line in lines)
    opening = re.search(_LIST_OPENING, text)
    if not opening or has_words(text[opening.end() :].partition("\n")[0], set()):
        return None
    index = text.count("\n", 0, opening.end())
    rows, rest = lines[: text.count("\n", 0, opening.start())], text[opening.end() :]
    if rest.count("[") != rest.count("]"):
        raise lines[-1].error("the brackets do not match; is the file cut short?")
    for place, part in enumerate(re.split(r"\[([^][]*)\]", rest)):
        if place % 2:
            rows.append(evolve(lines[index], text=" ".join(part.replace("'", "").split()) or "[]"))
        elif stray := re.search(r"[^][)\s,;]", re.sub(r"(?:#|//).*", "", part)):
            raise lines[index].error(f"expected a list for each row, found {stray[0]!r} after one")
        index += part.count("\n")
    return rows


def padded(body: list[Line], raw: list[Line], cols: int | None) -> list[Line]:
    """The rows, a character to a cell. `raw` has all lines, since a row of zeros looks blank.

    In a game no zero touches a covered cell. So a blank margin beside one is no part of the grid,
    and spaces in every second column only part the cells.
    """
    first, last, kept = body[0].number - 1, body[-1].number, {line.number for line in body}
    while first and raw[first - 1].text.isspace() and _is_open(body[0].text):
        first -= 1
    while last < len(raw) and raw[last].text.isspace() and _is_open(body[-1].text):
        last += 1
    rows = [line for line in raw[first:last] if line.number in kept or not line.text.strip()]
    for start in (0, 1):
        if all(not line.text[1 - start :: 2].strip() for line in rows):
            rows = [evolve(line, text=line.text[start::2]) for line in rows]
            break
    if cols is None:
        cols = max(len(line.text.rstrip()) for line in rows)
        if all(_is_open(line.text[cols - 1 :]) for line in rows):
            cols = max(len(line.text) for line in rows)
    if len(rows) * cols > MAX_CELLS:
        raise body[0].error(f"a position has up to {MAX_CELLS:,} cells, not {len(rows)}x{cols}")
    return [evolve(line, text=line.text.rstrip().ljust(cols)) for line in rows]


def _is_open(cells: str) -> bool:
    return not cells.strip(f" {DIGITS}")
