"""Tells the two families of formats apart."""

import re

from incsat.files import File
from incsat.formats.bulk import collector_paused
from incsat.formats.dimacs import DimacsReader
from incsat.formats.formula import Formula
from incsat.formats.source import Purpose, Source
from incsat.formats.text import read_text, source_name

# No DIMACS file opens with one of these.
_OPB_OPENING = r"""(?ix)\s*+(?:
      \* | \#variable=                           # A comment,
    | (?:min|max|soft)\s*:                       # an objective,
    | @\w                                        # a label,
    | (?![0-9.]+e[0-9]+\s+-?[0-9])               # a term, unless it is a weight like 1e3,
      [+-]?\s*[0-9.]++[ \t*]*~?[a-z_]\w
    | [^cp\s][^<>=≤≥≠\n]*[<>=≤≥≠].*;             # or a closed constraint.
)"""
_NAMED_CONSTRAINT = r"""(?imx)\s*+
    (?!c[ \t]+[^\W\d])                           # No comment of words,
    (?=.*[^\W\d])                                # but a line with a letter,
    .*[<>=≤≥≠][ \t]*[+-]?\d+[ \t]*(?:;|$)        # which ends in a relation and a bound.
"""
_DIMACS_LINE = r"""(?imx)^[ \t]*+(?:
      p[ \t]+\w+nf\b                             # A header,
    | (?=.*\d)[-+./*\dehw \t]++                  # or weights and literals,
      (?:[<>=!≤≥≠]+[- \d]+)?\s*?$                # perhaps with a bound.
)"""


def read_dimacs(source: File) -> Formula:
    """Read a DIMACS or OPB file of any kind, plain or compressed, or standard input for "-".

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "either.cnf")
    ...     _ = path.write_text("p cnf 2 1\\n1 -2 0\\n")
    ...     formula = read_dimacs(path)
    >>> formula.variables, formula.clauses
    (2, [[1, -2]])
    """
    return parse_dimacs(read_text(source), source_name(source))


def parse_dimacs(text: str, name: str, purpose: Purpose = Purpose.COUNTING) -> Formula:
    source = Source(name, text, purpose)
    with collector_paused():
        if not _is_opb(text):
            return DimacsReader(source).read()
        from incsat.formats.opb import OpbReader

        return OpbReader(source).read()


def _is_opb(text: str) -> bool:
    if re.match(_OPB_OPENING, text):
        return True
    # "Car >= 1" is also a comment of DIMACS, so the rest of the file decides.
    return bool(re.match(_NAMED_CONSTRAINT, text)) and not re.search(_DIMACS_LINE, text)
