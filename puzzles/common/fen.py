"""Boards in Forsyth-Edwards Notation, of any size, as chess programs and sites hand them out."""

import re
from collections.abc import Iterator
from urllib.parse import unquote, unquote_plus

from incsat import UsageError
from puzzles.common.geometry import Cell, Grid

_PGN_TAG = r'\[ ?FEN "([^"]*)" ?\]'
_IN_QUERY = r"[?&#]fen=([^&#]*)"
_IN_PATH = r"/(?:editor|analysis)/(?:standard/|fromPosition/|chess960/)?([^?#]*)"
# What may follow the board says nothing of the pieces.
_TURN, _CASTLING, _EN_PASSANT = r" [wb]", r" [-KQkqA-Ha-h]+", r" (?:-|[a-z][0-9]+)"
_CLOCKS, _EPD_OPERATIONS = r"(?: [0-9]+){0,2}", r"(?: [A-Za-z].*;)?"
_RECORD = rf"(\S+)(?:{_TURN}(?:{_CASTLING}(?:{_EN_PASSANT}{_CLOCKS}{_EPD_OPERATIONS})?)?)?"


def is_fen(text: str) -> bool:
    """Whether a text is meant as one: the board's ranks, and any link, have slashes."""
    return "/" in text


def fen_letters(text: str, grid: Grid) -> Iterator[tuple[str, Cell]]:
    """The letter and cell of each piece in a FEN or EPD record, a PGN tag or an editor's link."""
    if not (record := re.fullmatch(_RECORD, _unwrapped(text))):
        raise UsageError(f"{text!r} is no FEN board")
    ranks = record[1].split("/")
    if len(ranks) != grid.rows:
        raise UsageError(f"the FEN board has {len(ranks)} ranks, not {grid.rows}")
    for row, rank in enumerate(ranks):
        col = 0
        for empty, letter in re.findall(r"([1-9][0-9]{0,5})|(.)", rank):
            if letter:
                yield letter, (row, col)
            col += int(empty or 1)
        if col != grid.cols:
            raise UsageError(f"the FEN rank {rank!r} has {col} squares, not {grid.cols}")


def _unwrapped(text: str) -> str:
    """The record alone, with single spaces between its fields."""
    text = " ".join(text.split())
    if tag := re.fullmatch(_PGN_TAG, text):
        text = tag[1]
    elif query := re.search(_IN_QUERY, text):
        text = unquote_plus(query[1])
    elif path := re.search(_IN_PATH, text):
        text = unquote(path[1])
    elif "://" in text:
        raise UsageError(f"the link {text!r} holds no FEN board, and links are not fetched")
    return " ".join(text.replace("_", " ").split())
