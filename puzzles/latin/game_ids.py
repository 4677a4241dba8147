"""Puzzles on one line, links to puzz.link, and the IDs, links and saves of Tatham's collection."""

import os
import re
from collections.abc import Sequence

from attrs import evolve

from puzzles.common.puzzle import File
from puzzles.common.text import FILLER, Line, data_lines, plain, read_lines
from puzzles.latin.formats import size_of

_COMMANDS = {"towers": "skyscrapers", "unequal": "futoshiki"}
# A game ID or seed, a link, or clues with something between them.
_NO_FILE_NAME = r"(?is)[0-9]+[a-z]*[:#].*|\w+://.*|(?=.*[\s,;<>-])[][()0-9\s,;<>^v.x_-]+"
_WORD_OR_REMARK = r"[^\W\d_]{3}|^\s*(#|//|=)"
_LINK = r"(?i)\S*/(\w+)\.html#(.+)"
_PUZZ_LINK = r"(?i)\S*/p(?:\.html)?\?([a-z0-9-]+)(?:_edit|_play)?/(?:v:\w*/)?(\w+)/(\w+)/(\S*)"


def puzzle_lines(source: File, puzzle: str, forms: str, alphabet: str = "") -> list[Line]:
    """The data lines of a file, or of `source` itself if it is a puzzle and names no file.

    A link or a save file gives one line, with its game ID.
    """
    text = plain(source).strip() if isinstance(source, str) and source != "-" else ""
    if re.fullmatch(_NO_FILE_NAME, text) and not os.path.exists(source):
        filled = [Line("the argument (no such file)", 1, " ".join(text.split()))]
    else:
        filled = read_lines(source)
    if any(line.text.lstrip(FILLER).upper().startswith("SAVEFILE:") for line in filled):
        filled = [_saved_id(filled, puzzle)]
    # Above a puzzle, a link is only a title that says where it came from.
    elif all(re.search(_WORD_OR_REMARK, line.text) for line in filled):
        filled = [_linked_id(line, puzzle) for line in filled]
    return data_lines(filled, puzzle, forms, alphabet)


def game_id(lines: Sequence[Line]) -> tuple[int, str, str] | None:
    """The size, parameters and description, if the lines are a game ID."""
    text = "".join("".join(line.text.split()) for line in lines).lower()
    if re.match(r"[0-9]+[a-z]*#", text):
        raise lines[0].error("this is a random seed, which only the game can use; give its game ID")
    match = re.fullmatch(r"([0-9]+)([a-z]*):(.*)", text)
    if not match or ":" not in lines[0].text:
        return None
    if second := next((line for line in lines[1:] if ":" in line.text), None):
        raise second.error("this is a second game ID; give one puzzle at a time")
    return size_of(lines[0], match[1]), match[2], match[3].rstrip(",;")


def _check_game(line: Line, game: str, puzzle: str) -> None:
    command = _COMMANDS.get(game.lower())
    if command != puzzle.lower():
        cure = f"use `puzzles {command}`" if command else "only Towers and Unequal can be read"
        raise line.error(f"this is a game of {game[:20].title()}; {cure}")


def _linked_id(line: Line, puzzle: str) -> Line:
    if link := re.fullmatch(_PUZZ_LINK, line.text.strip(FILLER).lower()):
        _check_game(line, "towers" if link[1] in ("skyscrapers", "building") else link[1], puzzle)
        if link[2] != link[3]:
            raise line.error(f"the board must be square, not {link[2][:9]}x{link[3][:9]}")
        return evolve(line, text=_towers_id(line, size_of(line, link[2]), link[4].rstrip("/")))
    if not (link := re.fullmatch(_LINK, line.text.strip(FILLER))):
        return line
    _check_game(line, link[1], puzzle)
    return evolve(line, text=re.sub(r"(?i)%([2-7][0-9a-f])", _unescaped, link[2]))


def _towers_id(line: Line, n: int, code: str) -> str:
    """puzz.link lists clues and then givens in hexadecimal, and skips 1 to 20 with g to z."""
    values: list[str] = []
    for token in re.findall(r"-[0-9a-f]{2}|.", code):
        if "g" <= token <= "z":
            values += [""] * (ord(token) - ord("f"))
        elif token == ".":  # Shown as a question mark.
            values.append("")
        elif re.fullmatch("-?[0-9a-f]+", token):
            values.append(str(abs(int(token, 16))))
        else:
            raise line.error(f"{token!r} cannot be part of a puzz.link address")
    if len(values) not in (4 * n, 4 * n + n * n):
        cause = f"the address covers {len(values)} places, not {4 * n} or {4 * n + n * n}"
        raise line.error(f"{cause}; is it cut short?")
    givens = "_".join(value or "a" for value in values[4 * n :])
    return f"{n}:{'/'.join(values[: 4 * n])},{givens}"


def _unescaped(escape: re.Match[str]) -> str:
    return chr(int(escape[1], 16))


def _saved_id(lines: list[Line], puzzle: str) -> Line:
    """A save file has lines of KEY:LENGTH:VALUE."""
    entries: dict[str, Line] = {}
    for line in lines:
        if entry := re.fullmatch(r"(\w+)\s*:[0-9]+:(.*)", line.text.strip(FILLER)):
            if (key := entry[1].upper()) == "DESC" and key in entries:
                raise line.error("this is a second game; give one puzzle at a time")
            entries.setdefault(key, evolve(line, text=entry[2]))
    for key in ("GAME", "CPARAMS", "DESC"):
        if key not in entries:
            raise lines[-1].error(f"the save file has no {key} line; is it cut short?")
    _check_game(entries["GAME"], entries["GAME"].text, puzzle)
    if move := entries.get("MOVE"):
        move.warn("the player's moves are left out; only the puzzle is read")
    return evolve(entries["DESC"], text=f"{entries['CPARAMS'].text}:{entries['DESC'].text}")
