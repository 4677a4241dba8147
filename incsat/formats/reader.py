"""Tells the two families of formats apart."""

import re

from incsat.files import File
from incsat.formats.bulk import collector_paused
from incsat.formats.dimacs import DimacsReader
from incsat.formats.formula import Formula
from incsat.formats.source import Source
from incsat.formats.text import read_text, source_name

# A comment, an objective, a term or a closed constraint, with which no DIMACS file opens.
_OPB_OPENING = r"""(?ix)\s*+(?:
    \* | \#variable= | (?:min|max|soft)\s*:
    | (?![0-9.]+e[0-9]+\s+-?[0-9])[+-]?\s*[0-9.]++[ \t*]*~?[a-z_]\w
    | [^cp\s][^<>=\n]*[<>=].*;
)"""
_NAMED_CONSTRAINT = r"(?im)\s*+(?!c[ \t]+[^\W\d])(?=.*[^\W\d]).*[<>=][ \t]*[+-]?\d+[ \t]*(?:;|$)"
_DIMACS_LINE = r"(?im)^[ \t]*+(?:p[ \t]+\w+nf\b|(?=.*\d)[-+./*\dehw \t]++(?:[<>=!]+[- \d]+)?\s*?$)"


def read_dimacs(source: File) -> Formula:
    """Read a DIMACS or OPB file of any kind, plain or compressed, or standard input for "-"."""
    return parse_dimacs(read_text(source), source_name(source))


def parse_dimacs(text: str, name: str) -> Formula:
    with collector_paused():
        if not _is_opb(text):
            return DimacsReader(Source(name, text)).read()
        from incsat.formats.opb import OpbReader

        return OpbReader(Source(name, text)).read()


def _is_opb(text: str) -> bool:
    if re.match(_OPB_OPENING, text):
        return True
    # "Car >= 1" is also a comment of DIMACS, so the rest of the file decides.
    return bool(re.match(_NAMED_CONSTRAINT, text)) and not re.search(_DIMACS_LINE, text)
